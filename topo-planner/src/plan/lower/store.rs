//! The stores of calls, and their settings.

use topo_core::description::{StoreKind, StoreOptions, Window};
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
        self.draft.stores.push(Store {
            name: self.pinned(slot, name),
            global: false,
            changelog: if logged { Changelog::Internal } else { Changelog::Disabled },
            settings: Some(settings),
            owner: Some(Owner { call: self.id, slot }),
            formerly: None,
            migrates: false,
        });
        StoreId(self.draft.stores.len() - 1)
    }

    pub(super) fn materialized_name(&self) -> Option<&'a Text> {
        self.arguments().materialized.as_ref()?.name.as_ref()
    }

    pub(super) fn store_name(&mut self, prefix: &str) -> Name {
        self.draft.counter.store(self.materialized_name(), prefix)
    }

    pub(super) fn is_versioned(&self) -> bool {
        self.arguments().materialized.as_ref().is_some_and(|materialized| materialized.options.history_ms.is_some())
    }

    /// The store of the call's result, as its `Materialized` and its window describe it.
    pub(super) fn materialize(&mut self, name: Name) -> StoreId {
        let arguments = self.arguments();
        let options = arguments.materialized.as_ref().map(|materialized| &materialized.options);
        let Options { caching, store, retention_ms, history_ms, .. } = *options.unwrap_or(&Options::default());
        let mut settings = match arguments.window {
            Some(window) => {
                let kind =
                    if matches!(window, Window::Session { .. }) { StoreKind::Session } else { StoreKind::Window };
                settings(kind, Some(window), Some(retention_ms.unwrap_or(lifetime_ms(window))))
            }
            None if history_ms.is_some() => settings(StoreKind::Versioned, None, history_ms),
            None => settings(StoreKind::KeyValue, None, None),
        };
        let bypasses_cache = match arguments.window {
            Some(Window::Sliding { .. } | Window::Session { .. }) => arguments.emit == Some(Emit::OnWindowClose),
            _ => history_ms.is_some(),
        };
        settings.options = StoreOptions { cached: caching.unwrap_or(true) && !bypasses_cache, ..store };
        self.check_retention(settings);
        self.add_store(Slot::Store, name, settings, options)
    }

    pub(super) fn declare_store(&mut self) {
        let arguments = self.arguments();
        let options = arguments.materialized.as_ref().map(|materialized| &materialized.options);
        let history_ms = options.and_then(|options| options.history_ms);
        let kind = match self.call().operator {
            Operator::WindowStore => StoreKind::Window,
            Operator::SessionStore => StoreKind::Session,
            _ if history_ms.is_some() => StoreKind::Versioned,
            _ => StoreKind::KeyValue,
        };
        let mut settings = settings(kind, arguments.window, arguments.retention_ms.or(history_ms));
        let Options { caching, store, .. } = *options.unwrap_or(&Options::default());
        settings.options = StoreOptions { cached: caching.unwrap_or(false), ..store };
        self.check_retention(settings);
        let name = arguments.store_name.as_ref().expect("a declared store has a name");
        let store = self.add_store(Slot::Store, Name::explicit(&name.value), settings, options);
        self.declared_stores.insert(self.id, store);
    }

    /// The `[store, ...]` of a processor.
    pub(super) fn listed_stores(&self) -> Vec<StoreId> {
        let store = |call| self.declared_stores.get(call).copied().or_else(|| self.draft.tables[call].store);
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
