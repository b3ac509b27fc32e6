//! How fjall lays out and caches a store's tables. A keyspace keeps the options that it was created with.

use std::sync::Arc;

use fjall::KeyspaceCreateOptions;
use fjall::compaction::Leveled;
use fjall::config::{PartitioningPolicy, PinningPolicy, RestartIntervalPolicy};

/// With less, the whole filters in the folders of release 0.1.0 would no longer fit.
pub const BLOCK_CACHE_BYTES: u64 = 16 << 20;
/// Tables arrive a few megabytes at a time, and fjall's default would merge each into a far larger level.
const TABLE_BYTES: u64 = 16 << 20;
/// fjall splits its cache into four shards for each core. A shard of this size holds the filters of a few saves.
const ROOMY_SHARD_BYTES: u64 = 1 << 20;

pub fn keyspace_options(cores: usize) -> KeyspaceCreateOptions {
    // A filter or an index that does not stay in the cache is read again, whole, for each key. In parts they always
    // fit. Whole filters are quicker, so the small upper levels have those where the shards are large enough.
    let has_small_shards = BLOCK_CACHE_BYTES / (4 * cores as u64) < ROOMY_SHARD_BYTES;
    KeyspaceCreateOptions::default()
        .compaction_strategy(Arc::new(Leveled::default().with_table_target_size(TABLE_BYTES)))
        .index_block_partitioning_policy(PartitioningPolicy::all(true))
        .filter_block_partitioning_policy(PartitioningPolicy::new([has_small_shards, has_small_shards, true]))
        // Only compaction pins a filter. Those of a save go through the cache.
        .filter_block_pinning_policy(PinningPolicy::all(true))
        // A scan seeks in every table, and decodes entries one by one from the restart point before its key.
        .data_block_restart_interval_policy(RestartIntervalPolicy::all(4))
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    fn bytes_read() -> u64 {
        let counters = std::fs::read_to_string("/proc/thread-self/io").unwrap();
        counters.lines().find_map(|line| line.strip_prefix("rchar: ")).unwrap().parse().unwrap()
    }

    #[test]
    fn with_many_cores_a_key_costs_a_few_blocks_however_large_its_table() {
        const KEYS: u32 = 60_000;
        let folder = tempfile::tempdir().unwrap();
        // It has at least four shards, so none is larger than with 256 cores.
        let database = fjall::Database::builder(folder.path()).cache_size(BLOCK_CACHE_BYTES / 256).open().unwrap();
        let keyspace = database.keyspace("store", || keyspace_options(256)).unwrap();
        let mut table = keyspace.start_ingestion().unwrap();
        (0..KEYS).try_for_each(|key| table.write(key.to_be_bytes(), [0; 100])).and_then(|()| table.finish()).unwrap();

        let before = bytes_read();
        assert!((0..KEYS).step_by(60).all(|key| keyspace.contains_key(key.to_be_bytes()).unwrap()));
        let for_each_key = (bytes_read() - before) / 1_000;
        assert!(for_each_key < 15_000, "{for_each_key} bytes");
    }
}
