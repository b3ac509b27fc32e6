//! Where a key is: owners, standbys and partitioners. Also a service that answers while it is paused.

use std::collections::BTreeSet;
use std::thread;
use std::time::Duration;

use topo::kafka::{Guarantee, Service, Status};
use topo::{Error, ErrorKind, KeyValueStore, WindowStore, topology};
use topo_kafka_tests::{App, Message, eventually, until};

use crate::{WORDS, contents, counts, plain_app, running, words};

const COUNTS: KeyValueStore<String, i64> = KeyValueStore::named("counts");
const LETTERS: &str = "a b c d e f g h i j k l";

topology! {
    /// With one sub-topology, each instance gets a part of the store.
    const BY_KEY: Topology = {
        stream::<String, String>("input").group_by_key().count(Materialized("counts"));
    };
}

/// Two instances that have shared the tasks, and counted each letter once.
fn two_instances(app: &App) -> [Service; 2] {
    two_instances_with(app, words(LETTERS))
}

fn two_instances_with(app: &App, letters: impl Iterator<Item = Message>) -> [Service; 2] {
    let start = |name| running(&BY_KEY, app.config(name).endpoint(format!("{name}.shop:80")).hot_standby(name == "a"));
    let services = ["a", "b"].map(start);
    let is_shared = |service: &Service| {
        let counts = service.handle().instances().map(|all| all.iter().map(|it| it.tasks.len()).collect::<Vec<_>>());
        counts.is_ok_and(|counts| counts == [2, 2]) && service.handle().status() == Status::Running
    };
    until("the tasks to be shared", || services.iter().all(is_shared));
    app.send("input", letters);
    app.settle(&["input"]);
    services
}

#[test]
fn every_instance_names_the_one_that_has_a_key() {
    let app = App::new(&[("input", 4)]);
    let [first, second] = two_instances(&app);
    let mut owners = BTreeSet::new();
    for letter in LETTERS.split(' ') {
        let [one, other] = [&first, &second].map(|service| {
            let owner = COUNTS.owner(&service.handle(), letter).unwrap();
            assert_eq!(COUNTS.get(&service.handle().local(), letter).unwrap(), owner.is_local.then_some(1));
            match COUNTS.get(service, letter) {
                Ok(count) => assert_eq!((count, owner.is_local), (Some(1), true)),
                Err(error) => assert_not_local(&error, owner.endpoint.as_ref().unwrap()),
            }
            owner
        });
        assert_eq!((&one.endpoint, one.is_local, one.is_hot_standby), (&other.endpoint, !other.is_local, one.is_local));
        owners.extend(one.endpoint);
    }
    assert_not_local(&COUNTS.all(&first).unwrap_err(), "b.shop:80");
    assert_eq!([&first, &second].map(|it| COUNTS.all(&it.handle().local()).unwrap()).concat().len(), 12);
    let is_absent = |service| COUNTS.get(service, "unknown").is_ok_and(|count| count.is_none());
    assert_ne!(is_absent(&first), is_absent(&second));
    assert!(owners.iter().eq(["a.shop:80", "b.shop:80"]));
    assert_eq!(first.handle().owner_of_partition("counts", 4).unwrap_err().kind(), ErrorKind::Usage);

    first.stop().unwrap();
    let is_local = |letter| COUNTS.owner(&second.handle(), letter).is_ok_and(|owner| owner.is_local);
    until("the other to have every key", || LETTERS.split(' ').all(is_local));
    assert_eq!(second.handle().instances().unwrap().len(), 1);
    assert_eq!(answer(|| COUNTS.all(&second)).unwrap().len(), 12);
}

#[track_caller]
fn assert_not_local(error: &Error, owner: &str) {
    assert!(error.kind() == ErrorKind::NotLocal && error.to_string().contains(owner), "{error}");
}

fn answer<T>(ask: impl Fn() -> Result<T, Error>) -> Result<T, Error> {
    eventually("an answer", || {
        Some(ask()).filter(|it| !it.as_ref().is_err_and(|it| it.kind() == ErrorKind::Unavailable))
    })
}

#[test]
fn a_key_that_another_partitioner_placed_is_never_taken_for_absent() {
    let app = App::new(&[("input", 4)]);
    let services =
        two_instances_with(&app, words(LETTERS).zip(0..).map(|(it, n)| Message { partition: Some(n % 4), ..it }));
    for letter in LETTERS.split(' ') {
        let (found, errors): (Vec<_>, Vec<_>) =
            services.iter().map(|it| COUNTS.get(it, letter)).partition(Result::is_ok);
        assert_eq!(found.into_iter().flatten().collect::<Vec<_>>(), [Some(1)]);
        assert_not_local(errors[0].as_ref().unwrap_err(), "may be on the instance at");
    }
}

