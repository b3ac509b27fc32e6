//! The clock, the processes and their threads.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::task::{Wake, Waker};
use std::time::Duration;

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use topo_kafka::client::Platform;
use topo_kafka::model::{Moment, Outcome};

/// The wall clock at the start of every run.
const START_MS: i64 = 1_800_000_000_000;
/// The test's own process, which no fault strikes.
pub const TEST: usize = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    Kill,
    DiskLoss,
    Stop,
    Join,
    Pause,
    Outage,
    Compaction,
    LostRequest,
    LostAnswer,
    LateCommit,
    HungCall,
}

#[derive(Default)]
pub struct Process {
    pub is_dead: bool,
    pub paused_until: Duration,
    /// Until when it cannot reach the cluster.
    pub cut_until: Duration,
}

struct Thread {
    name: String,
    process: usize,
    coroutine: Option<Coroutine<(), (), (), DefaultStack>>,
    /// Its place in the agenda, if a waker may bring that forward.
    parked: Option<Slot>,
    was_woken: bool,
}

/// A time, and a random number that orders what is due at once.
type Slot = (Duration, u64);

enum Step {
    Resume(usize),
    Event(Box<dyn FnOnce()>),
}

#[derive(Default)]
pub struct World {
    now: Duration,
    random: fastrand::Rng,
    agenda: BTreeMap<Slot, Step>,
    threads: Vec<Thread>,
    current: Option<usize>,
    pub processes: Vec<Process>,
    /// An idle thread's wait lasts at least this long. Real ones also oversleep, and it makes a run quicker.
    timer_slack: Duration,
    /// How often a request goes wrong.
    pub flakiness: f64,
    pub has_slow_fetches: bool,
    pub faults: BTreeMap<Fault, u64>,
    /// Of all that has happened, and when.
    pub trace: u64,
    /// The first invariant that was broken.
    violation: Option<String>,
}

thread_local! {
    static WORLD: RefCell<World> = RefCell::default();
    static YIELDER: Cell<*const Yielder<(), ()>> = const { Cell::new(std::ptr::null()) };
    static STACKS: RefCell<Vec<DefaultStack>> = RefCell::default();
}

/// `work` must not wait, wake a thread, or drop a client.
pub fn world<T>(work: impl FnOnce(&mut World) -> T) -> T {
    WORLD.with_borrow_mut(work)
}

impl World {
    fn plan(&mut self, at: Duration, step: Step) -> Slot {
        let slot = (at, self.random.u64(..));
        self.agenda.insert(slot, step);
        slot
    }
}

/// Runs `test` as the first thread, and then until every other one has ended. They must, once their processes are dead.
pub fn run(seed: u64, test: impl FnOnce() + 'static) {
    let mut random = fastrand::Rng::with_seed(seed);
    let timer_slack = Duration::from_millis(*random.choice(&[20, 100, 200, 200]).unwrap());
    WORLD.set(World { random, timer_slack, processes: vec![Process::default()], ..World::default() });
    let _abandons_threads = AbandonsThreads;
    spawn(TEST, "test", move || {
        test();
        world(|world| world.processes.iter_mut().for_each(|it| *it = Process { is_dead: true, ..Process::default() }));
    });
    let mut steps_at_once = 0;
    while let Some(((at, _), step)) = world(|world| world.agenda.pop_first()) {
        steps_at_once = if at == now() { steps_at_once + 1 } else { 0 };
        assert!(steps_at_once < 100_000 && at < Duration::from_secs(1_000_000), "a thread never comes to rest");
        world(|world| world.now = at);
        match step {
            Step::Event(event) => event(),
            Step::Resume(thread) => resume(thread),
        }
        if let Some(violation) = world(|world| world.violation.take()) {
            panic!("{violation}");
        }
    }
}

/// After a failure, the other threads are cut short. They cannot be unwound, since the runner catches panics.
struct AbandonsThreads;

impl Drop for AbandonsThreads {
    fn drop(&mut self) {
        let (threads, agenda) = world(|world| (std::mem::take(&mut world.threads), std::mem::take(&mut world.agenda)));
        if std::thread::panicking() {
            std::mem::forget((threads, agenda));
        }
    }
}

fn resume(id: usize) {
    let Some(mut coroutine) = world(|world| {
        let paused_until = world.processes[world.threads[id].process].paused_until;
        world.threads[id].parked = None;
        if paused_until > world.now {
            world.plan(paused_until, Step::Resume(id));
            return None;
        }
        world.trace = (world.trace ^ id as u64 ^ world.now.as_nanos() as u64).wrapping_mul(0x0100_0000_01b3);
        world.current = Some(id);
        world.threads[id].coroutine.take()
    }) else {
        return;
    };
    match coroutine.resume(()) {
        CoroutineResult::Yield(()) => world(|world| world.threads[id].coroutine = Some(coroutine)),
        CoroutineResult::Return(()) => STACKS.with_borrow_mut(|stacks| stacks.push(coroutine.into_stack())),
    }
    world(|world| world.current = None);
}

