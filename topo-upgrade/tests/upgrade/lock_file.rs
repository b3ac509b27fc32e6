//! Reading and writing the lock file.

use std::fs;
use std::path::Path;

use topo_upgrade::{Layout, LockError, Recovered, check_lock, compare, is_lock, read_lock_file};

use super::{diff, layout, lock, plan, summary, with};

const PAGE: &str = include_str!("../../../docs/lock-format.md");

/// Each format with every kind of line of its layout. They must stay readable for good.
const FORMAT_1: &str = include_str!("format-1.lock");
const FORMAT_2: &str = include_str!("format-2.lock");

const EVERYTHING: &str = r#"
    #[application_id = "shop"]
    #[optimize(reuse_ktable_source_topics)]
    const T: Topology = {
        let orders = stream::<String, Json<Order>>("orders");
        let users = table::<String, String>("users", Materialized("users"));
        global_table::<String, f64>("rates", Materialized("rates"));
        orders.join(users, f).to("joined");
        orders.group_by_key().count().to_stream().to("b");
        orders.group_by_key().count().to_stream().to("a");
        orders.map(f).merge(orders).repartition(Repartitioned("mixed").partitions(4)).group_by_key()
            .windowed_by(TimeWindows("60m").advance("15m").grace("90s")).emit_strategy(OnWindowClose)
            .reduce(f, Materialized("hourly").retention("48h"))
            .suppress(Suppressed("final").until_window_closes());
        stream::<i64, i64>(Pattern("audit-\\d+ \"")).process(f, [key_value_store::<i64, [u8; 4]>("seen")])
            .to_table(Named("latest"), Materialized("latest").logging(false).in_memory());
    };"#;

const NEW_IN_FORMAT_2: &str = r#"
    let rows = table::<String, i64>("rows", Materialized("rows-v2").formerly("rows").migrate(|old: i32| old));
    rows.filter(f).group_by(|_, row| row, Grouped("by-row")).count(Materialized("counts")).to_stream().to("between");
    let between = stream::<i64, i64>("between").map_values(f);
    between.join(between, f, JoinWindows("1m"), StreamJoined("pairs").store_name("pairs"))
        .select_key(f).process_values(f, [key_value_store::<i64, i64>("loose")]);"#;

fn error(text: &str) -> LockError {
    Layout::from_lock(text).expect_err(text)
}

fn against_older(text: &str, source: &str) -> Vec<String> {
    let source = layout(source);
    summary(&compare(&Recovered::read(text).unwrap()[0].migrated(&source), &source))
}

#[test]
fn format_1_is_migrated_and_every_fact_in_it_is_compared() {
    assert!(error(FORMAT_1).help.starts_with("run `cargo topo lock`"));
    assert_eq!(against_older(FORMAT_1, EVERYTHING), [""; 0]);
    assert_eq!(against_older(FORMAT_1, &EVERYTHING.replace("60m", "30m")), ["window-changed hourly"]);
    assert_eq!(against_older(FORMAT_1, &EVERYTHING.replace("[u8; 4]", "i32")), ["type-changed seen"]);
    let rekeyed = EVERYTHING.replace("orders.map(f)", "orders.map(f).select_key(f)");
    assert!(against_older(FORMAT_1, &rekeyed).contains(&"key-changed hourly".to_owned()));
}

#[test]
fn format_1_shows_whether_a_self_join_had_one_store() {
    let join = r#"let s = stream("in"); s.join(s, _, JoinWindows("5m"), StreamJoined("j").store_name("j"));"#;
    let (two, one) = (with("", join), with("#[optimize(single_store_self_join)]", join));
    let older = |source: &str| {
        let text = lock(source);
        let is_old = |line: &&str| !["joins-with", "readers", "topo-lock", "#"].iter().any(|new| line.contains(new));
        format!("topo-lock 1\n{}", text.lines().filter(is_old).collect::<Vec<_>>().join("\n"))
    };
    for (old, new) in [(&one, &one), (&two, &two), (&one, &two), (&two, &one)] {
        assert_eq!(against_older(&older(old), new), summary(&diff(old, new)));
    }
}

#[test]
fn format_2_is_migrated() {
    assert_eq!(error(FORMAT_2).message, "the lock file has the older format 2");
    assert_eq!(against_older(FORMAT_2, NEW_IN_FORMAT_2), [""; 0]);
    let unfiltered = NEW_IN_FORMAT_2.replace("rows.filter(f)", "rows");
    assert_eq!(against_older(FORMAT_2, &unfiltered), ["table-input-changed counts"]);
    assert_eq!(lock(NEW_IN_FORMAT_2), FORMAT_2.replace('\r', "").replace("topo-lock 2", "topo-lock 3"));
}

#[test]
fn the_documented_example_is_what_is_written() {
    let page = PAGE.replace('\r', "");
    let block = |fence: &str| page.split_once(fence).unwrap().1.split_once("```").unwrap().0.to_owned();
    let source = block("```rust\n");
    let source = source.split_once("topology! {").unwrap().1.trim_end().strip_suffix('}').unwrap();
    assert_eq!(lock(source), block("```text\n"));
}

