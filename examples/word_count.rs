//! Counts the words on standard input, and prints each with its count.
//!
//! ```text
//! cargo run --features runtime --example word_count < README.md
//! ```

use std::io::{self, BufRead, BufWriter, Write};

use topo::{BoxError, Driver, KeyValueStore, topology};

topology!(
    #[stable]
    const WORD_COUNT: Topology = {
        stream::<Option<String>, String>("lines")
            .flat_map_values(|line| line.to_lowercase().split_whitespace().map(String::from).collect::<Vec<_>>())
            .group_by(|_, word| word.clone(), Grouped("words"))
            .count(Materialized("counts"));
    };
);

const COUNTS: KeyValueStore<String, i64> = topo::store!(WORD_COUNT, "counts");

fn main() -> Result<(), BoxError> {
    let mut driver = Driver::new(&WORD_COUNT, &())?;
    for line in io::stdin().lock().split(b'\n') {
        driver.send("lines", None::<String>, line?)?;
    }

    let mut output = BufWriter::new(io::stdout().lock());
    let counts = COUNTS.all(&driver)?;
    match counts.iter().try_for_each(|(word, count)| writeln!(output, "{word}\t{count}")).and_then(|()| output.flush())
    {
        // A reader such as `head` has all that it wants.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        printed => Ok(printed?),
    }
}
