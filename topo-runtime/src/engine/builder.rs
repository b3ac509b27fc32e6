//! Where generated code puts its operators.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::sync::Arc;

use topo_core::description::Description;
use topo_core::rules::close_after_ms;
use topo_upgrade::contents::Role;

use super::entries::{Entry, EntryFormat, ForwardRow, check_entry, respell_key};
use super::graph::{Graph, NodeNotes, NodeRole};
use super::parts::{KeptIn, Part};
use super::slot::MISWIRED;
use super::stage::{Copier, Stage};
use super::timing::Timing;
use super::{Lookups, NodeContext, NodeId, Operator, Slot, Source, SourceKey, StoreId, TimedOperator, peek, take};
use crate::codec::{Codec, Codecs, Format, Types};
use crate::error::Result;
use crate::lock::Excerpt;
use crate::topology::{Topology, Wiring};

/// The stages of a topology while its operators are made. They may borrow for `'s`.
pub struct Builder<'s> {
    description: Description,
    pub(super) wiring: Wiring,
    stages: RefCell<Vec<Stage<'s>>>,
    /// By node.
    notes: RefCell<Vec<NodeNotes>>,
    /// For each node, the last of its stages.
    last_stages: RefCell<Vec<usize>>,
    /// By store.
    formats: RefCell<Vec<EntryFormat<'s>>>,
    pub(super) parts: RefCell<Vec<Part>>,
    pub(super) side_effects: bool,
    pub(super) counts_visits: bool,
    pub(crate) excerpt: Cell<Option<Excerpt>>,
}

/// One planned node, or none if the plan has no node for that part of a call.
#[derive(Clone, Copy)]
pub struct NodeRef<'b, 's> {
    builder: &'b Builder<'s>,
    pub(crate) id: Option<NodeId>,
}

impl<S> Topology<S> {
    /// Its operators, only to see what they say about themselves.
    pub(super) fn inspect<'s>(&self, settings: &'s S) -> Builder<'s> {
        let builder = Builder::new(self.description(), &self.wiring, true);
        self.build(&builder, settings);
        builder
    }

    /// What its tasks share about time and caches.
    #[doc(hidden)]
    pub fn timing(&self, settings: &S) -> Arc<Timing> {
        let notes = self.inspect(settings).notes.into_inner();
        Arc::new(Timing::new(&Graph::new(&self.description(), self.wiring.successors, &notes)))
    }

    /// By node, the types of a source or a sink.
    #[cfg(feature = "registry")]
    #[doc(hidden)]
    pub fn topic_types(&self, settings: &S) -> Vec<Option<Types>> {
        self.inspect(settings).finish().0.iter().take(self.wiring.successors.len()).map(|stage| stage.types).collect()
    }
}

impl<'s> Builder<'s> {
    pub(super) fn new(description: Description, wiring: &Wiring, side_effects: bool) -> Self {
        let stages = wiring.successors.iter().enumerate().map(|(node, next)| Stage {
            node: NodeId(node),
            successors: next.to_vec(),
            ..Stage::default()
        });
        Self {
            description,
            wiring: *wiring,
            stages: RefCell::new(stages.collect()),
            notes: RefCell::new(vec![NodeNotes::default(); wiring.successors.len()]),
            last_stages: RefCell::new((0..wiring.successors.len()).collect()),
            formats: RefCell::new(description.stores().iter().map(|_| EntryFormat::default()).collect()),
            parts: RefCell::default(),
            side_effects,
            counts_visits: !side_effects,
            excerpt: Cell::new(None),
        }
    }

    pub(super) fn finish(self) -> (Vec<Stage<'s>>, Vec<EntryFormat<'s>>) {
        let (mut stages, notes) = (self.stages.into_inner(), self.notes.into_inner());
        stages.iter_mut().zip(notes).for_each(|(stage, notes)| stage.tables = notes.tables);
        if self.counts_visits {
            super::visits::count(&mut stages[..self.description.nodes().len()]);
        }
        // A stage that only passes records to one other is skipped, unless its records are to be counted.
        for stage in (0..stages.len()).rev().filter(|_| !cfg!(feature = "metrics")) {
            for position in 0..stages[stage].successors.len() {
                if let Stage { operator: None, successors, .. } = &stages[stages[stage].successors[position]]
                    && let [only] = successors[..]
                {
                    stages[stage].successors[position] = only;
                }
            }
        }
        (stages, self.formats.into_inner())
    }

