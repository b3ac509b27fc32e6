//! What the runner relies on in its clients. The same suite runs against the model and against a real broker.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Duration;

use topo::Headers;
use topo_kafka::Config;
use topo_kafka::client::{
    Admin, Environment, GroupMember, LogReader, NewTopic, OffsetSpec, Outbox, Producer, ProducerRecord, RecordQueue,
};
use topo_kafka::config::ClientSetups;
use topo_kafka::model::{CommitAnswer, Commits, Fault, OffsetMetadata, Partition, Rebalance, fingerprint};

const TIMEOUT: Duration = Duration::from_secs(20);

/// Each gets a group and a topic of its own.
pub const CASES: &[fn(&Clients)] = &[
    readers_see_only_committed_records,
    a_new_epoch_aborts_and_fences_the_old_one,
    a_transaction_times_out,
    offsets_take_effect_with_their_transaction,
    a_partition_moves_only_once_it_is_given_up,
    only_the_current_generation_commits,
    an_offset_outside_the_log_stops_an_input_and_rewinds_a_changelog,
    topics_and_members_are_listed,
];

pub struct Clients {
    environment: Environment,
    config: Config,
    admin: Arc<dyn Admin>,
    /// It has two partitions, and the name of the group.
    topic: String,
}

impl Clients {
    pub fn new(environment: Environment, servers: &str, name: &str) -> Self {
        let config = Config::new(name, servers);
        let admin = environment.connector.admin(&ClientSetups::new(&config, "a")).unwrap();
        let clients = Self { environment, config, admin, topic: name.to_owned() };
        clients.create_topic(2);
        clients.until(|| clients.admin.ends([0, 1].map(|at| clients.partition(at))).ok());
        clients
    }

    fn create_topic(&self, partition_count: i32) {
        let (name, settings) = (self.topic.clone(), [("retention.ms".to_owned(), "-1".to_owned())].into());
        self.admin.create_topics(&[NewTopic { name, partition_count, replicas: None, settings }]).unwrap();
    }

    fn setups(&self) -> ClientSetups<'_> {
        ClientSetups::new(&self.config, "a")
    }

    fn partition(&self, number: i32) -> Partition {
        (self.topic.clone(), number)
    }

    #[track_caller]
    fn until<T>(&self, mut look: impl FnMut() -> Option<T>) -> T {
        let (platform, started) = (&self.environment.platform, self.environment.platform.now());
        loop {
            if let Some(found) = look() {
                return found;
            }
            assert!(platform.now() - started < TIMEOUT * 3, "it never happened");
            platform.park(Duration::from_millis(50));
        }
    }

    fn producer(&self, thread: usize, transaction_timeout: Duration) -> Box<dyn Producer> {
        let mut producer =
            self.environment.connector.producer(&self.setups().producer(thread, transaction_timeout)).unwrap();
        producer.initialize(TIMEOUT).unwrap();
        producer
    }

    /// Into partition 0. Each record has its value as its key, and 1,000 times its value as its time.
    fn write(&self, producer: &mut dyn Producer, values: &[u8]) -> Result<(), Fault> {
        let (mut outbox, topic, headers) = (Outbox::default(), &self.topic, &Headers::new());
        for value in values.chunks(1) {
            let (key, timestamp) = (Some(value), i64::from(value[0]) * 1000);
            outbox.push(ProducerRecord {
                topic,
                partition: Some(0),
                key,
                value: key,
                timestamp,
                headers,
                is_changelog: true,
            });
        }
        producer.begin()?;
        producer.send(&mut outbox, &|_| Ok(()))?;
        while producer.await_deliveries()? {}
        Ok(())
    }

    fn reader(&self) -> LogReader {
        LogReader::new(&self.environment, &self.setups().restorer("contract")).unwrap()
    }

    fn read(&self, from: i64) -> Vec<(i64, u8)> {
        let mut found = Vec::new();
        let scanned = self.reader().scan(&self.topic, [(0, from)], |record| {
            found.push((record.offset, record.value.unwrap()[0]));
            ControlFlow::Continue(())
        });
        scanned.map(|()| found).unwrap()
    }

    /// The last stable offset, and the high watermark.
    fn ends(&self) -> [i64; 2] {
        let end = |which| self.admin.offsets(&[self.partition(0)], which).unwrap()[&self.partition(0)];
        [end(OffsetSpec::ReadableEnd), end(OffsetSpec::End)]
    }

    fn await_ends(&self, ends: [i64; 2]) {
        self.until(|| (self.ends() == ends).then_some(()));
    }

    fn join(&self, name: &str) -> Arc<dyn GroupMember> {
        let mut setup = self.setups().member(1, &name);
        setup.set("client.id", name);
        self.environment.connector.join(&setup, &[&self.topic], self.environment.platform.waker()).unwrap()
    }

    fn next(&self, member: &dyn GroupMember) -> Rebalance<Vec<Partition>> {
        self.until(|| member.poll().unwrap())
    }

    fn accept(&self, member: &dyn GroupMember) -> Vec<Partition> {
        let Rebalance::Assigned(partitions) = self.next(member) else { panic!("it is no assignment") };
        member.accept_assignment().unwrap();
        partitions
    }

    fn offset(&self, offset: i64) -> Commits {
        [(self.partition(0), (offset, OffsetMetadata::new(77, [("clock".to_owned(), 5)].into(), [])))].into()
    }
}

