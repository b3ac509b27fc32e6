//! The stores of calls, and their settings.

use topo_core::description::{Measure, StoreKind, StoreOptions, Window};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::duration;
use topo_core::graph::{Changelog, Name, Owner, Store, StoreId, StoreSettings};
use topo_core::program::{Emit, Operator, Options, Slot, Text};
use topo_core::rules::lifetime_ms;

use super::Lowering;

/// On disk, and without a cache.
pub(super) fn settings(kind: StoreKind, window: Option<Window>, retention_ms: Option<i64>) -> StoreSettings {
    StoreSettings { kind, window, retention_ms, options: StoreOptions::default() }
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn pinned(&self, slot: Slot, natural: Name) -> Name {
        self.arguments().pin(slot).map_or(natural, |pin| Name::explicit(&pin.value))
    }

    pub(super) fn add_store(
        &mut self,
        slot: Slot,
        name: Name,
        settings: StoreSettings,
        options: Option<&Options>,
    ) -> StoreId {
        let logged = options.and_then(|options| options.logging).unwrap_or(true);
        let changelog = if logged { Changelog::Internal } else { Changelog::Disabled };
        let (settings, owner) = (Some(settings), Some(Owner { call: self.id, slot }));
        self.draft.stores.push(Store { changelog, settings, owner, ..Store::new(self.pinned(slot, name)) });
        StoreId(self.draft.stores.len() - 1)
    }

    pub(super) fn materialized_name(&self) -> Option<&'a Text> {
        self.arguments().materialized.as_ref()?.name.as_ref()
    }

    pub(super) fn store_name(&mut self, prefix: &str) -> Name {
        self.draft.counter.store(self.materialized_name(), prefix)
    }

    pub(super) fn is_versioned(&self) -> bool {
        self.arguments().duration(Measure::History).is_some()
    }

    /// The store of the call's result, as its `Materialized` and its window describe it.
    pub(super) fn materialize(&mut self, name: Name) -> StoreId {
        let arguments = self.arguments();
        let (kind, may_cache) = match arguments.window {
            Some(Window::Session { .. }) => (StoreKind::Session, arguments.emit != Some(Emit::OnWindowClose)),
            Some(Window::Sliding { .. }) => (StoreKind::Window, arguments.emit != Some(Emit::OnWindowClose)),
            Some(_) => (StoreKind::Window, true),
            None if self.is_versioned() => (StoreKind::Versioned, false),
            None => (StoreKind::KeyValue, true),
        };
        self.add_materialized(name, kind, |caching| may_cache && caching.unwrap_or(true))
    }

    pub(super) fn declare_store(&mut self) -> StoreId {
        let kind = match self.call().operator {
            Operator::WindowStore => StoreKind::Window,
            Operator::SessionStore => StoreKind::Session,
            _ if self.is_versioned() => StoreKind::Versioned,
            _ => StoreKind::KeyValue,
        };
        let name = self.arguments().store_name.as_ref().expect("a declared store has a name");
        let store = self.add_materialized(Name::explicit(&name.value), kind, |caching| caching.unwrap_or(false));
        self.declared_stores.insert(self.id, store);
        store
    }

    /// `is_cached` gets the argument of `.caching(..)`, if the call has that option.
    fn add_materialized(&mut self, name: Name, kind: StoreKind, is_cached: impl Fn(Option<bool>) -> bool) -> StoreId {
        let arguments = self.arguments();
        let retention_ms = match kind {
            StoreKind::KeyValue => None,
            StoreKind::Versioned => arguments.ms(Measure::History),
            _ => arguments.ms(Measure::Retention).or(arguments.window.map(lifetime_ms)),
        };
        let written = arguments.materialized.as_ref().map(|materialized| &materialized.options);
        let Options { caching, store, .. } = *written.unwrap_or(&Options::default());
        let options = StoreOptions { cached: is_cached(caching), ..store };
        let settings = StoreSettings { kind, window: arguments.window, retention_ms, options };
        self.check_retention(settings);
        self.add_store(Slot::Store, name, settings, written)
    }

    /// The `[store, ...]` of a processor.
    pub(super) fn listed_stores(&self) -> Vec<StoreId> {
        let store = |call| self.declared_stores.get(call).copied().or_else(|| self.draft.plan.tables[call].store);
        self.arguments().stores.iter().map(|call| store(call).expect("a listed table has a named store")).collect()
    }

    fn check_retention(&mut self, settings: StoreSettings) {
        let (Some(window), Some(retention_ms)) = (settings.window, settings.retention_ms) else { return };
        let least = lifetime_ms(window);
        if retention_ms >= least {
            return;
        }
        let call = self.call();
        let span = call.arguments.materialized.as_ref().map_or(call.method.span(), |materialized| materialized.span);
        let needed = match window {
            Window::Sliding { .. } => "twice the window's difference, plus its grace",
            Window::Session { .. } => "the session gap plus its grace",
            _ => "the window's size plus its grace",
        };
        let error = Diagnostic::new(Rule::InvalidWindow, span, format!("the retention is shorter than {needed}"))
            .note("a window would be dropped while it still accepts records")
            .help(format!("retain it for at least `\"{}\"`", duration::spell(least)));
        self.fail(error);
    }
}
