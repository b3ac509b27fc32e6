use topo::topology;

topology! {
    const T: Description = {
        stream("a").filter(_, Named.as("valid"));
        stream("b", Consumed.with(Serdes.String(), Serdes.Long()));
        stream("c").group_by_key().windowed_by(TimeWindows.ofSizeWithNoGrace(Duration.ofMinutes(5)));
        stream("d").group_by_key(Named("by-user"));
        stream("e").group_by_key().count("counts");
        stream("f").group_by_key().count(Materialised("counts"));
        stream("g").group_by_key().windowed_by(TimeWindows("5m"), Named("window"));
        stream("h").filter(_, Named("one"), Named("two"));
        stream("i").filter(_, Named("one", "two"));
        stream("j").filter(_, Pinned().store("s"));
    };
}

fn main() {}
