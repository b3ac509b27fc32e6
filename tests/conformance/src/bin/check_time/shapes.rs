//! Topologies of a chosen size, for the benchmark. Each function returns the statements of one const.

/// The nodes in each part of a [`service`].
const PART: usize = 20;

/// What a large application looks like: many parts, each with a join, a repartition, a window and two stores.
pub fn service(nodes: usize) -> String {
    let part = |index| {
        format!(
            r#"let users = table("users-{index}", Materialized("users-{index}-store"));
            let orders = stream("orders-{index}").filter(_).map_values(_, Named("parse-{index}"));
            orders.filter_not(_).peek(_).to("refused-{index}");
            orders.left_join(users, _).flat_map_values(_).group_by(_).windowed_by(TimeWindows("5m")).count()
                .to_stream().map(_).filter(_).peek(_).to("totals-{index}");
            "#
        )
    };
    (0..nodes / PART).map(part).collect()
}

/// One chain.
pub fn plain(nodes: usize) -> String {
    format!(r#"stream("in"){}.to("out");"#, ".filter(_)".repeat(nodes - 2))
}

/// Each diamond has three nodes, and doubles the paths from the source to the sink.
pub fn diamonds(count: usize) -> String {
    let diamond = "let all = all.filter(_).merge(all.filter_not(_));\n";
    format!(r#"let all = stream("in"); {} all.to("out");"#, diamond.repeat(count))
}

/// A part of a [`service`] with its types and closures.
pub const PART_AS_FUNCTION: &str = r#"fn part(index: Name) {
    let users = table::<String, String>(concat!("users-", index), Materialized(concat!("users-store-", index)));
    let orders = stream::<String, String>(concat!("orders-", index))
        .filter(|_, text| !text.is_empty())
        .map_values(|text| text.len() as i64, Named(concat!("parse-", index)));
    orders.filter_not(|_, cents| *cents > 0).peek(|_, _| ()).to(concat!("refused-", index));
    orders.left_join(users, |cents, user| format!("{cents} {user:?}")).flat_map_values(|text| [text])
        .group_by(|_, text| text.clone()).windowed_by(TimeWindows("5m")).count().to_stream()
        .map(|window, count| (window.key, count)).filter(|_, count| *count > 1).peek(|_, _| ())
        .to(concat!("totals-", index));
}"#;

/// As [`service`], for a `Topology`.
pub fn typed_service(nodes: usize) -> String {
    let statements = PART_AS_FUNCTION.trim_start_matches("fn part(index: Name) {").trim_end_matches('}');
    (0..nodes / PART).map(|index| statements.replace("index", &index.to_string())).collect()
}

/// The same, from [`PART_AS_FUNCTION`].
pub fn calls_of_a_function(nodes: usize) -> String {
    (0..nodes / PART).map(|index| format!(r#"part("{index}");"#)).collect()
}

/// Each statement takes its types from the one before.
pub fn typed_chain(nodes: usize) -> String {
    let steps = "let all = all.filter(|_, n| *n > 0); let all = all.map_values(|n| n + 1);\n".repeat(nodes / 2 - 1);
    format!(r#"let all = stream::<String, i64>("in"); {steps} all.to("out");"#)
}