pub fn spawn(process: usize, name: &str, work: impl FnOnce() + 'static) -> Waker {
    let stack = STACKS.with_borrow_mut(Vec::pop).unwrap_or_else(|| DefaultStack::new(2 << 20).unwrap());
    let coroutine = Some(Coroutine::with_stack(stack, |yielder: &Yielder<(), ()>, ()| {
        YIELDER.set(yielder);
        work();
    }));
    world(|world| {
        world.threads.push(Thread { name: name.to_owned(), process, coroutine, parked: None, was_woken: false });
        world.plan(world.now, Step::Resume(world.threads.len() - 1));
        Arc::new(ThreadWaker(world.threads.len() - 1)).into()
    })
}

#[expect(unsafe_code, reason = "the runner's code does not carry the yielder to where it waits")]
fn give_way(duration: Duration, can_be_woken: bool) {
    // A test that has failed drops what it holds, and waits for nothing.
    if std::thread::panicking() {
        return world(|world| world.now = world.now.saturating_add(duration));
    }
    world(|world| {
        let id = world.current.expect("only a thread waits");
        let slot = world.plan(world.now + duration.min(Duration::from_secs(3600)), Step::Resume(id));
        world.threads[id].parked = can_be_woken.then_some(slot);
    });
    let yielder = YIELDER.get();
    // SAFETY: it is that of the running coroutine, which sets it when it starts and whenever it is resumed.
    unsafe { (*yielder).suspend(()) };
    YIELDER.set(yielder);
}

pub fn sleep(duration: Duration) {
    give_way(duration, false);
}

pub fn park(timeout: Duration) {
    let take_token = || world(|world| world.current.is_some_and(|id| std::mem::take(&mut world.threads[id].was_woken)));
    if take_token() {
        // Time must pass, or two threads could wake each other for ever.
        return sleep(Duration::from_micros(20));
    }
    let slack = world(|world| world.timer_slack);
    give_way(if timeout >= Duration::from_millis(20) { timeout.max(slack) } else { timeout }, true);
    take_token();
}

struct ThreadWaker(usize);

impl Wake for ThreadWaker {
    fn wake(self: Arc<Self>) {
        world(|world| {
            world.threads[self.0].was_woken = true;
            if let Some(step) = world.threads[self.0].parked.take().and_then(|slot| world.agenda.remove(&slot)) {
                let delay = Duration::from_micros(world.random.u64(1..200));
                world.plan(world.now + delay, step);
            }
        });
    }
}

pub fn waker() -> Waker {
    Arc::new(ThreadWaker(world(|world| world.current.expect("only a thread is woken")))).into()
}

pub fn after(delay: Duration, event: impl FnOnce() + 'static) {
    world(|world| world.plan(world.now + delay, Step::Event(Box::new(event))));
}

/// The time since the start of the run.
pub fn now() -> Duration {
    world(|world| world.now)
}

pub fn wall_ms() -> i64 {
    START_MS + now().as_millis() as i64
}

pub fn pick(range: Range<u64>) -> u64 {
    world(|world| world.random.u64(range))
}

pub fn milliseconds(range: Range<u64>) -> Duration {
    Duration::from_micros(pick(range.start * 1000..range.end * 1000))
}

pub fn chance(probability: f64) -> bool {
    world(|world| world.random.f64() < probability)
}

/// A fetch then takes a tenth of a second or more.
pub fn set_slow_fetches(are_slow: bool) {
    world(|world| world.has_slow_fetches = are_slow);
}

pub fn count_fault(fault: Fault) {
    tracing::info!("fault: {fault:?}");
    world(|world| *world.faults.entry(fault).or_default() += 1);
}

/// Ends the run as a failure. A panic would be caught by the runner.
pub fn violate(invariant: String) {
    world(|world| world.violation = world.violation.take().or(Some(invariant)));
}

/// The process and the name of the running thread.
pub fn current() -> Option<(usize, String)> {
    world(|world| world.current.map(|id| (world.threads[id].process, world.threads[id].name.clone())))
}

pub fn current_process() -> usize {
    world(|world| world.current.map_or(TEST, |id| world.threads[id].process))
}

pub fn is_dead(process: usize) -> bool {
    world(|world| world.processes[process].is_dead)
}

/// Whether its clients can exchange requests with the cluster now.
pub fn is_connected(process: usize) -> bool {
    world(|World { processes, now, .. }| {
        let Process { is_dead, paused_until, cut_until } = processes[process];
        !is_dead && *now >= paused_until.max(cut_until)
    })
}

/// Waits for up to three simulated minutes.
#[track_caller]
pub fn until(what: &str, mut condition: impl FnMut() -> bool) {
    let deadline = now() + Duration::from_secs(180);
    while !condition() {
        assert!(now() < deadline, "gave up waiting for {what}");
        sleep(Duration::from_millis(200));
    }
}

pub struct SimulatedPlatform;

impl Platform for SimulatedPlatform {
    fn now(&self) -> Moment {
        Moment(now() + Duration::from_secs(1000))
    }

    fn wall_ms(&self) -> i64 {
        wall_ms()
    }

    fn random(&self) -> u64 {
        pick(0..u64::MAX)
    }

    fn waker(&self) -> Waker {
        waker()
    }

    fn park(&self, timeout: Duration) {
        park(timeout);
    }

    fn spawn(&self, name: &str, work: Box<dyn FnOnce() + Send>) -> Outcome<Waker> {
        Ok(spawn(current_process(), name, work))
    }
}