    /// The node at this index of the description.
    pub fn node(&self, index: usize) -> NodeRef<'_, 's> {
        NodeRef { builder: self, id: self.excerpt.get().map_or(Some(NodeId(index)), |excerpt| excerpt.node(index)) }
    }

    /// Whether it builds any of the sub-topologies with these ids, which are sorted.
    pub fn has_any_of(&self, ids: &[usize]) -> bool {
        let mut own = self.description.sub_topologies().iter();
        self.excerpt.get().is_none() || own.any(|sub_topology| ids.binary_search(&sub_topology.id()).is_ok())
    }

    /// For a part of a call that the plan has no node for.
    pub fn no_node(&self) -> NodeRef<'_, 's> {
        NodeRef { builder: self, id: None }
    }

    /// The store at this index of the description.
    pub fn store(&self, index: usize) -> StoreId {
        self.excerpt.get().map_or(StoreId(index), |excerpt| excerpt.store(index))
    }

    /// The value in use of a `Setting`.
    pub fn setting_ms(&self, name: &str) -> i64 {
        let setting = self.description.settings().iter().find(|setting| setting.name() == name);
        setting.expect("bug in topo: a description lacks a setting").value_ms()
    }

    /// How long after their end the windows of all these stores have closed.
    pub fn close_after_ms(&self, stores: &[StoreId]) -> i64 {
        let windows = stores.iter().filter_map(|store| self.description.stores().get(store.0)?.window());
        windows.map(close_after_ms).max().unwrap_or(0)
    }
}

