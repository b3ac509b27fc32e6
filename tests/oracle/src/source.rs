//! A program as the text of a `topology!`.

use crate::program::{
    Derive, Fold, HISTORY_MS, Join, Operator, Program, Shape, Stateless, Step, Store, Window, takes_partition_time,
};

pub fn source(program: &Program) -> String {
    let steps = program.steps.iter().enumerate().map(|(index, step)| statement(index, step));
    let outputs = program.outputs.iter().map(|&index| match program.steps[index].shape {
        Shape::Stream => format!("v{index}.select_key(label).to(\"out{index}\");"),
        Shape::Table { .. } => format!("v{index}.to_stream(label).to(\"out{index}\");"),
    });
    let body: String = steps.chain(outputs).map(|statement| format!("    {statement}\n")).collect();
    let body = if program.steps.len().is_multiple_of(2) { with_settings(&body) } else { body };
    let optimize = if program.optimizes { "#[optimize(single_store_self_join)]" } else { "" };
    format!("topo::topology! {{ {optimize} const PROGRAM: Topology = {{\n{body}}}; }}")
}

/// Makes each duration a setting that is named after the value to give it, and whose default is far from that.
fn with_settings(body: &str) -> String {
    let piece = |(index, text): (usize, &str)| match text.strip_suffix("ms").map(str::parse::<i64>) {
        _ if index.is_multiple_of(2) => text.to_owned(),
        Some(Ok(_)) => format!("Setting({text:?}, \"1h\")"),
        _ => format!("{text:?}"),
    };
    body.split('"').enumerate().map(piece).collect()
}

fn join(kind: Join) -> (&'static str, &'static str) {
    match kind {
        Join::Inner => ("join", "pair"),
        Join::Left => ("left_join", "pair_left"),
        Join::Outer => ("outer_join", "pair_outer"),
    }
}

/// It panics if the left value is poison.
fn failing_joiner(kind: Join) -> String {
    let left = if let Join::Outer = kind { "left.map(|left| sound(key, left))" } else { "sound(key, left)" };
    format!("|key, left, right| {}({left}, right)", join(kind).1)
}

