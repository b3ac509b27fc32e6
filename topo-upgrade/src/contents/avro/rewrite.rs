//! Carries out a [`Resolution`] on the bytes of one value. No error quotes them.

use std::borrow::Cow;

use super::Resolution;
use super::binary::{MAX_DEPTH, push_long, push_sized, take_long, take_sized};
use super::resolution::{Conversion, FieldSource, StepId};

/// A null takes no bytes, so the length of the input does not limit how many an array claims to have.
const MAX_EMPTY_ITEMS: usize = 1 << 20;
const MALFORMED: &str = "the bytes end too early, or are not of the schema";

impl Resolution {
    pub fn rewrite<'b>(&self, bytes: &'b [u8]) -> Result<Cow<'b, [u8]>, String> {
        if self.steps.is_empty() {
            return Ok(bytes.into());
        }
        let (output, items_left) = (Vec::with_capacity(bytes.len()), bytes.len() + MAX_EMPTY_ITEMS);
        let mut rewriter = Rewriter { steps: &self.steps, input: bytes, output, items_left, path: Vec::new() };
        match rewriter.value(0, MAX_DEPTH) {
            Ok(()) if rewriter.input.is_empty() => Ok(rewriter.output.into()),
            Ok(()) => Err(format!("{} bytes are left after the Avro value", rewriter.input.len())),
            Err(problem) if rewriter.path.is_empty() => Err(problem.to_owned()),
            Err(problem) => Err(format!("{problem}, at `{}`", rewriter.path.join("."))),
        }
    }
}

struct Rewriter<'a> {
    steps: &'a [Conversion],
    input: &'a [u8],
    output: Vec<u8>,
    items_left: usize,
    /// The fields that are being read.
    path: Vec<&'a str>,
}

impl<'a> Rewriter<'a> {
    fn value(&mut self, step: StepId, depth: usize) -> Result<(), &'a str> {
        let depth = depth.checked_sub(1).ok_or("it is nested too deeply")?;
        let Self { input, output, .. } = self;
        match &self.steps[step] {
            Conversion::Copy(length) => output.extend_from_slice(input.split_off(..*length).ok_or(MALFORMED)?),
            Conversion::Long => push_long(output, take_long(input).ok_or(MALFORMED)?),
            Conversion::Sized => push_sized(output, take_sized(input).ok_or(MALFORMED)?),
            Conversion::LongToFloat => output.extend((take_long(input).ok_or(MALFORMED)? as f32).to_le_bytes()),
            Conversion::LongToDouble => output.extend((take_long(input).ok_or(MALFORMED)? as f64).to_le_bytes()),
            Conversion::FloatToDouble => {
                let float = input.split_off(..4).and_then(<[u8]>::first_chunk).ok_or(MALFORMED)?;
                output.extend(f64::from(f32::from_le_bytes(*float)).to_le_bytes());
            }
            Conversion::Symbols(indexes) => {
                push_long(output, chosen(input, indexes)?.ok_or("the symbol is unknown")? as i64)
            }
            Conversion::Array(items) => self.blocks(|rewriter| rewriter.value(*items, depth))?,
            Conversion::Map(values) => self.blocks(|rewriter| {
                push_sized(&mut rewriter.output, take_sized(&mut rewriter.input).ok_or(MALFORMED)?);
                rewriter.value(*values, depth)
            })?,
            Conversion::Branches(branches) => {
                let branch = chosen(input, branches)?;
                self.value(branch, depth)?;
            }
            Conversion::IntoBranch(index, inner) => {
                push_long(output, *index as i64);
                self.value(*inner, depth)?;
            }
            Conversion::Record { written, read } => self.record(written, read, depth)?,
            Conversion::Refuse(problem) => return Err(problem),
        }
        Ok(())
    }

    /// Rewrites the fields in the writer's order, and then puts them into the reader's.
    fn record(&mut self, written: &'a [(String, StepId)], read: &[FieldSource], depth: usize) -> Result<(), &'a str> {
        let mut bounds = Vec::with_capacity(written.len() + 1);
        bounds.push(self.output.len());
        for (name, step) in written {
            self.path.push(name);
            self.value(*step, depth)?;
            self.path.pop();
            bounds.push(self.output.len());
        }
        for source in read {
            match source {
                FieldSource::Written(position) => {
                    self.output.extend_from_within(bounds[*position]..bounds[position + 1])
                }
                FieldSource::Default(bytes) => self.output.extend_from_slice(bytes),
            }
        }
        self.output.drain(bounds[0]..bounds[written.len()]);
        Ok(())
    }

    /// Each block starts with its count. A negative one is followed by the block's size, and zero ends them.
    fn blocks(&mut self, item: impl Fn(&mut Self) -> Result<(), &'a str>) -> Result<(), &'a str> {
        loop {
            let signed = take_long(&mut self.input).ok_or(MALFORMED)?;
            if signed < 0 {
                take_long(&mut self.input).ok_or(MALFORMED)?;
            }
            let count = usize::try_from(signed.unsigned_abs()).map_err(|_| MALFORMED)?;
            self.items_left = self.items_left.checked_sub(count).ok_or(MALFORMED)?;
            push_long(&mut self.output, count as i64);
            if count == 0 {
                return Ok(());
            }
            (0..count).try_for_each(|_| item(self))?;
        }
    }
}

/// The one of `choices` whose index comes next.
fn chosen<T: Copy>(input: &mut &[u8], choices: &[T]) -> Result<T, &'static str> {
    take_long(input).and_then(|index| choices.get(usize::try_from(index).ok()?)).copied().ok_or(MALFORMED)
}
