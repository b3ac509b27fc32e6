//! Following the advice of each rule ends at a verdict that loses nothing, or at a plain statement of what is lost.

use topo_upgrade::{Finding, Rule, Verdict};

use super::{diff, plan};

/// The source after doing what `finding` says beside undoing the edit, unless that is only to deploy or to accept.
fn follow(finding: &Finding, source: &str) -> Option<String> {
    let Finding { advice, subject, .. } = finding;
    let code = |start: &str| advice.split('`').find(|code| code.starts_with(start));
    let own = format!(r#"Materialized("{subject}")"#);
    if advice.contains("a new name with no `.formerly`") && source.contains(&format!("\"{subject}\"")) {
        let source = source.replace(&format!(".formerly(\"{subject}\")"), "");
        Some(
            source
                .replace(&own, r#"Materialized("fresh")"#)
                .replace(&format!("_store(\"{subject}\""), "_store(\"fresh\""),
        )
    } else if let Some(class) = code("Materialized(\"new-name\")") {
        let calls = plan(source).0.calls;
        let earlier = calls[..finding.call?.0].iter().filter(|call| call.method == "count").count();
        let start = source.match_indices(".count(").nth(earlier)?.0 + ".count(".len();
        Some([&source[..start], class, &source[start..]].concat())
    } else if let Some(option) = code(".formerly(") {
        let end = source.rfind("Materialized(\"").and_then(|start| Some(start + source[start..].find(')')? + 1))?;
        Some([&source[..end], option, &source[end..]].concat())
    } else if advice.starts_with("give that table") {
        Some(source.replace(r#"Materialized("t")"#, r#"Materialized("t").backfill()"#))
    } else if advice.starts_with("give it another name") {
        Some(source.replace(&own, r#"Materialized("fresh")"#))
    } else if advice.starts_with("give the added store a name") {
        let (before, after) = source.rsplit_once(".count()")?;
        Some(format!(r#"{before}.count(Materialized("added")){after}"#))
    } else if advice.contains("give `.formerly` the exact name") {
        Some(source.replace(r#".formerly("total")"#, r#".formerly("totals")"#))
    } else {
        None
    }
}

/// Returns the findings that are left to accept.
#[track_caller]
fn walk(old: &str, new: &str) -> Vec<Finding> {
    let (mut source, mut seen) = (new.to_owned(), Vec::new());
    loop {
        assert!(!seen.contains(&source), "the advice goes in a circle: {seen:#?}");
        let mut findings = diff(old, &source).findings;
        findings.retain(|finding| finding.verdict > Verdict::Drain);
        let next = findings.iter().find_map(|finding| follow(finding, &source)).filter(|next| *next != source);
        let Some(next) = next else { return findings };
        seen.push(std::mem::replace(&mut source, next));
    }
}

#[test]
fn the_advice_of_each_rule_comes_to_an_end() {
    for rule in Rule::ALL.iter().filter(|rule| !rule.needs_build()) {
        let (old, new) = rule.example();
        let mut left = walk(old, new);
        // Where its advice is to undo the edit, that also ends what else the edit has caused.
        if left.iter().any(|finding| finding.rule == *rule) {
            left.retain(|finding| finding.rule == *rule);
        }
        for Finding { advice, cost, .. } in left {
            let is_final = ["--accept", "accept it", "keep ", "leave ", "undo "].iter().any(|way| advice.contains(way));
            assert!(is_final && !cost.is_empty(), "{}: {advice}", rule.id());
        }
    }
}

#[test]
fn a_new_name_alone_loses_nothing_in_the_end() {
    let count = |name: &str| format!(r#"stream("in").group_by_key().count(Materialized("{name}"));"#);
    assert_eq!(walk(&count("a"), &count("b")), []);
    let (old, new) = Rule::StoreRenamed.example();
    assert_eq!(walk(old, new), []);
}

#[test]
fn without_a_backfill_a_new_window_or_key_ends_at_the_loss_of_the_old_store() {
    let count = |calls: &str| format!(r#"stream("in"){calls}.count(Materialized("counts"));"#);
    let window = |size: &str| count(&format!(r#".group_by_key().windowed_by(TimeWindows("{size}"))"#));
    for (old, new) in
        [(window("5m"), window("10m")), (count(".group_by_key()"), count(r#".group_by(_, Grouped("g"))"#))]
    {
        let [Finding { subject, cost, advice, .. }] = &walk(&old, &new)[..] else { panic!("{:#?}", walk(&old, &new)) };
        assert_eq!(subject, "counts");
        assert!(cost.contains("its state stays behind") && !advice.contains(".formerly"), "{advice}");
    }
}
