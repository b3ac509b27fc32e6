//! What the errors of codecs say, and that they quote nothing.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::{Codec, Codecs, Json, Windowed};
use crate::{BoxError, Error};

#[track_caller]
fn checked(error: Error) -> String {
    let text = format!("{error} {error:?}");
    assert!(!text.contains("4111") && text.len() < 1_200, "{text}");
    error.to_string()
}

#[track_caller]
fn decoding<T: Codec>(bytes: impl AsRef<[u8]>) -> String {
    let direct = T::decode(bytes.as_ref()).err().unwrap();
    assert!(!format!("{direct} {direct:?} {:?}", direct.source()).contains("4111"), "{direct}");
    checked(Codecs::default().topic("in").value().decode::<T>(bytes.as_ref()).err().unwrap())
}

#[track_caller]
fn encoding(value: &impl Codec) -> String {
    checked(Codecs::default().topic("in").value().bytes_of(value).unwrap_err())
}

/// Its own errors quote it, in words that look like serde's.
struct Card(String);

impl Serialize for Card {
    fn serialize<S: Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        Err(ser::Error::custom(&self.0))
    }
}

impl<'de> Deserialize<'de> for Card {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        Err(de::Error::custom(String::deserialize(input)?))
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Payment {
    cents: u8,
    items: Vec<Item>,
    by_name: BTreeMap<String, Item>,
    method: Option<Method>,
    event: Option<Event>,
    card: Option<Card>,
    next: Option<Box<Payment>>,
}

#[derive(Serialize, Deserialize)]
struct Item {
    rate: f64,
}

#[derive(Serialize, Deserialize)]
enum Method {
    Bank { account: i64 },
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Event {
    Paid { total: i64 },
}

#[test]
fn json_names_the_place_in_the_words_of_the_type() {
    for (text, expected) in [
        (r#"{"cents":"4111"}"#, "a value has another type (expected u8), at `cents`, on line 1, column 15"),
        (r#"{"cents":4111}"#, "a value is out of range (expected u8), at `cents`,"),
        (r#"{"items":[{"rate":1},{"rate":"4111"}]}"#, "(expected f64), at `items[1].rate`,"),
        (r#"{"items":[{"4111":1}]}"#, "a field is missing, at `items[0].rate`,"),
        (r#"{"by_name":{"4111":{"rate":[]}}}"#, "at `by_name[..].rate`,"),
        (r#"{"next":{"4111":1}}"#, "a field is unknown, at `next`,"),
        (r#"{"method":{"4111":{}}}"#, "a variant is unknown, at `method`,"),
        (r#"{"method":{"Bank":{"account":"4111"}}}"#, "at `method.Bank.account`,"),
        (r#"{"event":{"kind":"Paid","total":"4111"}}"#, "a value has another type, at `event`,"),
        (r#"{"event":{"kind":"Paid","4111":1}}"#, "a field is missing (`total`), at `event`,"),
        (r#"{"card":"4111"}"#, "a `Deserialize` refuses a value, at `card`,"),
        (r#"{"card":"invalid type: x, expected 4111"}"#, "at `card`,"),
        (r#"{"card":"missing field `4111`"}"#, "at `card`,"),
        (r#"{"card":"missing field `\u0034111`"}"#, "at `card`,"),
        (r#"{"cents":1} 4111"#, "it is not JSON: trailing characters at line 1 column 13"),
    ] {
        let error = decoding::<Json<Payment>>(text);
        assert!(
            error.starts_with("the value does not decode as `Json<Payment>`") && error.contains(expected),
            "{error}"
        );
    }
    decoding::<Json<Payment>>(format!(r#"{{"cents":"{}"}}"#, "4111".repeat(200_000)));
    decoding::<Json<Payment>>(r#"{"next":"#.repeat(120) + "4111");
    decoding::<Windowed<Json<bool>, 1>>("411112345678");
}

#[test]
fn json_names_the_place_that_does_not_encode() {
    let card = Payment { card: Some(Card("4111".to_owned())), ..Payment::default() };
    assert!(encoding(&Json(card)).ends_with("a `Serialize` refuses, at `card`"));
    let nan = Payment { by_name: [("4111".to_owned(), Item { rate: f64::NAN })].into(), ..Payment::default() };
    assert!(encoding(&Json(nan)).ends_with("a NaN or an infinity, at `by_name[..].rate`"));
}

#[test]
fn the_original_is_there_for_whoever_asks() {
    let error = Codecs::default().topic("in").value().decode::<Json<u8>>(b"4111").unwrap_err();
    assert!(error.cause().unwrap().downcast_ref::<serde_json::Error>().unwrap().to_string().contains("4111"));
}

#[test]
fn a_users_codec_is_quoted_briefly_but_not_the_library_that_it_calls() {
    struct Own;

    impl Codec for Own {
        fn encode(&self, _: &mut Vec<u8>) -> Result<(), BoxError> {
            Err("no key ring ".repeat(1_000).into())
        }

        fn decode(bytes: &[u8]) -> Result<Self, BoxError> {
            Ok(serde_json::from_slice(bytes).map(|()| Self)?)
        }
    }
    assert!(encoding(&Own).contains("no key ring"));
    checked(Codecs::default().topic("in").value().decode::<Own>(b"4111").err().unwrap());
}

#[test]
fn plain_codecs_quote_nothing() {
    assert!(decoding::<bool>([41]).ends_with("expected the byte 0 or 1"));
    decoding::<String>(b"4111\xff");
    decoding::<i64>("4111");
    #[cfg(feature = "uuid")]
    assert!(decoding::<uuid::Uuid>("4111#").ends_with("expected a UUID as text"));
}

#[test]
#[cfg(feature = "avro")]
fn avro_names_the_place() {
    use apache_avro::{AvroSchema, Schema};

    use super::Avro;

    #[derive(Serialize, Deserialize)]
    struct Wallet {
        small: u8,
        cards: BTreeMap<String, Card>,
    }

    impl AvroSchema for Wallet {
        fn get_schema() -> Schema {
            let fields = r#"{"name":"small","type":"int"},{"name":"cards","type":{"type":"map","values":"string"}}"#;
            Schema::parse_str(&format!(r#"{{"type":"record","name":"Wallet","fields":[{fields}]}}"#)).unwrap()
        }
    }
    assert!(decoding::<Avro<Wallet>>([0x9e, 0x40, 0]).ends_with("at `small`"));
    assert!(decoding::<Avro<Wallet>>(b"\x02\x02\x084111\x084111\x00").ends_with("at `cards[..]`"));
    let wallet = Wallet { small: 1, cards: [("4111".to_owned(), Card("4111".to_owned()))].into() };
    assert!(encoding(&Avro(wallet)).ends_with("at `cards[..]`"));
}

#[test]
#[cfg(feature = "protobuf")]
fn protobuf_names_the_place() {
    #[derive(Clone, PartialEq, prost::Message)]
    struct Order {
        #[prost(string, tag = "1")]
        note: String,
        #[prost(message, optional, boxed, tag = "2")]
        next: Option<Box<Order>>,
    }
    assert!(
        decoding::<super::Protobuf<Order>>(b"\x12\x07\x0a\x054111\xff")
            .ends_with("invalid string value, at `next.note`")
    );
    let mut key = Vec::new();
    topo_core::varint::push_varint(&mut key, 4111_1111_1111_1111);
    assert!(decoding::<super::Protobuf<Order>>(key).ends_with("invalid key value"));
}