fn statement(index: usize, step: &Step) -> String {
    let store = match step.store {
        Store::Unnamed => String::new(),
        Store::Named => format!("Materialized(\"s{index}\")"),
        Store::Uncached => format!("Materialized(\"s{index}\").caching(false)"),
        Store::InMemory => format!("Materialized(\"s{index}\").in_memory()"),
    };
    let topic = format!("::<i64, i64>(\"in{index}\"");
    let mut before = String::new();
    let chain = match step.operator {
        Operator::Stream if takes_partition_time(index) => {
            format!("stream{topic}, Consumed().timestamp_with_partition_time(never_earlier))")
        }
        Operator::Stream => format!("stream{topic})"),
        Operator::Table { versioned: false } => format!("table{topic}, {store})"),
        Operator::Table { versioned: true } => {
            format!("table{topic}, Materialized(\"s{index}\").versioned(\"{HISTORY_MS}ms\"))")
        }
        Operator::Stateless(input, Stateless::Split) => {
            before = format!("let [kept, rest] = v{input}.split().branch(keep).default_branch(); ");
            "kept.map_values(bump).merge(rest)".to_owned()
        }
        Operator::Stateless(input, operator) => format!("v{input}.{}", stateless(operator)),
        Operator::Merge(left, right) => format!("v{left}.merge(v{right})"),
        Operator::StreamJoin { left, right, kind, before_ms, after_ms, grace_ms } => {
            let (method, joiner) = (join(kind).0, failing_joiner(kind));
            let windows = format!("JoinWindows(\"{before_ms}ms\").after(\"{after_ms}ms\").grace(\"{grace_ms}ms\")");
            format!("v{left}.{method}(v{right}, {joiner}, {windows})")
        }
        Operator::StreamTableJoin { stream, table, kind, grace_ms } => {
            let grace = grace_ms.map(|grace_ms| format!("Joined().grace(\"{grace_ms}ms\")")).unwrap_or_default();
            format!("v{stream}.{}(v{table}, {}, {grace})", join(kind).0, failing_joiner(kind))
        }
        Operator::GlobalJoin { stream, kind } => {
            format!("v{stream}.{}(global_table{topic}), rekey, {})", join(kind).0, join(kind).1)
        }
        Operator::ToTable(input) => format!("v{input}.to_table({store})"),
        Operator::RunningSum(input) => {
            let options = format!("Materialized().caching({})", index.is_multiple_of(2));
            before = format!("let sums = key_value_store::<i64, i64>(\"sums{index}\", {options}); ");
            let processor = "|record, context| add_to(sums, record, context)";
            let placed = "repartition(Repartitioned().partitioner_or_default(odd_keys_first))";
            format!("v{input}.{placed}.process_values({processor}, [sums]).repartition().to_table({store})")
        }
        Operator::Aggregate { stream, fold, window, grace_ms, on_close } => {
            let merge = if let Some(Window::Session { .. }) = window { "merge," } else { "" };
            let (cogroup, fold) = match fold {
                Fold::Count => (String::new(), format!("count({store})")),
                Fold::Reduce => (String::new(), format!("reduce(plus, {store})")),
                Fold::Aggregate => (String::new(), format!("aggregate(initial, add_sound, {merge} {store})")),
                Fold::Cogroup(other) => (
                    format!(".cogroup(add_sound).cogroup(v{other}.group_by_key(Grouped(\"g{index}\")), add_twice)"),
                    format!("aggregate(initial, {merge} {store})"),
                ),
            };
            let window = window.map(|window| format!(".windowed_by({}.grace(\"{grace_ms}ms\"))", windows(window)));
            let emit = if on_close { ".emit_strategy(OnWindowClose)" } else { "" };
            format!("v{stream}.group_by_key(){cogroup}{}{emit}.{fold}", window.unwrap_or_default())
        }
        Operator::Derive(input, operator) => format!("v{input}.{}, {store})", derive(operator)),
        Operator::TableJoin { left, right, kind } => {
            format!("v{left}.{}(v{right}, {}, {store})", join(kind).0, join(kind).1)
        }
        Operator::ForeignKeyJoin { left, right, kind } => {
            // A left join would keep the result of the row before the poison.
            let value = if let Join::Inner = kind { "sound(key, value)" } else { "value" };
            format!(
                "v{left}.{}(v{right}, |key, value| foreign(*key, {value}), {}, {store})",
                join(kind).0,
                join(kind).1
            )
        }
        Operator::Regroup(input, fold) => {
            let fold = match fold {
                Fold::Count => "count(",
                Fold::Reduce => "reduce(plus, minus,",
                _ => "aggregate(|| 0, add, subtract,",
            };
            // A group that has lost all its rows keeps a total of zero.
            format!(
                "v{input}.group_by(|key, value| regroup(key, *sound(key, &value))).{fold} {store}).filter(has_rows)"
            )
        }
        Operator::Suppress { table, limit_ms: None } => {
            format!("v{table}.suppress(Suppressed().until_window_closes())")
        }
        Operator::Suppress { table, limit_ms: Some(ms) } => {
            format!("v{table}.suppress(Suppressed().until_time_limit(\"{ms}ms\"))")
        }
        Operator::FinalWindows(table) => format!("v{table}.to_stream(|window, _| window.key)"),
    };
    format!("{before}let v{index} = {chain};")
}

fn stateless(operator: Stateless) -> &'static str {
    match operator {
        Stateless::Filter => "filter(keep)",
        Stateless::FilterNot => "filter_not(reject)",
        Stateless::MapValues => "map_values(|key, value| bump(*sound(key, &value)))",
        Stateless::TryMapValues => "try_map_values(try_bump)",
        Stateless::ProcessValues => "process_values(|record, context| context.forward(record.map_value(bump)))",
        Stateless::FlatMapValues => "flat_map_values(twice)",
        Stateless::Peek | Stateless::Split => "peek(|_, _| ())",
        Stateless::Repartition => "repartition()",
        Stateless::SelectKey => "select_key(rekey)",
        Stateless::Map => "map(swap)",
        Stateless::FlatMap => "flat_map(spread)",
        Stateless::Process => "process(forward_swapped)",
    }
}

fn derive(operator: Derive) -> &'static str {
    match operator {
        Derive::Filter => "filter(keep",
        Derive::FilterNot => "filter_not(reject",
        Derive::MapValues => "map_values(bump",
        Derive::MapValuesToNull => "map_values(|key, value| keep(key, &value).then(|| bump(value))",
        Derive::TransformValues => "transform_values(|_, value, _| Ok(value.map(bump))",
    }
}

fn windows(window: Window) -> String {
    match window {
        Window::Time { size_ms, advance_ms } => format!("TimeWindows(\"{size_ms}ms\").advance(\"{advance_ms}ms\")"),
        Window::Sliding { difference_ms } => format!("SlidingWindows(\"{difference_ms}ms\")"),
        Window::Session { gap_ms } => format!("SessionWindows(\"{gap_ms}ms\")"),
    }
}
