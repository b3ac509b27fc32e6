//! Which task each partition of the group's subscription stands for.
//!
//! librdkafka takes no assignor of ours, and `cooperative-sticky` balances only the number of partitions. It sorts them
//! by topic and number. A member that joins takes a run of them from each of the others, and members that start
//! together take every second, third or n-th one. If each partition stood for its own task, a second instance would take
//! all of one sub-topology and none of the other. So the partitions are only slots, and the tasks are dealt out over
//! them in such a way that each run and each stride has its share of every sub-topology.

use std::collections::BTreeMap;

use super::layout::Layout;
use super::task_id::TaskId;
use super::topics::Partition;

/// The most members that start together and still get their shares by design.
const LONGEST_STRIDE: usize = 16;

pub type Slots = BTreeMap<Partition, TaskId>;

impl Layout {
    pub fn slots(&self) -> Slots {
        let mut leaders = Vec::from_iter(self.leaders());
        leaders.sort_by_key(|(_, leader)| &leader.topic);
        let slots = leaders.iter().flat_map(|(_, it)| (0..it.partition_count).map(|slot| (it.topic.clone(), slot)));
        let dealt = deal(&Vec::from_iter(leaders.iter().map(|(_, leader)| leader.partition_count)));
        let task = |(index, partition): (usize, i32)| TaskId { sub_topology: leaders[index].0.id, partition };
        slots.zip(dealt.into_iter().map(task)).collect()
    }
}

/// Orders the tasks of sub-topologies of these sizes, each as the index of its size and its partition.
///
/// Each slot goes to the sub-topology that is furthest below its share in the strides through that slot, where short
/// strides count most. Members must agree on the order, so [`MemberMetadata`](super::MemberMetadata) has its hash.
fn deal(sizes: &[i32]) -> Vec<(usize, i32)> {
    let total: i64 = sizes.iter().copied().map(i64::from).sum();
    // By the length of a stride less one, its first slot, and the sub-topology.
    let mut dealt = Vec::from_iter((1..=LONGEST_STRIDE).map(|length| vec![vec![0_i32; sizes.len()]; length]));
    let next = |slot: usize| {
        let deficit = |index: usize, length: usize| {
            let (due, has) =
                (i64::from(sizes[index]) * (slot / length + 1) as i64, dealt[length - 1][slot % length][index]);
            due - total * i64::from(has)
        };
        let weight = |length: usize| ((1 << 16) / (length * length)) as i64;
        let need = |&index: &usize| (1..=LONGEST_STRIDE).map(|it| weight(it) * deficit(index, it)).sum::<i64>();
        let behind = (0..sizes.len()).rev().filter(|&index| deficit(index, 1) > 0);
        let index = behind.max_by_key(need).expect("the deficits add up to one slot");
        let partition = dealt[0][0][index];
        dealt.iter_mut().zip(1..).for_each(|(strides, length)| strides[slot % length][index] += 1);
        (index, partition)
    };
    (0..total as usize).map(next).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const SIZES: [&[i32]; 8] =
        [&[2, 2], &[4, 4], &[6, 6, 6], &[12, 4], &[24; 5], &[60, 60], &[24, 6, 1, 1], &[5, 7, 3]];

    /// By how many tasks one of `members` misses its share of a sub-topology at most, beyond rounding.
    fn miss<'a>(sizes: &[i32], members: i32, tasks: impl Iterator<Item = &'a (usize, i32)>) -> i32 {
        let mut counts = vec![0; sizes.len()];
        tasks.for_each(|&(index, _)| counts[index] += 1);
        let miss = |(size, count): (&i32, i32)| (size / members - count).max(count - (size + members - 1) / members);
        sizes.iter().zip(counts).map(miss).max().unwrap()
    }

    #[test]
    fn each_task_has_one_slot() {
        for sizes in SIZES.into_iter().chain([&[][..], &[0, 3], &[1; 9]]) {
            let mut dealt = deal(sizes);
            dealt.sort_unstable();
            let tasks = sizes.iter().enumerate().flat_map(|(index, &size)| (0..size).map(move |it| (index, it)));
            assert_eq!(dealt, Vec::from_iter(tasks));
        }
    }

    #[test]
    fn the_partitions_of_a_single_sub_topology_stand_for_their_own_tasks() {
        assert_eq!(deal(&[3]), [(0, 0), (0, 1), (0, 2)]);
    }

    #[test]
    fn a_second_member_takes_half_of_each_sub_topology() {
        for sizes in SIZES {
            let dealt = deal(sizes);
            assert_eq!(miss(sizes, 2, dealt[..dealt.len() / 2].iter()), 0, "{sizes:?}");
        }
    }

    #[test]
    fn members_that_start_together_get_about_their_shares() {
        for (sizes, (members, most)) in SIZES.iter().flat_map(|it| [(2, 1), (3, 2), (4, 2), (6, 3)].map(|n| (it, n))) {
            let dealt = deal(sizes);
            let worst =
                (0..members).map(|first| miss(sizes, members as i32, dealt.iter().skip(first).step_by(members)));
            assert!(worst.max() <= Some(most), "{sizes:?} among {members}");
        }
    }
}
