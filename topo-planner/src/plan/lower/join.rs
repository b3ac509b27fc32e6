//! Joins by key.

use topo_core::description::{Measure, StoreKind};
use topo_core::duration;
use topo_core::graph::{Name, Part, Side, StoreId};
use topo_core::program::{JoinKind, Slot};
use topo_core::rules::lifetime_ms;

use super::materialization::TableKind;
use super::store::settings;
use super::{Lowering, Output};
use crate::plan::counter::generated;
use crate::plan::draft::{DraftNode, Step, StepId, StepKind, Upstream};
use crate::plan::formerly::JoinStore;

/// The node that joins the records of one side, and the stores in which it looks for their matches.
struct JoinSide {
    name: Name,
    input: StepId,
    reads: Vec<StoreId>,
}

impl Lowering<'_, '_> {
    pub(super) fn stream_join(&mut self, kind: JoinKind) -> Output {
        let this = self.join_input(self.receiver(), "-left", Slot::Topic);
        let other = self.join_input(self.other(), "-right", Slot::OtherTopic);
        let partitions = self.copartition([this.partitions, other.partitions]);

        let this_window = self.node_name("-this-windowed", self.prefix());
        let other_window = self.node_name("-other-windowed", self.prefix());
        let ([this_side, other_side], shared) = JoinStore::of(kind);
        let shared_number = self.draft.counter.value();
        let (this_join, this_store) = self.join_side(&this_side);
        let (other_join, other_store) = self.join_side(&other_side);
        let merge = self.node_name("-merge", "KSTREAM-MERGE");
        let shared = shared.map(|JoinStore { slot, suffix, prefix }| {
            self.join_store(slot, StoreKind::OuterJoin, suffix, generated(prefix, shared_number))
        });

        let this_window = Step::of([self.processor(this_window, Part::JoinWindow(Side::This), [this_store])]);
        let other_window = Step::of([self.processor(other_window, Part::JoinWindow(Side::Other), [other_store])]);
        let this_window = self.draft.add(this_window, &[this.step]);
        let other_window = self.draft.add(other_window, &[other.step]);
        let probes = |store: StoreId| std::iter::once(store).chain(shared).collect();
        let this_side = JoinSide { name: this_join, input: this_window, reads: probes(other_store) };
        let other_side = JoinSide { name: other_join, input: other_window, reads: probes(this_store) };
        let step = Step {
            kind: StepKind::JoinsStreams { this_window, other_window },
            joins_null_keys: kind != JoinKind::Inner,
            ..self.two_sided(this_side, other_side, merge, None)
        };
        let step = self.draft.add(step, &[this.step, other.step]);
        self.draft.joined.push((step, step));
        Output { step, rekeyed: false, partitions }
    }

    /// The join's own name goes to its nodes and topics. Only `store_name` goes to its stores.
    fn join_side(&mut self, &JoinStore { slot, suffix, prefix }: &JoinStore) -> (Name, StoreId) {
        let generated = self.draft.counter.next(prefix);
        let name =
            self.arguments().name().map_or(generated.clone(), |name| Name::explicit(&name.value).suffixed(suffix));
        (name, self.join_store(slot, StoreKind::JoinWindow, suffix, generated))
    }

    fn join_store(&mut self, slot: Slot, kind: StoreKind, suffix: &str, generated: Name) -> StoreId {
        let arguments = self.arguments();
        let given = arguments.options().and_then(|options| options.store_name.as_ref());
        let stem = given.map_or(generated, |name| Name::explicit(&name.value).suffixed(suffix));
        let settings = settings(kind, arguments.window, arguments.window.map(lifetime_ms));
        self.add_store(slot, stem.suffixed("-store"), settings, arguments.options())
    }

