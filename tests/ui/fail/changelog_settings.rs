use topo::topology;

topology! {
    const MISSPELT: Description = {
        table("a", Materialized("a").changelog_setting("segment.bytes=1000000"));
        table("b", Materialized("b").changelog_setting("segment.bytes", 1000000));
    };

    const UNFIT: Description = {
        table("c", Materialized("c").changelog_setting("segment.ms", "1").changelog_setting("segment.ms", "2"));
        table("d", Materialized("d").logging(false).changelog_setting("segment.ms", "1"));
        global_table("e", Materialized("e").changelog_setting("segment.ms", "1"));
        global_store("f", "f", _, Materialized().caching(true));
    };
}

fn main() {}
