//! `tests/oracle/run` tries more programs, and more inputs for each.

use std::collections::{BTreeMap, BTreeSet};
use std::env;

use fastrand::Rng;
use oracle::batch::Batch;
use oracle::program::Shape;
use oracle::run::{Conditions, run};
use oracle::source::source;
use oracle::{TOPOLOGIES, generate, input};

type Row = (String, Option<i64>);

/// A table is its last updates. A stream, and the final windows of a table, count record by record.
fn results(shape: Shape, mut records: Vec<Row>) -> Vec<Row> {
    if let Shape::Table { is_final: false, .. } = shape {
        records = BTreeMap::from_iter(records).into_iter().filter(|(_, value)| value.is_some()).collect();
    }
    records.sort();
    records
}

/// The number of rows that were compared, or what was wrong.
fn compare(seed: u64, topology: &topo::Topology, attempt: u64) -> Result<usize, String> {
    let (program, mut random) = (generate::program(seed), Rng::with_seed(seed << 32 | attempt));
    let (input, conditions) = (input::input(&program, &mut random), Conditions::new(&program, &mut random));
    let report =
        |what: String| format!("program {seed}, input {attempt}, {conditions:?}\n{}\n{what}", source(&program));
    let values = topology.description().settings().iter().map(|setting| (setting.name().into(), setting.name().into()));
    let topology = &topology.with_settings(&values.collect()).map_err(|error| report(error.to_string()))?;
    let outputs =
        run(&program, topology, &input, conditions, &mut random).map_err(|error| report(error.to_string()))?;
    let input = input::with_extracted_times(&program, &input, conditions.partitions.unwrap_or(1)).unwrap();
    let mut rows = 0;
    for (step, mut records) in outputs {
        records.sort_by_key(|record| program.has_versions(step).then_some(record.timestamp));
        let records = records.into_iter().map(|record| (record.key, record.value)).collect();
        let (shape, batch) = (program.steps[step].shape, Batch { program: &program, input: &input });
        let expected = batch.rows(step).into_iter().map(|row| (format!("{:?}", row.key), Some(row.value)));
        let (found, expected) = (results(shape, records), results(shape, expected.collect()));
        if found != expected {
            let count = |rows: &[Row], row: &Row| rows.iter().filter(|other| *other == row).count();
            let differing = found.iter().chain(&expected).filter(|row| count(&found, row) != count(&expected, row));
            let lines =
                differing.map(|row| format!("{row:?}: {} times for {}", count(&found, row), count(&expected, row)));
            return Err(report(format!("out{step}: {:#?}", BTreeSet::from_iter(lines))));
        }
        rows += expected.len();
    }
    Ok(rows)
}

#[test]
fn final_tables_and_windows_equal_a_batch_computation() {
    let runs: u64 = env::var("ORACLE_RUNS").map_or(6, |runs| runs.parse().unwrap());
    let (mut rows, mut failures) = (0, Vec::new());
    for (seed, topology) in TOPOLOGIES {
        match (0..runs).map(|attempt| compare(*seed, topology, attempt)).sum::<Result<usize, _>>() {
            Ok(compared) => rows += compared,
            Err(failure) => failures.push(failure),
        }
    }
    assert!(failures.is_empty(), "{}\n{} programs differ", failures.join("\n\n"), failures.len());
    assert!(rows > 10 * TOPOLOGIES.len() * runs as usize, "only {rows} rows");
    println!("{} programs with {runs} inputs each: {rows} rows, no difference", TOPOLOGIES.len());
}

#[test]
fn the_programs_have_every_operator() {
    let all: String = TOPOLOGIES.iter().map(|(seed, _)| source(&generate::program(*seed))).collect();
    let calls = "filter( filter_not( map( map_values( flat_map( flat_map_values( select_key( split( merge( repartition( \
                 process( process_values( transform_values( to_table( cogroup( count( reduce( aggregate( group_by( \
                 .join( left_join( outer_join( foreign( global_table JoinWindows Joined() versioned( TimeWindows \
                 SlidingWindows SessionWindows OnWindowClose until_window_closes until_time_limit Setting( caching(true) \
                 timestamp_with_partition_time partitioner_or_default";
    assert_eq!(calls.split(' ').filter(|call| !all.contains(call)).collect::<Vec<_>>(), [""; 0]);
}
