//! Kafka's one counter, from which every generated name is made:
//!
//! | name | pattern |
//! | --- | --- |
//! | a node | `{prefix}-{counter:010}` |
//! | a store | `{prefix}-STATE-STORE-{counter:010}` |
//! | a changelog | `{store}-changelog` |
//! | a repartition topic | `{node or store}-repartition` |

use topo_core::graph::{Name, Origin};
use topo_core::program::Text;

#[derive(Default)]
pub(super) struct Counter(usize);

impl Counter {
    pub fn next(&mut self, prefix: &str) -> Name {
        let name = generated(prefix, self.0);
        self.skip();
        name
    }

    pub fn value(&self) -> usize {
        self.0
    }

    /// Kafka wastes values so that later names stay what they were in its earlier releases.
    pub fn skip(&mut self) {
        self.0 += 1;
    }

    /// The usual rule for a node: it takes a value whether it is named or not.
    pub fn node(&mut self, given: Option<&Text>, suffix: &str, prefix: &str) -> Name {
        let Some(given) = given else { return self.next(prefix) };
        self.skip();
        Name::explicit([&given.value, suffix].concat())
    }

    /// The rule for `process`, `repartition` and `suppress`: a named one takes no value.
    pub fn unless_named(&mut self, given: Option<&Text>, prefix: &str) -> Name {
        given.map_or_else(|| self.next(prefix), |given| Name::explicit(&given.value))
    }

    /// A named store takes no value either, so naming one shifts every generated name after it.
    pub fn store(&mut self, given: Option<&Text>, prefix: &str) -> Name {
        self.unless_named(given, &format!("{prefix}-STATE-STORE"))
    }
}

pub(super) fn generated(prefix: &str, value: usize) -> Name {
    Name { text: format!("{prefix}-{value:010}"), origin: Origin::Counter }
}

/// The inverse of [`generated`].
pub(super) fn split_generated(name: &str) -> Option<(&str, usize)> {
    let (prefix, digits) = name.rsplit_once('-').filter(|(_, digits)| digits.len() == 10)?;
    Some((prefix, digits.parse().ok()?))
}

/// Kafka decides how to name the nodes of a repartition by this spelling, whoever wrote it.
pub(super) fn is_spelt_as_generated(name: &str) -> bool {
    split_generated(name).is_some_and(|(prefix, _)| prefix.starts_with("KSTREAM"))
}
