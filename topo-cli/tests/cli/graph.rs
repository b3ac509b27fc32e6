use std::path::Path;

use roxmltree::{Document, Node};

use crate::project::*;

const HOSTILE: &str = r#"</text><b>"x" & \N #quot; `y` %%{init}%% _z_ direction LR $$"#;

fn with_class<'a>(svg: &'a Document<'_>, class: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    svg.descendants()
        .filter(move |node| node.attribute("class").is_some_and(|all| all.split(' ').any(|one| one == class)))
}

/// The lines of text in each shape of a class.
fn shapes(svg: &str, class: &str) -> Vec<String> {
    let svg = Document::parse(svg).unwrap();
    let lines = |shape: Node<'_, '_>| {
        let texts = shape.parent().unwrap().children().filter(|node| node.has_tag_name("text"));
        texts.filter_map(|text| text.text()).collect::<Vec<_>>().join(" / ")
    };
    let mut shapes: Vec<String> = with_class(&svg, class).map(lines).collect();
    shapes.dedup();
    shapes
}

#[test]
fn the_picture_in_the_readme_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let read = |file: &str| std::fs::read_to_string(root.join(file)).unwrap().replace("\r\n", "\n");
    let drawn = Project::new(&read("examples/purchases.rs")).run("graph --format svg").exits(0).stdout;
    let command = "cargo run -p cargo-topo -- graph examples/purchases.rs --format svg > docs/purchases.svg";
    assert!(drawn == read("docs/purchases.svg"), "the picture is out of date; run `{command}`");
}

