//! What members learn of each other from their client ids, which the coordinator shows to all.
//!
//! A client id ends in `-consumer-{thread}-{instance}.{subscription}.{claims}`. The subscription is a hash of the
//! leading topics and their partition counts. A claim is the hash of an input or a changelog, followed by that of the
//! slots whose owners use it. For queries, `.{flag}{endpoint}` may follow: `s` for a hot standby or else `a`,
//! and the endpoint in hexadecimal. After that comes `.{version}`, its id in the record of what is deployed.

use std::collections::BTreeMap;
use std::fmt;

use topo_runtime::runner::murmur;

use super::layout::{Changelog, Layout};
use super::task_id::TaskId;

const MARK: &str = "-consumer-";
const HASH_DIGITS: usize = 6;
/// Keeps a client id short. Beyond it, a single hash stands for all claims.
const MOST_CLAIMS: usize = 64;

/// What a member tells the others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MemberMetadata {
    thread: usize,
    pub instance: String,
    subscription: String,
    claims: String,
    pub endpoint: Option<String>,
    pub is_hot_standby: bool,
    /// None for a release before 0.3, and for a service without a record.
    pub version: Option<String>,
}

/// Whether a thread may be in the group, given its other members.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Admission {
    MayJoin,
    /// With the reason: another member forms other tasks from the same topics, or is of a version that must stop first.
    Conflict(String),
    /// Its static predecessor had other topics, partitions or another endpoint, all of which the group would keep.
    StalePredecessor,
    /// Each task has a thread that ranks before it. Were it to join, one instance could end up with all tasks.
    Surplus,
}

impl MemberMetadata {
    pub fn new(layout: &Layout, thread: usize, instance: String) -> Self {
        let (mut subscription, mut claims) = (String::new(), Vec::new());
        let dealing = dealing(layout);
        for (sub_topology, leader) in layout.leaders() {
            subscription += &format!("{} {} ", leader.topic, leader.partition_count);
            let changelogs = sub_topology.stores.iter().filter_map(|(_, changelog)| match changelog {
                Changelog::Internal(topic) => Some(topic),
                _ => None,
            });
            let topics = sub_topology.inputs.iter().map(|input| &input.topic).chain(changelogs);
            claims.extend(topics.map(|topic| hash(topic) + &hash(&format!("{}{dealing}", leader.topic))));
        }
        claims.sort_unstable();
        let claims = if claims.len() > MOST_CLAIMS { hash(&claims.concat()) } else { claims.concat() };
        Self {
            thread,
            instance,
            subscription: hash(&subscription),
            claims,
            endpoint: None,
            is_hot_standby: false,
            version: None,
        }
    }

    /// Members of other kinds have none. The coordinator keeps those apart, by their assignor.
    pub fn parse(client_id: &str) -> Option<Self> {
        let (thread, rest) = client_id.rsplit_once(MARK)?.1.split_once('-')?;
        let mut parts = rest.split('.').map(str::to_owned);
        let (instance, subscription, claims) = (parts.next()?, parts.next()?, parts.next()?);
        let announced = parts.next().unwrap_or_default();
        let byte = |start: usize| u8::from_str_radix(announced.get(start..start + 2)?, 16).ok();
        let endpoint = String::from_utf8((1..announced.len()).step_by(2).map(byte).collect::<Option<_>>()?).ok();
        let (endpoint, is_hot_standby) = (endpoint.filter(|it| !it.is_empty()), announced.starts_with('s'));
        Some(Self {
            thread: thread.parse().ok()?,
            instance,
            subscription,
            claims,
            endpoint,
            is_hot_standby,
            version: parts.next(),
        })
    }

    pub fn admission(&self, client_ids: &[String], tasks: usize, is_static: bool) -> Admission {
        let members: Vec<_> = client_ids.iter().filter_map(|id| Some((id, Self::parse(id)?))).collect();
        if is_static && members.iter().any(|(_, other)| other.rank() == self.rank() && other != self) {
            return Admission::StalePredecessor;
        }
        if let Some((id, _)) = members.iter().find(|(_, other)| self.conflicts_with(other)) {
            let reason = "since its topology forms other tasks from the same topics";
            return Admission::Conflict(format!("waiting for `{id}` to leave the group, {reason}"));
        }
        // A first thread always joins, so that its instance hears of every rebalance.
        let before = members.iter().filter(|(_, other)| other.rank() < self.rank()).count();
        if self.thread > 1 && before >= tasks { Admission::Surplus } else { Admission::MayJoin }
    }

    /// Every instance's first thread comes before any second one.
    fn rank(&self) -> (usize, &str) {
        (self.thread, &self.instance)
    }

    fn conflicts_with(&self, other: &Self) -> bool {
        if self.claims.len() == HASH_DIGITS || other.claims.len() == HASH_DIGITS {
            return self.claims != other.claims;
        }
        let [own, others] =
            [self, other].map(|it| it.claims.as_bytes().chunks_exact(2 * HASH_DIGITS).collect::<Vec<_>>());
        own.iter()
            .filter(|claim| !others.contains(claim))
            .any(|claim| others.iter().any(|theirs| theirs[..HASH_DIGITS] == claim[..HASH_DIGITS]))
    }
}

