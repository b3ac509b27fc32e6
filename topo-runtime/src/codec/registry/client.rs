//! A registry's settings, the subjects that topo uses in it, and what it has answered.

use std::any::TypeId;
use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};
use std::time::Duration;

use super::choice::{Subject, UNREGISTERED};
use super::http::{Connection, Http};
use super::schema::{KnownSchema, LocalSchema};
use super::sealed::Framed;
use crate::codec::CodecContext;
use crate::error::{Error, ErrorKind};

/// How a subject is named, as by Confluent's `subject.name.strategy`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SubjectNameStrategy {
    /// `{topic}-key` or `{topic}-value`. This is the default.
    #[default]
    TopicName,
    /// The full name of the record or the message.
    RecordName,
    /// `{topic}-{full name}`.
    TopicRecordName,
}

/// A Confluent Schema Registry, for `Config::schema_registry`.
///
/// Each schema is asked for once in each topic. A driver needs no registry, since it has one in memory.
///
/// | when | the service |
/// | --- | --- |
/// | the registry is away, or answers 408, 429 or 5xx | logs a warning and tries again without limit. It never skips the record. |
/// | the registry refuses, as for a wrong password or an incompatible schema | stops |
/// | an answer has over 8 MiB, or a schema refers to over 500 others or 8 MiB of them | stops |
/// | a schema is invalid, or has a `ruleSet`, as for encrypted fields | stops, whether it reads or writes. topo runs no rules. |
/// | a record has no schema id, an unknown one, or that of a schema which your type cannot read | treats it as a record that does not decode |
///
/// ```
/// # use topo_runtime as topo;
/// use topo::registry::SchemaRegistry;
///
/// let registry = SchemaRegistry::new("https://registry-1:8081,https://registry-2:8081")
///     .basic_auth("shop", "secret")
///     .auto_register(false);
/// assert!(!format!("{registry:?}").contains("secret"));
/// ```
#[derive(Clone)]
#[must_use]
pub struct SchemaRegistry {
    connection: Connection,
    auto_register: bool,
    is_read_only: bool,
    use_latest_version: bool,
    key_subjects: SubjectNameStrategy,
    value_subjects: SubjectNameStrategy,
    #[cfg(feature = "avro")]
    avro_schemas: Vec<String>,
    answers: Arc<Answers>,
}

#[derive(Default)]
struct Answers {
    http: OnceLock<Result<Http, String>>,
    /// For the values of each topic, and for its keys.
    by_topic: RwLock<HashMap<String, [Schemas; 2]>>,
}

type Schemas = HashMap<WantedSchema, Arc<KnownSchema>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum WantedSchema {
    Id(u32),
    /// The schema that this type is written with.
    TargetOf(TypeId),
}

impl SchemaRegistry {
    /// The URLs are separated by commas, and are tried in turn. Nothing is asked yet.
    pub fn new(urls: impl AsRef<str>) -> Self {
        Self {
            connection: Connection::new(urls.as_ref()),
            auto_register: true,
            is_read_only: false,
            use_latest_version: false,
            key_subjects: SubjectNameStrategy::default(),
            value_subjects: SubjectNameStrategy::default(),
            #[cfg(feature = "avro")]
            avro_schemas: Vec::new(),
            answers: Arc::default(),
        }
    }

    /// Sends a user name and a password with each request. By default they are taken from the URL.
    pub fn basic_auth(self, user: impl Into<String>, password: impl Into<String>) -> Self {
        self.with(|it| it.connection.credentials = Some((user.into(), password.into())))
    }

    /// Trusts these certificates, in PEM, beside those of the system.
    pub fn root_certificates(self, pem: impl Into<Vec<u8>>) -> Self {
        self.with(|it| it.connection.root_certificates = Some(pem.into()))
    }

    /// How long one request may take, 10 seconds by default.
    pub fn timeout(self, timeout: Duration) -> Self {
        self.with(|it| it.connection.timeout = timeout)
    }

    /// Whether a schema is registered when it is first written, as by default. Otherwise its subject must have it.
    pub fn auto_register(self, auto_register: bool) -> Self {
        self.with(|it| it.auto_register = auto_register)
    }

    /// Writes with the latest schema of each subject, in place of the type's own. As with Confluent's serializers, it
    /// takes effect only if [`auto_register`](Self::auto_register) is off.
    pub fn use_latest_version(self, use_latest_version: bool) -> Self {
        self.with(|it| it.use_latest_version = use_latest_version)
    }

    /// How the subjects of keys are named.
    pub fn key_subjects(self, strategy: SubjectNameStrategy) -> Self {
        self.with(|it| it.key_subjects = strategy)
    }

    /// How the subjects of values are named.
    pub fn value_subjects(self, strategy: SubjectNameStrategy) -> Self {
        self.with(|it| it.value_subjects = strategy)
    }

    /// Registers the text of an `.avsc` file as it is, for the type whose schema has the same full name.
    ///
    /// apache-avro drops attributes such as `avro.java.string`. A key needs them to get the id, and so the partition,
    /// that it has in Java. That matters for new subjects: one whose latest schema differs only in those keeps its id.
    #[cfg(feature = "avro")]
    pub fn avro_schema(self, text: impl Into<String>) -> Self {
        self.with(|it| it.avro_schemas.push(text.into().trim_start_matches('\u{feff}').to_owned()))
    }

    /// A client that only asks whether it could register a schema.
    pub(crate) fn read_only(self) -> Self {
        self.with(|it| it.is_read_only = true)
    }

