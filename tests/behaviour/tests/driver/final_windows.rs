//! A window is emitted once, with all its records.

use topo::{Driver, Topology, topology};

const HOUR: i64 = 3_600_000;

topology! {
    fn emitted(windows: Table) {
        windows.to_stream(|window, _| window.start).to("out");
    }

    const TUMBLING: Topology = {
        emitted(stream::<String, i64>("in").group_by_key().windowed_by(TimeWindows("1h")).emit_strategy(OnWindowClose).count());
    };
    const SESSIONS: Topology = {
        emitted(stream::<String, i64>("in").group_by_key().windowed_by(SessionWindows("1h")).emit_strategy(OnWindowClose).count());
    };
    const SLIDING: Topology = {
        emitted(stream::<String, i64>("in").group_by_key().windowed_by(SlidingWindows("1h")).emit_strategy(OnWindowClose).count());
    };
    const SUPPRESSED_TUMBLING: Topology = {
        let counts = stream::<String, i64>("in").group_by_key().windowed_by(TimeWindows("1h")).count(Materialized("n"));
        emitted(counts.suppress(Suppressed("final").until_window_closes()));
    };
    const WITH_MORE_GRACE: Topology = {
        let counts = stream::<String, i64>("in").group_by_key().windowed_by(TimeWindows("1h").grace("1d")).count(Materialized("n"));
        emitted(counts.suppress(Suppressed("final").until_window_closes()));
    };
    const SUPPRESSED_SESSIONS: Topology = {
        let counts = stream::<String, i64>("in").group_by_key().windowed_by(SessionWindows("1h")).count();
        emitted(counts.suppress(Suppressed().until_window_closes()));
    };
    const SUPPRESSED_SLIDING: Topology = {
        let counts = stream::<String, i64>("in").group_by_key().windowed_by(SlidingWindows("1h")).count();
        emitted(counts.suppress(Suppressed().until_window_closes()));
    };
}

const ALL: [&Topology; 6] =
    [&TUMBLING, &SESSIONS, &SLIDING, &SUPPRESSED_TUMBLING, &SUPPRESSED_SESSIONS, &SUPPRESSED_SLIDING];

fn counts(driver: &mut Driver<'_>, records: &[(&str, i64)]) -> Vec<i64> {
    for &(key, time) in records {
        driver.send_at("in", key, 1_i64, time).unwrap();
    }
    driver.read::<i64, i64>("out").unwrap().into_iter().map(|(_, count)| count).collect()
}

#[test]
fn a_window_is_emitted_before_it_expires() {
    let mornings: Vec<_> = (0..7).map(|day| ("shop", (day * 24 + 9) * HOUR)).collect();
    for (topology, caching) in ALL.into_iter().flat_map(|topology| [(topology, false), (topology, true)]) {
        assert_eq!(counts(&mut Driver::builder(topology, &()).caching(caching).start().unwrap(), &mornings), [1; 6]);
    }
}

#[test]
fn a_closed_window_stays_closed_after_a_restart() {
    for (topology, partitions) in ALL.into_iter().flat_map(|topology| [(topology, None), (topology, Some(1))]) {
        let start = || partitions.into_iter().fold(Driver::builder(topology, &()), topo::DriverBuilder::partitions);
        let mut driver = start().start().unwrap();
        assert_eq!(counts(&mut driver, &[("a", 2 * HOUR), ("a", 2 * HOUR), ("b", 9 * HOUR)]), [2]);
        let mut driver = start().restore(driver.snapshot().unwrap()).start().unwrap();
        assert_eq!(counts(&mut driver, &[("a", 2 * HOUR), ("b", 9 * HOUR), ("b", 20 * HOUR)]), [2]);
    }
}

#[test]
fn a_longer_grace_opens_no_window_again() {
    let mut driver = Driver::new(&SUPPRESSED_TUMBLING, &()).unwrap();
    assert_eq!(counts(&mut driver, &[("a", 0), ("a", 1), ("b", 9 * HOUR)]), [2]);
    let mut driver = Driver::builder(&WITH_MORE_GRACE, &()).restore(driver.snapshot().unwrap()).start().unwrap();
    assert_eq!(counts(&mut driver, &[("a", 2), ("b", 12 * HOUR), ("b", 9 * HOUR + 1), ("b", 99 * HOUR)]), [2, 1]);
}

#[test]
fn the_last_instant_of_a_window_belongs_to_it() {
    for topology in [&SESSIONS, &SUPPRESSED_SESSIONS] {
        let records = [("a", 0), ("b", HOUR), ("a", HOUR), ("c", 9 * HOUR)];
        let mut sessions = counts(&mut Driver::new(topology, &()).unwrap(), &records);
        sessions.sort_unstable();
        assert_eq!(sessions, [1, 2]);
    }
    for topology in [&SLIDING, &SUPPRESSED_SLIDING] {
        let records = [("a", 2 * HOUR), ("a", 2 * HOUR), ("c", 9 * HOUR)];
        assert_eq!(counts(&mut Driver::new(topology, &()).unwrap(), &records), [2]);
    }
}

#[test]
fn a_window_below_a_left_join_waits_for_its_unmatched_records() {
    topology! {
        const CLICKS: Topology = {
            let counts = stream::<String, i64>("in")
                .left_join(stream::<String, i64>("sales"), |click, _| *click, JoinWindows("3h"))
                .group_by_key()
                .windowed_by(TimeWindows("1h"))
                .count()
                .suppress(Suppressed().until_window_closes());
            counts.to_stream(|window, _| window.start).to("out");
        };
    }
    let mut driver = Driver::new(&CLICKS, &()).unwrap();
    driver.send_at("sales", "buyer", 1_i64, 0).unwrap();
    assert_eq!(counts(&mut driver, &[("visitor", 1), ("visitor", 2), ("buyer", 2 * HOUR)]), [0; 0]);
    driver.send_at("sales", "buyer", 1_i64, 99 * HOUR).unwrap();
    assert_eq!(counts(&mut driver, &[("buyer", 99 * HOUR)]), [2, 1]);
}

/// A broker takes little metadata with an offset, and the names of so many stores would not fit.
#[test]
fn many_windows_of_one_task_all_stay_closed() {
    topology! {
        const MANY: Topology = {
            let grouped = stream::<String, i64>("in").group_by_key();
            for _tens in ["0", "1", "2", "3", "4", "5", "6", "7"] {
                for _ones in ["0", "1", "2", "3", "4", "5", "6", "7"] {
                    let counts = grouped.windowed_by(TimeWindows("1h")).emit_strategy(OnWindowClose).count();
                    counts.to_stream(|window, _| window.start).to("out");
                }
            }
        };
    }
    let mut driver = Driver::new(&MANY, &()).unwrap();
    assert_eq!(counts(&mut driver, &[("a", 0), ("a", HOUR)]), [1; 64]);
    let mut driver = Driver::builder(&MANY, &()).restore(driver.snapshot().unwrap()).start().unwrap();
    assert_eq!(counts(&mut driver, &[("a", 1), ("a", HOUR + 1), ("a", 2 * HOUR)]), [2; 64]);
}
