//! The checks that need the whole graph.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};

use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::graph::{Graph, Name, Owner, Part};
use topo_core::pattern::Pattern;
use topo_core::program::{CallId, Operator, Program};
use topo_core::rules::MAX_TOPIC_LENGTH;

use super::draft::Draft;
use super::errors::Errors;
use super::legality;

/// In an order that gives each call its most telling error.
pub(super) fn validate(program: &Program, draft: &Draft, graph: &Graph, errors: &mut Errors<'_>) {
    let stores = || graph.stores.iter().filter_map(|store| Some((&store.name, store.owner?.call)));
    let topics = || graph.internal_topics.iter().filter_map(|topic| Some((&topic.name, topic.owner?.call)));
    let nodes = graph.nodes.iter().filter_map(|node| Some((&node.name, node.role?.call)));

    for (name, call) in stores() {
        legality::check(&name.text, "store name", errors.place_of(call, &name.text), call, errors);
    }
    for (name, call) in topics() {
        check_topic(program, name, call, errors);
    }
    check_distinct("store", stores(), |name| name.to_owned(), errors);
    // Brokers refuse both, since the names of their metrics would collide.
    check_distinct("internal topic", topics(), |name| name.replace('.', "_"), errors);
    check_distinct("node", nodes, |name| name.to_owned(), errors);
    check_sources(program, graph, errors);
    check_declared_stores(program, graph, errors);
    check_pins(program, draft, errors);
}

fn check_topic(program: &Program, name: &Name, call: CallId, errors: &mut Errors<'_>) {
    let span = errors.place_of(call, &name.text);
    // The shortest application id has one character.
    let id = program.application_id.as_ref().map_or("a", |id| &id.value);
    let length = id.len() + 1 + name.text.len();
    if length > MAX_TOPIC_LENGTH {
        let message = match program.application_id {
            Some(_) => format!("the internal topic `{id}-{name}` has {length} characters"),
            None => format!("with any application id, the internal topic `{name}` has at least {length} characters"),
        };
        let error = Diagnostic::new(Rule::IllegalName, span, message);
        errors.add(call, error.note(format!("a broker refuses to create one of more than {MAX_TOPIC_LENGTH}")));
    }
    legality::check(&name.text, "topic name", span, call, errors);
}

