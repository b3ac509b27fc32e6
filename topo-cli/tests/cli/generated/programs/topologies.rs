// Upgrades a running topology, with three partitions.
//
// The functions in a generated topology leave positive values as they are, and the history has only those. So a new
// version that has lost nothing gives the same results as one that has seen the whole history itself.

use topo::{Driver, Error, Topology};

type Results = Vec<(Vec<u8>, Option<Vec<u8>>)>;

const KEYS: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

fn rekey(key: &str) -> String {
    KEYS[(KEYS.iter().position(|known| *known == key).unwrap() + 1) % 6].to_owned()
}

fn key_for(value: i64) -> String {
    KEYS[value.rem_euclid(6) as usize].to_owned()
}

fn alter(value: i64) -> i64 {
    if value < 0 { value * 2 - 1 } else { value }
}

fn joined(value: i64, other: i64) -> i64 {
    if value < 0 { value - other.abs() } else { value }
}

/// A total has the sign of its latest value.
fn add(total: i64, value: i64) -> i64 {
    (total.abs() + value.abs()) * value.signum()
}

struct Run<'a> {
    topology: &'a Topology,
    driver: Driver<'static>,
    results: Results,
}

impl<'a> Run<'a> {
    fn new(topology: &'a Topology) -> Result<Self, Error> {
        Ok(Self { topology, driver: Driver::builder(topology, &()).partitions(3).start()?, results: Vec::new() })
    }

    fn upgrade(mut self, topology: &'a Topology) -> Result<Self, Error> {
        self.results.extend(self.driver.read("out")?);
        Ok(Self { topology, driver: Driver::builder(topology, &()).restore(self.driver.snapshot()?.without_record()).start()?, ..self })
    }

    fn send(&mut self, topic: &str, key: &str, value: i64, round: i64) -> Result<(), Error> {
        if self.topology.description().source_topics().contains(&topic) {
            self.driver.send_at(topic, key, value, 2_700_000 + round)?;
        }
        Ok(())
    }

    /// Sends a record for each key of each topic, and forgets the results from before.
    fn round(mut self, round: i64, topics: &[&str], signs: &[i64]) -> Result<Self, Error> {
        self.take()?;
        for topic in topics {
            for (index, key) in (1..).zip(KEYS) {
                for sign in signs {
                    self.send(topic, key, sign * (index + 7 * round), round)?;
                }
            }
        }
        Ok(self)
    }

    fn take(&mut self) -> Result<Results, Error> {
        self.results.extend(self.driver.read("out")?);
        self.results.sort();
        Ok(std::mem::take(&mut self.results))
    }
}

/// The last has no history, since a store rightly keeps what it got from an input that goes.
const TOPICS: [&str; 6] = ["rates", "limits", "other", "rows", "in", "extra"];

fn with_history(topology: &Topology) -> Result<Run<'_>, Error> {
    let mut run = Run::new(topology)?.round(0, &TOPICS[..5], &[1])?.round(1, &TOPICS[..5], &[1])?;
    run.take().map(|_| run)
}

/// By the second round every row has been replaced, so no result should depend on the old version's functions.
fn later_results(run: Run<'_>) -> Result<Results, Error> {
    run.round(2, &TOPICS, &[1, -1])?.round(3, &TOPICS, &[1, -1])?.take()
}

/// The rows of a table that is only looked up are not sent again.
fn lookups(run: Run<'_>) -> Result<Results, Error> {
    run.round(2, &TOPICS[2..], &[1, -1])?.round(3, &TOPICS[2..], &[1, -1])?.take()
}

fn keeps_state(old: &Topology, new: &Topology) -> Result<bool, Error> {
    for scenario in [later_results, lookups] {
        if scenario(with_history(old)?.upgrade(new)?)? != scenario(with_history(new)?)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A record that waits in a topic must give what either version would have made of it alone.
fn needs_no_drain(old: &Topology, new: &Topology) -> Result<bool, Error> {
    let description = old.description();
    let read = description.nodes().iter().filter(|node| node.predecessors().is_empty()).flat_map(|node| node.topics());
    let waits_in: Vec<&str> = read.copied().filter(|topic| !TOPICS.contains(topic)).collect();
    for value in [-3, -4] {
        let send = |run: &mut Run<'_>| ["rows", "in"].into_iter().try_for_each(|topic| run.send(topic, "a", value, 1));
        let results = |mut run: Run<'_>| Ok::<_, Error>((run.take()?, later_results(run)?));
        let (mut by_old, mut by_new) = (with_history(old)?, with_history(old)?.upgrade(new)?);
        send(&mut by_old)?;
        send(&mut by_new)?;
        let right = [results(by_old.upgrade(new)?)?, results(by_new)?];
        let mut unedited = with_history(old)?;
        send(&mut unedited)?;
        let unedited = results(unedited)?;
        for topic in &waits_in {
            let waiting = |next| {
                let mut run = with_history(old)?;
                run.driver.pause(topic)?;
                send(&mut run)?;
                results(run.upgrade(next)?)
            };
            // Waiting alone may reorder the updates of two partitions.
            if waiting(old)? == unedited && !right.contains(&waiting(new)?) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

fn upgrade(old: &Topology, new: &Topology) -> &'static str {
    if with_history(old).is_err() || with_history(new).is_err() {
        // Such as a join of topics with different partition counts. It could not be deployed.
        "rolling"
    } else if !keeps_state(old, new).unwrap_or(false) {
        "state-loss"
    } else if !needs_no_drain(old, new).unwrap_or(false) {
        "drain"
    } else {
        "rolling"
    }
}
