//! What an editor says beyond the summaries that `topo_core::operators` declares.

use topo_core::operators::{Makes, Signature};
use topo_core::program::{Aggregation, Operator};

pub const EMITS: [(&str, &str); 2] = [
    ("OnWindowUpdate", "Emits a window's result each time that it changes. This is the default."),
    ("OnWindowClose", "Emits a window's result once, when its grace is over."),
];

pub const SETTING: &str = "A duration that `setting(name, value)` of a `Config` or a driver can change.\n\n\
                           `Setting(\"window\", \"1h\")`";

pub fn operator(signature: &Signature) -> &'static str {
    use Aggregation::{Aggregate as Fold, Count, Reduce};
    use Operator::{Aggregate, TableAggregate};
    match signature.operator {
        _ if signature.name.starts_with("try_") => {
            "As the operator without `try_`, for an `f` that returns a `Result`."
        }
        Aggregate(Count) | TableAggregate(Count) => "Counts the records of each group, as an `i64`.",
        Aggregate(Reduce) => "Folds the values of each group with `f(aggregate, value)`.",
        Aggregate(Fold) => "Folds each group with `f(&key, &value, aggregate)`, from `init()`. `merge` joins sessions.",
        TableAggregate(Reduce) => {
            "Folds each group. A changed row is taken out with `subtract`, and put in with `add`."
        }
        TableAggregate(Fold) => {
            "Folds each group from `init()`, with `subtract` for an old row and `add` for a new one."
        }
        other => other.summary(),
    }
}

pub fn class(makes: Makes) -> &'static str {
    match makes {
        Makes::Naming(class) => class.summary(),
        Makes::Window(class) => class.summary(),
        Makes::Pattern => "Subscribes to each topic whose whole name matches, in Java's syntax.",
    }
}
