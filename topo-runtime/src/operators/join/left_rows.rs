//! The rows of a foreign-key join's left table, and the hashes by which their subscriptions know them.
//!
//! A row is hashed as its store has it. Decoding and encoding it again may give other bytes: its type may have gained
//! a field, or a Java application may have written it.

use super::subscription::{self, Hash};
use crate::codec::{Codec, CodecContext, PseudoTopic};
use crate::engine::{NodeContext, NodeId, StoreId};
use crate::error::Result;
use crate::operators::lookup::{Lookup, View};
use crate::operators::table_store::TableStore;

pub(super) struct LeftRows<'s, K, V> {
    lookup: Lookup<'s, K, V>,
    store: Option<TableStore<K, V>>,
    subscription_sink: NodeId,
}

/// What an answer finds in the left table.
pub(super) enum Answered<V> {
    /// The row that asked, or `None` if its deletion did.
    Current(Option<V>),
    /// The row has changed since, to this.
    Stale(Option<V>),
}

impl<'s, K: Codec, V: Codec> LeftRows<'s, K, V> {
    pub fn new(lookup: Lookup<'s, K, V>, store: Option<StoreId>, subscription_sink: NodeId) -> Self {
        Self { lookup, store: store.map(|store| TableStore::new(store, false)), subscription_sink }
    }

    fn codec_context<'c>(&self, context: &'c NodeContext<'_, 's>) -> CodecContext<'c> {
        context.state.codecs.pseudo_topic(self.subscription_sink, PseudoTopic::ValueHash).value()
    }

    fn hash_encoding(&self, context: &NodeContext<'_, 's>, row: &V) -> Result<Hash> {
        self.codec_context(context).bytes_of(row).map(|bytes| subscription::hash(&bytes))
    }

    /// The hash of the row that was last forwarded.
    pub fn hash(&mut self, context: &NodeContext<'_, 's>, key: &K, row: &V) -> Result<Hash> {
        if let Some(store) = &mut self.store {
            store.select(context, key)?;
            if let Some(stored) = store.load_bytes(context, View::FORWARDED)? {
                return Ok(subscription::hash(stored));
            }
        }
        self.hash_encoding(context, row)
    }

    pub fn find(&mut self, context: &mut NodeContext<'_, 's>, key: &K, asked: Option<Hash>) -> Result<Answered<V>> {
        let (row, keeps_bytes) = match &mut self.store {
            Some(store) => {
                store.select(context, key)?;
                let stored = store.load_bytes(context, View::FORWARDED)?.map(subscription::hash);
                let row = stored.map(|_| store.loaded(context)).transpose()?;
                if stored == asked {
                    return Ok(Answered::Current(row));
                }
                (row, !context.state.is_restored_from_source(store.id))
            }
            None => ((self.lookup)(context, key, View::FORWARDED)?.map(|(row, _)| row), false),
        };
        // A store that was restored from its source topic has the producer's bytes, and not those that were hashed.
        if row.as_ref().map(|row| self.hash_encoding(context, row)).transpose()? == asked {
            return Ok(Answered::Current(row));
        }
        if let Some(row) = row.as_ref().filter(|_| !keeps_bytes) {
            subscription::check_repeatable(self.codec_context(context), row)?;
        }
        Ok(Answered::Stale(row))
    }
}
