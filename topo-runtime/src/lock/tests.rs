//! The verdicts on changed Avro and Protobuf types.

use apache_avro::AvroSchema;
use serde::{Deserialize, Serialize};
use topo_upgrade::Verdict::{self, Restart, Rolling, StateLoss};
use topo_upgrade::contents::{self, Contents, Holder, ItemName, Kept, PartPlan, Role};

use super::formats::SampledTypes;
use super::{Examples, TypeProbe};
use crate::codec::Codecs;
use crate::registry::{Registered, avro_enum};
use crate::{Avro, Codec, Protobuf};

/// As a lock file gives them back.
fn contents<T: Codec>(role: Role) -> Contents {
    let item = ItemName { holder: Holder::Store, name: "store".to_owned() };
    let plans =
        [PartPlan { item, role, from_input: false, sampled: true, framed: false, table: false, declared: false }];
    let contents = SampledTypes::new(&plans, vec![TypeProbe::reading::<T>()], Examples::from(None)).contents();
    assert_eq!(Contents::from_lock(&format!("topo-lock 3\n{contents}end\n")).unwrap().as_ref(), Some(&contents));
    contents
}

fn verdict<Old: Codec, New: Codec>(role: Role) -> Verdict {
    let diff =
        contents::compare(&contents::<Old>(role), &contents::<New>(role), &[Kept::plain(Holder::Store, "store")]);
    diff.findings.iter().map(|finding| finding.verdict).max().unwrap_or(Rolling)
}

/// Whether `value` comes back whole after a `Reader` has read it and written it again.
fn survives<T: Codec + PartialEq, Reader: Codec>(value: &T) -> bool {
    let codecs = Codecs::default();
    let context = codecs.topic("topic").value();
    let again = context.decode::<Reader>(&context.bytes_of(value).unwrap()).and_then(|it| context.bytes_of(&it));
    again.and_then(|bytes| context.decode::<T>(&bytes)).is_ok_and(|again| again == *value)
}

macro_rules! avro {
    ($kind:ident $name:literal: $($type:ident $body:tt)*) => {$(
        #[derive(PartialEq, Serialize, Deserialize, AvroSchema)]
        #[serde(rename = $name)]
        $kind $type $body
    )*};
}

avro! { enum "State":
    Two { Open, Paid }
    Three { Open, Paid, Lost }
    Swapped { Paid, Open }
}

