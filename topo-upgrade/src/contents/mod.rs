//! What lies under the names: the formats of keys and values, and what sample records leave in stores and topics.
//!
//! Only compiled code knows these. The test that `#[lock]` generates finds them out, `cargo topo lock` writes them to
//! the lock file, and both compare them with `compare`. The macro reads no more than the codecs.

mod advice;
#[cfg(feature = "contents")]
pub mod avro;
#[cfg(feature = "contents")]
mod compare;
mod datum;
#[cfg(feature = "contents")]
pub mod json;
mod lines;
mod logic;
#[cfg(feature = "contents")]
pub mod protobuf;
mod reading;
#[cfg(feature = "contents")]
mod shape;
mod test_plan;
mod text;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

pub use advice::Unchecked;
#[cfg(feature = "contents")]
pub use compare::{ContentsDiff, compare};
pub use datum::Datum;
pub use logic::{Clue, Clues, Fingerprint, Logic};
pub use reading::Reading;
#[cfg(feature = "contents")]
pub use shape::{Field, Kind, Shape};
pub use test_plan::*;

use crate::Finding;
use crate::line::keywords;

/// The codec of `Json<T>`, and that of any type with a `Codec` of the user's own. Only these two have samples.
pub const JSON: &str = "json";
pub const CUSTOM: &str = "custom";
/// These two have a schema.
pub const AVRO: &str = "avro";
pub const PROTOBUF: &str = "protobuf";
pub const UUID: &str = "uuid";
/// It stands before the codec inside a `Registered`.
pub const REGISTRY: &str = "registry ";
/// The flaw of a key such as a `HashMap`.
pub const UNSTABLE: &str = "get different bytes although they are equal";
/// In a scenario, the topic of a step that sets the wall clock to its timestamp. No topic can have this name.
pub const CLOCK: &str = "(clock)";

/// Whether values of two codecs can have the same bytes, so that only a rehearsal can tell a change from none.
pub const fn may_share_bytes(old: &str, new: &str) -> bool {
    match (old.as_bytes(), new.as_bytes()) {
        ([b'i' | b'u', tens, ones], [b'i' | b'u', new_tens, new_ones]) => *tens == *new_tens && *ones == *new_ones,
        (b"bytes" | b"custom", _) | (_, b"bytes" | b"custom") => true,
        (b"string", b"uuid" | b"json") | (b"uuid" | b"json", b"string") => true,
        _ => false,
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Contents {
    pub formats: BTreeMap<ItemName, Vec<Part>>,
    pub logic: Logic,
    /// Present if the closures were run.
    pub rehearsal: Option<Vec<Scenario>>,
    /// The stores and topics with a path to them that no sample record takes.
    pub unreached: BTreeSet<ItemName>,
    /// By source, the fields that its types have. A field that is added later was ignored, whatever a record held in it.
    pub input_fields: BTreeMap<String, BTreeSet<String>>,
    /// By store, what its `migrate` makes of values of the former one. `None` if it fails.
    pub migrations: BTreeMap<String, BTreeMap<Datum, Option<Datum>>>,
    /// Never in a lock file.
    pub replay: Replay,
}

keywords! {
    /// What keeps bytes between two deployments.
    #[derive(Default)]
    pub enum Holder {
        #[default]
        Store "store",
        Repartition "repartition",
        /// A source topic or a pattern.
        Source "source",
        /// A topic that only others read.
        Output "output",
    }
}

/// `Display` writes "the store `totals`".
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ItemName {
    pub holder: Holder,
    pub name: String,
}

/// One type whose bytes a store or a topic holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Part {
    pub role: Role,
    /// The value is that of a source record, decoded and encoded again. A field that the type lacks was thrown away.
    pub from_input: bool,
    pub format: Format,
}

keywords! {
    pub enum Role {
        Key "key",
        /// The key of the left table, in a subscription of a foreign-key join.
        PrimaryKey "primary-key",
        Value "value",
        /// A value of the right stream, among the unmatched records of a join.
        OtherValue "other-value",
        /// A row of the left table of a foreign-key join that has no store. A subscription holds the hash of its bytes.
        Row "row",
        /// The parameter of `migrate`.
        FormerValue "former-value",
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Format {
    /// Such as `i64`, `json` or `windowed string`.
    pub codec: String,
    /// The JSON that the type reads, as `Shape` writes it.
    pub shape: Option<String>,
    /// The Avro schema, or a line for each field of a Protobuf message.
    pub schema: Vec<String>,
    /// A hash of the schema that a registry gets, where its id is part of bytes that must not change.
    pub registered: Option<String>,
    /// Bytes that the codec writes, without any window or schema id.
    pub samples: Vec<Datum>,
    /// The fields for which no samples could be made, or not for all variants. An empty path is the whole value.
    pub unsampled: Vec<String>,
    /// How the type breaks a law that holds for any version. It is in a lock file only once it has been accepted.
    pub flaw: Option<String>,
}

/// Records that are sent to a topology with empty stores, one after the other.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Scenario {
    /// Whether it was made to take a path through the topology. The other scenarios are variations of those.
    pub covers: bool,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub topic: String,
    pub record: Entry,
    /// What the record caused, sorted.
    pub writes: Vec<(ItemName, Entry)>,
}

/// A number is spelt in decimal here, and a key has no window. What is null, or is not compared, is `None`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub key: Option<Datum>,
    pub value: Option<Datum>,
    pub timestamp: Option<i64>,
    /// Where a partitioner of the user's own has sent it.
    pub partition: Option<i32>,
}

/// What the new code made of the samples and scenarios of an old lock file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Replay {
    /// By old item, old role and sample: the sample decoded and encoded again, or the error.
    pub rereads: BTreeMap<(ItemName, Role, Datum), Result<Datum, String>>,
    pub scenarios: Vec<Scenario>,
    pub guesses: Vec<Guess>,
    /// What running the upgrade showed.
    pub found: Vec<Finding>,
    /// How many stores, branches and join sides the new records reach, in words.
    pub reach: Option<String>,
}

