//! The topics that an application creates for itself.

/// A changelog or a repartition topic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InternalTopic {
    #[doc(hidden)]
    pub name: &'static str,
    #[doc(hidden)]
    pub full_name: Option<&'static str>,
    #[doc(hidden)]
    pub explicit: bool,
    #[doc(hidden)]
    pub kind: TopicKind,
    #[doc(hidden)]
    pub partitions: Option<u32>,
    #[doc(hidden)]
    pub settings: &'static [(&'static str, &'static str)],
}

impl InternalTopic {
    /// The name without the application id.
    #[must_use]
    pub const fn name(&self) -> &'static str {
        self.name
    }

    /// The name on the cluster, if the const has an `#[application_id]`.
    #[must_use]
    pub const fn full_name(&self) -> Option<&'static str> {
        self.full_name
    }

    /// Whether the name survives stateless edits, as `#[stable]` demands.
    #[must_use]
    pub const fn is_explicit(&self) -> bool {
        self.explicit
    }

    /// What it is for.
    #[must_use]
    pub const fn kind(&self) -> TopicKind {
        self.kind
    }

    /// The count given by `Repartitioned().partitions(n)`.
    #[must_use]
    pub const fn partitions(&self) -> Option<u32> {
        self.partitions
    }

    /// The keys and values given by `.changelog_setting(key, value)`, with which it is created.
    #[must_use]
    pub const fn settings(&self) -> &'static [(&'static str, &'static str)] {
        self.settings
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