impl fmt::Display for MemberMetadata {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { thread, instance, subscription, claims, endpoint, is_hot_standby, version } = self;
        write!(out, "{MARK}{thread:03}-{instance}.{subscription}.{claims}")?;
        if endpoint.is_some() || *is_hot_standby || version.is_some() {
            out.write_str(if *is_hot_standby { ".s" } else { ".a" })?;
        }
        endpoint.iter().flat_map(|endpoint| endpoint.bytes()).try_for_each(|byte| write!(out, "{byte:02x}"))?;
        version.iter().try_for_each(|version| write!(out, ".{version}"))
    }
}

/// A hash of how the tasks are dealt over the slots, or nothing where each slot stands for its own partition.
fn dealing(layout: &Layout) -> String {
    let leaders: BTreeMap<usize, &str> = layout.leaders().map(|(it, leader)| (it.id, &*leader.topic)).collect();
    let moved = layout.slots().into_iter().filter_map(|((topic, slot), TaskId { sub_topology, partition })| {
        let leader = leaders[&sub_topology];
        ((leader, partition) != (&topic, slot)).then(|| format!("{topic} {slot} {leader} {partition} "))
    });
    Some(moved.collect::<String>()).filter(|text| !text.is_empty()).map(|text| hash(&text)).unwrap_or_default()
}

fn hash(text: &str) -> String {
    format!("{:0HASH_DIGITS$x}", murmur::hash(text.as_bytes()) >> 8)
}

#[cfg(test)]
mod tests {
    use super::*;
    use topo_runtime::runner::SourceTopic;

    use crate::model::layout::SubTopologyLayout;

    fn member(thread: usize, instance: &str, sub_topologies: &[&[(&str, i32)]]) -> MemberMetadata {
        let sub_topology = |(id, inputs): (usize, &&[(&str, i32)])| {
            let input = |&(topic, partition_count): &(&str, i32)| SourceTopic {
                topic: topic.to_owned(),
                source: "source",
                sub_topology: id,
                partition_count,
                repartition: None,
            };
            let inputs = inputs.iter().map(input).collect();
            let (stores, migrations, repartitions) = Default::default();
            SubTopologyLayout {
                id,
                global: false,
                inputs,
                stores,
                migrations,
                repartitions,
                backfilled: Default::default(),
            }
        };
        let layout = Layout { sub_topologies: sub_topologies.iter().enumerate().map(sub_topology).collect() };
        let endpoint = Some("höst.example:80-consumer-".to_owned());
        MemberMetadata { endpoint, ..MemberMetadata::new(&layout, thread, instance.to_owned()) }
    }

    #[test]
    fn metadata_comes_back_from_its_client_id() {
        let member = member(2, "a-b", &[&[("in", 3)]]);
        for member in [
            member.clone(),
            MemberMetadata { endpoint: None, ..member.clone() },
            MemberMetadata { endpoint: None, version: Some("0a".to_owned()), ..member.clone() },
            MemberMetadata { is_hot_standby: true, ..member },
        ] {
            assert_eq!(MemberMetadata::parse(&format!("app{member}")), Some(member));
        }
    }

    #[test]
    fn members_conflict_only_if_two_slots_would_stand_for_one_partition() {
        let conflict = |old, new| {
            let [old, new] = [member(1, "old", old), member(1, "new", new)];
            let is_conflict =
                |own: &MemberMetadata, other| own.admission(&[format!("app{other}")], 4, false) != Admission::MayJoin;
            assert_eq!(is_conflict(&old, &new), is_conflict(&new, &old));
            is_conflict(&old, &new)
        };
        assert!(!conflict(&[&[("a", 4)]], &[&[("b", 2), ("a", 4)]]));
        assert!(!conflict(&[&[("a", 4)]], &[&[("b", 2)], &[("c", 9)]]));
        assert!(!conflict(&[&[("a", 4)], &[("c", 9)]], &[&[("c", 9)], &[("b", 2), ("a", 4)]]));
        assert!(conflict(&[&[("a", 4)]], &[&[("a", 4)], &[("c", 9)]]));
        assert!(conflict(&[&[("a", 4)], &[("c", 4)]], &[&[("a", 4)], &[("c", 6)]]));
        assert!(conflict(&[&[("a", 4)]], &[&[("a", 4), ("b", 6)]]));
        assert!(conflict(&[&[("a", 4), ("b", 4)]], &[&[("a", 4)], &[("b", 4)]]));
        assert!(conflict(&[&[("a", 4), ("b", 2)]], &[&[("c", 4), ("b", 2)]]));
    }

    #[test]
    fn the_lowest_threads_of_every_instance_get_the_tasks() {
        let members: Vec<_> =
            ["a", "b"].iter().flat_map(|it| (1..=4).map(|n| member(n, it, &[&[("in", 3)]]))).collect();
        let ids: Vec<_> = members.iter().map(|member| format!("my-consumer-app{member}")).collect();
        let admitted = members.iter().filter(|member| member.admission(&ids, 3, true) == Admission::MayJoin);
        assert!(admitted.map(MemberMetadata::rank).eq([(1, "a"), (2, "a"), (1, "b")]));
    }
}
