//! A `Setting` does what its value would do as a literal.

use topo::{Driver, DriverBuilder, ErrorKind, Topology, WindowStore, Windowed, store, topology};

topology! {
    /// Has a duration in each place that takes one.
    fn everything(size: Duration, step: Duration, grace: Duration, kept: Duration) {
        let clicks = stream::<String, i64>("clicks");
        let prices = table::<String, i64>("views", Materialized("prices").versioned(kept));
        let grouped = clicks.group_by_key();
        grouped
            .windowed_by(TimeWindows(size).grace(grace))
            .count(Materialized("tumbling"))
            .suppress(Suppressed("final").until_window_closes())
            .to_stream(|window, _| format!("tumbling {window:?}"))
            .to("out");
        grouped
            .windowed_by(TimeWindows(size).advance(step))
            .emit_strategy(OnWindowClose)
            .count(Materialized("hopping").retention(kept))
            .to_stream(|window, _| format!("hopping {window:?}"))
            .to("out");
        grouped
            .windowed_by(SlidingWindows(size).grace(grace))
            .count(Materialized("sliding"))
            .to_stream()
            .repartition(Repartitioned("slid"))
            .select_key(|window, _| format!("sliding {window:?}"))
            .to("out");
        grouped
            .windowed_by(SessionWindows(step).grace(grace))
            .count(Materialized("sessions"))
            .suppress(Suppressed("ended").until_window_closes())
            .to_stream(|session, _| format!("session {session:?}"))
            .to("out");
        grouped.count(Materialized("all")).suppress(Suppressed("calm").until_time_limit(step)).to_stream().to("out");
        let others = stream::<String, i64>("others");
        let windows = clicks.left_join(others, |click, other| click + other.unwrap_or(&0), JoinWindows(size).after(step).grace(grace));
        windows.to("out");
        clicks.join(prices, |click, price| click * price, Joined("priced").grace(grace)).to("out");
        let seen = window_store::<String, bool>("seen", step, kept);
        let visits = session_store::<String, bool>("visits", kept);
        clicks
            .process_values(
                |record, context| {
                    seen.put(context, &record.key, record.timestamp, &true)?;
                    let since = record.timestamp - i64::try_from(size.as_millis())?;
                    let (recent, all) = (seen.fetch(context, &record.key, since..)?, seen.fetch(context, &record.key, ..)?);
                    context.forward(record.with_value(i64::try_from(recent.len() * 100 + all.len())?))
                },
                [seen, visits],
            )
            .to("out");
    }

    const SET: Topology = {
        everything(Setting("size", "1h"), Setting("step", "10m"), Setting("grace", "0s"), Setting("kept", "1d"));
    };
    const DEFAULTS: Topology = { everything("1h", "10m", "0s", "1d"); };
    const LITERALS: Topology = { everything("40ms", "10ms", "25ms", "90ms"); };
}

const VALUES: [(&str, &str); 4] = [("size", "40ms"), ("step", "10ms"), ("grace", "25ms"), ("kept", "90ms")];

fn builder(topology: &Topology, values: &[(&str, &str)]) -> DriverBuilder<'static, ()> {
    values.iter().fold(Driver::builder(topology, &()), |builder, (name, value)| builder.setting(*name, *value))
}

fn outputs(topology: &Topology, values: &[(&str, &str)], caching: bool) -> Vec<(String, i64)> {
    let mut driver = builder(topology, values).caching(caching).start().unwrap();
    for step in 0..200_i64 {
        let topic = ["clicks", "views", "clicks", "others", "clicks"][usize::try_from(step % 5).unwrap()];
        driver.send_at(topic, format!("key-{}", step % 3), step, step * 4 + step * 37 % 31).unwrap();
    }
    driver.read("out").unwrap()
}

#[test]
fn a_setting_gives_the_results_of_a_literal() {
    for caching in [false, true] {
        assert_eq!(outputs(&SET, &VALUES, caching), outputs(&LITERALS, &[], caching));
        assert_eq!(outputs(&SET, &[], caching), outputs(&DEFAULTS, &[], caching));
    }
    assert_ne!(outputs(&SET, &VALUES, false), outputs(&SET, &[], false));
}

#[test]
fn a_description_has_the_defaults_and_the_same_names() {
    let (set, defaults) = (SET.description(), DEFAULTS.description());
    assert_eq!((set.describe(), set.stores()), (defaults.describe(), defaults.stores()));
    let settings: Vec<_> = set.settings().iter().map(|setting| (setting.name(), setting.value_ms())).collect();
    assert_eq!(settings, [("grace", 0), ("kept", 86_400_000), ("size", 3_600_000), ("step", 600_000)]);

    let values = VALUES.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
    assert_eq!(SET.with_settings(&values).unwrap().description().stores(), LITERALS.description().stores());
}

