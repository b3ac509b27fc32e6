//! Indexes into the lists of a `Description`.

/// The index of a node in `Description::nodes`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(pub usize);

/// The index in `Description::nodes` of a node that is a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SourceId(pub usize);

/// The index of a store in `Description::stores`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StoreId(pub usize);

impl From<SourceId> for NodeId {
    fn from(source: SourceId) -> Self {
        Self(source.0)
    }
}
