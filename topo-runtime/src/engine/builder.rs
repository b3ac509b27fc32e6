//! Where generated code puts its operators.

use std::cell::RefCell;
use std::marker::PhantomData;

use topo_core::description::Description;

use super::flow::{Copier, Node};
use super::{Flow, Operator, Slot, Source, peek, take};
use crate::codec::{Codec, Types};
use crate::error::Result;
use crate::topology::Wiring;

/// The nodes of a topology while its operators are made. They may borrow for `'s`.
pub struct Builder<'s> {
    description: Description,
    nodes: RefCell<Vec<Node<'s>>>,
    /// For each planned node, the last of its stages.
    outlets: RefCell<Vec<usize>>,
    /// For each store that users can read, its types.
    store_types: RefCell<Vec<Option<Types>>>,
}

/// One planned node, or none if the plan has no node for that part of a call.
#[derive(Clone, Copy)]
pub struct At<'b, 's> {
    builder: &'b Builder<'s>,
    pub(crate) node: Option<usize>,
}

impl<'s> Builder<'s> {
    pub(super) fn new(description: Description, wiring: &Wiring) -> Self {
        let nodes = wiring.successors.iter().enumerate().map(|(planned, next)| Node::new(planned, next.to_vec()));
        Self {
            description,
            nodes: RefCell::new(nodes.collect()),
            outlets: RefCell::new((0..wiring.successors.len()).collect()),
            store_types: RefCell::new(vec![None; description.stores().len()]),
        }
    }

    pub(super) fn finish(self) -> (Vec<Node<'s>>, Vec<Option<Types>>) {
        let mut nodes = self.nodes.into_inner();
        // A node that only passes records to one other is skipped.
        for node in (0..nodes.len()).rev() {
            for position in 0..nodes[node].successors.len() {
                if let Node { operator: None, successors, .. } = &nodes[nodes[node].successors[position]]
                    && let [only] = successors[..]
                {
                    nodes[node].successors[position] = only;
                }
            }
        }
        (nodes, self.store_types.into_inner())
    }

    pub fn at(&self, node: usize) -> At<'_, 's> {
        At { builder: self, node: Some(node) }
    }

    pub fn nowhere(&self) -> At<'_, 's> {
        At { builder: self, node: None }
    }
}

impl Node<'_> {
    fn new(planned: usize, successors: Vec<usize>) -> Self {
        Self { planned, successors, operator: None, source: None, copier: None, types: None }
    }
}

impl<'s> At<'_, 's> {
    /// Makes `operator` the next stage of the node. It gets what the earlier stages forward.
    pub(crate) fn add(self, operator: impl Operator<'s> + 's) {
        self.add_boxed(Box::new(operator));
    }

    fn add_boxed(self, operator: Box<dyn Operator<'s> + 's>) {
        let Some(planned) = self.node else { return };
        let (mut nodes, mut outlets) = (self.builder.nodes.borrow_mut(), self.builder.outlets.borrow_mut());
        let (last, next) = (outlets[planned], nodes.len());
        if nodes[last].operator.is_some() {
            let successors = std::mem::replace(&mut nodes[last].successors, vec![next]);
            nodes.push(Node::new(planned, successors));
            outlets[planned] = next;
        }
        nodes[outlets[planned]].operator = Some(RefCell::new(operator));
    }

    /// Adds a stage that looks into the slot itself.
    pub(crate) fn on_slot(self, process: impl FnMut(&mut Flow<'_, 's>, Slot<'_>) -> Result<()> + 's) {
        self.add(OnSlot(process));
    }

    /// Adds a stage that takes each record.
    pub(crate) fn on<T: 'static>(self, process: impl FnMut(&mut Flow<'_, 's>, T) -> Result<()> + 's) {
        self.add(OnRecord(process, PhantomData));
    }

    pub(crate) fn read(self, source: impl Source<'s> + 's) {
        if let Some(node) = self.node {
            self.builder.nodes.borrow_mut()[node].source = Some(Box::new(source));
        }
    }

    /// Notes the types in the topic of a source or a sink.
    pub(crate) fn note_topic(self, types: Types) {
        if let Some(node) = self.node {
            self.builder.nodes.borrow_mut()[node].types = Some(types);
        }
    }

    /// Notes the types of a store's handle.
    pub(crate) fn note_store<K: Codec, V: Codec>(self, store: usize) {
        self.builder.store_types.borrow_mut()[store] = Some(Types::written::<K, V>());
    }

    pub(crate) fn note_declared_store<K: Codec, V: Codec>(self, name: &str) {
        if let Some(store) = self.builder.description.stores().iter().position(|store| store.name() == name) {
            self.note_store::<K, V>(store);
        }
    }

    /// Gives each successor a clone of the node's records.
    pub(crate) fn copy<T: Clone + 'static>(self) {
        let copier: Copier = |slot, lend| lend(&mut peek::<T>(slot).cloned());
        if let Some(node) = self.node {
            self.builder.nodes.borrow_mut()[self.builder.outlets.borrow()[node]].copier = Some(copier);
        }
    }
}

struct OnSlot<F>(F);

impl<'s, F: FnMut(&mut Flow<'_, 's>, Slot<'_>) -> Result<()>> Operator<'s> for OnSlot<F> {
    fn process(&mut self, flow: &mut Flow<'_, 's>, slot: Slot<'_>) -> Result<()> {
        (self.0)(flow, slot)
    }
}

struct OnRecord<F, T>(F, PhantomData<fn(T)>);

impl<'s, T: 'static, F: FnMut(&mut Flow<'_, 's>, T) -> Result<()>> Operator<'s> for OnRecord<F, T> {
    fn process(&mut self, flow: &mut Flow<'_, 's>, slot: Slot<'_>) -> Result<()> {
        (self.0)(flow, take(slot))
    }
}