impl<'s> NodeRef<'_, 's> {
    /// Makes `operator` the next stage of the node. It gets what the earlier stages forward.
    pub(crate) fn add(self, operator: impl Operator<'s> + 's) {
        self.add_boxed(Box::new(operator));
    }

    fn add_boxed(self, operator: Box<dyn Operator<'s> + 's>) {
        let Some(node) = self.id else { return };
        let (mut stages, mut last_stages) = (self.builder.stages.borrow_mut(), self.builder.last_stages.borrow_mut());
        let (last, next) = (last_stages[node.0], stages.len());
        if stages[last].operator.is_some() {
            let successors = std::mem::replace(&mut stages[last].successors, vec![next]);
            stages.push(Stage { node, successors, ..Stage::default() });
            last_stages[node.0] = next;
        }
        stages[last_stages[node.0]].operator = Some(RefCell::new(operator));
    }

    /// Adds a stage that gets the slot, so that it can forward a record without moving it.
    pub(crate) fn on_slot(self, process: impl FnMut(&mut NodeContext<'_, 's>, Slot<'_>) -> Result<()> + 's) {
        self.add(OnSlot(process));
    }

    /// Adds a stage that takes each record.
    pub(crate) fn on<T: 'static>(self, mut process: impl FnMut(&mut NodeContext<'_, 's>, T) -> Result<()> + 's) {
        self.on_slot(move |context, slot| process(context, take(slot)));
    }

    fn change_first_stage(self, change: impl FnOnce(&mut Stage<'s>)) {
        if let Some(NodeId(node)) = self.id {
            change(&mut self.builder.stages.borrow_mut()[node]);
        }
    }

    pub(crate) fn read(self, source: impl Source<'s> + 's) {
        let source: Box<dyn Source<'s> + 's> = Box::new(source);
        self.change_first_stage(|stage| stage.source = Some(source));
    }

    /// Notes that the node's processor lists the table that has this store.
    pub fn read_table(self, store: StoreId) {
        self.note(|notes| notes.tables.push(store));
    }

    /// Notes that the node looks up the tables whose stores it is connected to.
    pub(crate) fn note_lookups(self, lookups: Lookups) {
        self.note(|notes| notes.lookups = Some(lookups));
    }

    /// Gives the operator that was added last a clock, which it shares with those that name the same store.
    pub(crate) fn note_clock(self, timed: TimedOperator) {
        let stage = self.id.map_or(0, |node| self.builder.last_stages.borrow()[node.0]);
        self.note(|notes| (notes.timed, notes.timed_stage) = (Some(timed), stage));
    }

    pub(crate) fn note_role(self, role: NodeRole) {
        self.note(|notes| notes.role = Some(role));
    }

    fn note(self, change: impl FnOnce(&mut NodeNotes)) {
        if let Some(NodeId(node)) = self.id {
            change(&mut self.builder.notes.borrow_mut()[node]);
        }
    }

    pub(crate) fn note_partitioner<T: 'static>(self, partitioner: impl Fn(&T, u32) -> Option<u32> + 's) {
        let erased = move |record: &dyn Any, count| partitioner(record.downcast_ref().expect(MISWIRED), count);
        self.change_first_stage(|stage| stage.partitioner = Some(Box::new(erased)));
    }

    /// Notes that the records of a sink name their partitions.
    pub(crate) fn note_named_partitions(self) {
        self.change_first_stage(|stage| stage.names_partitions = true);
    }

    /// Notes the types in the topic of a source or a sink.
    pub(crate) fn note_topic(self, types: Types) {
        self.change_first_stage(|stage| stage.types = Some(types));
        self.note_carried(&types.parts());
    }

    /// Notes the user's types in the node's topic, also where Kafka wraps them in bytes of its own.
    pub(crate) fn note_carried(self, parts: &[(Role, Format)]) {
        self.id.into_iter().for_each(|node| self.note_parts(KeptIn::Topic(node), parts));
    }

    fn note_parts(self, place: KeptIn, parts: &[(Role, Format)]) {
        self.builder.parts.borrow_mut().extend(parts.iter().map(|&(role, format)| Part { place, role, format }));
    }

    pub(crate) fn note_key(self, key: SourceKey) {
        self.change_first_stage(|stage| stage.key = Some(key));
    }

    /// An excerpt lacks some stores.
    fn change_format(self, store: StoreId, change: impl FnOnce(&mut EntryFormat<'s>)) {
        if let Some(format) = self.builder.formats.borrow_mut().get_mut(store.0) {
            change(format);
        }
    }

    /// Notes the types of a store's handle.
    pub(crate) fn note_store<K: Codec, V: Codec>(self, store: StoreId) {
        self.change_format(store, |format| format.types = Some(Types::written::<K, V>()));
        self.change_format(store, |format| format.respell_key = Some(respell_key::<K>));
        self.note_entries(store, &Types::written::<K, V>().parts(), check_entry::<K, V>);
    }

    /// Notes how to decode the entries of a store. Every store needs it, also one that has no handle.
    pub(crate) fn note_entries(
        self,
        store: StoreId,
        parts: &[(Role, Format)],
        check: impl Fn(Entry<'_>) -> Result<()> + 'static,
    ) {
        self.note_parts(KeptIn::Store(store), parts);
        self.change_format(store, |format| format.check = Some(Box::new(check)));
    }

    /// Notes that the stage which was added last writes the store of a table.
    pub(crate) fn note_rows(self, store: StoreId, forward: ForwardRow) {
        let stage = self.id.map(|node| self.builder.last_stages.borrow()[node.0]);
        self.change_format(store, |format| format.forward_row = stage.map(|stage| (stage, forward)));
    }

    pub(crate) fn note_migration(
        self,
        store: StoreId,
        old: Format,
        migrate: impl Fn(&Codecs, &[u8], &mut Vec<u8>) -> Result<bool> + 's,
    ) {
        self.note_parts(KeptIn::Store(store), &[(Role::FormerValue, old)]);
        self.change_format(store, |format| format.migrate = Some(Box::new(migrate)));
    }

    /// The node of an operator that exists only for its side effect, or no node if those must not run.
    pub(crate) fn for_side_effect(self) -> Self {
        Self { id: self.id.filter(|_| self.builder.side_effects), ..self }
    }

    pub(crate) fn note_declared_store<K: Codec, V: Codec>(self, name: &str) {
        if let Some(store) = self.builder.description.stores().iter().position(|store| store.name() == name) {
            self.note_store::<K, V>(StoreId(store));
        }
    }

    /// Gives each successor a clone of the node's records.
    pub(crate) fn copy<T: Clone + 'static>(self) {
        let copier: Copier = |slot, lend| lend(&mut peek::<T>(slot).cloned());
        if let Some(NodeId(node)) = self.id {
            self.builder.stages.borrow_mut()[self.builder.last_stages.borrow()[node]].copier = Some(copier);
        }
    }
}

struct OnSlot<F>(F);

impl<'s, F: FnMut(&mut NodeContext<'_, 's>, Slot<'_>) -> Result<()>> Operator<'s> for OnSlot<F> {
    fn process(&mut self, context: &mut NodeContext<'_, 's>, slot: Slot<'_>) -> Result<()> {
        (self.0)(context, slot)
    }
}