    /// Clones share their answers, which hold only for the same settings.
    fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        Self { answers: Arc::default(), ..self }
    }

    pub(super) fn fetch<T: Framed>(&self, context: &CodecContext<'_>, id: u32) -> Result<Arc<KnownSchema>, Error> {
        self.once(context, WantedSchema::Id(id), |http| {
            http.by_id(id, self.subject(context, T::schema()?).ok().as_deref())
        })
    }

    /// For a record whose type, and so whose subject, is not known yet.
    #[cfg(feature = "avro")]
    pub(super) fn fetch_any(&self, context: &CodecContext<'_>, id: u32) -> Result<Arc<KnownSchema>, Error> {
        self.once(context, WantedSchema::Id(id), |http| http.by_id(id, None))
    }

    /// Refuses to write several types where they would all be versions of one subject.
    #[cfg(feature = "avro")]
    pub(super) fn check_subject_per_type(&self, context: &CodecContext<'_>) -> Result<(), Error> {
        let (strategy, side) = self.strategy(context);
        if strategy != SubjectNameStrategy::TopicName {
            return Ok(());
        }
        let help = format!("call `SchemaRegistry::{side}_subjects` with `RecordName` or `TopicRecordName`");
        Err(Error::new(ErrorKind::Usage, format!("its types would share one subject\nhelp: {help}")))
    }

    pub(super) fn target<T: Framed>(&self, context: &CodecContext<'_>) -> Result<Arc<KnownSchema>, Error> {
        self.once(context, WantedSchema::TargetOf(TypeId::of::<T>()), |http| {
            let known = self.choose::<T>(http, context, self.auto_register)?;
            if known.id != UNREGISTERED || !context.is_key() {
                return Ok(known);
            }
            // A schema has one id in all subjects, so a topic that has been read may show which it would get.
            let topics =
                Vec::from_iter(self.answers.by_topic.read().unwrap_or_else(PoisonError::into_inner).keys().cloned());
            let elsewhere =
                topics.iter().find_map(|topic| self.choose::<T>(http, &context.in_topic(topic), false).ok());
            Ok(elsewhere.unwrap_or(known))
        })
    }

    fn choose<T: Framed>(
        &self,
        http: &Http,
        context: &CodecContext<'_>,
        registers: bool,
    ) -> Result<KnownSchema, Error> {
        let local = T::schema()?;
        let subject = Subject { http, name: &self.subject(context, local)?, is_read_only: self.is_read_only };
        if self.use_latest_version && !self.auto_register {
            return subject.latest(local);
        }
        #[cfg(feature = "avro")]
        if let Some(text) = super::avro::given_for(local, &self.avro_schemas)? {
            return subject.own(&LocalSchema { text: text.clone(), ..local.clone() }, None, registers);
        }
        // A key's schema never changes, and must have one id in all topics.
        subject.own(local, T::closed_schema().filter(|_| !context.is_key()), registers)
    }

    /// What the producers of a topic presumably write with. Nothing is registered.
    pub(super) fn latest_id<T: Framed>(&self, context: &CodecContext<'_>) -> Result<Option<u32>, Error> {
        let Ok(subject) = self.subject(context, T::schema()?) else { return Ok(None) };
        Ok(self.http()?.latest(&subject)?.map(|latest| latest.id))
    }

    fn http(&self) -> Result<&Http, Error> {
        let unusable = |reason| Error::new(ErrorKind::Usage, format!("the schema registry cannot be used: {reason}"));
        self.answers.http.get_or_init(|| self.connection.open()).as_ref().map_err(unusable)
    }

    fn once(
        &self,
        context: &CodecContext<'_>,
        wanted: WantedSchema,
        ask: impl FnOnce(&Http) -> Result<KnownSchema, Error>,
    ) -> Result<Arc<KnownSchema>, Error> {
        let (by_topic, side) = (&self.answers.by_topic, usize::from(context.is_key()));
        if let Some(schemas) = by_topic.read().unwrap_or_else(PoisonError::into_inner).get(context.topic())
            && let Some(known) = schemas[side].get(&wanted)
        {
            return Ok(Arc::clone(known));
        }
        let known = Arc::new(ask(self.http()?)?);
        let mut by_topic = by_topic.write().unwrap_or_else(PoisonError::into_inner);
        let schemas = &mut by_topic.entry(context.topic().to_owned()).or_default()[side];
        schemas.entry(WantedSchema::Id(known.id)).or_insert_with(|| Arc::clone(&known));
        // If another thread was faster, its answer holds for all.
        Ok(Arc::clone(schemas.entry(wanted).or_insert(known)))
    }

    fn strategy(&self, context: &CodecContext<'_>) -> (SubjectNameStrategy, &'static str) {
        if context.is_key() { (self.key_subjects, "key") } else { (self.value_subjects, "value") }
    }

    fn subject(&self, context: &CodecContext<'_>, local: &LocalSchema) -> Result<String, Error> {
        let (topic, (strategy, side)) = (context.topic(), self.strategy(context));
        let unnamed = || Error::new(ErrorKind::Usage, "its schema has no name, which the subject name strategy needs");
        Ok(match strategy {
            SubjectNameStrategy::TopicName => format!("{topic}-{side}"),
            SubjectNameStrategy::RecordName => local.name.clone().ok_or_else(unnamed)?,
            SubjectNameStrategy::TopicRecordName => format!("{topic}-{}", local.name.as_ref().ok_or_else(unnamed)?),
        })
    }
}

impl fmt::Debug for SchemaRegistry {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("SchemaRegistry");
        fields.field("urls", &self.connection.urls).field("auto_register", &self.auto_register).finish_non_exhaustive()
    }
}
