//! Instances of one application, and the faults that strike them.

use std::time::Duration;

use topo_kafka::{Error, Handle};

use crate::disk::Disk;
use crate::instance::Instance;
use crate::topics::compact_changelogs;
use crate::world::{Fault, chance, count_fault, milliseconds, pick, sleep, until, world};

const MOST_INSTANCES: usize = 3;

/// An instance that ends with an error fails the test, unless it was told to stop, or the cluster kept it from starting.
pub struct Fleet<'a> {
    start: Box<dyn Fn(Disk) -> Instance + 'a>,
    pub instances: Vec<Instance>,
    stopping: Vec<Instance>,
    /// Those of the instances that have ended.
    pub disks: Vec<Disk>,
}

impl<'a> Fleet<'a> {
    /// Starts one or two instances, on these disks if there are any.
    pub fn new(disks: Vec<Disk>, start: impl Fn(Disk) -> Instance + 'a) -> Self {
        let mut fleet = Self { start: Box::new(start), instances: Vec::new(), stopping: Vec::new(), disks };
        (0..pick(1..3)).for_each(|_| fleet.add());
        fleet
    }

    pub fn add(&mut self) {
        let disk = self.disks.pop().unwrap_or_else(Disk::empty);
        self.instances.push((self.start)(disk));
    }

    /// From now on requests go wrong too, at a rate that the seed picks.
    pub fn make_network_flaky(&self) {
        let flakiness = [0.0, 0.002, 0.01, 0.02][pick(0..4) as usize];
        world(|world| world.flakiness = flakiness);
    }

    /// Lets one fault strike, and returns at once.
    pub fn strike(&mut self) {
        use Fault::{Compaction, DiskLoss, Join, Kill, Outage, Pause, Stop};
        self.look_after();
        let faults = [Kill, Kill, DiskLoss, Stop, Join, Join, Pause, Pause, Outage, Outage, Compaction];
        let (fault, victim) =
            (faults[pick(0..faults.len() as u64) as usize], pick(0..self.instances.len() as u64) as usize);
        // Half of them outlast a session.
        let duration = if chance(0.5) { milliseconds(100..3000) } else { milliseconds(6000..12_000) };
        match fault {
            Kill => self.disks.push(self.instances.remove(victim).kill()),
            DiskLoss => drop(self.instances.remove(victim).kill()),
            Stop => {
                self.instances[victim].begin_stop();
                self.stopping.push(self.instances.remove(victim));
            }
            Join if self.instances.len() < MOST_INSTANCES => self.add(),
            Pause => self.instances[victim].pause(duration),
            Outage if chance(0.3) => self.instances.iter().for_each(|instance| instance.cut_off(duration)),
            Outage => self.instances[victim].cut_off(duration),
            Compaction => compact_changelogs(),
            _ => return,
        }
        count_fault(fault);
        if self.instances.is_empty() || (matches!(fault, Kill | DiskLoss) && chance(0.7)) {
            self.add();
        }
    }

    /// Calls `feed` with each step's number, with pauses and some faults in between.
    pub fn run_with_faults(&mut self, steps: usize, mut feed: impl FnMut(usize)) {
        self.make_network_flaky();
        let faults = pick(1..9) as f64;
        for step in 0..steps {
            feed(step);
            sleep(milliseconds(0..if chance(0.5) { 20 } else { 500 }));
            if chance(faults / steps as f64) {
                self.strike();
            }
        }
        world(|world| world.flakiness = 0.0);
    }

    /// Kills every instance, and gives all disks.
    pub fn kill(mut self) -> Vec<Disk> {
        self.disks.extend(self.instances.into_iter().chain(self.stopping).map(Instance::kill));
        self.disks
    }

    /// Replaces each instance that could not start.
    pub fn look_after(&mut self) {
        self.disks.extend(self.stopping.extract_if(.., |instance| instance.result().is_some()).map(Instance::kill));
        while let Some(index) = self.instances.iter().position(|instance| instance.result().is_some()) {
            let instance = self.instances.remove(index);
            let result = instance.result().unwrap();
            assert!(
                instance.handle().is_none() && matches!(result, Err(Error::Kafka(_))),
                "an instance ended: {result:?}"
            );
            self.disks.push(instance.kill());
            self.add();
        }
    }

    /// Waits until every instance runs, and `is_done` has held for a second.
    #[track_caller]
    pub fn settle(&mut self, mut is_done: impl FnMut() -> bool) {
        let mut holds = || {
            self.look_after();
            self.stopping.is_empty()
                && self.instances.iter().all(|it| it.is_connected() && it.is_running())
                && is_done()
        };
        until("progress, once the faults have ended", || {
            holds() && {
                sleep(Duration::from_secs(1));
                holds()
            }
        });
    }

    pub fn handles(&self) -> Vec<Handle> {
        self.instances.iter().filter_map(Instance::handle).collect()
    }

    /// Stops every instance, and gives all disks.
    pub fn stop(mut self) -> Vec<Disk> {
        self.instances.iter().for_each(Instance::begin_stop);
        for instance in self.instances {
            let (result, disk) = instance.stop();
            result.expect("a stop without faults");
            self.disks.push(disk);
        }
        self.disks
    }
}
