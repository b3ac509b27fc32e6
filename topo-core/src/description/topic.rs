//! The topics that an application creates for itself.

with_accessors! {
    /// A changelog or a repartition topic.
    pub struct InternalTopic {
        /// The name without the application id.
        name: &'static str => name,
        /// The name on the cluster, if the const has an `#[application_id]`.
        full_name: Option<&'static str> => full_name,
        /// Whether the name survives stateless edits, as `#[stable]` demands.
        explicit: bool => is_explicit,
        /// What it is for.
        kind: TopicKind => kind,
        /// The count given by `Repartitioned().partitions(n)`.
        partitions: Option<u32> => partitions,
        /// The keys and values given by `.changelog_setting(key, value)`, with which it is created.
        settings: &'static [(&'static str, &'static str)] => settings,
    }
}

/// What an [`InternalTopic`] is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum TopicKind {
    /// Backs up a store.
    Changelog,
    /// Carries records from one sub-topology to another.
    Repartition,
}