#[test]
fn a_value_that_the_macro_would_refuse_is_refused_at_the_start() {
    for (values, problem) in [
        (&[("sise", "1h")][..], "no setting called `sise`; it has `grace`, `kept`, `size`, `step`"),
        (&[("size", "1.5h")], "the setting `size` is \"1.5h\", which is not a duration"),
        (&[("size", "-1h")], "is not a duration"),
        (&[("grace", "99999999999999d")], "is too long a duration"),
        (&[("size", "0s")], "have no length"),
        (&[("step", "0s")], "the windows of the store `hopping` do not advance"),
        (
            &[("step", "2h")],
            "with the settings `step` = 2h, the windows of the store `hopping` are 1h long and advance by 2h",
        ),
        (&[("step", "100ms")], "each record falls into 36000, and the limit is 10000"),
        (&[("kept", "59m")], "take records for 1h, but are retained only for 59m"),
        (&[("grace", "25h")], "the join `priced` waits 25h, but the store `prices` has a history of only 1d"),
    ] {
        let error = builder(&SET, values).start().unwrap_err();
        assert!(error.kind() == ErrorKind::Usage && error.to_string().contains(problem), "{error}");
    }
    for values in [[("step", "1h")], [("step", "360ms")], [("kept", "1h")], [("grace", "1d")]] {
        drop(builder(&SET, &values).start().unwrap());
    }
}

topology! {
    const TWO_SIZES: Topology = {
        for (name, size) in [("short", Setting("short", "1m")), ("long", Setting("long", "1h"))] {
            stream::<String, i64>("in")
                .group_by_key()
                .windowed_by(TimeWindows(size))
                .count(Materialized(name))
                .to_stream()
                .to(name);
        }
        stream::<Windowed<String>, i64>("short")
            .group_by(|window, _| window.key.clone(), Grouped("rolled"))
            .windowed_by(TimeWindows(Setting("long", "1h")))
            .count(Materialized("rolled"))
            .to_stream()
            .to("rolled");
        stream::<Windowed<String>, i64>("long").map_values(|window, _| window.end).to("ends");
    };

    const MIXED: Topology = {
        let grouped = stream::<String, i64>("in").group_by_key();
        let short = grouped.windowed_by(TimeWindows(Setting("short", "1m"))).count().to_stream();
        let long = grouped.windowed_by(TimeWindows(Setting("long", "1m"))).count().to_stream();
        short.merge(long).to_table(Materialized("both"));
    };
}

#[test]
fn a_windowed_key_is_read_with_the_size_that_was_written_there() {
    const SHORT: WindowStore<String, i64> = store!(TWO_SIZES, "short");
    let mut driver = builder(&TWO_SIZES, &[("short", "10ms"), ("long", "100ms")]).start().unwrap();
    driver.send_at("in", "ann", 1_i64, 125).unwrap();
    assert_eq!(SHORT.fetch(&driver, "ann", ..).unwrap(), [(120, 1)]);
    assert_eq!(driver.read("short").unwrap(), [(Windowed::between("ann".to_owned(), 120, 130), 1_i64)]);
    assert_eq!(driver.read("ends").unwrap(), [(Windowed::between("ann".to_owned(), 100, 200), 200_i64)]);
    assert_eq!(driver.read::<Windowed<String, 10>, i64>("rolled").unwrap_err().kind(), ErrorKind::Usage);
    assert_eq!(driver.read("rolled").unwrap(), [(Windowed::<_, 100>::new("ann".to_owned(), 100), 1_i64)]);

    let error = driver.send("long", Windowed::between("ann".to_owned(), 0, 10), 1_i64).unwrap_err();
    assert!(error.to_string().contains("the windows in `long` are 100 ms long, and this one 10 ms"), "{error}");
}

#[test]
fn windows_of_two_settings_are_not_stored_together_even_while_their_values_agree() {
    let error = Driver::new(&MIXED, &()).unwrap().send("in", "ann", 1_i64).unwrap_err();
    assert!(error.to_string().contains("it could be that of several settings"), "{error}");
}

#[test]
fn a_changed_setting_is_judged_as_that_edit_would_be() {
    let mut deployed = builder(&SET, &VALUES).start().unwrap();
    deployed.send_at("clicks", "ann", 1_i64, 0).unwrap();
    let restart = |topology, values: &[_]| builder(topology, values).restore(deployed.snapshot().unwrap()).start();
    let forgotten = restart(&SET, &[]).unwrap_err().to_string();
    assert!(forgotten.contains("tumbling:window-changed"), "{forgotten}");
    assert_eq!(forgotten, restart(&DEFAULTS, &[]).unwrap_err().to_string());

    drop(restart(&SET, &VALUES).unwrap());
    drop(restart(&LITERALS, &[]).unwrap());
    drop(restart(&SET, &[&VALUES[..], &[("kept", "1d")]].concat()).unwrap());
}

#[test]
fn unnamed_stores_that_a_setting_makes_alike_or_tells_apart_are_restored() {
    topology! {
        const UNNAMED: Topology = {
            for size in [Setting("a", "1h"), Setting("b", "1h"), Setting("c", "1d")] {
                stream::<String, i64>("in").group_by_key().windowed_by(TimeWindows(size)).count().to_stream(|_, _| "n").to("out");
            }
        };
    }
    for values in [[("b", "2h")], [("c", "1h")]] {
        let mut deployed = builder(&UNNAMED, &values).start().unwrap();
        deployed.send_at("in", "ann", 1_i64, 0).unwrap();
        let mut next = builder(&UNNAMED, &values).restore(deployed.snapshot().unwrap()).start().unwrap();
        next.send_at("in", "ann", 1_i64, 0).unwrap();
        assert_eq!(next.read::<String, i64>("out").unwrap(), super::pairs(&[("n", 2); 3]));
    }
}
