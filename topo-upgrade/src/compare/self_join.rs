//! `single_store_self_join` keeps both sides of a join in one store, which has all that either of two would have.

use super::pairing::Pairing;
use crate::layout::{Item, Overlap};

fn partner(store: &Item) -> Option<&str> {
    store.nearby.joins_with.as_deref()
}

/// Whether a store that is gone was the second one of a join that now has one.
pub fn is_redundant(removed: &Item, stores: &Pairing<'_>) -> bool {
    stores.kept().any(|(old, new)| {
        let was_partner = partner(old) == Some(&removed.name);
        partner(new) == Some(&new.name) && was_partner && removed.lineage.overlap(&old.lineage) == Overlap::Same
    })
}

/// The store that held both sides of a join, of which `added` is now the second.
pub fn first_half<'a>(added: &Item, stores: &Pairing<'a>) -> Option<&'a Item> {
    let name = partner(added)?;
    stores.kept().find(|(old, new)| new.name == name && partner(old) == Some(&old.name)).map(|(old, _)| old)
}
