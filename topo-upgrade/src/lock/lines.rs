//! The lines of a layout, each declared once for the writer and the reader.

use topo_core::description::{StoreKind, Window};
use topo_core::duration;
use topo_core::graph::Changelog;
use topo_core::rules::{store_kind_called, store_kind_word};

use crate::layout::{Acceptance, Bounds, BuiltFrom, EffectiveKeys, Feed, Item, Layout, Route, Source, Storage, Tally};
use crate::line::{Word, declare_lines, declare_words, spaced};

declare_lines!(Layout: heading, read_heading {
    "application-id" => application_id;
});

declare_lines!(Layout: footer, read_footer {
    "accepted" => accepted;
    "copartitioned" => copartitioned;
    "partitioned-output" => partitioned_outputs;
    "retired" => retired;
});

declare_lines!(Source: lines, read_line {
    "types" => types;
});

declare_lines!(Storage: lines, read_line {
    "kind" => kind, "emit-on-close" emits_on_close;
    "types" => types;
    "formerly" => formerly, "migrated" migrates;
    "backfill" => backfill;
    "backfill-through" => replayed_topics;
    "window" => window;
    "retention" => retention_ms;
    "changelog" => changelog, "in-memory" volatile;
});

declare_lines!(Item: lines, read_line {
    "partitions" => partitions;
    "partitioners" => partitioners;
    "from" => lineage.routes;
    "effective-key-changes" => nearby.effective_keys;
    "unpartitioned-key-changes" => nearby.unpartitioned;
    "readers" => nearby.readers;
    "table-steps" => nearby.table_steps;
    "upstream" => nearby.upstream;
    "downstream" => nearby.downstream;
    "joins-with" => nearby.joins_with;
    "twin" => twin;
});

declare_words! {
    usize: |count| if *count == 0 { String::new() } else { count.to_string() }, { [count] => count.parse().ok()? }
    u32: |count| count.to_string(), { [count] => count.parse().ok()? }
    i64: |ms| duration::spell(*ms), { [length] => duration::read(length)? }
    Bounds: |bounds| bounds.most.spell(), { [count] => Self::exactly(count.parse().ok()?) }
    StoreKind: |kind| store_kind_word(*kind).to_owned(), { [word] => store_kind_called(word)? }
    Box<[String]>: |topics| spaced(topics), {
        ref topics @ [_, _, ..] => topics.iter().map(|&topic| topic.to_owned()).collect(),
    }
    Acceptance: |it| spaced([&it.subject, &it.rule].into_iter().chain(&it.reason)), {
        [subject, rule, ref reason @ ..] => {
            Self { subject: subject.to_owned(), rule: rule.to_owned(), reason: String::read(reason) }
        }
    }
    Changelog: |changelog| match changelog {
        Self::Internal => "internal".to_owned(),
        Self::Source(topic) => format!("source {}", Word(topic)),
        Self::Disabled => "none".to_owned(),
    }, {
        ["internal"] => Self::Internal,
        ["source", topic] => Self::Source(topic.to_owned()),
        ["none"] => Self::Disabled,
    }
    BuiltFrom: |built_from| match built_from {
        Self::Input => "input".to_owned(),
        Self::Rows(table) => format!("rows {}", Word(table)),
        Self::Windows(table) => format!("windows {}", Word(table)),
    }, {
        ["input"] => Self::Input,
        ["rows", table] => Self::Rows(table.to_owned()),
        ["windows", table] => Self::Windows(table.to_owned()),
    }
    Window: |window| duration::spell_window(*window), {
        [ref shape @ .., "grace", grace] => read_window(shape, duration::read(grace)?)?,
    }
    Feed: |feed| match feed {
        Self::Topic(topic) => format!("topic {}", Word(topic)),
        Self::Pattern(pattern) => format!("pattern {}", Word(pattern)),
        Self::Others => "others".to_owned(),
    }, {
        ["topic", topic] => Self::Topic(topic.into()),
        ["pattern", pattern] => Self::Pattern(pattern.into()),
    }
    (Feed, Route): |from| from.0.spell() + &spell_route(from.1), {
        ["others", ref route @ ..] => (Feed::Others, read_route(route)?),
        [kind, name, ref route @ ..] => (Feed::read(&[kind, name])?, read_route(route)?),
    }
    EffectiveKeys: |keys| format!("{}{}", keys.changes, if keys.after_group_by { " after-group-by" } else { "" }), {
        [count] => Self { after_group_by: false, changes: count.parse().ok()? },
        [count, "after-group-by"] => Self { after_group_by: true, changes: count.parse().ok()? },
    }
    Tally: |tally| match tally.total() {
        0 => String::new(),
        _ => format!("filters {} mappers {}", tally.filters, tally.mappers),
    }, {
        ["filters", filters, "mappers", mappers] => {
            Self { filters: filters.parse().ok()?, mappers: mappers.parse().ok()?, unknown: 0 }
        }
    }
}

fn read_window(shape: &[&str], grace_ms: i64) -> Option<Window> {
    Some(match *shape {
        ["time", size, "advance", advance] => {
            Window::Time { size_ms: duration::read(size)?, advance_ms: duration::read(advance)?, grace_ms }
        }
        ["sliding", difference] => Window::Sliding { difference_ms: duration::read(difference)?, grace_ms },
        ["session", gap] => Window::Session { gap_ms: duration::read(gap)?, grace_ms },
        ["join", "before", before, "after", after] => {
            Window::Join { before_ms: duration::read(before)?, after_ms: duration::read(after)?, grace_ms }
        }
        _ => return None,
    })
}

fn spell_route(route: Route) -> String {
    let Route { fewest_key_changes: fewest, most_key_changes: most, key_changers, aggregations } = route;
    let words = [
        (fewest != most).then(|| format!(" key-changes {fewest}..{most}")),
        (fewest == most && most > 0).then(|| format!(" key-changes {most}")),
        (key_changers != most).then(|| format!(" by {key_changers}")),
        (aggregations > 0).then(|| format!(" aggregations {aggregations}")),
    ];
    words.into_iter().flatten().collect()
}

fn read_route(words: &[&str]) -> Option<Route> {
    let mut route = Route::default();
    for pair in words.chunks(2) {
        match *pair {
            ["key-changes", range] => {
                let (fewest, most) = range.split_once("..").unwrap_or((range, range));
                (route.fewest_key_changes, route.most_key_changes) = (fewest.parse().ok()?, most.parse().ok()?);
                route.key_changers = route.most_key_changes;
            }
            ["by", count] => route.key_changers = count.parse().ok()?,
            ["aggregations", count] => route.aggregations = count.parse().ok()?,
            _ => return None,
        }
    }
    Some(route)
}
