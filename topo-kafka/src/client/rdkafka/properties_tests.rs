//! Properties files, as librdkafka takes them.

use std::time::Duration;

use topo_core::properties::parse;
use topo_runtime::OnDecodeError;

use crate::client::connector::Connector;
use crate::client::rdkafka::connector::Librdkafka;
use crate::config::ClientSetups;
use crate::config::{Config, Guarantee, Role};

fn read(lines: &str) -> Result<Config, String> {
    Config::from_properties(format!("application.id=shop\nbootstrap.servers=kafka:9092\n{lines}"))
        .map_err(|it| it.to_string())
}

fn pairs(bytes: impl AsRef<[u8]>) -> Vec<[String; 2]> {
    parse(bytes.as_ref()).unwrap().into_iter().map(|property| [property.key, property.value]).collect()
}

#[test]
fn separators_escapes_comments_and_continued_lines() {
    let text = "# see C:\\users \\\n  ! another\n\na=1\nb : 2\nc\t3  \nd\ne\\ f\\=g==h # kept\n\
                i = one, \\\n    #two\\\\\nj=\\u00e9😀\\tC:\\\\x\\y\na=last\nk=end\\";
    let expected = [
        ["b", "2"],
        ["c", "3"],
        ["d", ""],
        ["e f=g", "=h # kept"],
        ["i", "one, #two\\"],
        ["j", "é😀\tC:\\xy"],
        ["a", "last"],
        ["k", "end"],
    ];
    assert_eq!(pairs(text), expected);
    assert_eq!(pairs(text.replace('\n', "\r\n")), expected);
    assert_eq!(pairs(text.replace('\n', "\r")), expected);
}

#[test]
fn a_file_past_a_limit_is_refused_and_one_at_it_is_read() {
    let settings = |count: usize| (0..count).map(|number| format!("app.setting{number}=x\n")).collect::<String>();
    assert_eq!(read(&settings(1_998)).unwrap().ignored_settings().count(), 1_998);
    assert!(read(&settings(1_999)).unwrap_err().contains("2001 settings, and the limit is 2000"));
    assert!(read(&"# a comment\n".repeat(80_000)).is_ok());
    assert!(read(&"# a comment\n".repeat(90_000)).unwrap_err().contains("the limit is 1 MiB"));
}

#[test]
fn every_encoding_gives_the_same() {
    let text = "\u{feff}name=françois\r\n";
    let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    for bytes in
        [text.into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), [b"# \xe7\n", text.as_bytes()].concat()]
    {
        assert_eq!(pairs(bytes), [["name", "françois"]]);
    }
    let latin = |line: &[u8]| Config::from_properties([b"application.id=a\nbootstrap.servers=b\n", line].concat());
    assert!(latin(b"sasl.password=gr\xf6\xdfe").unwrap_err().to_string().contains("save the file as UTF-8"));
    assert!(latin(b"app.greeting=gr\xfc\xdfe").is_ok());
}

#[test]
fn the_settings_of_kafka_streams_become_topos() {
    let config = read(
        "processing.guarantee=exactly_once_v2\nnum.stream.threads=3\ncommit.interval.ms=250\nnum.standby.replicas=2\n\
         cache.max.bytes.buffering=1\nstatestore.cache.max.bytes=2\nreplication.factor=3\napplication.server=a:80\n\
         topic.min.insync.replicas=2\nerrors.dead.letter.queue.topic.name=dead\n\
         deserialization.exception.handler=org.apache.kafka.streams.errors.LogAndContinueExceptionHandler",
    );
    let config = config.unwrap();
    assert_eq!((config.guarantee, config.threads, config.hot_standby), (Guarantee::ExactlyOnce, 3, true));
    assert_eq!((config.commits_every(), config.cache_bytes), (Duration::from_millis(250), 2));
    assert_eq!((config.replication_factor, config.endpoint.as_deref()), (Some(3), Some("a:80")));
    assert_eq!(config.topic_settings["min.insync.replicas"], "2");
    assert_eq!(config.policies.on_decode_error, OnDecodeError::DeadLetter("dead".into()));
    assert!(config.ignored_settings().eq(["cache.max.bytes.buffering"]));
}

#[test]
fn a_prefix_picks_its_clients_and_wins() {
    let lines = "restore.consumer.fetch.min.bytes=3\nconsumer.fetch.min.bytes=2\nfetch.min.bytes=1\n\
                 producer.max.request.size=2000000";
    let config = read(lines).unwrap();
    let setting = |role, key| config.client.of(role).filter(|&(own, _)| own == key).last().map(|(_, value)| value);
    let by_role = [Role::Admin, Role::MainConsumer, Role::RestoreConsumer].map(|role| setting(role, "fetch.min.bytes"));
    assert_eq!(by_role, ["1", "2", "3"].map(Some));
    assert_eq!([Role::Producer, Role::Admin].map(|role| setting(role, "message.max.bytes")), [Some("2000000"), None]);
}

