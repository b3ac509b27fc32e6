//! Rehearses an upgrade that adds a filter above a count: once with a generated name, and once with `Materialized`.
//!
//! ```text
//! cargo run --features runtime --example upgrade
//! ```

use topo::{Driver, Error, Topology, topology};

topology! {
    const GENERATED: Topology = {
        stream::<String, i64>("purchases").group_by_key().count().to_stream().to("counts");
    };

    const GENERATED_WITH_FILTER: Topology = {
        stream::<String, i64>("purchases").filter(|_, cents| *cents > 0).group_by_key().count().to_stream().to("counts");
    };

    #[stable]
    const NAMED: Topology = {
        stream::<String, i64>("purchases").group_by_key().count(Materialized("purchase-counts")).to_stream().to("counts");
    };

    #[stable]
    const NAMED_WITH_FILTER: Topology = {
        stream::<String, i64>("purchases")
            .filter(|_, cents| *cents > 0)
            .group_by_key()
            .count(Materialized("purchase-counts"))
            .to_stream()
            .to("counts");
    };
}

/// Sends one purchase, and returns the count that comes out.
fn buy(driver: &mut Driver<'_>) -> Result<i64, Error> {
    driver.send("purchases", "alice", 250_i64)?;
    Ok(driver.read::<String, i64>("counts")?.pop().map_or(0, |(_, count)| count))
}

fn rehearse(title: &str, old: &Topology, new: &Topology) -> Result<(), Error> {
    let store = |topology: &Topology| topology.description().stores()[0].name();
    println!("{title}");

    let mut driver = Driver::new(old, &())?;
    buy(&mut driver)?;
    buy(&mut driver)?;
    let before = buy(&mut driver)?;
    println!("  after three purchases: {before}, in {}", store(old));

    let mut driver = Driver::builder(new, &()).restore(driver.snapshot()?).start()?;
    let after = buy(&mut driver)?;
    println!("  after the upgrade and a fourth: {after}, in {}", store(new));
    println!("  the count was {}", if after == before + 1 { "kept" } else { "lost" });
    for changelog in driver.unclaimed_changelogs() {
        println!("  no store reads {changelog} any more");
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    rehearse("With a generated name", &GENERATED, &GENERATED_WITH_FILTER)?;
    rehearse("With Materialized", &NAMED, &NAMED_WITH_FILTER)
}
