//! The sections of a lock file that follow its layout. Their entries may come in any order, as a merge leaves them.
//!
//! What a reviewer reads has a line for each fact. The samples come last, many to a line, so that an edit which touches
//! them all is still a short diff.

use std::fmt::{self, Display, Formatter};

use super::{CLOCK, Contents, Datum, Format, Guess, ItemName, Part, Replay, Role, Scenario, Step};
use crate::line::{Word, Words, is_conflict_marker, lines, spaced, with_words};

impl Display for Contents {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", Self::HEADING)?;
        for (item, parts) in &self.formats {
            writeln!(out, "  {}", item.spell())?;
            parts.iter().try_for_each(|part| write_part(out, part))?;
        }
        write!(out, "\nlogic\n{}", self.logic.lines("  "))?;
        self.unreached.iter().try_for_each(|item| writeln!(out, "  unreached {}", item.spell()))?;

        writeln!(out, "\n# Only the checks read the rest.\nsamples")?;
        for (item, parts) in &self.formats {
            for (index, part) in parts.iter().enumerate().filter(|(_, part)| !part.format.samples.is_empty()) {
                let samples: String = part.format.samples.iter().map(|sample| format!(" {sample}")).collect();
                writeln!(out, "  of {} {index}{samples}", item.spell())?;
            }
        }
        for (store, values) in &self.migrations {
            let pairs: String = values.iter().map(|(old, new)| format!(" {old} {}", Datum::or_dash(new))).collect();
            writeln!(out, "  migrates {}{pairs}", Word(store))?;
        }
        for (source, fields) in &self.input_fields {
            writeln!(out, "  fields {}", spaced([source].into_iter().chain(fields)))?;
        }
        if !self.logic.literals.is_empty() {
            writeln!(out, "  literals {}", spaced(&self.logic.literals))?;
        }
        self.rehearsal.iter().try_for_each(|scenarios| write_scenarios(out, "rehearsal", scenarios))
    }
}

impl Display for Replay {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write_scenarios(out, "replay", &self.scenarios)?;
        for Guess { literal, scenarios } in &self.guesses {
            write_scenarios(out, &format!("guess {}", Word(literal)), scenarios)?;
        }
        for ((item, role, sample), result) in &self.rereads {
            let result = result.as_ref().map_or_else(|error| format!("fails {}", Word(error)), |it| format!("as {it}"));
            writeln!(out, "reread {} {} {sample} {result}", item.spell(), role.id())?;
        }
        out.write_str(&self.lines(""))
    }
}

fn write_part(out: &mut Formatter<'_>, part: &Part) -> fmt::Result {
    let Format { shape, schema, unsampled, .. } = &part.format;
    writeln!(out, "    {}", part.spell())?;
    shape.iter().try_for_each(|shape| writeln!(out, "      shape {shape}"))?;
    schema.iter().try_for_each(|line| writeln!(out, "      schema {line}"))?;
    unsampled.iter().try_for_each(|path| match path.as_str() {
        "" => writeln!(out, "      unsampled"),
        path => writeln!(out, "      unsampled {}", Word(path)),
    })?;
    out.write_str(&part.format.lines("      "))
}

/// Those that start on one topic share a line.
fn write_scenarios(out: &mut Formatter<'_>, heading: &str, scenarios: &[Scenario]) -> fmt::Result {
    writeln!(out, "\n{heading}")?;
    let topic = |scenario: &Scenario| scenario.steps.iter().find(|it| it.topic != CLOCK).map(|it| it.topic.clone());
    for line in scenarios.chunk_by(|one, next| topic(one) == topic(next)) {
        let mut facts = Vec::new();
        for Scenario { covers, steps } in line {
            facts.push(if *covers { "scenario covers" } else { "scenario" }.to_owned());
            for step in steps {
                facts.push(format!("send {}", step.spell()));
                facts.extend(step.writes.iter().map(|write| format!("writes {}", write.spell())));
            }
        }
        writeln!(out, "  {}", facts.join(" ; "))?;
    }
    Ok(())
}

impl Contents {
    /// The line that opens the contents. All before it is the layout.
    pub const HEADING: &str = "formats";

    /// The contents of a lock file, if it has any, or the number of the line that cannot be read.
    ///
    /// Of a conflict, both sides are read.
    pub fn from_lock(text: &str) -> Result<Option<Self>, usize> {
        let mut lines = lines(text).skip_while(|(_, line)| *line != Self::HEADING).peekable();
        let has_contents = lines.peek().is_some();
        let mut parser = ContentsParser::default();
        for (number, line) in lines.filter(|(_, line)| *line != "end" && !is_conflict_marker(line)) {
            parser.read(line).ok_or(number)?;
        }
        Ok(has_contents.then_some(parser.contents))
    }
}