#[test]
fn a_login_is_read_as_jaas_reads_it() {
    // The file takes one level of backslashes, and JAAS the other.
    let line = r#"sasl.jaas.config=a.PlainLoginModule required /* ; */ username=ann password="p;\\"=\\\\ \\101";"#;
    let config = read(line).unwrap();
    assert_eq!(["sasl.username", "sasl.password"].map(|key| config.client.get(key)), [Some("ann"), Some(r#"p;"=\ A"#)]);
}

#[test]
fn what_has_no_effect_is_listed() {
    let config = read("default.key.serde=X\nrocksdb.config.setter=Y\nproducer.acks=1\ndebug=all\nlinger.ms=5").unwrap();
    let expected = ["default.key.serde", "rocksdb.config.setter", "producer.acks", "the setting on line 6"];
    assert_eq!(config.ignored_settings().collect::<Vec<_>>(), expected);
}

#[test]
fn every_refusal_names_its_setting_and_shows_no_value() {
    let lines = [
        "topology.optimization=hunter2",
        "num.stream.threads=hunter2",
        "processing.guarantee=hunter2",
        "default.timestamp.extractor=hunter2",
        "producer.partitioner.class=hunter2",
        "ssl.truststore.location=hunter2.jks",
        "security.protocol=hunter2",
        "sasl.jaas.config=PlainLoginModule required password=\"hunter2;",
        "consumer.sasl.jaas.config=hunter2.IamLoginModule required;",
    ];
    let error = read(&lines.join("\n")).unwrap_err();
    for (number, line) in (3..).zip(lines) {
        assert!(error.contains(&format!("line {number}, `{}`", line.split('=').next().unwrap())), "{line}: {error}");
    }
    assert!(!error.contains("hunter2"), "{error}");
    assert!(Config::from_properties("bootstrap.servers=a").unwrap_err().to_string().contains("`application.id`"));
    assert!(read("a.b=\\u12").unwrap_err().contains("line 3"));
}

#[test]
fn a_secret_that_a_line_break_made_a_name_is_not_shown() {
    let config = read("sasl.password=one\n  hunter2\n  Hunter.2=\n  password=\"hunter2\";").unwrap();
    assert!(!format!("{config:?}").to_lowercase().contains("hunter"));
    assert_eq!(config.ignored_settings().count(), 3);
}

#[test]
fn a_file_that_names_no_guarantee_runs_exactly_once() {
    assert_eq!(read("").unwrap().guarantee, Guarantee::ExactlyOnce);
    assert_eq!(read("processing.guarantee=at_least_once").unwrap().guarantee, Guarantee::AtLeastOnce);
}

#[test]
fn what_would_silently_not_hold_is_refused_with_a_way_on() {
    let cases = [
        ("processing.guarantees=at_least_once", "write `processing.guarantee`"),
        ("security.protocal=SSL", "write `security.protocol`"),
        ("consumer.isolation.levle=read_committed", "write `isolation.level`"),
        ("producer.processing.guarantee=at_least_once", "write `processing.guarantee`"),
        ("KAFKA_SASL_JAAS_CONFIG=x", "write `sasl.jaas.config`"),
        ("kafka.security.protocol=SSL", "write `security.protocol`"),
        ("spring.kafka.properties.sasl.mechanism=PLAIN", "`spring.kafka.`"),
        ("%prod.quarkus.kafka-streams.security.protocol=SSL", "`quarkus.kafka-streams.`"),
        ("kafka-streams.processing.guarantee=at_least_once", "`kafka-streams.`"),
        ("state.dir=${DATA_DIR}/state", "placeholder"),
        ("group.instance.id=$POD_NAME", "placeholder"),
        ("application.server=$(POD_IP):80", "placeholder"),
        ("num.stream.threads=${THREADS:2}", "placeholder"),
        ("sasl.jaas.config=PlainLoginModule required username='{{ KEY }}' password='';", "placeholder"),
        ("default.interactive.query.isolation.level=READ_COMMITTED", "uncommitted"),
        ("state.dir=\"/srv/state\"", "quotes"),
        ("dsl.store.format=HEADERS", "headers"),
        ("session.timeout.ms=30s", "whole number"),
        ("retries=-4", "from 0 to 2147483647"),
        ("ssl.truststore.location=a.jks", "keytool -list -rfc"),
        ("ssl.keystore.location=a.jks", "keytool -importkeystore"),
        ("sasl.mechanism=AWS_MSK_IAM", "`Config::oauth_token`"),
        ("sasl.jaas.config=software.amazon.msk.auth.iam.IAMLoginModule required;", "`Config::oauth_token`"),
    ];
    for (line, help) in cases {
        assert!(read(line).is_err_and(|error| error.contains("line 3") && error.contains(help)), "{line}");
    }
    let spring = Config::from_properties("spring.kafka.streams.application-id=shop").unwrap_err();
    assert!(spring.to_string().contains("`spring.kafka.`"), "{spring}");
}

#[test]
fn its_innocent_look_alikes_pass() {
    assert_eq!(read("sasl.password='x'").unwrap().client.get("sasl.password"), Some("'x'"));
    let lines = "application.version=3\napplication.name=shop\nstate.cleanup.delay.ms=1\nssl.truststore.password=x\n\
                 server.ssl.keystore.location=a.jks\nspring.application.name=shop\nkafka.bootstrap.servers=kafka:9092\n\
                 app.greeting=${HELLO}\nsasl.password=$ECRET{$(\ndsl.store.format=default\nstate.dir=/srv/a$b\n\
                 default.interactive.query.isolation.level=read_uncommitted";
    assert_eq!(read(lines).unwrap().ignored_settings().count(), 8);
}

#[test]
#[cfg(feature = "registry")]
fn the_serializers_settings_that_topo_lacks_are_refused_unless_they_have_their_defaults() {
    let read = |line: &str| read(&format!("schema.registry.url=http://registry\n{line}"));
    for line in [
        "rule.executors._default_.param.secret=x",
        "schema.registry.rule.executors=encrypt",
        "context.name.strategy=com.shop.ByTenant",
        "use.latest.with.metadata=major=2",
        "use.schema.guid=1",
        "value.schema.id.serializer=io.confluent.kafka.serializers.schema.id.HeaderSchemaIdSerializer",
        "producer.auto.register.schemas=false",
        "schema.registry.ssl.keystore.location=a.p12",
    ] {
        assert!(read(line).is_err_and(|error| error.contains("line 4")), "{line}");
    }
    let defaults = "use.schema.id=-1\nuse.latest.with.metadata=\nnormalize.schemas=false\nauto.register.schemas=false\n\
                    key.schema.id.serializer=io.confluent.kafka.serializers.schema.id.PrefixSchemaIdSerializer";
    assert_eq!(read(defaults).unwrap().ignored_settings().count(), 0);
    assert!(self::read("auto.register.schemas=false").unwrap_err().contains("no `schema.registry.url`"));
}

#[test]
fn what_is_legal_in_java_starts_under_either_guarantee() {
    let cases = [
        ("delivery.timeout.ms=120000", "message.timeout.ms", None),
        ("reconnect.backoff.ms=5000", "reconnect.backoff.max.ms", Some("5000")),
        ("reconnect.backoff.max.ms=50", "reconnect.backoff.max.ms", Some("100")),
        ("retries=0", "retries", None),
        ("max.poll.interval.ms=30000", "max.poll.interval.ms", Some("45000")),
        ("max.poll.interval.ms=30000\nconsumer.session.timeout.ms=10000", "max.poll.interval.ms", Some("30000")),
        ("max.request.size=104857600", "fetch.max.bytes", Some("104857600")),
        ("consumer.fetch.max.bytes=1024", "fetch.max.bytes", Some("1000000")),
        ("max.poll.interval.ms=2147483647", "max.poll.interval.ms", Some("86400000")),
        ("metadata.max.age.ms=9223372036854775807", "topic.metadata.refresh.interval.ms", Some("3600000")),
        ("connections.max.idle.ms=-1", "connections.max.idle.ms", Some("0")),
        ("send.buffer.bytes=-1", "socket.send.buffer.bytes", Some("0")),
        ("batch.size=0", "batch.size", Some("1")),
        ("interceptor.classes=\nssl.cipher.suites=\nclient.id=", "client.id", None),
        ("request.timeout.ms=40000", "request.timeout.ms", None),
        ("max.poll.records=500", "max.poll.records", None),
        ("sasl.kerberos.kinit.cmd=/usr/bin/kinit", "sasl.kerberos.kinit.cmd", None),
        ("isolation.level=read_uncommitted", "group.instance.id", None),
    ];
    let check = |(lines, key, expected)| {
        for guarantee in ["", "processing.guarantee=at_least_once"] {
            let config = read(&format!("{guarantee}\n{lines}")).unwrap();
            assert_eq!(config.client.get(key), expected, "{lines}");
            config.check_clients().unwrap();
            let started = Librdkafka.check_settings(&ClientSetups::new(&config, "a"));
            assert!(started.is_ok(), "{lines}");
        }
    };
    // Closing a client is mostly waiting.
    std::thread::scope(|scope| cases.into_iter().for_each(|case| drop(scope.spawn(move || check(case)))));
}