#[test]
fn windows_are_whole_or_refused_also_without_endpoints() {
    topology! {
        const HOURLY: Topology = {
            stream::<String, String>("input").group_by_key().windowed_by(TimeWindows("1h")).count(Materialized("hours"));
        };
    }
    const HOURS: WindowStore<String, i64> = WindowStore::named("hours");
    let app = App::new(&[("input", 4)]);
    let services = ["a", "b"].map(|name| running(&HOURLY, app.config(name)));
    let is_shared = |it: &Service| HOURS.fetch_all(it, ..).is_err_and(|error| error.kind() == ErrorKind::NotLocal);
    until("the tasks to be shared", || services.iter().all(is_shared));
    app.send("input", words(LETTERS));
    app.settle(&["input"]);
    for (key, windows) in LETTERS.split(' ').map(|letter| (letter, 1)).chain([("unknown", 0)]) {
        let answers = services.each_ref().map(|it| answer(|| HOURS.fetch(it, key, ..)).map(|found| found.len()));
        let ([Ok(found), Err(error)] | [Err(error), Ok(found)]) = &answers else { panic!("{answers:?}") };
        assert_eq!(*found, windows);
        assert_not_local(error, "has this key's partition on an instance without a `Config::endpoint`");
    }
}

#[test]
fn a_query_right_after_the_start_is_unavailable() {
    let app = App::new(&[("input", 4)]);
    let service = Service::start(&BY_KEY, (), app.config("a").hot_standby(true).threads(3)).unwrap();
    let early = service.handle().with_standbys(|stores| COUNTS.all(stores));
    assert_eq!(early.unwrap_err().kind(), ErrorKind::Unavailable);
    // Tasks that move between the threads of one instance are not another's.
    assert_eq!(answer(|| COUNTS.all(&service)).unwrap(), []);
}

#[test]
fn a_hot_standby_answers_for_every_key_and_says_which_may_be_stale() {
    let app = App::new(&[("input", 4)]);
    let services = two_instances(&app);
    let [standby, plain] = services.each_ref().map(Service::handle);
    for letter in LETTERS.split(' ') {
        let ask = || standby.with_standbys(|stores| COUNTS.get(stores, letter)).ok();
        let answer = eventually("the copy to catch up", || ask().filter(|answer| answer.value == Some(1)));
        assert_eq!(answer.may_be_stale, !COUNTS.owner(&standby, letter).unwrap().is_local);
    }
    assert_eq!(standby.with_standbys(|stores| COUNTS.all(stores)).unwrap().value.len(), 12);
    assert_eq!(plain.with_standbys(|stores| COUNTS.all(stores)).unwrap_err().kind(), ErrorKind::Unavailable);
}

#[test]
fn a_partitioner_places_repartitioned_records_and_outputs() {
    topology! {
        const BY_LENGTH: Topology = {
            stream::<String, String>("input")
                .repartition(Repartitioned("sized").partitions(5).partitioner(|key, _, count| key.len() as u32 % count))
                .to("output", Produced().partitioner(|_, value, count| count - value.len() as u32 % count - 1));
        };
    }
    let app = plain_app();
    app.send("input", words("a bb ccccccc"));
    // The markers of transactions would count as offsets.
    let _service = running(&BY_LENGTH, app.config("a").guarantee(Guarantee::AtLeastOnce));
    app.settle(&["input"]);
    assert!(app.ends(&["-sized-repartition"]).unwrap().into_values().eq([0, 1, 2, 0, 0]));
    let placed: BTreeSet<_> = app.read("output").iter().map(|it| (it.text().len(), it.partition.unwrap())).collect();
    assert_eq!(placed, [(1, 0), (2, 1), (7, 0)].into());
}

#[test]
fn a_paused_service_keeps_its_tasks_and_answers_but_processes_nothing() {
    let app = plain_app();
    let config = app.config("a").set("session.timeout.ms", "3000").set("max.poll.interval.ms", "3000");
    let service = running(&WORDS, config.stall_timeout(Duration::from_secs(2)));
    app.send("input", words("a"));
    app.settle(&["input"]);
    service.handle().pause();
    until("the pause", || service.handle().status() == Status::Paused);
    // The answer comes between two turns.
    contents::<i64>(&service, "counts");

    app.send("input", words("a b"));
    thread::sleep(Duration::from_secs(5));
    assert_eq!((service.handle().status(), app.members()), (Status::Paused, Some(1)));
    assert_eq!((COUNTS.get(&service, "a").unwrap(), counts(&app)), (Some(1), "a=1".to_owned()));
    service.handle().resume();
    app.settle(&["input"]);
    assert_eq!(counts(&app), "a=2 b=1");
}