fn readers_see_only_committed_records(clients: &Clients) {
    let (mut first, mut second) = (clients.producer(1, TIMEOUT), clients.producer(2, TIMEOUT));
    clients.write(&mut *first, &[1, 2]).unwrap();
    assert_eq!(first.take_tails(), [(clients.partition(0), (2, fingerprint(&[2], &[2])))].into());
    clients.write(&mut *second, &[3]).and_then(|()| second.commit(TIMEOUT)).unwrap();
    // The open transaction hides the committed one after it, and each marker takes an offset.
    clients.await_ends([0, 4]);
    assert_eq!(clients.read(0), []);
    first.abort(TIMEOUT).unwrap();
    clients.await_ends([5, 5]);
    assert_eq!(clients.read(0), [(2, 3)]);

    let mut queue = clients.reader().read(&clients.topic, 0, 3).unwrap();
    clients.until(|| (!queue.load().unwrap() && queue.is_at_end()).then_some(()));
    assert_eq!(queue.next, 5);
}

fn a_new_epoch_aborts_and_fences_the_old_one(clients: &Clients) {
    let mut old = clients.producer(1, TIMEOUT);
    clients.write(&mut *old, &[1]).unwrap();
    let mut new = clients.producer(1, TIMEOUT);
    assert!(matches!(old.commit(TIMEOUT), Err(Fault::Retriable(_))));
    clients.write(&mut *new, &[2]).and_then(|()| new.commit(TIMEOUT)).unwrap();
    clients.await_ends([4, 4]);
    assert_eq!(clients.read(0), [(2, 2)]);
}

fn a_transaction_times_out(clients: &Clients) {
    let mut producer = clients.producer(1, Duration::from_secs(3));
    clients.write(&mut *producer, &[1]).unwrap();
    clients.await_ends([2, 2]);
    assert!(matches!(producer.commit(TIMEOUT), Err(Fault::Retriable(_))) && clients.read(0).is_empty());
}

fn offsets_take_effect_with_their_transaction(clients: &Clients) {
    let (member, mut producer, partitions) =
        (clients.join("one"), clients.producer(1, TIMEOUT), [clients.partition(0)]);
    clients.accept(&*member);
    assert_eq!(member.commit(&clients.offset(1)).unwrap(), CommitAnswer::Accepted);
    producer.begin().unwrap();
    assert!(producer.send_offsets(&clients.offset(2), &member.generation().unwrap(), TIMEOUT).unwrap());

    let impatient = LogReader::new(&clients.environment, &clients.setups().offset_reader()).unwrap();
    assert_eq!(clients.until(|| impatient.commits(partitions.clone()).ok()), clients.offset(1));
    assert!(matches!(clients.reader().commits(partitions.clone()), Err(Fault::Retriable(_))));
    producer.commit(TIMEOUT).unwrap();
    assert_eq!(clients.until(|| clients.reader().commits(partitions.clone()).ok()), clients.offset(2));
}

