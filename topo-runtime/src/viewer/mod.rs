//! The records of a changelog as JSON lines, for `cargo topo state`.

mod types;

use std::fmt::Write;

use topo_core::description::{Store, StoreKind, Window};
use topo_upgrade::contents::{CUSTOM, Holder, ItemName, Role};
use topo_upgrade::deployed::Version;

pub use types::{StoreTypes, WithDebug, WithoutDebug};

use crate::codec::probe::{TypeProbe, quoted, show_bytes};
use crate::codec::{CodecContext, Codecs, Place};
use crate::error::{BoxError, Error, ErrorKind, Result};
use crate::incoming::Incoming;
use crate::operators::stored;
use crate::store::{KeyLayout, time_at};

/// Shows the entries of one store.
pub struct Viewer<'a> {
    /// The store.
    pub store: &'static Store,
    window: Option<Window>,
    place: Place<'a>,
    parts: Vec<(Role, TypeProbe)>,
}

/// One entry, or one change of an entry.
pub struct Line {
    /// An object, without a line break.
    pub json: String,
    /// Whether some bytes did not decode. The object then has them as they are, and an `error`.
    pub has_error: bool,
}

fn usage(message: String) -> Error {
    Error::new(ErrorKind::Usage, message)
}

impl<'a> Viewer<'a> {
    /// `deployed` is the version that wrote the entries, if that is known.
    pub fn new(types: &StoreTypes, name: &str, codecs: &'a Codecs, deployed: Option<&Version>) -> Result<Self> {
        let (id, item) = (codecs.store_id(name)?, ItemName::new(Holder::Store, name));
        let store = &types.description.stores()[id.0];
        let own = types.parts.iter().filter(|(plan, _)| plan.item == item && plan.role != Role::FormerValue);
        let parts: Vec<_> = own.map(|(plan, probe)| (plan.role, *probe)).collect();
        let recorded = deployed.and_then(|version| version.store(name));
        if let Some(recorded) = &recorded {
            let differs = |(role, probe): &(Role, TypeProbe)| {
                let (_, codec) = recorded.codecs.iter().find(|(own, _)| own == role)?;
                (codec != probe.codec()).then(|| format!("`{codec}` where this source has `{}`", probe.codec()))
            };
            let has_other_keys = KeyLayout::of(recorded.kind) != KeyLayout::of(store.kind());
            let kind = has_other_keys.then(|| "another kind of entries than in this source".to_owned());
            if let Some(difference) = kind.or_else(|| parts.iter().find_map(differs)) {
                return Err(usage(format!(
                    "on the cluster, {item} has {difference}\nhelp: check out the deployed version"
                )));
            }
        }
        let window = recorded.map_or(store.window(), |recorded| recorded.window);
        Ok(Self { store, window, place: codecs.store(id), parts })
    }

    fn probe(&self, role: Role) -> Result<&TypeProbe, BoxError> {
        Ok(&self.parts.iter().find(|(own, _)| *own == role).ok_or("its type is not known")?.1)
    }

    /// The bytes of a key that a person has typed, without any window.
    pub fn parse_key(&self, text: &str) -> Result<Vec<u8>> {
        let parsed = self.probe(Role::Key).and_then(|probe| probe.parse(self.place.key(), text));
        parsed.map_err(|cause| usage(format!("`--key` cannot be used: {cause}")))
    }

    /// Whether Kafka's partitioner gets the bytes of [`parse_key`](Self::parse_key), and no window with them.
    pub fn is_partitioned_by_key(&self) -> bool {
        self.window_in_key() == 0 || self.store.kind() == StoreKind::SuppressBuffer
    }

    /// How many bytes of a record's own key are a window, as in a table of windowed results.
    fn window_in_key(&self) -> usize {
        let has_own_windows = matches!(self.store.kind(), StoreKind::Window | StoreKind::Session);
        self.probe(Role::Key).map_or(0, |probe| if has_own_windows { 0 } else { probe.format.window_bytes() })
    }

