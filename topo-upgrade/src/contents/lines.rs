//! The lines of the contents, each declared once for the writer and the reader.

use super::{Datum, Entry, Format, Holder, ItemName, Kept, Part, PartPlan, Replay, Role, Step, TestPlan};
use crate::line::{Word, declare_lines, declare_words, spaced};
use crate::{Finding, Rule, Verdict};

declare_lines!(Format: lines, read_line {
    "registered" => registered;
    "flaw" => flaw;
});

declare_lines!(Replay: lines, read_line {
    "found" => found;
    "reach" => reach;
});

declare_lines!(TestPlan: lines, read_line {
    "part" => parts;
    "kept" => kept;
    "deferred" => deferred;
    "branch" => branches;
    "join-side" => join_sides;
});

/// The words of `flags` that are set.
fn set(flags: &[(&'static str, bool)]) -> String {
    flags.iter().filter(|(_, is_set)| *is_set).flat_map(|(word, _)| [" ", word]).collect()
}

declare_words! {
    Box<[usize]>: |nodes| spaced(nodes.iter().map(usize::to_string)), {
        [first, ref rest @ ..] => [first].iter().chain(rest).map(|node| node.parse().ok()).collect::<Option<_>>()?,
    }
    ItemName: |item| spaced([item.holder.id(), &item.name]), { [holder, name] => Self::new(Holder::from_id(holder)?, name) }
    Part: |part| format!("{} {}{}", part.role.id(), part.format.codec, set(&[("from-input", part.from_input)])), {
        [ref words @ .., "from-input"] => Self { from_input: true, ..Self::read(words)? },
        [role, first, ref rest @ ..] => {
            let format = Format { codec: [&[first], rest].concat().join(" "), ..Format::default() };
            Self { role: Role::from_id(role)?, from_input: false, format }
        },
    }
    Entry: |entry| {
        let timestamp = entry.timestamp.map(|timestamp| format!(" at {timestamp}")).unwrap_or_default();
        let partition = entry.partition.map(|partition| format!(" in {partition}")).unwrap_or_default();
        format!("{} {}{timestamp}{partition}", Datum::or_dash(&entry.key), Datum::or_dash(&entry.value))
    }, {
        [key, value] => Self { key: Datum::read_or_dash(key)?, value: Datum::read_or_dash(value)?, timestamp: None, partition: None },
        [key, value, "at", time] => Self { timestamp: Some(time.parse().ok()?), ..Self::read(&[key, value])? },
        [ref words @ .., "in", partition] => Self { partition: Some(partition.parse().ok()?), ..Self::read(words)? },
    }
    Step: |step| format!("{} {}", Word(&step.topic), step.record.spell()), {
        [topic, ref record @ ..] => Self { topic: topic.to_owned(), record: Entry::read(record)?, writes: Vec::new() },
    }
    (ItemName, Entry): |write| format!("{} {}", write.0.spell(), write.1.spell()), {
        [holder, name, ref entry @ ..] => (ItemName::read(&[holder, name])?, Entry::read(entry)?),
    }
    Finding: |it| {
        let holder = it.holder.expect("only findings about contents are handed on");
        let texts = [holder.id(), &it.subject, it.rule.id(), it.verdict.id(), &it.cause, &it.cost, &it.advice];
        spaced(texts.into_iter().chain(it.record.as_deref()))
    }, {
        [holder, name, rule, verdict, cause, cost, advice, ref record @ ..] => {
            let finding = Self::about(ItemName::read(&[holder, name])?, Rule::from_id(rule)?, cause.to_owned(), cost, advice);
            Self { verdict: Verdict::from_id(verdict)?, record: String::read(record), ..finding }
        },
    }
    PartPlan: |it| {
        let flags = [("from-input", it.from_input), ("sampled", it.sampled), ("framed", it.framed), ("table", it.table), ("declared", it.declared)];
        format!("{} {}{}", it.item.spell(), it.role.id(), set(&flags))
    }, {
        [holder, name, role, ref flags @ ..] => {
            let [from_input, sampled, framed, table, declared] = ["from-input", "sampled", "framed", "table", "declared"].map(|it| flags.contains(&it));
            Self { item: ItemName::read(&[holder, name])?, role: Role::from_id(role)?, from_input, sampled, framed, table, declared }
        },
    }
    Kept: |it| {
        let id = it.sub_topology.map_or("-".to_owned(), |id| id.to_string());
        let flags = [it.timed, it.migratable, it.restored_from_source, it.from_table, it.declared];
        format!("{} {} {id} {}", it.old_name().spell(), Word(&it.new), spaced(flags.map(|flag| flag.to_string()).iter().chain(&it.backfill_advice)))
    }, {
        [holder, old, new, id, timed, migratable, restored_from_source, from_table, declared, ref advice @ ..] => Self {
            holder: Holder::from_id(holder)?,
            old: old.to_owned(),
            new: new.to_owned(),
            sub_topology: id.parse().ok(),
            timed: timed == "true",
            migratable: migratable == "true",
            restored_from_source: restored_from_source == "true",
            from_table: from_table == "true",
            declared: declared == "true",
            backfill_advice: String::read(advice),
        },
    }
}