#[test]
fn line_ends_a_byte_order_mark_and_comments_do_not_matter() {
    let proper = lock(EVERYTHING);
    let text = format!("\u{feff}{}", proper.replace("\nend\n", "\n\n # a note\nend").replace('\n', " \r\n\t"));
    assert!(is_lock(&text));
    assert_eq!(Layout::from_lock(&text).unwrap().to_lock(), Some(proper));
    assert!(!is_lock("Topologies:\n") && !is_lock("// topo-lock 1\n") && !is_lock(""));
}

#[test]
fn every_truncation_is_refused() {
    let text = lock(EVERYTHING);
    for length in 0..text.trim_end().len() {
        assert!(error(&text[..length]).message.contains("damaged"), "{length}");
    }
}

#[test]
fn no_lost_or_repeated_line_goes_unseen() {
    // A `rolling` edit may add these.
    const COUNTS_OF_OPERATORS: [&str; 3] = ["readers", "upstream", "downstream"];
    let (text, current) = (lock(EVERYTHING), layout(EVERYTHING));
    let lines: Vec<&str> = text.lines().collect();
    for index in (1..lines.len()).filter(|&index| !lines[index].is_empty()) {
        let repeated = [&lines[..=index], &lines[index..]].concat().join("\n");
        assert!(Layout::from_lock(&repeated).is_err(), "repeated {}", lines[index]);
        let lost = Layout::from_lock(&[&lines[..index], &lines[index + 1..]].concat().join("\n"));
        if COUNTS_OF_OPERATORS.iter().any(|word| lines[index].trim().starts_with(word)) {
            continue;
        }
        let unseen = lost.is_ok_and(|lost| compare(&lost, &current).findings.is_empty());
        assert!(!unseen, "lost {}", lines[index]);
    }
}

#[test]
fn errors_give_the_line_and_the_remedy() {
    let text = lock(r#"table("in", Materialized("t"));"#);
    let conflicted = text.replace("  store t\n", "<<<<<<< HEAD\n  store t\n=======\n  store u\n>>>>>>> main\n");
    assert!(is_lock(&conflicted));
    assert_eq!(error(&conflicted).to_string(), "line 6: the lock file has a merge conflict");

    let newer = error("topo-lock 4\nanything at all");
    assert_eq!(newer.to_string(), "line 1: the lock file has the newer format 4; this release reads up to format 3");
    assert!(newer.help.starts_with("update"));

    let unknown = error(&text.replace("key-value", "heap")).to_string();
    assert_eq!(unknown, "line 8: the lock file is damaged: `kind heap` does not belong here");
    let missing = error(&text.replace("    kind key-value\n", "")).to_string();
    assert_eq!(missing, "line 8: the lock file is damaged: expected a line like `kind key-value`");
}

#[test]
fn the_command_accepts_every_name_and_quotes_patterns() {
    let source = |value, name| {
        let statements = format!(r#"stream::<i32, {value}>(Pattern("it's.*")).to_table(Materialized("{name}"));"#);
        with(r#"#[lock = "t.lock"]"#, &statements)
    };
    let (program, plan) = plan(&source("i64", "new"));
    let errors = check_lock(&program, &plan, Ok(lock(&source("i32", "old")))).errors;
    assert_eq!(errors.len(), 2);
    for error in errors {
        assert_eq!(
            error.helps[1],
            r#"if the change is meant, run `cargo topo lock --accept "it's.*:type-changed" --accept old:store-renamed`"#
        );
    }
}

#[test]
fn a_layout_beyond_the_limit_is_refused_and_one_within_it_is_read() {
    let with_sources = |count: usize| {
        let sources: String = (0..count).map(|index| format!("  source topic t{index:06}\n")).collect();
        format!("topo-lock 3\nsub-topology 0\n{sources}end\n")
    };
    assert!(Layout::from_lock(&with_sources(49_997)).is_ok());
    let too_long = with_sources(49_998);
    assert_eq!(error(&too_long).to_string(), "line 50001: the layout in a lock file has at most 50000 lines");
    assert_eq!(Recovered::read(&too_long).err(), Some(error(&too_long)));

    let literals = "  literals a\n".repeat(60_000);
    assert!(Layout::from_lock(&with_sources(1).replace("end", &format!("formats\nsamples\n{literals}end"))).is_ok());
}

#[test]
fn a_file_beyond_the_limit_is_refused_unread() {
    let (program, plan) = plan(&with(r#"#[lock = "large.lock"]"#, r#"stream("in").to("out");"#));
    let (text, path) = (lock(r#"stream("in").to("out");"#), Path::new(env!("CARGO_TARGET_TMPDIR")).join("large.lock"));
    let padded = |bytes: usize| format!("{text}#{}", "x".repeat(bytes - text.len() - 1));
    let errors = |bytes| {
        fs::write(&path, padded(bytes)).unwrap();
        Vec::from_iter(check_lock(&program, &plan, read_lock_file(&path)).errors.into_iter().map(|error| error.message))
    };
    assert_eq!(errors(32 << 20), [""; 0]);
    assert_eq!(errors((32 << 20) + 1), ["`large.lock`: a lock file has at most 32 MiB"]);
    assert_eq!(Layout::from_lock(&padded((32 << 20) + 1)).unwrap_err().message, "a lock file has at most 32 MiB");
    fs::remove_file(path).unwrap();
}
