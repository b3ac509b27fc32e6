//! Peak memory of every kind of state that expires, after some records and after ten times as many.

use std::process::Command;

use topo::{BoxError, Driver, topology};
use topo_behaviour_tests::script::Random;

pub const CHILD: &str = "--peak-after";
const RECORDS: u64 = 200_000;

topology! {
    const WINDOWS: Topology = {
        let left = stream::<i64, i64>("left");
        let grouped = left.group_by_key();
        let tumbling = grouped.windowed_by(TimeWindows("5s").grace("1s")).count();
        tumbling.suppress(Suppressed().until_window_closes()).to_stream().foreach(|_, _| ());
        grouped.windowed_by(SlidingWindows("2s")).emit_strategy(OnWindowClose).count().to_stream().foreach(|_, _| ());
        grouped.windowed_by(SessionWindows("2s")).count().to_stream().foreach(|_, _| ());
        left.outer_join(stream::<i64, i64>("right"), |_, _| (), JoinWindows("3s")).foreach(|_, ()| ());
    };
}

/// One record a millisecond. Keys keep changing, so nothing is cleaned up by a later record of its key.
pub fn child(records: u64) -> Result<(), BoxError> {
    let (mut driver, mut random) = (Driver::new(&WINDOWS, &())?, Random(3));
    for time in 0..records {
        let key = time / 4 + random.below(500);
        driver.send_at(["left", "right"][random.below(2) as usize], key, time, time.cast_signed())?;
    }
    let status = std::fs::read_to_string("/proc/self/status")?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next());
    println!("{}", peak.ok_or("the system does not tell the peak memory")?);
    Ok(())
}

fn peak_mib(records: u64) -> Result<f64, BoxError> {
    let output = Command::new(std::env::current_exe()?).args([CHILD, &records.to_string()]).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(String::from_utf8(output.stdout)?.trim().parse::<f64>()? / 1024.0)
}

pub fn report() -> Result<(), BoxError> {
    let (few, many) = (peak_mib(RECORDS)?, peak_mib(10 * RECORDS)?);
    println!(
        "window state: peak {few:.1} MiB after {RECORDS} records, {many:.1} MiB after ten times as many; ratio = {:.2}",
        many / few
    );
    Ok(())
}
