//! Requests that take time, and may be lost.

use std::time::Duration;

use topo_kafka::model::{self, Outcome};

use super::broker::{Cluster, cluster};
use crate::world::{self, Fault, chance, count_fault, is_connected, milliseconds, now, sleep, violate, world};

pub const TIMEOUT: Duration = Duration::from_secs(5);

pub fn latency() -> Duration {
    if chance(0.03) { milliseconds(10..60) } else { milliseconds(0..3) }
}

/// Whether this fault strikes the request, which it does `weight` times as often as the usual one.
pub fn strikes(fault: Fault, weight: f64) -> bool {
    let strikes = world::current_process() != world::TEST && chance(world(|world| world.flakiness) * weight);
    strikes.then(|| count_fault(fault)).is_some()
}

/// The threads of a process that was killed go on until they have ended, and nothing that they do has an effect.
pub fn check_alive() -> Outcome {
    if world::is_dead(world::current_process()) { Err(model::Fault::Halted) } else { Ok(()) }
}

/// Sends a request, and waits for its answer. `handle` gives None for as long as the broker holds the request back.
pub fn request<T>(timeout: Duration, mut handle: impl FnMut(&mut Cluster) -> Option<Outcome<T>>) -> Outcome<T> {
    let ((process, thread), deadline) = (world::current().unwrap(), now() + timeout);
    if thread.parse::<usize>().is_ok() {
        violate("a stream thread has waited for an answer of the cluster".to_owned());
    }
    let is_lost = strikes(Fault::LostRequest, 1.0);
    sleep(latency());
    let mut answer = None;
    while answer.is_none() && now() < deadline {
        check_alive()?;
        answer = (is_connected(process) && !is_lost).then(|| cluster(&mut handle)).flatten();
        sleep(if answer.is_some() { latency() } else { Duration::from_millis(250) });
    }
    if answer.is_some() && strikes(Fault::LostAnswer, 1.0) {
        answer = None;
        sleep(deadline.saturating_sub(now()));
    }
    check_alive()?;
    answer.unwrap_or_else(|| Err(model::Fault::Retriable("a request timed out".to_owned())))
}

pub fn ask<T>(mut handle: impl FnMut(&mut Cluster) -> Outcome<T>) -> Outcome<T> {
    request(TIMEOUT, |cluster| Some(handle(cluster)))
}
