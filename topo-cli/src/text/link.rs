//! Turns a listing into a graph, and refuses one that contradicts itself.

use std::collections::{HashMap, HashSet};

use topo_core::graph::{Body, Graph, Name, Node, NodeId, Store, StoreId, SubTopology, sort_by_edges};

use super::edges::{self, Neighbours};
use super::item::{Arrow, ByArrow, EXTRACTOR, Heading, HeadingKind};
use super::listing::{ListedNode, Listing};
use super::{Error, guess};

pub(super) fn graph(listing: &Listing<'_>) -> Result<Graph, Error> {
    match &listing.error {
        Some(error) => Err(error.clone()),
        None => link(listing).map_err(|error| listing.unfinished_line.map_or(error, Error::not_whole)),
    }
}

fn link(listing: &Listing<'_>) -> Result<Graph, Error> {
    let entries = &listing.entries;
    let neighbours = edges::resolve(entries)?;
    check_both_ends(entries, &neighbours)?;
    let order = sort(entries, &neighbours)?;
    let mut ids = vec![0; order.len()];
    order.iter().enumerate().for_each(|(id, &entry)| ids[entry] = id);

    let sections = listing.sections.iter();
    let sub_topologies = sections.map(|(&id, section)| SubTopology { id, global: section.global, nodes: Vec::new() });
    let mut graph = Graph { sub_topologies: sub_topologies.collect(), ..Graph::default() };
    entries.iter().zip(&ids).for_each(|(entry, &id)| graph.sub_topologies[entry.section].nodes.push(NodeId(id)));
    if let Some(SubTopology { id, .. }) = graph.sub_topologies.iter().find(|section| section.nodes.is_empty()) {
        return Err(Error::incomplete(listing.sections[id].line, format_args!("sub-topology {id} has no nodes")));
    }

    let mut stores = Stores::default();
    for &index in &order {
        let entry = &entries[index];
        let [successors, predecessors] =
            neighbours[index].each_ref().map(|list| list.entries.iter().map(|&at| NodeId(ids[at])).collect());
        graph.nodes.push(Node {
            name: guess::node_name(entry.heading.name),
            body: body(entry, listing.sections[&entry.section].global, &mut stores)?,
            sub_topology: entry.section,
            predecessors,
            successors,
            role: None,
        });
    }
    graph.stores = stores.list;
    check_sections(entries, &neighbours, |index| graph.nodes[ids[index]].body.stores())?;
    guess::persistent_names(&mut graph)
        .map_err(|(node, symptom)| Error::incomplete(entries[order[node]].line, symptom))?;
    Ok(graph)
}

