//! Where one argument of a call ends.

use proc_macro2::{Delimiter, Group};
use topo_planner::syntax::split_arguments;

#[test]
fn commas_inside_an_argument_do_not_split_it() {
    for argument in [
        "|a, b| a || b",
        "move |a: Map<K, V>, _| a | b",
        "|| |a, b| a < b",
        "#[inline] async move |a, b| a",
        "|a, b| -> Result<A, fn(B) -> C> { a }",
        "HashMap::<K, Vec<V>>::new",
        "<Pair<A, B> as Default>::default",
        "|a, _| a as u32 <= 1",
        "|a, _| a as *const Result<u8, u8> != b",
        "|a, _| a << 2",
        "|a, _| a? < b",
        "|_, p| p.",
        "|_, p| p.get::<A, B>().",
    ] {
        let list = Group::new(Delimiter::Parenthesis, format!("{argument}, x > y, z,").parse().unwrap());
        assert_eq!(split_arguments(&list).len(), 3, "{argument}");
    }
}