fn a_partition_moves_only_once_it_is_given_up(clients: &Clients) {
    let first = clients.join("first");
    assert_eq!(clients.accept(&*first).len(), 2);
    let second = clients.join("second");
    let Rebalance::Revoked(moving) = clients.next(&*first) else { panic!("nothing is revoked") };
    assert_eq!((moving.len(), clients.accept(&*second)), (1, vec![]));
    // Until it answers, the first member may commit, and the second gets nothing.
    let started = clients.environment.platform.now();
    clients.until(|| {
        assert_eq!(second.poll().unwrap(), None);
        (clients.environment.platform.now() - started > Duration::from_secs(2)).then_some(())
    });
    assert_eq!(first.commit(&clients.offset(1)).unwrap(), CommitAnswer::Accepted);
    first.accept_revocation().unwrap();
    assert_eq!((clients.accept(&*first), clients.accept(&*second)), (vec![], moving));
    assert_eq!(clients.accept(&*first), []);
    drop(first);
    assert_eq!(clients.accept(&*second).len(), 1);
}

fn only_the_current_generation_commits(clients: &Clients) {
    let (member, mut producer) = (clients.join("one"), clients.producer(1, TIMEOUT));
    clients.next(&*member);
    let old = member.generation().unwrap();
    member.rejoin_after_answer().and_then(|()| member.accept_assignment()).unwrap();
    let _other = clients.join("other");
    clients.next(&*member);
    clients.write(&mut *producer, &[1]).unwrap();
    assert!(!producer.send_offsets(&clients.offset(1), &old, TIMEOUT).unwrap());
    producer.abort(TIMEOUT).unwrap();

    let last = member.generation().unwrap();
    drop(member);
    let is_member = |it: &topo_kafka::client::MemberDescription| it.client_id == "one";
    clients
        .until(|| (!clients.admin.members(&clients.topic, &clients.topic).ok()?.iter().any(is_member)).then_some(()));
    producer.begin().unwrap();
    assert!(matches!(producer.send_offsets(&clients.offset(1), &last, TIMEOUT), Err(Fault::Retriable(_))));
}

fn an_offset_outside_the_log_stops_an_input_and_rewinds_a_changelog(clients: &Clients) {
    let mut producer = clients.producer(1, TIMEOUT);
    clients.write(&mut *producer, &[1, 2, 3]).and_then(|()| producer.commit(TIMEOUT)).unwrap();
    clients.await_ends([4, 4]);
    clients.admin.purge(&[(clients.partition(0), 2)].into()).unwrap();
    assert_eq!(clients.admin.starts([clients.partition(0)]).unwrap()[&clients.partition(0)], 2);
    assert_eq!([clients.read(0), clients.read(9)], [[(2, 3)]; 2]);

    let inputs = clients.environment.connector.consumer(&clients.setups().inputs(1)).unwrap();
    let mut queue = RecordQueue::open(&*inputs, clients.partition(0), 1, clients.environment.platform.waker()).unwrap();
    queue.fetch().unwrap();
    clients.until(|| (!queue.load().unwrap() && queue.is_out_of_range()).then_some(()));
}

fn topics_and_members_are_listed(clients: &Clients) {
    let (admin, topic) = (&clients.admin, &clients.topic);
    let describe = || admin.describe(&[topic.clone(), format!("{topic}-missing")].into()).unwrap();
    let id = describe()[topic].id;
    clients.create_topic(5);
    assert!(id.is_known() && describe().into_values().map(|it| it.id).eq([id]));
    assert_eq!((admin.partition_counts(TIMEOUT).unwrap()[topic], admin.partition_count(topic).unwrap()), (2, Some(2)));
    assert_eq!(admin.settings(&[topic]).unwrap()[topic]["retention.ms"], "-1");

    let mut producer = clients.producer(1, TIMEOUT);
    clients.write(&mut *producer, &[1, 3]).and_then(|()| producer.commit(TIMEOUT)).unwrap();
    clients.await_ends([3, 3]);
    let at_time = admin.offsets(&[0, 1].map(|at| clients.partition(at)), OffsetSpec::Time(2000)).unwrap();
    assert_eq!(at_time, [(clients.partition(0), 1)].into());

    let member = clients.join("one");
    let assigned = clients.accept(&*member);
    let listed: Vec<_> =
        admin.members(topic, topic).unwrap().into_iter().map(|it| (it.client_id, it.assignment)).collect();
    assert_eq!(listed, [("one".to_owned(), Some(assigned))]);
}
