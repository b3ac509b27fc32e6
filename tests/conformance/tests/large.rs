//! Very long and very branched topologies go through the real macro.

/// Multiplies the middle of a const by ten for each `x`.
macro_rules! tenfold {
    ($name:ident [$($start:tt)*] [$($middle:tt)*] [$($end:tt)*]) => {
        topo::topology! { const $name: Description = { $($start)* $($middle)* $($end)* }; }
    };
    ($name:ident $start:tt [$($m:tt)*] $end:tt x $($more:tt)*) => {
        tenfold!($name $start [$($m)* $($m)* $($m)* $($m)* $($m)* $($m)* $($m)* $($m)* $($m)* $($m)*] $end $($more)*);
    };
}

tenfold!(CHAIN [stream("in")] [.filter(_).map_values(_)] [.group_by_key().count();] x x x);

tenfold!(DIAMONDS [let all = stream("in");] [
    let all = all.filter(_).merge(all.filter_not(_));
    let all = all.filter(_).merge(all.peek(_));
    let all = all.peek(_).merge(all.filter(_));
    let all = all.map_values(_).merge(all.filter(_));
    let all = all.filter(_).merge(all.map_values(_));
    let all = all.map(_).merge(all.flat_map_values(_));
] [all.group_by_key().count();] x);

#[test]
fn a_chain_of_two_thousand_calls_is_named_to_its_end() {
    assert_eq!(CHAIN.nodes().len(), 2_002);
    assert_eq!(CHAIN.stores()[0].name(), "KSTREAM-AGGREGATE-STATE-STORE-0000002001");
    assert_eq!(CHAIN.node("KSTREAM-AGGREGATE-0000002002").predecessors(), ["KSTREAM-MAPVALUES-0000002000"]);
}

#[test]
fn sixty_diamonds_are_named_without_walking_their_paths() {
    assert_eq!(DIAMONDS.nodes().iter().filter(|node| node.predecessors().len() == 2).count(), 60);
    assert_eq!(DIAMONDS.stores()[0].name(), "KSTREAM-AGGREGATE-STATE-STORE-0000000181");
    assert_eq!(DIAMONDS.sub_topologies().len(), 2);
}
