//! The durations of a call, and the stores that each `Setting("name", "1h")` among them shapes.

use std::collections::BTreeMap;

use super::{Arguments, Call, Captured, Program, Text};
use crate::description::{Measure, StoreKind};
use crate::graph::Graph;

/// A literal, or a setting with its default.
#[derive(Clone, Debug)]
pub struct Duration {
    pub ms: i64,
    pub setting: Option<Text>,
}

/// The durations of a call or a naming class, each with what it measures.
pub type Durations = Vec<(Measure, Duration)>;

/// The default of a setting, and what it is of each store, by the store's index.
pub type SettingUses = (i64, Vec<(usize, Measure)>);

impl Arguments {
    fn all_durations(&self) -> impl Iterator<Item = &(Measure, Duration)> {
        let namings = self.naming.iter().chain(&self.materialized);
        self.durations.iter().chain(namings.flat_map(|naming| &naming.options.durations))
    }

    pub fn duration(&self, wanted: Measure) -> Option<&Duration> {
        self.all_durations().find(|(measure, _)| *measure == wanted).map(|(_, duration)| duration)
    }

    /// For a `Setting`, its default.
    pub fn ms(&self, wanted: Measure) -> Option<i64> {
        self.duration(wanted).map(|duration| duration.ms)
    }

    /// Whether the size of its windows is a `Setting`, which the type of their keys then cannot hold.
    pub fn has_size_from_setting(&self) -> bool {
        self.duration(Measure::Size).is_some_and(|size| size.setting.is_some())
    }
}

impl Call {
    /// The name and the default of each setting that it uses, also in its closures.
    pub fn settings(&self) -> Vec<(&Text, i64)> {
        let in_closures =
            self.arguments.captured().filter_map(|it| if let Captured::Duration(it) = it { Some(it) } else { None });
        let durations = self.arguments.all_durations().map(|(_, duration)| duration).chain(in_closures);
        durations.filter_map(|duration| Some((duration.setting.as_ref()?, duration.ms))).collect()
    }
}

impl Program {
    /// By name.
    pub fn settings(&self, graph: &Graph) -> BTreeMap<&str, SettingUses> {
        let all = self.calls.iter().flat_map(Call::settings);
        let mut settings: BTreeMap<&str, SettingUses> =
            all.map(|(name, ms)| (&*name.value, (ms, Vec::new()))).collect();
        for (index, store) in graph.stores.iter().enumerate() {
            let (Some(owner), Some(store)) = (store.owner, store.settings) else { continue };
            let arguments = &self.calls[owner.call].arguments;
            for (measure, duration) in arguments.all_durations() {
                let Some((_, uses)) = duration.setting.as_ref().and_then(|name| settings.get_mut(&*name.value)) else {
                    continue;
                };
                match (measure, store.kind) {
                    (Measure::Retention, StoreKind::Window | StoreKind::Session)
                    | (Measure::History, StoreKind::Versioned)
                    | (Measure::Grace, StoreKind::JoinBuffer) => uses.push((index, Measure::Retention)),
                    _ if store.window.is_none() => {}
                    _ if arguments.duration(Measure::Retention).is_some() => uses.push((index, *measure)),
                    _ => uses.extend([(index, *measure), (index, Measure::LeastRetention)]),
                }
            }
        }
        settings
    }
}