avro! { struct "Total":
    Base { cents: i32, state: Two }
    Reordered { state: Two, cents: i32 }
    Wider { cents: i64, state: Two }
    Textual { cents: String, state: Two }
    Optional { cents: i32, state: Two, shop: Option<String> }
    Required { cents: i32, state: Two, shop: String }
    Fewer { cents: i32 }
    Renamed { #[avro(default = "0")] amount: i32, state: Two }
    Aliased { #[serde(alias = "cents")] amount: i32, state: Two }
    MoreStates { cents: i32, state: Three }
    SwappedStates { cents: i32, state: Swapped }
}

#[test]
fn avro_goes_by_names_with_a_registry_and_by_positions_without() {
    macro_rules! check {
        ($($new:ident $registered:ident $plain:ident,)*) => {$(
            let found = [
                verdict::<Registered<Avro<Base>>, Registered<Avro<$new>>>(Role::Value),
                verdict::<Avro<Base>, Avro<$new>>(Role::Value),
            ];
            assert_eq!(found, [$registered, $plain], stringify!($new));
            let base = || Avro(Base { cents: 250, state: Two::Paid });
            assert!($registered != Rolling || survives::<_, Registered<Avro<$new>>>(&Registered(base())), stringify!($new));
            assert!($plain != Rolling || survives::<_, Avro<$new>>(&base()), stringify!($new));
        )*};
    }
    check! {
        Base Rolling Rolling,
        Reordered Rolling StateLoss,
        Wider Restart Restart,
        Textual StateLoss StateLoss,
        Optional Restart StateLoss,
        Required StateLoss StateLoss,
        Fewer Restart StateLoss,
        Renamed StateLoss Rolling,
        Aliased Restart Rolling,
        MoreStates Restart Restart,
        SwappedStates Rolling StateLoss,
    }
}

#[test]
fn a_registered_key_cannot_change_its_schema_and_no_type_its_framing() {
    assert_eq!(verdict::<Registered<Avro<Base>>, Registered<Avro<Base>>>(Role::Key), Rolling);
    assert_eq!(verdict::<Registered<Avro<Base>>, Registered<Avro<Reordered>>>(Role::Key), StateLoss);
    assert_eq!(verdict::<Avro<Base>, Registered<Avro<Base>>>(Role::Value), StateLoss);
}

macro_rules! messages {
    ($($type:ident { $($field:ident: $rust:ty = $tag:literal $($kind:ident),+;)* })*) => {$(
        #[derive(Clone, PartialEq, prost::Message)]
        struct $type { $(#[prost($($kind),+, tag = $tag)] $field: $rust),* }
    )*};
}

messages! {
    Inner { cents: i32 = "1" int32; }
    ZigzagInner { cents: i32 = "1" sint32; }
    Sum { count: i32 = "1" int32; limit: i32 = "2" int32; inner: Option<Inner> = "300" message, optional; }
    SumRenamed { orders: i32 = "1" int32; limit: i32 = "2" int32; inner: Option<Inner> = "300" message, optional; }
    SumWider { count: i64 = "1" int64; limit: i32 = "2" int32; inner: Option<Inner> = "300" message, optional; }
    SumSwapped { count: i32 = "2" int32; limit: i32 = "1" int32; inner: Option<Inner> = "300" message, optional; }
    SumFewer { count: i32 = "1" int32; inner: Option<Inner> = "300" message, optional; }
    SumZigzag { count: i32 = "1" int32; limit: i32 = "2" int32; inner: Option<ZigzagInner> = "300" message, optional; }
    SumMore {
        count: i32 = "1" int32; limit: i32 = "2" int32; inner: Option<Inner> = "300" message, optional;
        shops: Vec<String> = "3" string, repeated;
    }
}

#[test]
fn protobuf_goes_by_numbers() {
    macro_rules! check {
        ($($new:ident $verdict:ident,)*) => {$(
            assert_eq!(verdict::<Protobuf<Sum>, Protobuf<$new>>(Role::Value), $verdict, stringify!($new));
            let sum = Protobuf(Sum { count: -1, limit: 2, inner: Some(Inner { cents: 3 }) });
            assert!($verdict != Rolling || survives::<_, Protobuf<$new>>(&sum), stringify!($new));
        )*};
    }
    check! {
        Sum Rolling,
        SumRenamed Rolling,
        SumMore Restart,
        SumWider Restart,
        SumSwapped StateLoss,
        SumFewer Restart,
        SumZigzag StateLoss,
    }
    assert_eq!(verdict::<Protobuf<Sum>, Protobuf<SumMore>>(Role::Key), StateLoss);
}

#[test]
fn every_kind_of_protobuf_field_is_found() {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, prost::Enumeration)]
    enum State {
        Open = 0,
        Paid = 2,
    }

    #[derive(Clone, PartialEq, prost::Oneof)]
    enum Payer {
        #[prost(string, tag = "6")]
        Name(String),
        #[prost(fixed64, tag = "7")]
        Card(u64),
    }

    #[derive(Clone, PartialEq, prost::Message)]
    struct All {
        #[prost(double, tag = "1")]
        rate: f64,
        #[prost(uint64, repeated, tag = "2")]
        ids: Vec<u64>,
        #[prost(bytes = "vec", optional, tag = "3")]
        photo: Option<Vec<u8>>,
        #[prost(enumeration = "State", tag = "4")]
        state: i32,
        #[prost(btree_map = "string, bool", tag = "5")]
        flags: std::collections::BTreeMap<String, bool>,
        #[prost(oneof = "Payer", tags = "6, 7")]
        payer: Option<Payer>,
    }

    let lines = Protobuf::<All>::type_probe().view().unwrap().lines();
    let expected = [
        "1 rate single double",
        "2 ids packed uint64",
        "3 photo optional bytes",
        "4 state single int32 0=Open 2=Paid",
        "5 flags repeated message",
        "5.1 key single string",
        "5.2 value single bool",
        "6 payer.Name optional string",
        "7 payer.Card optional fixed64",
    ];
    assert_eq!(lines, expected);
}

avro! { struct "Refund":
    Refund { cents: i32, state: Two }
    TextualRefund { cents: String, state: Two }
}

avro! { struct "Note":
    Note { text: String }
}

avro_enum! { enum Both { Total(Base), Refund(Refund) } }
avro_enum! { enum Respelt { Back(Refund), Sum(Base) } }
avro_enum! { enum OneWider { Total(Wider), Refund(Refund) } }
avro_enum! { enum FirstBroken { Total(Base), Refund(TextualRefund) } }
avro_enum! { enum LastBroken { Total(Textual), Refund(Refund) } }
avro_enum! { enum OneMore { Total(Base), Refund(Refund), Note(Note) } }

#[test]
fn each_type_of_an_avro_enum_is_compared() {
    assert_eq!(verdict::<Both, Respelt>(Role::Value), Rolling);
    assert_eq!(verdict::<Both, Respelt>(Role::Key), Rolling);
    assert_eq!(verdict::<Both, OneWider>(Role::Value), Restart);
    assert_eq!(verdict::<Both, OneWider>(Role::Key), StateLoss);
    assert_eq!(verdict::<Both, FirstBroken>(Role::Value), StateLoss);
    assert_eq!(verdict::<Both, LastBroken>(Role::Value), StateLoss);
    assert_eq!(verdict::<Both, OneMore>(Role::Value), Restart);
    assert_eq!(verdict::<OneMore, Both>(Role::Value), StateLoss);
    assert_eq!(verdict::<Registered<Avro<Base>>, Both>(Role::Value), Restart);
    assert_eq!(verdict::<Both, Registered<Avro<Base>>>(Role::Value), StateLoss);
}

#[test]
fn a_rehearsal_has_samples_of_each_type_of_an_avro_enum() {
    let probe = OneMore::type_probe();
    let samples = probe.view().unwrap().typical();
    assert!(["Total", "Refund", "Note"].iter().all(|name| samples.iter().any(|sample| sample.get(name).is_some())));
    for sample in samples {
        assert_eq!(probe.read_json(&probe.write_json(&sample).unwrap()), Some(sample));
    }
}
