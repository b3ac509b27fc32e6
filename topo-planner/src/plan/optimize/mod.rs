//! Rewires the steps: one source for each subscription, then the optimizations that the const asks for.

mod repartitions;

use std::collections::HashMap;

use topo_core::graph::{Changelog, Part, Role};
use topo_core::program::Optimizations;

use super::draft::{Draft, DraftNode, StepId, StepKind, Upstream};
use super::errors::Errors;

pub(super) fn optimize(draft: &mut Draft, chosen: Optimizations, errors: &mut Errors<'_>) {
    // What each repartition can be moved up to is decided on the graph as it was written.
    let candidates = chosen.merge_repartition_topics.then(|| repartitions::by_key_change(draft));
    share_sources(draft);
    if chosen.reuse_ktable_source_topics {
        reuse_source_topics(draft);
    }
    if let Some(candidates) = candidates {
        repartitions::merge(draft, candidates, errors);
    }
    if chosen.single_store_self_join {
        StepId::all(draft.steps.len()).for_each(|step| use_one_store_for_self_join(draft, step));
    }
}

fn share_sources(draft: &mut Draft) {
    let sources = StepId::all(draft.steps.len()).filter(|&step| draft.steps[step].kind == StepKind::StreamSource);
    let steps: HashMap<_, _> = sources.map(|step| (draft.steps[step].call(), step)).collect();
    for (repeat, first) in draft.plan.shared_sources.clone() {
        draft.remove(steps[&repeat], &[steps[&first]]);
    }
}

/// Even a store whose logging is off is then restored from its topic.
fn reuse_source_topics(draft: &mut Draft) {
    for step in draft.steps.iter().filter(|step| step.kind == StepKind::TableSource) {
        for &store in step.exit().body.stores() {
            draft.stores[store].changelog = Changelog::Source(step.nodes[0].body.topics()[0].clone());
        }
    }
}

/// A stream that is joined with itself keeps one window store. Kafka does so for left and outer joins too.
fn use_one_store_for_self_join(draft: &mut Draft, join: StepId) {
    let step = &draft.steps[join];
    let (StepKind::JoinsStreams { this_window: this, other_window: other }, &[_]) = (step.kind, &step.parents[..])
    else {
        return;
    };
    let node = DraftNode {
        name: step.exit().name.clone(),
        body: draft.steps[this].exit().body.clone(),
        role: Role { call: step.call(), part: Part::SelfJoin },
        upstream: Upstream::Step(this),
    };
    draft.steps[join].nodes = vec![node];
    draft.remove(other, &[]);
}
