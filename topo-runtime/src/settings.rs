//! Gives the `Setting`s of a topology the values of one service or driver.
//!
//! The result is a description with other durations, so nothing after this knows of settings.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use topo_core::description::{Description, Measure, Setting, Store, StoreKind, Window};
use topo_core::duration::{self, spell};
use topo_core::rules::{MOST_WINDOWS_OF_A_RECORD, lifetime_ms, windows_of_a_record};

use crate::error::{Error, ErrorKind, Result};

/// A description is static data, so each set of values that a process uses is kept, once.
static RESOLVED: Mutex<Vec<(&[Store], &[Setting])>> = Mutex::new(Vec::new());

/// `values` are by name, as the user has spelt them.
pub(crate) fn resolve(defaults: Description, values: &BTreeMap<String, String>) -> Result<Description> {
    let (mut stores, mut settings) = (defaults.stores.to_vec(), defaults.settings.to_vec());
    for (name, text) in values {
        let setting = settings.iter_mut().find(|it| it.name == name).ok_or_else(|| unknown(name, defaults.settings))?;
        setting.value_ms = duration::read_literal(text).map_err(|problem| {
            usage(format!("the setting `{name}` is {text:?}, which {problem}\nhelp: {}", duration::HOW_TO_WRITE))
        })?;
    }
    if settings == defaults.settings {
        return Ok(defaults);
    }
    let uses = || settings.iter().flat_map(|it| it.uses.iter().map(|&(store, measure)| (store, measure, it.value_ms)));
    uses().for_each(|(store, measure, ms)| set(&mut stores[store], measure, ms));
    for (store, ..) in uses().filter(|(_, measure, _)| *measure == Measure::LeastRetention) {
        stores[store].retention_ms = stores[store].window.map(lifetime_ms);
    }
    let fault = (0..stores.len()).find_map(|store| window_fault(&stores[store], &defaults.stores[store]));
    if let Some(fault) = fault.or_else(|| join_fault(&defaults, &stores)) {
        let given: Vec<String> = values.iter().map(|(name, text)| format!("`{name}` = {text}")).collect();
        return Err(usage(format!("with the settings {}, {fault}", given.join(", "))));
    }
    let mut resolved = RESOLVED.lock().unwrap_or_else(PoisonError::into_inner);
    let known = resolved.iter().copied().find(|known| *known == (&stores[..], &settings[..]));
    let (stores, settings) = known.unwrap_or_else(|| *resolved.push_mut((stores.leak(), settings.leak())));
    Ok(Description { stores, settings, ..defaults })
}

fn set(store: &mut Store, measure: Measure, ms: i64) {
    use Measure::{Advance, After, Before, Grace, Length, Retention, Size};
    match (measure, &mut store.window) {
        (Retention, _) => store.retention_ms = Some(ms),
        (Size | Length, Some(Window::Time { size_ms: part, .. }))
        | (Size, Some(Window::Sliding { difference_ms: part, .. }))
        | (Length, Some(Window::Session { gap_ms: part, .. }))
        | (Advance, Some(Window::Time { advance_ms: part, .. }))
        | (Before, Some(Window::Join { before_ms: part, .. }))
        | (After, Some(Window::Join { after_ms: part, .. }))
        | (Grace, Some(Window::Time { grace_ms: part, .. } | Window::Sliding { grace_ms: part, .. }))
        | (Grace, Some(Window::Session { grace_ms: part, .. } | Window::Join { grace_ms: part, .. })) => *part = ms,
        _ => {}
    }
}

/// What the macro would have refused in literals.
fn window_fault(store: &Store, default: &Store) -> Option<String> {
    let (name, window) = (store.name, store.window.filter(|_| store != default)?);
    let (retention_ms, least_ms) = (store.retention_ms?, lifetime_ms(window));
    // A default beyond the limit has been allowed in the source.
    let most = default.window.map_or(0, windows_of_a_record).max(MOST_WINDOWS_OF_A_RECORD);
    let fault = match window {
        Window::Time { size_ms: 0, .. } => "have no length".to_owned(),
        Window::Time { advance_ms: 0, .. } => "do not advance".to_owned(),
        Window::Time { size_ms, advance_ms, .. } if advance_ms > size_ms => {
            format!(
                "are {} long and advance by {}, so some records would be in none",
                spell(size_ms),
                spell(advance_ms)
            )
        }
        _ if windows_of_a_record(window) > most => {
            format!("overlap so that each record falls into {}, and the limit is {most}", windows_of_a_record(window))
        }
        _ if retention_ms < least_ms => {
            format!("take records for {}, but are retained only for {}", spell(least_ms), spell(retention_ms))
        }
        _ => return None,
    };
    Some(format!("the windows of the store `{name}` {fault}"))
}

/// A record that waits out the grace of a join must still find the version of its time.
fn join_fault(description: &Description, stores: &[Store]) -> Option<String> {
    let by_name: BTreeMap<&str, &Store> = stores.iter().map(|store| (store.name, store)).collect();
    description.nodes.iter().find_map(|node| {
        let of_kind = |kind| node.stores.iter().map(|name| by_name[name]).filter(move |store| store.kind == kind);
        let grace_ms = of_kind(StoreKind::JoinBuffer).next()?.retention_ms?;
        let table = of_kind(StoreKind::Versioned).find(|table| table.retention_ms < Some(grace_ms))?;
        let (grace, history) = (spell(grace_ms), spell(table.retention_ms?));
        Some(format!(
            "the join `{}` waits {grace}, but the store `{}` has a history of only {history}",
            node.name, table.name
        ))
    })
}

fn unknown(name: &str, known: &[Setting]) -> Error {
    let known: Vec<String> = known.iter().map(|setting| format!("`{}`", setting.name)).collect();
    let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
    usage(format!("the topology has no setting called `{name}`; it has {known}"))
}

fn usage(message: String) -> Error {
    Error::new(ErrorKind::Usage, message)
}
