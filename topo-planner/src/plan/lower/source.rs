//! The calls that read topics.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::graph::{Body, Changelog, Part, StoreId};
use topo_core::program::{Form, Operator};

use super::materialization::TableKind;
use super::{Lowering, Output, Partitions};
use crate::plan::draft::{DraftNode, Step, StepKind, Upstream};
use crate::plan::order::copy_to_set;

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Subscription<'a> {
    Topics(BTreeSet<&'a str>),
    Pattern(&'a str),
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn stream(&mut self) -> Output {
        let arguments = self.arguments();
        let name = self.own_name();
        let (subscription, body, mut partitions) = match &arguments.pattern {
            Some(pattern) => {
                let body = Body::PatternSource { pattern: pattern.value.clone() };
                (Subscription::Pattern(&pattern.value), body, Partitions::Untracked)
            }
            None => {
                let written: Vec<&str> = arguments.topics.iter().map(|topic| topic.value.as_str()).collect();
                let topics = copy_to_set(&written).into_iter().map(str::to_owned).collect();
                let distinct = written.into_iter().collect();
                (Subscription::Topics(distinct), Body::Source { topics }, Partitions::Open)
            }
        };
        match self.subscriptions.entry(subscription) {
            Entry::Vacant(first) => {
                first.insert(self.id);
            }
            Entry::Occupied(first) => {
                self.draft.plan.shared_sources.insert(self.id, *first.get());
                partitions = Partitions::Untracked;
                self.reject_second_extractor();
            }
        }
        let step = Step::of([self.draft_node(name, body, Part::Source, Upstream::Nothing)]);
        Output { step: self.draft.add(Step { kind: StepKind::StreamSource, ..step }, &[]), rekeyed: false, partitions }
    }

    fn reject_second_extractor(&mut self) {
        if let (Some(naming), Form::Topology { .. }) = (&self.arguments().naming, &self.program.form)
            && naming.options.timestamp.is_some()
        {
            let first = self.program.calls[self.draft.plan.shared_sources[&self.id]].method.span();
            let error = Diagnostic::new(Rule::OverlappingSources, naming.span, "this `timestamp` would never run")
                .note("a repeated subscription shares the source of the first one")
                .help("move it to the first `stream`, and bind that with `let`");
            self.fail(error.related(first, "the subscription is first made here"));
        }
    }

    pub(super) fn table(&mut self) -> Output {
        let name = self.store_name(self.topic());
        let store = self.materialize(name);
        if self.call().operator == Operator::GlobalTable {
            self.check_global_table();
            self.add_table(TableKind::Aggregated, Some(store));
            return self.global(store);
        }
        let step =
            Step { kind: StepKind::TableSource, versioned: Some(self.is_versioned()), ..self.table_source(None) };
        self.add_table_on_demand(store);
        Output { step: self.draft.add(step, &[]), rekeyed: false, partitions: Partitions::Open }
    }

    pub(super) fn global_store(&mut self) -> Output {
        let store = self.declare_store();
        self.global(store)
    }

    fn topic(&self) -> &'a str {
        &self.arguments().topics[0].value
    }

    fn global(&mut self, store: StoreId) -> Output {
        self.draft.stores[store].global = true;
        self.draft.stores[store].changelog = Changelog::Source(self.topic().to_owned());
        let step = self.table_source(Some(store));
        Output { step: self.draft.add(step, &[]), rekeyed: false, partitions: Partitions::Open }
    }

    fn table_source(&mut self, store: Option<StoreId>) -> Step {
        let source = self.node_name("-source", "KSTREAM-SOURCE");
        let table = self.own_name();
        let topics = vec![self.topic().to_owned()];
        Step::of([
            self.draft_node(source, Body::Source { topics }, Part::Source, Upstream::Nothing),
            DraftNode { upstream: Upstream::Previous(1), ..self.processor(table, Part::Main, store) },
        ])
    }

    fn check_global_table(&mut self) {
        let Some(materialized) = &self.arguments().materialized else { return };
        let error = |message: &str| Diagnostic::new(Rule::Unsupported, materialized.span, message);
        if self.is_versioned() {
            self.fail(error("a global table cannot be versioned").help("remove `.versioned(..)`, or use `table`"));
        } else if materialized.name.is_none() {
            self.fail(
                error("the `Materialized` of a global table needs a name").help(r#"write `Materialized("...")`"#),
            );
        }
    }
}
