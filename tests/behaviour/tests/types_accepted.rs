//! Rust that is easy to misread, and the innocent look-alikes of what the macro refuses. It compiles with no warning.

#![deny(warnings)]

use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use topo::{BoxError, Clock, Driver, FixedKey, Record, Topology};

type Context<'a, 'b, K = String> = topo::Context<'a, 'b, K, i64>;
type Outcome = Result<(), BoxError>;

const SECOND: Duration = Duration::from_secs(1);

/// What `out` has after the values 1, 2 and 3, and one second.
fn output(topology: &Topology) -> Vec<i64> {
    let mut driver = Driver::new(topology, &()).unwrap();
    (1..=3_i64).for_each(|value| driver.send("in", "key", value).unwrap());
    driver.advance_clock(SECOND).unwrap();
    driver.read::<String, i64>("out").unwrap().into_iter().map(|(_, value)| value).collect()
}

/// A test that the calls, between `in` and `out`, give those values.
macro_rules! gives {
    ($($name:ident: { $($calls:tt)* } => $values:expr;)*) => {$(
        #[test]
        fn $name() {
            topo::topology! { const T: Topology = { stream::<String, i64>("in") $($calls)* .to("out"); }; }
            assert_eq!(output(&T), $values);
        }
    )*};
}

fn is_odd(_: &str, value: &i64) -> bool {
    value % 2 == 1
}

fn forward(record: Record<String, i64>, context: &mut Context) -> Outcome {
    context.forward(record)
}

fn start(_: &mut Context) -> impl FnMut(Record<String, i64>, &mut Context) -> Outcome + use<> {
    forward
}

type ForValues = fn(Record<FixedKey<String>, i64>, &mut Context<FixedKey<String>>) -> Outcome;

fn try_start(_: &mut Context<FixedKey<String>>) -> Result<ForValues, BoxError> {
    Ok(|record, context| context.forward(record))
}

fn report(value: i64, now: i64, context: &mut Context) -> Outcome {
    context.forward(Record::new("key".to_owned(), value, now))
}

gives! {
    attributes_on_closures: {
        .filter(#[allow(unused_variables)] |key, n| *n > 1).map_values(#[inline] |n| n + 1)
    } => [3, 4];
    conditions_on_parameters: {
        .map_values(|#[cfg(false)] key, n| n + 1)
        .map_values(|#[cfg(true)] _key, n| n + 1)
        .map_values(|#[cfg(true)] n, #[cfg(false)] m| n + 1)
    } => [4, 5, 6];
    closures_after_any_statement: {
        .filter({ let least = 1; if least < 0 || least == 9 { unreachable!() } |_, n| *n > least })
        .map_values({ fn twice(n: i64) -> i64 { 2 * n } |_key, n| twice(n) })
        .map_values({ let mut more = 0; for step in 0..3 { more += step; } |n| n + more })
    } => [7, 9];
    a_comma_in_a_cast: {
        .filter(|_, n| *n as *const Result<u8, u8> as usize > 0, Named("cast"))
    } => [1, 2, 3];
    literals_with_suffixes_and_macros_by_path: {
        .repartition(Repartitioned(::std::concat!("r", core::stringify!(x), 1_u8)).partitions(1_u32))
    } => [1, 2, 3];
    a_path_whose_parameters_are_coerced: { .filter(is_odd) } => [1, 3];
    processors_by_path: { .process(forward).process(start).process_values(try_start) } => [1, 2, 3];
    a_processor_that_forwards_through_a_function: {
        .process(|record, context| report(record.value + 1, record.timestamp, context))
    } => [2, 3, 4];
    a_closure_that_blocks_on_a_future: {
        .map_values(|n| { let later = async move { std::future::ready(n).await }; drop(later); n })
    } => [1, 2, 3];

    state_that_is_shared: {
        .process(|context| {
            let seen = Rc::new(Cell::new(0));
            let reported = Rc::clone(&seen);
            context.schedule(Clock::Wall, SECOND, move |now, context| report(reported.get(), now, context));
            move |_, _| { seen.set(seen.get() + 1); Ok(()) }
        })
    } => [3];
    a_variable_that_only_the_setup_changes: {
        .process(|context| {
            let mut limit = 1_i64;
            (0..2).for_each(|_| limit += 1);
            context.schedule(Clock::Wall, SECOND, move |now, context| report(limit.pow(2), now, context));
            move |record, context| report(limit.rem_euclid(record.value), 0, context)
        })
    } => [0, 1, 0, 9];
    closures_that_change_a_field_each: {
        .process(|context| {
            let mut counts = (10, 0);
            context.schedule(Clock::Wall, SECOND, move |now, context| { counts.0 += 1; report(counts.0, now, context) });
            move |_, context| { counts.1 += 1; report(counts.1, 0, context) }
        })
    } => [1, 2, 3, 11];
    a_name_that_means_another_variable: {
        .process(|context| {
            let mut seen = 0;
            let first = [5].into_iter().fold(0, move |sum, n| sum + n + seen);
            context.schedule(Clock::Wall, SECOND, move |seen, context| report(first, seen, context));
            move |_, context| { seen += 1; report(seen, 0, context) }
        })
    } => [1, 2, 3, 5];
    schedules_of_which_only_one_is_made: {
        .process(|context| {
            let mut ticks = 0;
            if context.stream_time().is_none() {
                context.schedule(Clock::Wall, SECOND, move |now, context| { ticks += 1; report(ticks, now, context) });
            } else {
                context.schedule(Clock::Wall, SECOND, move |now, context| { ticks -= 1; report(ticks, now, context) });
            }
            |_, _| Ok(())
        })
    } => [1];
}

#[test]
fn a_function_takes_classes_and_adds_options() {
    topo::topology! {
        fn counted(events: Stream, store: Materialized, windows: TimeWindows) -> Table {
            events.group_by_key().windowed_by(windows.grace("1m")).count(store.in_memory())
        }

        fn passed_on(events: Stream, store: Materialized) -> Table {
            counted(events, store.caching(false), TimeWindows("1h"))
        }

        #[cfg_attr(true, stable)]
        const T: Topology = {
            let events = stream::<String, i64>("in");
            passed_on(events, Materialized("new").formerly("old").migrate(|n: i64| n))
                .to_stream(|window, _| window.key.clone())
                .to("out");
            counted(events, Materialized("other"), TimeWindows("1d"));
        };

        #[cfg_attr(false, stable)]
        const UNNAMED: Description = {
            counted(stream("in"), Materialized(), TimeWindows("1d"));
        };

        const WRITTEN_OUT: Description = {
            stream("in").group_by_key().windowed_by(TimeWindows("1d").grace("1m")).count(Materialized().in_memory());
        };
    }
    let [new, other] = ["new", "other"].map(|name| T.description().store(name));
    assert_eq!((new.formerly(), new.is_in_memory()), (Some("old"), true));
    assert_eq!((other.formerly(), other.is_in_memory()), (None, true));
    assert_eq!(UNNAMED.stores(), WRITTEN_OUT.stores());
    assert_eq!(output(&T), [1, 2, 3]);
}
