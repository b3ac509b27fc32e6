//! A range of keys holds the keys between its bounds.

use std::fmt::Debug;
use std::ops::{Bound, RangeBounds};

use topo::{Codec, Driver, ErrorKind, Json, KeyValueStore, topology};

topology! {
    const STORES: Topology = {
        table::<i64, bool>("i64", Materialized("i64"));
        table::<i16, bool>("i16", Materialized("i16").versioned("1d"));
        table::<f64, bool>("f64", Materialized("f64"));
        table::<f32, bool>("f32", Materialized("f32").versioned("1d"));
        table::<String, bool>("text", Materialized("text").versioned("1d"));
        table::<Json<i64>, bool>("json", Materialized("json"));
    };
}

/// `keys` are in order. Each is tried as each kind of bound.
fn check<K: Codec + Clone + Debug + PartialOrd>(name: &'static str, keys: &[K]) {
    let mut driver = Driver::builder(&STORES, &()).partitions(2).start().unwrap();
    for time in [1, 2] {
        for key in keys {
            driver.send_at(name, key.clone(), time == 2, time).unwrap();
        }
    }
    let bounds = || keys.iter().flat_map(|key| [Bound::Included(key), Bound::Excluded(key)]).chain([Bound::Unbounded]);
    for range in bounds().flat_map(|start| bounds().map(move |end| (start, end))) {
        let within = keys.iter().filter(|key| RangeBounds::<K>::contains(&range, key));
        let expected: Vec<(K, bool)> = within.map(|key| (key.clone(), true)).collect();
        assert_eq!(KeyValueStore::<K, bool>::named(name).range(&driver, range).unwrap(), expected, "{range:?}");
    }
}

#[test]
fn a_range_follows_the_order_of_the_keys() {
    check("i64", &[i64::MIN, -256, -2, -1, 0, 1, 255, i64::MAX]);
    check("i16", &[i16::MIN, -256, -1, 0, 1, i16::MAX]);
    check("f64", &[f64::NEG_INFINITY, -2.5, -1.0, -0.0, 0.0, 1e-300, 2.5, f64::INFINITY]);
    check("f32", &[-2.5_f32, -1.0, -0.0, 0.0, 1.0]);
    check("text", &["", "a", "ab", "abc", "b", "ba", "é"].map(str::to_owned));
}

#[test]
fn a_nan_is_in_no_bounded_range() {
    let (mut driver, store) = (Driver::new(&STORES, &()).unwrap(), KeyValueStore::<f64, bool>::named("f64"));
    for key in [f64::NAN, -1e300, 1.0] {
        driver.send("f64", key, true).unwrap();
    }
    assert_eq!(store.range(&driver, 0.0..).unwrap(), [(1.0, true)]);
    assert_eq!(store.range(&driver, ..2.0).unwrap(), [(-1e300, true), (1.0, true)]);
    assert_eq!(store.all(&driver).unwrap().len(), 3);
}

#[test]
fn keys_of_no_known_order_have_no_range_but_all() {
    let (mut driver, store) = (Driver::new(&STORES, &()).unwrap(), KeyValueStore::<Json<i64>, bool>::named("json"));
    driver.send("json", Json(10_i64), true).unwrap();
    let error = store.range(&driver, Json(9)..).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Usage);
    assert!(error.to_string().contains("read `all()` and filter it"), "{error}");
    assert_eq!(store.all(&driver).unwrap(), [(Json(10), true)]);
}
