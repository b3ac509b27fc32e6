use std::collections::BTreeMap;
use std::ops::ControlFlow;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::layout::HEADER;
use super::*;
use crate::error::ErrorKind;

const RETENTION_MS: i64 = 5000;

fn described(kind: StoreKind, retention_ms: i64) -> &'static description::Store {
    let (name, window, changelog) = ("s", None, None);
    let (explicit, global) = (true, false);
    let retention_ms = Some(retention_ms);
    Box::leak(Box::new(description::Store {
        name,
        explicit,
        kind,
        window,
        retention_ms,
        changelog,
        global,
        options: description::StoreOptions::default(),
        formerly: None,
    }))
}

fn open(kind: StoreKind) -> Store {
    let description = described(kind, RETENTION_MS);
    Store::open(description, in_memory(description), StoreNeeds::default()).unwrap()
}

fn scanned(backend: &dyn Backend, from: &[u8], to: &[u8], direction: Direction) -> Vec<(Vec<u8>, Vec<u8>)> {
    let mut entries = Vec::new();
    let mut keep = |key: &[u8], value: &[u8]| {
        entries.push((key.to_vec(), value.to_vec()));
        ControlFlow::Continue(())
    };
    backend.scan(from, to, direction, &mut keep).unwrap();
    entries
}

fn window(key: &[u8], start: i64) -> Vec<u8> {
    let mut key = key.to_vec();
    push_window(&mut key, start, 0);
    key
}