#[test]
fn each_format_has_topics_stores_and_generated_names() {
    let project = Project::new(&plain(r#"stream("in").group_by(_, Grouped("by-user")).count();"#));
    let mermaid = project.run("graph --format mermaid").exits(0).prints("subgraph s1 [\"Sub-topology 1\"]");
    let mermaid = mermaid.prints("n1([\"topic<br>in\"])").prints("  n1 --> n0\n").prints("  n7 -.- n8\n");
    mermaid.prints(&format!("n8[(\"key-value store, generated name<br>{STORE_2}\")]")).prints("class n8 generated");
    let dot = project.run("graph --format dot").exits(0).prints("subgraph cluster_1").prints("  n1 -> n0;\n");
    dot.prints(&format!(r#"n8 [label="key-value store, generated name\n{STORE_2}", shape=cylinder"#));
    let svg = project.run("graph --format svg").exits(0).stdout;
    assert_eq!(shapes(&svg, "generated"), [format!("key-value store, generated name / {STORE_2}")]);
    assert_eq!(shapes(&svg, "topic"), ["topic / in", "repartition topic / by-user-repartition"]);
}

#[test]
fn a_processor_shows_its_operator_and_its_window() {
    let project = Project::new(&plain(r#"stream("in").group_by(_).windowed_by(TimeWindows("5m")).count(Named("c"));"#));
    let processors = shapes(&project.run("graph --format svg").exits(0).stdout, "processor");
    assert_eq!(processors[0], "group_by / KSTREAM-KEY-SELECT-0000000001");
    assert!(processors[1].starts_with("repartition for count / "), "{processors:?}");
    assert_eq!(processors[2], "count / c / time 5m advance 5m grace 0s");
}

#[test]
fn a_part_is_drawn_by_sub_topology_or_around_a_store() {
    let steps = |names: &str| names.chars().map(|name| format!(r#".peek(_, Named("{name}"))"#)).collect::<String>();
    let project = Project::new(&plain(&format!(
        r#"let s = key_value_store("s");
        stream("in"){}.repartition(Repartitioned("r")){}.process(_, [s], Named("p")){}.to("out");"#,
        steps("a"),
        steps("bcd"),
        steps("efg"),
    )));
    let svg = |part: &str| project.run(&format!("graph --format svg {part}")).exits(0).stdout;
    let second = svg("--sub-topology 1");
    assert_eq!(shapes(&second, "topic"), ["repartition topic / r-repartition", "topic / out"]);
    assert!(second.contains("Sub-topology 1") && !second.contains("Sub-topology 0"));
    assert_eq!(svg("--sub-topology 0,1"), svg(""));
    assert_eq!(shapes(&svg("--store s"), "processor"), ["peek / c", "peek / d", "process / p", "peek / e", "peek / f"]);
    assert_eq!(shapes(&svg("--store s"), "store"), ["key-value store / s"]);
    project.run("graph --sub-topology 2").fails("there is no sub-topology 2");
    project.run("graph --store t").fails("there is no store called `t`");
}

#[test]
fn a_store_with_many_processors_is_named_in_each() {
    for (processors, lines, mentions) in [(8, 8, 0), (200, 0, 200)] {
        let chain = ".process(_, [s])".repeat(processors);
        let project = Project::new(&plain(&format!(r#"let s = key_value_store("s"); stream("in"){chain};"#)));
        let svg = project.run("graph --format svg").exits(0).stdout;
        assert_eq!(with_class(&Document::parse(&svg).unwrap(), "attachment").count(), lines);
        assert_eq!((svg.matches(">uses s<").count(), shapes(&svg, "store").len()), (mentions, 1));
    }
}

#[test]
fn a_picture_past_the_limits_is_refused_only_as_svg() {
    let sinks: String = (0..1000).map(|n| format!(r#"s.to("out-{n}");"#)).collect();
    let copies: String = (0..2501).map(|n| format!(r#"stream("in-{n}").to("out-{n}");"#)).collect();
    for (statements, reason) in [
        ("let t = s.filter(_);".to_owned() + &"let t = t.merge(s);".repeat(200), "paths meet again 200 times"),
        (sinks, "sub-topology 0 has 2002 nodes, stores and topics"),
        (copies, "the limit is 10000"),
    ] {
        let project = Project::new(&plain(&format!(r#"let s = stream("in"); {statements}"#)));
        project.run("graph --format svg").fails(reason).remarks("--sub-topology");
        project.run("graph --format dot").exits(0);
    }
}

#[test]
fn names_stay_text() {
    let project = Project::empty();
    let text = project.text_of(NAMED).replace("KSTREAM-SOURCE-0000000000", HOSTILE).replace("counts", "a\x07b");
    let svg = project.pipe("graph - --format svg", &text).exits(0).stdout;
    assert_eq!(shapes(&svg, "boundary"), [format!("source / {HOSTILE}")]);
    assert_eq!(shapes(&svg, "store"), [r"store / a\u{7}b"]);
    project.pipe("graph - --format dot", &text).prints(r#"\n</text><b>\"x\" &amp; \\N #quot; `y`"#);
    let entities = "#60;#47;text#62;#60;b#62;#34;x#34; #38; #92;N #35;quot#59; #96;y#96; \
                    #37;#37;#123;init#125;#37;#37; #95;z#95; direction#32;LR #36;#8288;#36;";
    project.pipe("graph -", &text).prints(&format!("[\"source<br>{entities}\"]"));
}

#[test]
fn against_marks_the_changes() {
    let project = Project::new(&plain(&COUNT.replace(".to(", ".peek(_, Named(\"log\")).to(")));
    project.commit().write("src/lib.rs", plain(SHIFTED));
    let svg = project.run("graph --against HEAD --format svg").exits(0).prints("T against HEAD: state-loss").stdout;
    assert_eq!(shapes(&svg, "added"), ["added filter / KSTREAM-FILTER-0000000001"]);
    assert_eq!(shapes(&svg, "removed"), ["removed peek / log"]);
    assert_eq!(
        shapes(&svg, "renamed"),
        [format!("renamed key-value store, generated name / {STORE_2} / was {STORE_1}")]
    );
    assert_eq!(with_class(&Document::parse(&svg).unwrap(), "gone").count(), 2);
    project.run("graph --against HEAD").prints("removed peek<br>log").prints("linkStyle");
    project.run("graph --against HEAD --format dot").prints(r"removed peek\nlog");
}

#[test]
fn against_takes_a_lock_file_and_a_const_that_is_gone() {
    let project = Project::new(&block(r#"#[lock = "t.lock"]"#, "T", NAMED));
    project.run("lock").exits(0);
    project.commit().write("src/lib.rs", plain(r#"stream("in");"#));
    assert_eq!(
        shapes(&project.run("graph --against t.lock --format svg").stdout, "removed"),
        ["removed store / counts"]
    );
    let answer =
        project.write("src/lib.rs", "").run("graph --against HEAD --format svg").prints("Removed sub-topology 0");
    assert_eq!(shapes(&answer.stdout, "removed").len(), 4);
}

#[test]
fn a_crowded_sub_topology_shows_its_topics_in_place_of_wires() {
    let teeth: String = (0..40).map(|n| format!(r#"let s = s.filter(_); s.to("out-{n}");"#)).collect();
    let project = Project::new(&plain(&format!(r#"let s = stream("in").repartition(Repartitioned("r")); {teeth}"#)));
    let topics = shapes(&project.run("graph --format svg").exits(0).stdout, "topic");
    assert_eq!(topics.iter().filter(|topic| topic.starts_with("topic / out-")).count(), 40);
    assert!(topics.contains(&"repartition topic / r-repartition".to_owned()));
    assert!(!project.run("graph --format svg").stdout.contains("to sub-topology"));
}

#[test]
fn nothing_overlaps_in_a_large_picture() {
    let part = |n| {
        format!(
            r#"let t = table("t{n}"); let s = stream("s{n}").map(_); s.join(t, _).to("s{}");
            s.left_join(stream("u{n}"), _, JoinWindows("1m")).group_by(_).count(); t.join(table("v{n}"), _, _);"#,
            (n + 3) % 11
        )
    };
    let project = Project::new(&plain(&(0..11).map(part).collect::<String>()));
    let text = project.run("graph --format svg").exits(0).stdout;
    let svg = Document::parse(&text).unwrap();
    let number = |node: Node<'_, '_>, name| node.attribute(name).unwrap().parse::<f64>().unwrap();
    let area = |node: Node<'_, '_>| {
        let shift = node.ancestors().find_map(|node| node.attribute("transform")).unwrap();
        let (x, y) = shift.trim_start_matches("translate(").trim_end_matches(')').split_once(' ').unwrap();
        let (x, y) = (x.parse::<f64>().unwrap() + number(node, "x"), y.parse::<f64>().unwrap() + number(node, "y"));
        [x, y, x + number(node, "width"), y + number(node, "height")]
    };
    let areas = |classes: &[&'static str]| {
        classes.iter().flat_map(|class| with_class(&svg, class)).map(area).collect::<Vec<_>>()
    };
    assert!(areas(&["processor", "boundary"]).len() >= 300);
    let (width, height) = (number(svg.root_element(), "width"), number(svg.root_element(), "height"));
    for areas in [areas(&["processor", "boundary", "topic"]), areas(&["panel", "topic"])] {
        for (index, one) in areas.iter().enumerate() {
            assert!(one[0] > 0.0 && one[1] > 0.0 && one[2] < width && one[3] < height, "{one:?} is off the page");
            let apart =
                |other: &[f64; 4]| one[2] < other[0] || other[2] < one[0] || one[3] < other[1] || other[3] < one[1];
            assert!(areas[..index].iter().all(apart), "{one:?} overlaps another");
        }
    }
}
