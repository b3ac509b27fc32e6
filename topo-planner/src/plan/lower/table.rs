//! The operators that make a table from one input, or a stream from a table.

use std::collections::{BTreeSet, HashSet};

use topo_core::description::{StoreKind, Window};
use topo_core::graph::{Name, Part};
use topo_core::program::{CallId, Operator, Slot, Until};

use super::materialization::TableKind;
use super::store::settings;
use super::{Lowering, Output, Partitions};
use crate::plan::Table;
use crate::plan::draft::{Step, StepId, StepKind};

impl Lowering<'_, '_> {
    pub(super) fn stream_to_table(&mut self) -> Output {
        let name = self.own_name();
        let store_name = self.store_name(self.prefix());
        let mut input = self.input();
        if input.rekeyed {
            let step = self.needed_repartition(self.receiver(), &name, Slot::Topic);
            input = self.pass_through(self.receiver(), step, None);
        }
        self.keep_as_table(input, name, store_name)
    }

    /// A table of whatever arrives. It has a store only if that is named or needed.
    pub(super) fn keep_as_table(&mut self, input: Output, name: Name, store_name: Name) -> Output {
        let store = self.materialize(store_name);
        self.add_table_on_demand(store);
        self.append(input, Step { versioned: Some(self.is_versioned()), ..self.main_step(name, []) })
    }

    pub(super) fn table_to_stream(&mut self) -> Output {
        self.stream_of_updates(Part::Main)
    }

    pub(super) fn table_to_keyed_stream(&mut self) -> Output {
        let stream = self.stream_of_updates(Part::ToStream);
        let name = self.draft.counter.next(self.prefix());
        self.apply(stream, name, StepKind::ChangesKey)
    }

    fn stream_of_updates(&mut self, part: Part) -> Output {
        let name = self.node_name("", Operator::ToStream.prefix());
        self.append(Output { rekeyed: false, ..self.input() }, Step::of([self.processor(name, part, [])]))
    }

    /// `filter`, `map_values` and `transform_values`, which have a store only if it is named.
    pub(super) fn derive_table(&mut self) -> Output {
        let operator = self.call().operator;
        let is_materialized = self.arguments().materialized.is_some();
        let store = self.materialized_name().map(|name| self.materialize(Name::explicit(&name.value)));
        if is_materialized && store.is_none() && operator != Operator::TransformValues {
            // Early releases built this store, and drew its name.
            self.draft.counter.skip();
        }
        let name = self.own_name();
        self.add_table(TableKind::Derived(self.receiver()), store);
        if matches!(operator, Operator::TableFilter | Operator::TableFilterNot) {
            self.use_old_values_if_free();
        }
        let step = self.main_step(name, store.into_iter().chain(self.listed_stores()));
        self.append(self.input(), Step { versioned: is_materialized.then(|| self.is_versioned()), ..step })
    }

    pub(super) fn suppress(&mut self) -> Output {
        let (arguments, input) = (self.arguments(), self.input());
        let name = self.draft.counter.unless_named(arguments.name(), self.prefix());
        let store_name =
            if name.is_explicit() { name.suffixed("-store") } else { self.draft.counter.store(None, self.prefix()) };
        let mut settings = settings(StoreKind::SuppressBuffer, None, None);
        settings.options.in_memory = true;
        let buffer = self.add_store(Slot::Store, store_name, settings, arguments.options());

        if arguments.options().and_then(|options| options.until) == Some(Until::WindowCloses) {
            match self.windowed_aggregations_above(input.step) {
                Some(aggregations) => drop(self.draft.plan.awaited.insert(self.id, aggregations)),
                None => {
                    let error = self
                        .unsupported("`until_window_closes` needs a windowed table")
                        .help(r#"put `.windowed_by(..)` before the aggregation, or use `.until_time_limit("5m")`"#);
                    self.fail(error);
                }
            }
        }
        self.require_old_values(self.receiver());
        self.add_table(TableKind::Suppressed { input: self.receiver(), buffer }, None);
        let step = Step { versioned: Some(false), ..self.main_step(name, [buffer]) };
        self.append(Output { partitions: Partitions::Untracked, ..input }, step)
    }

    /// The nearest on each path to `step`, unless some path has none.
    fn windowed_aggregations_above(&self, step: StepId) -> Option<Vec<CallId>> {
        let (mut pending, mut seen, mut found) = (vec![step], HashSet::new(), BTreeSet::new());
        while let Some(step) = pending.pop() {
            let (call, parents) = (self.draft.steps[step].call(), &self.draft.steps[step].parents);
            match self.program.calls[call].arguments.window {
                _ if parents.is_empty() => return None,
                None | Some(Window::Join { .. }) => pending.extend(parents.iter().filter(|&&it| seen.insert(it))),
                Some(_) => drop(found.insert(call)),
            }
        }
        Some(found.into_iter().collect())
    }

    pub(super) fn table_group_by(&mut self) -> Output {
        self.require_old_values(self.receiver());
        self.draft.plan.tables.insert(self.id, Table { sends_old_values: true, ..Table::default() });
        self.unknown_to_optimizer()
    }
}