    /// A node for each side, and the node that merges their results.
    fn two_sided(&self, this: JoinSide, other: JoinSide, merge: Name, store: Option<StoreId>) -> Step {
        let node = |JoinSide { name, input, reads }: JoinSide, side: Side| DraftNode {
            upstream: Upstream::Step(input),
            ..self.processor(name, Part::JoinSide(side), reads)
        };
        let merge = DraftNode { upstream: Upstream::Previous(2), ..self.processor(merge, Part::Main, store) };
        Step::of([node(this, Side::This), node(other, Side::Other), merge])
    }

    pub(super) fn stream_table_join(&mut self, kind: JoinKind) -> Output {
        let input = self.join_input(self.receiver(), "", Slot::Topic);
        let table = self.output(self.other());
        let partitions = self.copartition([input.partitions, table.partitions]);
        let name = self.own_name();
        let reads = self.look_up(self.other());
        let buffer = self.arguments().ms(Measure::Grace).map(|grace_ms| {
            self.check_grace(grace_ms, &reads);
            let settings = settings(StoreKind::JoinBuffer, None, Some(grace_ms));
            self.add_store(Slot::Store, name.suffixed("-Buffer"), settings, None)
        });
        let step = self.main_step(name, buffer.into_iter().chain(reads.iter().copied()));
        let output =
            self.append(Output { partitions, ..input }, Step { joins_null_keys: kind == JoinKind::Left, ..step });
        self.draft.joined.push((output.step, table.step));
        output
    }

    fn check_grace(&mut self, grace_ms: i64, reads: &[StoreId]) {
        let history = |&store: &StoreId| {
            self.draft.stores[store].settings.filter(|settings| settings.kind == StoreKind::Versioned)?.retention_ms
        };
        let histories: Option<Vec<i64>> = reads.iter().map(history).collect();
        let is_plain = self.draft.steps[self.output(self.other()).step].versioned == Some(false);
        let wanted = duration::spell(grace_ms);
        let error = match histories.filter(|_| !is_plain) {
            Some(histories) if histories.iter().all(|&history_ms| history_ms >= grace_ms) => return,
            Some(_) => self
                .unsupported("the grace of this join is longer than the history of its table")
                .help(format!(r#"keep at least `.versioned("{wanted}")`, or shorten the grace"#)),
            None => self
                .unsupported("a join with a grace period needs a versioned table")
                .note("a record that has waited is joined with the value that the table had at its time")
                .help(format!(r#"give the table `Materialized("...").versioned("{wanted}")`"#)),
        };
        self.fail(error);
    }

    /// The global store is not connected, and the key is not repartitioned.
    pub(super) fn global_table_join(&mut self, kind: JoinKind) -> Output {
        let output = self.unknown_to_optimizer();
        self.draft.steps[output.step].joins_null_keys = kind == JoinKind::Left;
        output
    }

    pub(super) fn table_join(&mut self, kind: JoinKind) -> Output {
        let (this, other) = (self.input(), self.output(self.other()));
        let store = self.arguments().materialized.is_some().then(|| {
            let name = self.store_name(self.prefix());
            self.materialize(name)
        });
        let merge = self.own_name();
        let partitions = self.copartition([this.partitions, other.partitions]);
        if kind != JoinKind::Inner {
            self.require_old_values(self.receiver());
        }
        if kind == JoinKind::Outer {
            self.require_old_values(self.other());
        }
        let name = self.node_name("-join-this", "KTABLE-JOINTHIS");
        let this_side = JoinSide { name, input: this.step, reads: self.look_up(self.other()).to_vec() };
        let name = self.node_name("-join-other", "KTABLE-JOINOTHER");
        let other_side = JoinSide { name, input: other.step, reads: self.look_up(self.receiver()).to_vec() };
        self.add_table(TableKind::Joined { this: self.receiver(), other: self.other() }, store);
        let step = Step { versioned: Some(self.is_versioned()), ..self.two_sided(this_side, other_side, merge, store) };
        let step = self.draft.add(step, &[this.step, other.step]);
        self.draft.joined.push((step, step));
        Output { step, rekeyed: false, partitions }
    }
}