/// The address of a window, or the beginning of one.
fn address() -> impl Strategy<Value = Vec<u8>> {
    (0..2_i64, prop::collection::vec(0..2_u8, 0..2), 0..3_i64, 1..60_usize).prop_map(|(segment, key, time, length)| {
        Address::new(ENTRIES).time(segment).key(&key).time(time).iter().copied().take(length).collect()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_backend_in_memory_is_an_ordered_map(steps in prop::collection::vec((0..8_u8, address(), address()), 0..80)) {
        for kind in [StoreKind::KeyValue, StoreKind::JoinWindow, StoreKind::Session] {
            let (mut backend, mut model) = (in_memory(described(kind, 0)), BTreeMap::new());
            for (action, key, other) in steps.iter().cloned() {
                let (from, to) = ((&key).min(&other).clone(), (&key).max(&other).clone());
                match action {
                    0 => (backend.delete(&key).unwrap(), model.remove(&key)).0,
                    1 if from < to => (backend.delete_range(&from, &to).unwrap(), model.retain(|key, _| !(&from..&to).contains(&key))).0,
                    _ => (backend.put(&key, &other).unwrap(), model.insert(key, other.clone())).0,
                }
                let mut value = Vec::new();
                prop_assert_eq!(backend.get(&other, &mut value).unwrap().then_some(&value), model.get(&other));
                if from < to {
                    let mut expected: Vec<_> = model.range(from.clone()..to.clone()).map(|(k, v)| (k.clone(), v.clone())).collect();
                    prop_assert_eq!(&scanned(&*backend, &from, &to, Direction::Ascending), &expected);
                    expected.reverse();
                    prop_assert_eq!(&scanned(&*backend, &from, &to, Direction::Descending), &expected);
                }
            }
        }
    }
}

#[test]
fn values_of_every_size_outlast_their_replacement_and_free_their_memory() {
    let (mut memtable, mut model) = (memory::Memtable::new(StoreKind::KeyValue), BTreeMap::new());
    for step in 0..4_000_u32 {
        let [key, size, scale, _] = crate::partitioning::murmur::hash(&step.to_be_bytes()).to_be_bytes();
        // Some are larger than a chunk of the arena, and all keys share their first bytes.
        let key = [&[ENTRIES; 20][..], &[key % 8; 17], &[key / 8 % 4]].concat();
        let value = vec![step as u8; usize::from(size) << (scale % 10)];
        if scale < 32 {
            memtable.delete(&key).unwrap();
            model.remove(&key);
        } else {
            memtable.put(&key, &value).unwrap();
            model.insert(key, value);
        }
        if step % 500 == 499 {
            let entries = scanned(&memtable, &[ENTRIES], &[ENTRIES + 1], Direction::Ascending);
            assert!(entries.iter().map(|(key, value)| (key, value)).eq(&model), "step {step}");
            assert!(memtable.bytes() < 2 * model.values().map(Vec::len).sum::<usize>() + 100_000, "step {step}");
        }
    }
}

#[test]
fn foreseeing_the_end_of_a_changelog_spares_writes_and_changes_no_result() {
    use crate::incoming::Incoming;

    let times = || (0..2_000_i64).map(|step| step * 100 + step % 7 * 900);
    for kind in [StoreKind::Window, StoreKind::JoinWindow, StoreKind::Session] {
        let give = |store: &mut Store, time: i64, how: fn(&mut Store, &Incoming<'_>) -> Result<()>| {
            let key = [&window(b"key", time)[..], if kind == StoreKind::Session { &[0; 4] } else { &[] }].concat();
            let (key, value) = (Some(&key[..]), (time % 1_100 > 0).then_some(&b"value"[..]));
            let headers = &crate::Headers::new();
            how(store, &Incoming { topic: "", partition: 0, offset: 0, timestamp: time, headers, key, value }).unwrap();
        };
        let [plain, foreseen] = [0, 3].map(|foreseen| {
            let mut store = open(kind);
            store.keep_timeline(kind != StoreKind::JoinWindow).unwrap();
            times().rev().take(foreseen).for_each(|time| give(&mut store, time, Store::foresee));
            [0..10, 10..2_000].map(|steps| {
                times()
                    .take(steps.end)
                    .skip(steps.start)
                    .for_each(|time| give(&mut store, time, |store, record| store.restore(record, false)));
                scanned(&*store.data.backend, &[ENTRIES], &[0xfe], Direction::Ascending)
            })
        });
        assert!(!plain[0].is_empty() && foreseen[0].is_empty(), "{kind:?}");
        assert!(plain[1].len() > 20 && plain[1] == foreseen[1], "{kind:?}");
    }
}

#[test]
fn what_expires_leaves_the_backend() {
    for kind in [StoreKind::Window, StoreKind::JoinWindow, StoreKind::Session, StoreKind::Versioned] {
        let mut store = open(kind);
        store.keep_timeline(kind != StoreKind::JoinWindow).unwrap();
        let mut sizes = Vec::new();
        for time in (0..1_200_000_i64).step_by(200) {
            // A key is written, and then never again unless a versioned store deletes it.
            let key =
                if kind == StoreKind::Versioned { (time / 400).to_be_bytes().into() } else { window(&[0; 4], time) };
            let key = if kind == StoreKind::Session { [&key[..12], &[0; 8]].concat() } else { key };
            let value = (kind != StoreKind::Versioned || time % 400 == 0).then_some(&b"v"[..]);
            store.put(&key, value, time, &RecordContext::default()).unwrap();
            if time % 120_000 == 119_800 {
                sizes.push(scanned(&*store.data.backend, &[HEADER], &[0xfe], Direction::Ascending).len());
            }
        }
        assert!(sizes[0] > 20 && sizes.iter().all(|size| *size == sizes[0]), "{kind:?}: {sizes:?}");
    }
}

#[test]
fn a_store_opens_again_with_its_clocks_and_another_retention() {
    let mut store = open(StoreKind::JoinWindow);
    let long_key = [7; 100];
    for time in [1000, 9000] {
        store.put(&window(&long_key, time), Some(b"v"), time, &RecordContext::default()).unwrap();
    }
    assert_eq!(store.next_sequence(), 1);
    store.write_header().unwrap();

    let mut store =
        Store::open(described(StoreKind::JoinWindow, 2000), store.data.backend, StoreNeeds::default()).unwrap();
    let mut rows = Rows::default();
    store.fetch(&long_key, 0..=i64::MAX, &mut rows).unwrap();
    assert_eq!(rows.iter().map(|row| row.timestamp).collect::<Vec<_>>(), [9000]);
    assert_eq!(store.next_sequence(), 2);

    let refused = Store::open(described(StoreKind::KeyValue, 0), store.data.backend, StoreNeeds::default());
    assert_eq!(refused.err().map(|error| error.kind()), Some(ErrorKind::Store));
}

#[test]
fn the_many_windows_of_one_key_stay_in_order_however_they_come_and_go() {
    let (mut memtable, mut model) = (memory::Memtable::new(StoreKind::Window), BTreeMap::new());
    let address = |time: i64| Address::new(ENTRIES).time(0).key(b"hot").time(time).to_vec();
    for step in 0..12_000_i64 {
        let time = step * 1777 % 4001;
        // The deletions empty whole runs of neighbours.
        if step > 5000 && time < 3000 {
            memtable.delete(&address(time)).unwrap();
            model.remove(&address(time));
        } else {
            memtable.put(&address(time), &step.to_be_bytes()).unwrap();
            model.insert(address(time), step.to_be_bytes().to_vec());
        }
        if step % 400 == 0 {
            let (from, to) = (address(time / 2), address(time + 700));
            let expected = model.range(from.clone()..to.clone());
            let [forwards, backwards] =
                [Direction::Ascending, Direction::Descending].map(|way| scanned(&memtable, &from, &to, way));
            assert!(forwards.iter().map(|(key, value)| (key, value)).eq(expected), "step {step}");
            assert!(backwards.iter().rev().eq(&forwards), "step {step}");
        }
    }
}
