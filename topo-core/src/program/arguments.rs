//! The checked arguments of a call.

use proc_macro2::Span;

use super::{CallId, Captured, Class, Durations, Function, Slot};
use crate::description::{StoreOptions, Window};

/// A string literal.
#[derive(Clone, Debug)]
pub struct Text {
    pub value: String,
    pub span: Span,
}

/// A call has only those that its signature declares.
#[derive(Clone, Debug, Default)]
pub struct Arguments {
    /// The stream or table that is merged, joined or cogrouped.
    pub other: Option<CallId>,
    /// `[store, ...]`, as written: declared stores, and tables with a named store.
    pub stores: Vec<CallId>,
    /// In order.
    pub functions: Vec<Function>,
    pub topics: Vec<Text>,
    pub pattern: Option<Text>,
    /// The name in a store's declaration.
    pub store_name: Option<Text>,
    /// An aggregation has the window and the emit strategy of its receiver.
    pub window: Option<Window>,
    pub emit: Option<Emit>,
    /// Those of its window, and the retention in a store's declaration.
    pub durations: Durations,
    /// The one naming class that the operator takes beside `Materialized` and `Pinned`.
    pub naming: Option<Naming>,
    pub materialized: Option<Naming>,
    pub pinned: Option<Naming>,
}

/// A naming class with its chained options.
#[derive(Clone, Debug)]
pub struct Naming {
    pub class: Class,
    pub span: Span,
    pub parentheses: Span,
    /// Whether it is a function's parameter. Its places are then those where the caller wrote it.
    pub is_passed: bool,
    pub name: Option<Text>,
    pub options: Options,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub logging: Option<bool>,
    pub caching: Option<bool>,
    /// Whether it is cached is settled later, from `caching` and the kind of store.
    pub store: StoreOptions,
    pub durations: Durations,
    /// Each `.changelog_setting(key, value)`.
    pub changelog_settings: Vec<[Text; 2]>,
    pub partitions: Option<u32>,
    pub partitioner: Option<Function>,
    /// Whether the partitioner gives an `Option`.
    pub partitioner_falls_back: bool,
    pub store_name: Option<Text>,
    pub until: Option<Until>,
    /// The function of `Consumed().timestamp(f)`.
    pub timestamp: Option<Function>,
    /// Whether that function also takes the partition's time.
    pub takes_partition_time: bool,
    pub pins: Vec<(Slot, Text)>,
    /// The argument of `.formerly(..)` as written, on any class but `Pinned`.
    pub formerly: Option<Text>,
    /// Each `.formerly(..)` of `Pinned`, with the store option that it follows.
    pub former_pins: Vec<(Slot, Text)>,
    /// The function of `.migrate(f)`, and the place of that option.
    pub migrate: Option<(Function, Span)>,
    /// The place of `.backfill()`.
    pub backfill: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Until {
    WindowCloses,
    TimeLimit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emit {
    OnWindowUpdate,
    OnWindowClose,
}

impl Arguments {
    /// The name in the operator's own naming class.
    pub fn name(&self) -> Option<&Text> {
        self.naming.as_ref()?.name.as_ref()
    }

    /// The options of the operator's own naming class.
    pub fn options(&self) -> Option<&Options> {
        self.naming.as_ref().map(|naming| &naming.options)
    }

    /// Every name and topic that is written in the call.
    pub fn texts(&self) -> impl Iterator<Item = &Text> {
        let namings = self.naming.iter().chain(&self.materialized).chain(&self.pinned);
        let names = namings.flat_map(|Naming { name, options, .. }| {
            name.iter().chain(&options.store_name).chain(options.pins.iter().map(|(_, name)| name))
        });
        self.topics.iter().chain(&self.store_name).chain(names)
    }

    /// Its functions, and then those among its options.
    pub fn all_functions(&self) -> impl Iterator<Item = &Function> {
        let timestamp = self.options().and_then(|options| options.timestamp.as_ref());
        self.functions
            .iter()
            .chain(timestamp)
            .chain(self.partitioner())
            .chain(self.migration().map(|(function, _)| function))
    }

    /// Those, and each function that one of them names as a parameter.
    pub fn reachable_functions(&self) -> impl Iterator<Item = &Function> {
        let mut pending: Vec<&Function> = self.all_functions().collect();
        std::iter::from_fn(move || {
            let function = pending.pop()?;
            for capture in &function.captures {
                if let Captured::Function(inner) = &capture.value {
                    pending.push(inner);
                }
            }
            Some(function)
        })
    }

    /// What the variables in all of those stand for.
    pub fn captured(&self) -> impl Iterator<Item = &Captured> {
        self.reachable_functions().flat_map(|function| &function.captures).map(|capture| &capture.value)
    }

    /// The function of `Produced().partitioner(f)` or `Repartitioned().partitioner(f)`.
    pub fn partitioner(&self) -> Option<&Function> {
        self.options()?.partitioner.as_ref()
    }

    /// The function of `Materialized().migrate(f)`, and the place of that option.
    pub fn migration(&self) -> Option<&(Function, Span)> {
        self.materialized.as_ref()?.options.migrate.as_ref()
    }

    /// The place of `Materialized().backfill()`.
    pub fn backfill(&self) -> Option<Span> {
        self.materialized.as_ref()?.options.backfill
    }

    /// The options that say how one of the call's stores is logged.
    pub fn options_of(&self, store: Slot) -> Option<&Options> {
        let materialized = self.materialized.as_ref().filter(|_| store == Slot::Store);
        materialized.or(self.naming.as_ref()).map(|naming| &naming.options)
    }

    pub fn pin(&self, slot: Slot) -> Option<&Text> {
        let pins = &self.pinned.as_ref()?.options.pins;
        pins.iter().find(|(pinned, _)| *pinned == slot).map(|(_, name)| name)
    }
}
