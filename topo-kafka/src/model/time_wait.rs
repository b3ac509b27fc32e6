//! Why windows stay open.

use std::fmt;

/// Time behind a repartition topic that waits for a partition, which has a backlog or whose task delays a result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TimeWait {
    /// The repartition topic, by its name on the cluster.
    pub behind: String,
    /// The topic that it waits for.
    pub topic: String,
    /// The partition of that topic.
    pub partition: i32,
    /// The timestamp that time has come to. It is `None` until that partition's task has committed one.
    pub time: Option<i64>,
}

impl fmt::Display for TimeWait {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { behind, topic, partition, time } = self;
        write!(out, "time behind `{behind}` waits for partition {partition} of `{topic}`")?;
        time.map_or(Ok(()), |time| write!(out, ", at {time}"))
    }
}