fn check_both_ends(entries: &[ListedNode<'_>], neighbours: &[ByArrow<Neighbours>]) -> Result<(), Error> {
    let edges = |arrow: Arrow| {
        let lists = neighbours.iter().enumerate();
        lists.flat_map(move |(index, lists)| lists[arrow as usize].entries.iter().map(move |&other| (index, other)))
    };
    for arrow in Arrow::BOTH {
        let answers: HashSet<_> = edges(arrow.opposite()).collect();
        for (index, other) in edges(arrow) {
            let answered = answers.contains(&(other, index));
            let line = neighbours[other][arrow.opposite() as usize].line;
            let (entry, other) = (&entries[index], &entries[other]);
            let (name, other_name) = (entry.heading.name, other.heading.name);
            if !answered {
                let (there, back) = (arrow.symbol(), arrow.opposite().symbol());
                let symptom = format_args!("`{name}` has `{there} {other_name}`, but `{back} {name}` is missing here");
                return Err(Error::incomplete(line, symptom));
            }
            if entry.section != other.section {
                let message = format!("`{name}` is connected to `{other_name}`, which is in another sub-topology");
                return Err(Error::new(entry.line, message));
            }
        }
    }
    Ok(())
}

/// Finds a lost `Sub-topology:` line: a gap in the text that no edge and no shared store crosses.
fn check_sections<'a>(
    entries: &[ListedNode<'_>],
    neighbours: &[ByArrow<Neighbours>],
    stores: impl Fn(usize) -> &'a [StoreId],
) -> Result<(), Error> {
    let uses = (0..entries.len()).flat_map(|index| stores(index).iter().map(move |&store| (store, index)));
    let last_user: HashMap<_, _> = uses.collect();
    let mut reach = 0;
    for (index, (entry, next)) in entries.iter().zip(entries.iter().skip(1)).enumerate() {
        let sharers = stores(index).iter().map(|store| &last_user[store]);
        let [successors, predecessors] = &neighbours[index];
        let connected = successors.entries.iter().chain(&predecessors.entries).chain(sharers);
        reach = connected.copied().fold(reach, usize::max);
        if reach <= index && next.section == entry.section && next.line > successors.line.max(predecessors.line) + 1 {
            let symptom = format_args!("`{}` is not connected to the sub-topology above it", next.heading.name);
            return Err(Error::incomplete(next.line, symptom));
        }
    }
    Ok(())
}

/// The printed order, but with each entry after its predecessors.
fn sort(entries: &[ListedNode<'_>], neighbours: &[ByArrow<Neighbours>]) -> Result<Vec<usize>, Error> {
    let lists = neighbours.iter().enumerate();
    let edges = lists.flat_map(|(index, [successors, _])| successors.entries.iter().map(move |&next| (index, next)));
    let (order, is_stuck) = sort_by_edges(entries.len(), edges, |index| index);
    match entries.iter().zip(is_stuck).find(|(_, is_stuck)| *is_stuck) {
        Some((entry, _)) => Err(Error::new(entry.line, format!("`{}` is in or after a cycle", entry.heading.name))),
        None => Ok(order),
    }
}

#[derive(Default)]
struct Stores<'a> {
    list: Vec<Store>,
    ids: HashMap<&'a str, StoreId>,
}

impl<'a> Stores<'a> {
    fn id(&mut self, name: &'a str) -> StoreId {
        *self.ids.entry(name).or_insert_with(|| {
            self.list.push(Store::new(Name::explicit(name)));
            StoreId(self.list.len() - 1)
        })
    }
}

fn body<'a>(entry: &ListedNode<'a>, global: bool, stores: &mut Stores<'a>) -> Result<Body, Error> {
    let Heading { kind, name, label, detail, one_line, .. } = entry.heading;
    let bracketed = detail.trim().strip_prefix('[').and_then(|list| list.strip_suffix(']'));
    let split = |list: &'a str| list.split(',').map(str::trim).filter(|name| !name.is_empty());
    Ok(match kind {
        HeadingKind::Source => {
            // Older releases print topics without brackets: in their one-line layout, and for global stores.
            let bare = (global || one_line && !detail.contains(['*', '+', '?', '|', '(', '{', '$'])).then_some(detail);
            match bracketed.or(bare).filter(|list| is_topic_list(list)) {
                Some(list) => Body::Source { topics: split(list).map(str::to_owned).collect() },
                None => Body::PatternSource { pattern: detail.to_owned() },
            }
        }
        HeadingKind::Processor => {
            let list =
                bracketed.ok_or_else(|| Error::new(entry.line, format!("the stores of `{name}` are no list")))?;
            Body::Processor { stores: split(list).map(|store| stores.id(store)).collect() }
        }
        HeadingKind::Sink if label == EXTRACTOR => Body::DynamicSink { extractor: detail.to_owned() },
        HeadingKind::Sink => Body::Sink { topic: detail.trim().to_owned() },
    })
}

/// Tells `[a, b]` from a pattern such as `[a-z]+-[0-9]`.
fn is_topic_list(list: &str) -> bool {
    !list.trim().is_empty() && !list.contains(['[', ']', '\\', '^'])
}
