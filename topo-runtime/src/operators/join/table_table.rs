//! Joins two tables by their key.

use std::rc::Rc;

use super::Joiner;
use super::sides::{Side, Sides};
use crate::engine::{Lookups, NodeId, NodeRef, StoreId};
use crate::operators::change::{Change, compute_rows};
use crate::operators::lookup::{Lookup, View};
use crate::operators::nulls::{Nullable, Nulls};
use crate::operators::table::Table;

/// Two tables and their joiner. `F` is the key of the right one.
pub struct TableJoin<'s, K, A, F, B, R> {
    pub(super) left: Lookup<'s, K, A>,
    pub(super) left_store: Option<StoreId>,
    pub(super) right: Lookup<'s, F, B>,
    pub(super) joiner: Joiner<'s, A, B, R>,
    /// Whether a row of the left table, and one of the right table, has a result without a partner.
    pub(super) emits_unmatched: Sides<bool>,
}

impl<'s, K: 'static, A: 'static, N: Nulls> Table<'s, K, A, N> {
    pub fn join<F, B, M, R>(
        &self,
        other: Table<'s, F, B, M>,
        joiner: impl Fn(&A, &B) -> R + 's,
    ) -> TableJoin<'s, K, A, F, B, R> {
        self.pair(other, Sides::NEITHER, Rc::new(move |left, right| Some(joiner(left?, right?))))
    }

    pub fn left_join<F, B, M, R>(
        &self,
        other: Table<'s, F, B, M>,
        joiner: impl Fn(&A, Option<&B>) -> R + 's,
    ) -> TableJoin<'s, K, A, F, B, R> {
        self.pair(other, Sides::LEFT, Rc::new(move |left, right| Some(joiner(left?, right))))
    }

    pub fn outer_join<F, B, M, R>(
        &self,
        other: Table<'s, F, B, M>,
        joiner: impl Fn(Option<&A>, Option<&B>) -> R + 's,
    ) -> TableJoin<'s, K, A, F, B, R> {
        let outer =
            move |left: Option<&A>, right: Option<&B>| (left.is_some() || right.is_some()).then(|| joiner(left, right));
        self.pair(other, Sides::BOTH, Rc::new(outer))
    }

    fn pair<F, B, M, R>(
        &self,
        other: Table<'s, F, B, M>,
        emits_unmatched: Sides<bool>,
        joiner: Joiner<'s, A, B, R>,
    ) -> TableJoin<'s, K, A, F, B, R> {
        let (left, right) = (Rc::clone(&self.lookup), other.lookup);
        TableJoin { left, left_store: self.store, right, joiner, emits_unmatched }
    }
}

impl<'s, K: 'static, A: 'static, B: 'static, R: 'static> TableJoin<'s, K, A, K, B, R> {
    pub fn by_key(
        self,
        nodes: Sides<NodeRef<'_, 's>>,
        versioned: Sides<bool>,
        sends_old: bool,
    ) -> Table<'s, K, R, Nullable> {
        let Self { left, right, joiner, emits_unmatched, .. } = self;
        let flipped = Rc::clone(&joiner);
        let flipped: Joiner<'s, B, A, R> = Rc::new(move |right, left| flipped(left, right));
        let options =
            |side: Side| SideOptions { emits_unmatched: emits_unmatched[side], versioned: versioned[side], sends_old };
        let ids = Sides { left: nodes.left.id, right: nodes.right.id };
        side(nodes.left, (Rc::clone(&right), ids.right), Rc::clone(&joiner), options(Side::Left));
        side(nodes.right, (Rc::clone(&left), ids.left), flipped, options(Side::Right));
        Table::new(move |context, key, view| {
            // The result has no versions, whatever its sides have.
            let view = if let View::AsOf(_) = view { View::AsOf(i64::MAX) } else { view };
            let (left, left_time) = left(context, key, view.through(context, ids.left))?.unzip();
            let (right, right_time) = right(context, key, view.through(context, ids.right))?.unzip();
            view.row(context, context.call(|| joiner(left.as_ref(), right.as_ref()).zip(left_time.max(right_time))))
        })
    }
}

struct SideOptions {
    /// Whether a row of this side has a result without a partner.
    emits_unmatched: bool,
    versioned: bool,
    sends_old: bool,
}

fn side<'s, K: 'static, Own: 'static, Other: 'static, R: 'static>(
    node: NodeRef<'_, 's>,
    (other, other_node): (Lookup<'s, K, Other>, Option<NodeId>),
    joiner: Joiner<'s, Own, Other, R>,
    SideOptions { emits_unmatched, versioned, sends_old }: SideOptions,
) {
    node.note_lookups(Lookups::Forwarded);
    node.on(move |context, Change::<K, Own> { key, new, old, latest }| {
        if versioned && !latest {
            return context.drop_superseded();
        }
        let (partner, partner_time) = other(context, &key, View::FORWARDED.through(context, other_node))?.unzip();
        if partner.is_none() && !(emits_unmatched && (new.is_some() || old.is_some())) {
            return Ok(());
        }
        let (new, old) = compute_rows(context, new, sends_old.then_some(old), |context, row| {
            context.call(|| joiner(row.as_ref(), partner.as_ref()))
        })?;
        context.forward_at(context.timestamp().max(partner_time.unwrap_or(0)), Change { key, new, old, latest })
    });
}