/// Records with a literal that the old code did not have, and so would have treated like any other value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guess {
    pub literal: String,
    /// What the new code does with such another value, and then what it does with the literal.
    pub scenarios: Vec<Scenario>,
}

/// A store or a topic whose bytes the new version will read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Kept {
    pub holder: Holder,
    pub old: String,
    /// Another name, under `formerly`.
    pub new: String,
    /// The sub-topology that has the store, or reads the topic.
    pub sub_topology: Option<usize>,
    /// The time of a record decides where it is stored, as with windows and versions.
    pub timed: bool,
    /// Its kind of store can have a `migrate`.
    pub migratable: bool,
    /// The store is restored from a source topic, which has the records as their producers wrote them.
    pub restored_from_source: bool,
    /// The store is derived from the rows of a table.
    pub from_table: bool,
    /// The store is a processor's own.
    pub declared: bool,
    /// What to add to the advice of a finding, if a backfill could build the store again.
    pub backfill_advice: Option<String>,
}

impl Kept {
    /// An item that keeps its name, and of which nothing else is known.
    pub fn plain(holder: Holder, name: &str) -> Self {
        Self { holder, old: name.to_owned(), new: name.to_owned(), ..Self::default() }
    }

    pub fn old_name(&self) -> ItemName {
        ItemName::new(self.holder, &self.old)
    }

    pub fn new_name(&self) -> ItemName {
        ItemName::new(self.holder, &self.new)
    }

    /// The position among the new `roles` of the one that reads the bytes which were written in the role `old`.
    pub fn reader_of(&self, old: Role, roles: impl Iterator<Item = Role> + Clone) -> Option<usize> {
        let position = |wanted: Role| roles.clone().position(|role| role == wanted);
        match old {
            Role::Value if self.old != self.new => position(Role::FormerValue).or(position(Role::Value)),
            // That was about a store before the old one.
            Role::FormerValue if self.old != self.new => None,
            same => position(same),
        }
    }
}

impl Contents {
    pub fn part(&self, item: &ItemName, role: Role) -> Option<&Part> {
        self.parts(item).iter().find(|part| part.role == role)
    }

    pub fn parts(&self, item: &ItemName) -> &[Part] {
        self.formats.get(item).map_or(&[], Vec::as_slice)
    }

    /// Whether sample records take every path to the item.
    pub fn reaches(&self, item: &ItemName) -> bool {
        self.rehearsal.is_some() && !self.unreached.contains(item)
    }

    /// All that the sample records write.
    pub fn writes(&self) -> impl Iterator<Item = &(ItemName, Entry)> {
        self.rehearsal.iter().flatten().flat_map(|scenario| &scenario.steps).flat_map(|step| &step.writes)
    }
}

impl Format {
    #[cfg(feature = "contents")]
    pub fn parsed_shape(&self) -> Option<Shape> {
        Shape::parse(self.shape.as_ref()?)
    }

    /// The codec without any window or `Registered` around it.
    pub fn inner_codec(&self) -> &str {
        self.codec.rsplit(' ').next().unwrap_or_default()
    }

    /// As [`may_share_bytes`], inside any window.
    pub fn may_share_bytes(&self, other: &Self) -> bool {
        let (own, others) = (self.inner_codec(), other.inner_codec());
        self.codec.strip_suffix(own) == other.codec.strip_suffix(others) && may_share_bytes(own, others)
    }

    /// Whether a rehearsal writes its values down as JSON.
    pub fn is_structured(&self) -> bool {
        matches!(self.inner_codec(), JSON | AVRO | PROTOBUF)
            && !self.codec.starts_with("windowed")
            && !self.codec.starts_with("session")
    }
}

impl ItemName {
    pub fn new(holder: Holder, name: &str) -> Self {
        Self { holder, name: name.to_owned() }
    }
}

impl fmt::Display for ItemName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let noun = if self.holder == Holder::Repartition { "repartition topic" } else { self.holder.id() };
        write!(out, "the {noun} `{}`", self.name)
    }
}

impl Holder {
    /// Whether a rehearsal records what is written to it.
    pub fn is_internal(self) -> bool {
        matches!(self, Self::Store | Self::Repartition)
    }
}

impl Role {
    fn plural(self) -> &'static str {
        match self {
            Self::Key => "keys",
            Self::PrimaryKey => "primary keys",
            Self::Value => "values",
            Self::OtherValue => "right-hand values",
            Self::Row => "hashed rows",
            Self::FormerValue => "values to migrate",
        }
    }

    /// Whether it is found or recognized by its bytes, so that reading them is not enough.
    pub fn is_exact(self) -> bool {
        matches!(self, Self::Key | Self::PrimaryKey | Self::Row)
    }
}
