//! Finds the fields of a prost message by what it makes of made-up bytes, so that it needs no descriptor.
//!
//! ```text
//! field 7 as an empty group    skipped if unknown; otherwise the error is "Order.cents: invalid wire type"
//! field 7 as a varint          accepted, and `Debug` shows the number as only an `sint64` would read it
//! field 7 twice                written back once, so it is not repeated
//! ```

use std::ops::Range;

use topo_upgrade::contents::protobuf::{Field, Label, Scalar};

use super::{ProtobufView, wire};

/// Protobuf reserves the numbers from 19,000 on for itself, and fields beyond those are rare.
const NUMBERS: Range<u32> = 1..19_000;
const MOST_FIELDS: usize = 1_000;
const HIGHEST_ENUM_VALUE: u8 = 255;

/// The types of each wire type, with bits that each of them reads as another long number.
const NUMERIC: [(u64, &[Scalar]); 3] = {
    use Scalar::*;
    [
        (0xF123_4567_89AB_CDEF, &[Int64, Uint64, Sint64, Int32, Uint32, Sint32]),
        ((-1234.5_f64).to_bits(), &[Double, Sfixed64, Fixed64]),
        ((-1234.5_f32).to_bits() as u64, &[Float, Sfixed32, Fixed32]),
    ]
};

/// A message that was decoded.
pub struct Read {
    pub bytes: Vec<u8>,
    /// Its `Debug`.
    pub text: String,
}

type Decode = fn(&[u8]) -> Result<Read, String>;

pub fn discover(decode: Decode) -> ProtobufView {
    let (mut groups, mut offsets) = (Vec::new(), Vec::new());
    for number in 0..=NUMBERS.end {
        offsets.push(groups.len());
        groups.extend([wire::START_GROUP, wire::END_GROUP].into_iter().flat_map(|it| wire::tag(number, it)));
    }
    let view = ProtobufView { fields: Vec::new(), unsampled: Vec::new() };
    let mut discovery = Discovery { decode, groups, offsets, view };
    discovery.message(&[], &[]);
    discovery.view
}

struct Discovery {
    decode: Decode,
    /// An empty group for each number, and where each starts.
    groups: Vec<u8>,
    offsets: Vec<usize>,
    view: ProtobufView,
}

impl Discovery {
    fn read(&self, parent: &[u32], fields: &[u8]) -> Result<Read, String> {
        (self.decode)(&parent.iter().rfold(fields.to_vec(), |inner, &number| wire::delimited(number, &inner)))
    }

    /// Each known number, with the messages and fields that its error names, innermost first.
    fn known(&self, parent: &[u32], numbers: Range<u32>) -> Vec<(u32, Vec<String>)> {
        let groups = &self.groups[self.offsets[numbers.start as usize]..self.offsets[numbers.end as usize]];
        let Err(error) = self.read(parent, groups) else { return Vec::new() };
        if numbers.len() == 1 {
            let places = error.split(": ").filter(|part| part.contains('.') && !part.contains(' '));
            return vec![(numbers.start, places.map(str::to_owned).collect())];
        }
        // Most numbers are low.
        let middle = numbers.start + (numbers.len() as u32).div_ceil(8);
        [self.known(parent, numbers.start..middle), self.known(parent, middle..numbers.end)].concat()
    }

    fn message(&mut self, parent: &[u32], outer: &[String]) {
        for (number, places) in self.known(parent, NUMBERS) {
            // The key and the value of a map have no names.
            let own = places.first().filter(|_| places.len() > outer.len());
            if own.is_none() {
                let maps = self.view.fields.iter_mut().filter(|field| field.path == parent);
                maps.for_each(|map| map.label = Label::Repeated);
            }
            let unnamed = if number == 1 { "key" } else { "value" };
            let name = own.and_then(|place| place.split_once('.')).map_or(unnamed, |(_, name)| name);
            let field = self.field(parent, number, name).filter(|_| self.view.fields.len() < MOST_FIELDS);
            let Some(field) = field else {
                self.view.unsampled.push(name.to_owned());
                continue;
            };
            let (path, is_message) = (field.path.clone(), field.scalar.is_none());
            self.view.fields.push(field);
            // A message that holds itself is followed once.
            if is_message && own.is_none_or(|own| !outer.contains(own)) {
                self.message(&path, &places);
            }
        }
        self.view.unsampled.dedup();
    }