#[derive(Default)]
struct ContentsParser {
    contents: Contents,
    item: Option<ItemName>,
    in_replay: bool,
}

impl ContentsParser {
    fn read(&mut self, line: &str) -> Option<()> {
        match line.split_once(' ') {
            Some(("shape", shape)) => self.format()?.shape = Some(shape.to_owned()),
            Some(("schema", schema)) => self.format()?.schema.push(schema.to_owned()),
            Some(("scenario", _)) => {
                with_words(line, |words| words.split(|word| *word == ";").try_for_each(|fact| self.read_words(fact)))?;
            }
            _ => with_words(line, |words| self.read_words(words))?,
        }
        Some(())
    }

    fn read_words(&mut self, words: &[&str]) -> Option<()> {
        let contents = &mut self.contents;
        match *words {
            [Contents::HEADING | "logic" | "samples"] => self.item = None,
            ["unsampled", ref path @ ..] => self.format()?.unsampled.push(path.concat()),
            ["unreached", ref item @ ..] => drop(contents.unreached.insert(ItemName::read(item)?)),
            // Format 2 has each sample under its type.
            ["sample", sample] => self.format()?.samples.push(Datum::read(sample)?),
            ["of", holder, name, index, ref samples @ ..] => {
                let parts = contents.formats.get_mut(&ItemName::read(&[holder, name])?)?;
                let samples = samples.iter().map(|sample| Datum::read(sample)).collect::<Option<Vec<_>>>()?;
                parts.get_mut(index.parse::<usize>().ok()?)?.format.samples.extend(samples);
            }
            ["migrates", store, ref values @ ..] => {
                let pair = |pair: &[&str]| Datum::read(pair[0]).zip(Datum::read_or_dash(pair.get(1)?));
                contents.migrations.insert(store.to_owned(), values.chunks(2).map(pair).collect::<Option<_>>()?);
            }
            ["fields", source, ref fields @ ..] => {
                let known = contents.input_fields.entry(source.to_owned()).or_default();
                known.extend(fields.iter().map(|&it| it.to_owned()));
            }
            ["literals", ref literals @ ..] => contents.logic.literals.extend(literals.iter().map(|&it| it.to_owned())),
            ["rehearsal"] => drop(contents.rehearsal.get_or_insert_default()),
            ["replay"] => self.in_replay = true,
            ["guess", literal] => {
                contents.replay.guesses.push(Guess { literal: literal.to_owned(), scenarios: vec![] })
            }
            ["scenario"] | ["scenario", "covers"] => {
                self.scenarios()?.push(Scenario { covers: words.len() == 2, steps: Vec::new() });
            }
            ["send", ref step @ ..] => self.scenarios()?.last_mut()?.steps.push(Step::read(step)?),
            ["writes", ref write @ ..] => {
                self.scenarios()?.last_mut()?.steps.last_mut()?.writes.push(Words::read(write)?)
            }
            ["reread", holder, name, role, sample, outcome, detail] => {
                let result = if outcome == "as" { Ok(Datum::read(detail)?) } else { Err(detail.to_owned()) };
                let key = (ItemName::read(&[holder, name])?, Role::from_id(role)?, Datum::read(sample)?);
                contents.replay.rereads.insert(key, result);
            }
            // A merge can leave an item twice. Then it has a role twice, and the bytes of both must be readable.
            _ if let Some(part) = Part::read(words) => self.parts()?.push(part),
            _ if let Some(item) = ItemName::read(words) => {
                contents.formats.entry(self.item.insert(item).clone()).or_default();
            }
            _ if contents.logic.read_line(words).or_else(|| contents.replay.read_line(words)).is_some() => {}
            _ => self.format()?.read_line(words)?,
        }
        Some(())
    }

    fn parts(&mut self) -> Option<&mut Vec<Part>> {
        self.contents.formats.get_mut(self.item.as_ref()?)
    }

    fn format(&mut self) -> Option<&mut Format> {
        Some(&mut self.parts()?.last_mut()?.format)
    }

    fn scenarios(&mut self) -> Option<&mut Vec<Scenario>> {
        let Contents { rehearsal, replay, .. } = &mut self.contents;
        match replay.guesses.last_mut() {
            Some(guess) => Some(&mut guess.scenarios),
            None if self.in_replay => Some(&mut replay.scenarios),
            None => rehearsal.as_mut(),
        }
    }
}