    /// The record's key in the key of a changelog record, and the bytes of its window.
    pub fn split_key<'k>(&self, stored: &'k [u8]) -> Option<(&'k [u8], &'k [u8])> {
        let key = stored::key(self.store.kind(), stored).ok()?;
        match self.store.kind() {
            StoreKind::Window => Some((key, &stored[key.len()..][..size_of::<i64>()])),
            StoreKind::Session => Some((key, &stored[key.len()..])),
            _ => key.split_at_checked(key.len().checked_sub(self.window_in_key())?),
        }
    }

    /// # Errors
    ///
    /// If a codec cannot work at all, as when its registry is away.
    pub fn line(&self, record: &Incoming<'_>) -> Result<Line> {
        let mut fields = Fields { json: String::new(), error: None };
        let (kind, stored_key) = (self.store.kind(), record.key.unwrap_or_default());
        match self.split_key(stored_key) {
            Some((key, window)) => {
                fields.add("key", key, self.show(Role::Key, self.place.key(), key, window))?;
                fields.json.extend(self.show_window(window));
            }
            None => fields.add("key", stored_key, Err("the key is too short".into()))?,
        }
        match record.value.map(|value| (value, stored::values(kind, stored_key, value))) {
            None => fields.json.push_str(r#""value":null,"#),
            Some((value, Err(error))) => fields.add("value", value, Err(error.into()))?,
            Some((value, Ok((role, values)))) => {
                let context = if role == Role::PrimaryKey { self.place.key() } else { self.place.value() };
                let show =
                    |it: Option<&[u8]>| it.map_or(Ok("null".to_owned()), |it| self.show_whole(role, context, it));
                let shown = values.into_iter().map(show).collect::<Result<Vec<_>, _>>().map(|all| all.join(","));
                match (kind, role) {
                    (StoreKind::OuterJoin, Role::Value) => fields.add("left", value, shown.map(|it| format!("[{it}]"))),
                    (StoreKind::OuterJoin, _) => fields.add("right", value, shown.map(|it| format!("[{it}]"))),
                    (StoreKind::Subscription, _) => fields.add("primary_key", stored_key, shown),
                    _ => fields.add("value", value, shown),
                }?;
            }
        }
        let (Fields { json, error }, Incoming { timestamp, partition, offset, .. }) = (fields, record);
        let has_error = error.is_some();
        let error = error.map(|error| format!(r#","error":{}"#, quoted(&error))).unwrap_or_default();
        let json = format!(r#"{{{json}"timestamp":{timestamp},"partition":{partition},"offset":{offset}{error}}}"#);
        Ok(Line { json, has_error })
    }

    fn show_whole(&self, role: Role, context: CodecContext<'_>, bytes: &[u8]) -> Result<String, BoxError> {
        let start = bytes.len().checked_sub(self.probe(role)?.format.window_bytes()).ok_or("it is too short")?;
        self.show(role, context, &bytes[..start], &bytes[start..])
    }

    fn show(&self, role: Role, context: CodecContext<'_>, bytes: &[u8], window: &[u8]) -> Result<String, BoxError> {
        let probe = self.probe(role)?;
        match probe.debug.filter(|_| probe.codec() == CUSTOM) {
            Some(debug) => Ok(quoted(&debug(&context, &[bytes, &window[..probe.format.window_bytes()]].concat())?)),
            None => probe.show(context, bytes),
        }
    }

    /// Kafka writes the start of a window, but the end and then the start of a session.
    fn show_window(&self, window: &[u8]) -> Option<String> {
        let (first, second) = window.split_at_checked(size_of::<i64>())?;
        let (start, end) = match (self.window, self.probe(Role::Key).ok()?.format.window_size_ms()) {
            _ if !second.is_empty() => (time_at(second), Some(time_at(first))),
            (Some(Window::Time { size_ms, .. } | Window::Sliding { difference_ms: size_ms, .. }), _)
            | (_, Some(size_ms)) => (time_at(first), Some(time_at(first).saturating_add(size_ms))),
            _ => (time_at(first), None),
        };
        let end = end.map(|end| format!(r#","end":{end}"#)).unwrap_or_default();
        Some(format!(r#""window":{{"start":{start}{end}}},"#))
    }
}

/// The members of an object, each followed by a comma.
struct Fields {
    json: String,
    error: Option<String>,
}

impl Fields {
    fn add(&mut self, name: &str, bytes: &[u8], shown: Result<String, BoxError>) -> Result<()> {
        let shown = match shown.map_err(|cause| cause.downcast::<Error>()) {
            Ok(shown) => shown,
            Err(Ok(error)) if matches!(error.kind(), ErrorKind::Unavailable | ErrorKind::Usage) => return Err(*error),
            Err(cause) => {
                self.error.get_or_insert_with(|| cause.map_or_else(|it| it.to_string(), |it| it.to_string()));
                show_bytes(bytes)
            }
        };
        write!(self.json, r#""{name}":{shown},"#).expect("text can be appended to");
        Ok(())
    }
}
