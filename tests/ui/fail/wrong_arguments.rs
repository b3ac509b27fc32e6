use topo::topology;

topology! {
    const T: Description = {
        stream("a").filter();
        stream("b").filter(_, _);
        stream("c").filter(|_, value| value > 0);
        stream("d").filter(5);
        stream("e").join(stream("f"), _);
        stream("g").outer_join(table("h"), _);
        stream("i").merge(_);
        stream("j").join(stream("k"), _, TimeWindows("5m"));
        stream("l").group_by_key().windowed_by("5m");
        stream("m").group_by_key().windowed_by(SessionWindows("5m")).aggregate(_, _);
        stream("n").group_by_key().windowed_by(TimeWindows("5m")).emit_strategy(Final);
        table("o").suppress(Suppressed("quiet"));
        stream([]);
        stream::<String, i64>("p");
        stream("q").map::<String, i64>(_);
        stream("r").process(_, ["seen"]);
        stream("s").process(_, [stream("t")]);
    };
}

fn main() {}
