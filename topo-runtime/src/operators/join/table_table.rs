//! Joins two tables by their key.

use std::rc::Rc;

use super::Joiner;
use crate::engine::At;
use crate::operators::change::{Change, SUPERSEDED};
use crate::operators::nulls::{Nullable, Nulls};
use crate::operators::table::{Lookup, NOW, Table};

/// Two tables and their joiner. `F` is the key of the right one.
pub struct TableJoin<'s, K, A, F, B, R> {
    pub(super) left: Lookup<'s, K, A>,
    pub(super) right: Lookup<'s, F, B>,
    pub(super) joiner: Joiner<'s, A, B, R>,
    /// Whether a row of the left table, and one of the right table, has a result without a partner.
    pub(super) stands_alone: [bool; 2],
}

impl<'s, K: 'static, A: 'static, N: Nulls> Table<'s, K, A, N> {
    pub fn join<F, B, M, R>(
        &self,
        other: Table<'s, F, B, M>,
        joiner: impl Fn(&A, &B) -> R + 's,
    ) -> TableJoin<'s, K, A, F, B, R> {
        self.pair(other, [false, false], Rc::new(move |left, right| Some(joiner(left?, right?))))
    }

    pub fn left_join<F, B, M, R>(
        &self,
        other: Table<'s, F, B, M>,
        joiner: impl Fn(&A, Option<&B>) -> R + 's,
    ) -> TableJoin<'s, K, A, F, B, R> {
        self.pair(other, [true, false], Rc::new(move |left, right| Some(joiner(left?, right))))
    }

    pub fn outer_join<F, B, M, R>(
        &self,
        other: Table<'s, F, B, M>,
        joiner: impl Fn(Option<&A>, Option<&B>) -> R + 's,
    ) -> TableJoin<'s, K, A, F, B, R> {
        self.pair(
            other,
            [true, true],
            Rc::new(move |left, right| (left.is_some() || right.is_some()).then(|| joiner(left, right))),
        )
    }

    fn pair<F, B, M, R>(
        &self,
        other: Table<'s, F, B, M>,
        stands_alone: [bool; 2],
        joiner: Joiner<'s, A, B, R>,
    ) -> TableJoin<'s, K, A, F, B, R> {
        TableJoin { left: Rc::clone(&self.lookup), right: other.lookup, joiner, stands_alone }
    }
}

impl<'s, K: 'static, A: 'static, B: 'static, R: 'static> TableJoin<'s, K, A, K, B, R> {
    pub fn by_key(self, nodes: [At<'_, 's>; 2], versioned: [bool; 2], sends_old: bool) -> Table<'s, K, R, Nullable> {
        let Self { left, right, joiner, stands_alone } = self;
        let flipped = Rc::clone(&joiner);
        let flipped: Joiner<'s, B, A, R> = Rc::new(move |right, left| flipped(left, right));
        side(nodes[0], Rc::clone(&right), Rc::clone(&joiner), [stands_alone[0], versioned[0], sends_old]);
        side(nodes[1], Rc::clone(&left), flipped, [stands_alone[1], versioned[1], sends_old]);
        Table::new(move |flow, key, _| {
            let (left, left_time) = left(flow, key, NOW)?.unzip();
            let (right, right_time) = right(flow, key, NOW)?.unzip();
            Ok(joiner(left.as_ref(), right.as_ref()).zip(left_time.max(right_time)))
        })
    }
}

fn side<'s, K: 'static, Own: 'static, Other: 'static, R: 'static>(
    at: At<'_, 's>,
    other: Lookup<'s, K, Other>,
    joiner: Joiner<'s, Own, Other, R>,
    [stands_alone, versioned, sends_old]: [bool; 3],
) {
    at.on(move |flow, Change::<K, Own> { key, new, old, latest }| {
        if versioned && !latest {
            return flow.drop_record(SUPERSEDED);
        }
        let (partner, partner_time) = other(flow, &key, NOW)?.unzip();
        if partner.is_none() && !(stands_alone && (new.is_some() || old.is_some())) {
            return Ok(());
        }
        let new = joiner(new.as_ref(), partner.as_ref());
        let old = sends_old.then(|| joiner(old.as_ref(), partner.as_ref())).flatten();
        flow.forward_at(flow.timestamp().max(partner_time.unwrap_or(0)), Change { key, new, old, latest })
    });
}