fn check_distinct<'a>(
    noun: &str,
    names: impl Iterator<Item = (&'a Name, CallId)>,
    key: impl Fn(&str) -> String,
    errors: &mut Errors<'_>,
) {
    let mut taken = HashMap::new();
    for named in names {
        let earlier = match taken.entry(key(&named.0.text)) {
            Entry::Occupied(earlier) => *earlier.get(),
            Entry::Vacant(free) => {
                free.insert(named);
                continue;
            }
        };
        let mut pair = [earlier, named];
        // Blame the name that was written, and of two such the later.
        pair.sort_by_key(|&(name, call)| (name.is_explicit(), call));
        let [(other, other_call), (name, call)] = pair;
        let error = |message: String| Diagnostic::new(Rule::DuplicateName, errors.place_of(call, &name.text), message);
        let mut error = if name.text == other.text {
            error(format!("two {noun}s are called `{name}`"))
        } else {
            error(format!("the {noun}s `{name}` and `{other}` differ only in `.` and `_`"))
                .note("a broker refuses to create the second")
        };
        let is_declared = |call: CallId| errors.program.calls[call].arguments.store_name.is_some();
        if call != other_call && errors.program.calls[call].seems_written_with(&errors.program.calls[other_call]) {
            let help = "this call is inlined more than once, so make its name from a `Name` or the variable of a `for`";
            errors.add(call, error.help(help));
            continue;
        }
        if call == other_call && errors.program.calls[call].operator == Operator::CogroupAggregate {
            error = error.help(r#"name each grouping that changes the key: `Grouped("...")`"#);
        } else if noun == "store" && is_declared(call) != is_declared(other_call) {
            error = error
                .help("for a processor to read a table's store, remove the declaration and list the table: `[table]`")
                .help("for a store of its own, rename one of them");
        } else {
            error = error.help("rename one of them");
        }
        if call != other_call {
            let remark = if other.is_explicit() { "is also given here" } else { "is generated for this call" };
            error = error.related(errors.place_of(other_call, &other.text), format!("`{other}` {remark}"));
        }
        errors.add(call, error);
    }
}

/// Kafka tests each source against those built before it, and a pattern never against a global topic before it.
fn check_sources(program: &Program, graph: &Graph, errors: &mut Errors<'_>) {
    let mut topics: BTreeMap<&str, (CallId, bool)> = BTreeMap::new();
    let mut patterns: Vec<(Pattern, CallId)> = Vec::new();
    for node in graph.nodes.iter().filter(|node| node.body.is_source()) {
        let Some(role) = node.role else { continue };
        let global = graph.sub_topologies[node.sub_topology].global;
        for topic in node.body.topics() {
            let earlier = topics.insert(topic, (role.call, global)).map(|(call, _)| call);
            let earlier = earlier.or_else(|| Some(patterns.iter().find(|(pattern, _)| pattern.matches(topic))?.1));
            // Two repartitions through one topic are reported as a duplicate name.
            if let Some(earlier) =
                earlier.filter(|&earlier| role.part == Part::Source || program.calls[earlier].receiver.is_none())
            {
                overlap(topic, role.call, earlier, errors);
            }
        }
        let written = program.calls[role.call].arguments.pattern.as_ref();
        if let Some(Ok(pattern)) = written.map(|text| Pattern::new(&text.value)) {
            let matched = topics.iter().find(|(topic, (_, global))| !global && pattern.matches(topic));
            if let Some((topic, &(earlier, _))) = matched {
                overlap(topic, role.call, earlier, errors);
            }
            patterns.push((pattern, role.call));
        }
    }
}

fn overlap(topic: &str, call: CallId, earlier: CallId, errors: &mut Errors<'_>) {
    let calls = [call, earlier].map(|call| (call, &errors.program.calls[call]));
    let [place, earlier_place] = calls.map(|(id, call)| {
        call.arguments.pattern.as_ref().map_or_else(|| errors.place_of(id, topic), |pattern| pattern.span)
    });
    let help = if calls.iter().any(|(_, call)| call.arguments.pattern.is_some()) {
        "narrow the pattern, so that it does not match this topic"
    } else if calls.iter().any(|(_, call)| call.receiver.is_some()) {
        "rename the repartition topic: no source may have its name"
    } else {
        "read it once, bind that with `let`, and go on with `.merge(..)`, `.to_table()` or `.to_stream()`"
    };
    let error = Diagnostic::new(Rule::OverlappingSources, place, format!("two sources read the topic `{topic}`"));
    errors.add(call, error.help(help).related(earlier_place, format!("`{topic}` is also read here")));
}

fn check_declared_stores(program: &Program, graph: &Graph, errors: &mut Errors<'_>) {
    let used: HashSet<CallId> = graph.stores.iter().filter_map(|store| Some(store.owner?.call)).collect();
    for (id, call) in CallId::enumerate(&program.calls) {
        if let Some(name) = call.arguments.store_name.as_ref().filter(|_| !used.contains(&id)) {
            let error =
                Diagnostic::new(Rule::UnusedStore, name.span, format!("nothing uses the store {:?}", name.value))
                    .help("bind it with `let` and pass it to a processor, as in `.process(f, [store])`, or remove it");
            errors.add(id, error);
        }
    }
}

/// A pin may outlive the need for its store, or a merge of its topic. It is wrong only if the call has no such name.
fn check_pins(program: &Program, draft: &Draft, errors: &mut Errors<'_>) {
    let stores = draft.stores.iter().filter_map(|store| store.owner);
    let topics = draft.steps.iter().filter_map(|step| Some(step.topic.as_ref()?.owner));
    let owned: HashSet<_> = stores.chain(topics).map(|Owner { call, slot }| (call, slot)).collect();
    for (id, call) in CallId::enumerate(&program.calls) {
        let pins = call.arguments.pinned.iter().flat_map(|pinned| &pinned.options.pins);
        for (slot, name) in pins.filter(|(slot, _)| !owned.contains(&(id, *slot))) {
            let option = slot.option();
            let error =
                Diagnostic::new(Rule::UnusedPin, name.span, format!("this `{}` has no `{option}`", call.method))
                    .note(format!(
                        "nothing would be called {:?}, so what a deployment keeps there stays behind",
                        name.value
                    ))
                    .help(format!("remove `.{option}(..)`, or undo the edit that took it away"));
            errors.add(id, error);
        }
    }
}
