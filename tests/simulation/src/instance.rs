//! One process that runs a service.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use topo::Topology;
use topo_kafka::{Config, Error, Handle, Service, Status};

use crate::cluster::environment;
use crate::disk::Disk;
use crate::world::{Process, is_connected, now, spawn, until, world};

/// The default settings, but for short time-outs. The application id is `app`.
pub fn config() -> Config {
    Config::new("app", "model")
        .state_dir("state")
        .start_timeout(Duration::from_secs(120))
        .set("session.timeout.ms", "6000")
        .set("transaction.timeout.ms", "4000")
}

#[derive(Default)]
struct Life {
    handle: Option<Handle>,
    result: Option<Result<(), Error>>,
    should_stop: bool,
}

pub struct Instance {
    process: usize,
    disk: Disk,
    life: Rc<RefCell<Life>>,
}

impl Instance {
    /// Returns at once.
    pub fn start<S: Send + Sync + 'static>(topology: &Topology<S>, settings: S, config: Config, disk: Disk) -> Self {
        let process = world(|world| {
            world.processes.push(Process::default());
            world.processes.len() - 1
        });
        let (life, topology, folder) = (Rc::<RefCell<Life>>::default(), *topology, disk.clone());
        let shared = Rc::clone(&life);
        spawn(process, "main", move || {
            let started = Service::start_in(environment(), &topology, settings, config, |_| Ok(Arc::new(folder)));
            let result = started.and_then(|service| {
                shared.borrow_mut().handle = Some(service.handle());
                let should_stop = shared.borrow().should_stop;
                if should_stop { service.stop() } else { service.wait() }
            });
            shared.borrow_mut().result = Some(result);
        });
        Self { process, disk, life }
    }

    /// None until its start-up is over.
    pub fn handle(&self) -> Option<Handle> {
        self.life.borrow().handle.clone()
    }

    pub fn is_running(&self) -> bool {
        self.handle().is_some_and(|handle| handle.status() == Status::Running)
    }

    /// Whether it is neither paused nor cut off.
    pub fn is_connected(&self) -> bool {
        is_connected(self.process)
    }

    /// None until it has ended.
    pub fn result(&self) -> Option<Result<(), Error>> {
        self.life.borrow().result.clone()
    }

    /// Returns at once.
    pub fn begin_stop(&self) {
        let life = Rc::clone(&self.life);
        spawn(self.process, "signal", move || {
            life.borrow_mut().should_stop = true;
            let handle = life.borrow().handle.clone();
            handle.inspect(Handle::stop);
        });
    }

    /// Waits for its end.
    pub fn stop(self) -> (Result<(), Error>, Disk) {
        self.begin_stop();
        until("an instance to stop", || self.result().is_some());
        (self.result().unwrap(), self.kill())
    }

    /// Gives the disk as the process has left it.
    pub fn kill(self) -> Disk {
        world(|world| world.processes[self.process] = Process { is_dead: true, ..Process::default() });
        self.disk.copy()
    }

    /// None of its threads runs for that long, not even those of its clients.
    pub fn pause(&self, duration: Duration) {
        let until = now() + duration;
        world(|world| {
            world.processes[self.process].paused_until = until.max(world.processes[self.process].paused_until)
        });
    }

    /// It cannot reach the cluster for that long.
    pub fn cut_off(&self, duration: Duration) {
        let until = now() + duration;
        world(|world| world.processes[self.process].cut_until = until.max(world.processes[self.process].cut_until));
    }
}
