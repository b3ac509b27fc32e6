// Restores what one version stored in the other.
//
// A record with a number above zero stores that example, and one with zero only shows what is stored under its key. A
// result lists facts, such as `3=42;` for the field with the id 3, which keeps its id when it is renamed.

use topo::{Driver, Error, Json, Topology};

const EXAMPLES: [i64; 3] = [1, 2, 3];

fn results(driver: &mut Driver<'_>, value: fn(i64) -> i64) -> Result<Vec<String>, Error> {
    EXAMPLES.into_iter().try_for_each(|example| driver.send("in", example.to_string(), value(example)))?;
    Ok(driver.read::<Vec<u8>, String>("out")?.into_iter().map(|(_, facts)| facts).collect())
}

/// The facts before and after.
fn restore(from: &Topology, to: &Topology) -> Result<(Vec<String>, Vec<String>), Error> {
    let mut driver = Driver::new(from, &())?;
    results(&mut driver, |example| example)?;
    let mut restored = Driver::builder(to, &()).restore(driver.snapshot()?.without_record()).start()?;
    Ok((results(&mut driver, |_| 0)?, results(&mut restored, |_| 0)?))
}

fn upgrade(old: &Topology, new: &Topology) -> &'static str {
    let has_all = |(before, after): (&String, &String)| before.split(';').all(|fact| after.split(';').any(|kept| kept == fact));
    if !restore(old, new).is_ok_and(|(before, after)| before.iter().zip(&after).all(has_all)) {
        "state-loss"
    } else if restore(new, old).is_err() {
        "restart"
    } else {
        "rolling"
    }
}
