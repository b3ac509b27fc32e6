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