    fn field(&self, parent: &[u32], number: u32, name: &str) -> Option<Field> {
        let read = |fields: &[u8]| self.read(parent, fields).ok();
        let (scalar, sample) = self.scalar(parent, number)?;
        let (blank, once, twice) = (read(&[])?, read(&sample)?, read(&sample.repeat(2))?);
        let zero = scalar.and_then(|scalar| read(&wire::field(number, scalar, &wire::zero(scalar))?));
        let label = match twice.bytes.len() > once.bytes.len() {
            // A packed field has one tag for all its values.
            true if twice.bytes.len() - once.bytes.len() < sample.len() && scalar.is_some_and(wire::is_number) => {
                Label::Packed
            }
            true => Label::Repeated,
            false if zero.is_some_and(|zero| zero.bytes != blank.bytes) => Label::Optional,
            false => Label::Single,
        };
        // `Debug` shows the member of a `oneof` as in `Some(Card(..))`.
        let changed =
            &once.text[blank.text.bytes().zip(once.text.bytes()).take_while(|(one, other)| one == other).count()..];
        let member = changed.strip_prefix("Some(").and_then(|rest| rest.split_once('(')).map(|(member, _)| member);
        let member = member.filter(|member| member.chars().all(|letter| letter.is_alphanumeric() || letter == '_'));
        let name = member.map_or_else(|| name.to_owned(), |member| format!("{name}.{member}"));
        let values =
            if scalar == Some(Scalar::Int32) { self.enum_values(parent, number, &once.text) } else { Vec::new() };
        Some(Field { path: [parent, &[number]].concat(), name, label, scalar, values })
    }

    /// The type of a field, which is `None` for a message, and the field with some value.
    fn scalar(&self, parent: &[u32], number: u32) -> Option<(Option<Scalar>, Vec<u8>)> {
        for (bits, scalars) in NUMERIC {
            let sample = wire::numeric(number, wire::wire_type(scalars[0]), bits);
            let Ok(Read { text, .. }) = self.read(parent, &sample) else { continue };
            let is_bool = || {
                self.read(parent, &[])
                    .is_ok_and(|blank| text.matches("true").count() > blank.text.matches("true").count())
            };
            let shown =
                scalars.iter().copied().find(|&scalar| text.contains(&wire::number_of(scalar, bits).to_string()));
            return match shown {
                Some(scalar) => Some((Some(scalar), sample)),
                None => is_bool().then(|| (Some(Scalar::Bool), wire::numeric(number, wire::VARINT, 1))),
            };
        }
        // The first is no text, and the second no message.
        let candidates: [(_, &[u8]); 3] = [(Some(Scalar::Bytes), &[0xFF]), (Some(Scalar::String), b"7"), (None, &[])];
        let mut candidates = candidates.into_iter().map(|(scalar, content)| (scalar, wire::delimited(number, content)));
        candidates.find(|(_, sample)| self.read(parent, sample).is_ok())
    }

    /// `Debug` shows the name of a value that an enum knows, in the place where `text` has an unknown number.
    fn enum_values(&self, parent: &[u32], number: u32, text: &str) -> Vec<(u8, String)> {
        let (before, after) =
            text.split_once(&wire::number_of(Scalar::Int32, NUMERIC[0].0).to_string()).unwrap_or_default();
        let named = |value: u8| {
            let Read { text, .. } = self.read(parent, &wire::numeric(number, wire::VARINT, value.into())).ok()?;
            let name = text.strip_prefix(before)?.strip_suffix(after)?;
            name.starts_with(char::is_alphabetic).then(|| (value, name.to_owned()))
        };
        (0..=HIGHEST_ENUM_VALUE).filter_map(named).collect()
    }
}
