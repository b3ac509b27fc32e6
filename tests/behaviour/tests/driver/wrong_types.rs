//! Each of the refused types would decode, and give nonsense.

use std::fmt::Debug;

use topo::{Driver, Error, ErrorKind, Json, KeyValueStore, Session, WindowStore, Windowed, store, topology};

topology! {
    const COUNTS: Topology = {
        let last = key_value_store::<String, i64>("last");
        let numbers = stream::<String, Option<i64>>("in");
        numbers.group_by_key().windowed_by(TimeWindows("1s")).count(Materialized("windows")).to_stream().to("out");
        numbers.map_values(|_| true).to("mixed");
        numbers.map_values(|_| 0.5_f32).to("mixed");
        global_table::<i32, String>("names", Materialized("names"));
        stream::<String, f64>("floats").process(
            |record, context| KeyValueStore::<String, f64>::named("last").put(context, &record.key, &record.value),
            [last],
        );
    };
}

#[track_caller]
fn refusal(result: Result<impl Debug, Error>) -> String {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Usage);
    error.to_string()
}

#[test]
fn send_takes_the_sources_types_or_text_or_bytes() {
    let mut driver = Driver::new(&COUNTS, &()).unwrap();
    assert_eq!(refusal(driver.send("in", "a", 1.0)), "the values of the topic `in` are `Option<i64>`, not `f64`");
    assert_eq!(refusal(driver.send("in", 1, 1_i64)), "the keys of the topic `in` are `String`, not `i32`");
    assert_eq!(refusal(driver.send("names", 1.0_f32, "a")), "the keys of the topic `names` are `i32`, not `f32`");

    let key = "a".to_owned();
    driver.send("in", &key, 1_u64).unwrap();
    driver.send("in", b"a", &[0; 8]).unwrap();
    driver.send("in", key, None::<bool>).unwrap();
    assert_eq!(driver.read::<Vec<u8>, i64>("out").unwrap().pop().unwrap().1, 3);
}

#[test]
fn read_takes_the_types_of_any_writer() {
    let mut driver = Driver::new(&COUNTS, &()).unwrap();
    assert_eq!(driver.read::<String, bool>("mixed").unwrap(), []);
    assert_eq!(driver.read::<String, f32>("mixed").unwrap(), []);
    assert!(refusal(driver.read::<String, i32>("mixed")).ends_with("not `i32`"));

    driver.send("in", "a", 1_i64).unwrap();
    let wanted = "the keys of the topic `out` are `Windowed<String, 1000>`, not";
    assert_eq!(refusal(driver.read::<String, i64>("out")), format!("{wanted} `String`"));
    assert!(refusal(driver.read::<Windowed<String, 10>, i64>("out")).starts_with(wanted));
    assert!(refusal(driver.read::<Session<String>, i64>("out")).starts_with(wanted));
    assert!(refusal(driver.read::<Windowed<String, 1000>, String>("out")).starts_with("the values"));
    assert_eq!(driver.read("out").unwrap(), [(Windowed::<_, 1000>::new("a".to_owned(), 0), 1_i64)]);
}

#[test]
fn a_handle_must_have_the_types_of_its_store() {
    let mut driver = Driver::new(&COUNTS, &()).unwrap();
    assert_eq!(
        refusal(WindowStore::<String, String>::named("windows").get(&driver, "a", 0)),
        "the values of the store `windows` are `i64`, not `String`"
    );
    assert_eq!(
        refusal(KeyValueStore::<i64, String>::named("names").get(&driver, &1)),
        "the keys of the store `names` are `i32`, not `i64`"
    );
    assert!(refusal(driver.send("floats", "a", 1.0)).ends_with("the values of the store `last` are `i64`, not `f64`"));
}

#[test]
fn a_key_of_another_type_is_refused_though_it_would_only_find_nothing() {
    topology! {
        const NAMES: Topology = { table::<Json<String>, Json<i64>>("in", Materialized("names")); };
    }
    let mut driver = Driver::new(&NAMES, &()).unwrap();
    driver.send("in", Json("7".to_owned()), Json(1_i64)).unwrap();
    let wanted = "the keys of the store `names` are `Json<String>`, not";
    assert!(refusal(KeyValueStore::<String, Json<i64>>::named("names").get(&driver, "7")).starts_with(wanted));
    let numbered: KeyValueStore<Json<u8>, Json<i64>> = store!(NAMES, "names");
    assert!(refusal(numbered.get(&driver, &Json(7))).starts_with(wanted));

    let view: KeyValueStore<Json<String>, Json<f64>> = store!(NAMES, "names");
    let raw: KeyValueStore<Vec<u8>, Vec<u8>> = store!(NAMES, "names");
    assert_eq!(view.get(&driver, &Json("7".to_owned())).unwrap(), Some(Json(1.0)));
    assert_eq!(raw.all(&driver).unwrap(), [(b"\"7\"".to_vec(), b"1".to_vec())]);
}
