//! Rewires the steps: one source for each subscription, then the optimizations that the const asks for.

mod repartitions;

use super::draft::{Draft, Effect, Input, Piece, StepId};
use super::errors::Errors;
use crate::graph::{Changelog, Part, Role};
use crate::program::Optimizations;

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
        (0..draft.steps.len()).for_each(|step| halve_self_join(draft, step));
    }
}

fn share_sources(draft: &mut Draft) {
    let sources = (0..draft.steps.len()).filter(|&step| draft.steps[step].effect == Effect::StreamSource);
    let steps: std::collections::BTreeMap<_, _> = sources.map(|step| (draft.steps[step].call(), step)).collect();
    for (repeat, first) in draft.shared_sources.clone() {
        draft.remove(steps[&repeat], &[steps[&first]]);
    }
}

/// Even a store whose logging is off is then restored from its topic.
fn reuse_source_topics(draft: &mut Draft) {
    for step in draft.steps.iter().filter(|step| step.effect == Effect::TableSource) {
        for &store in step.exit().body.stores() {
            draft.stores[store].changelog = Changelog::Source(step.pieces[0].body.topics()[0].clone());
        }
    }
}

/// A stream that is joined with itself keeps one window store. Kafka does so for left and outer joins too.
fn halve_self_join(draft: &mut Draft, join: StepId) {
    let step = &draft.steps[join];
    let (Effect::JoinsStreams { windows: [this, other] }, &[_]) = (step.effect, &step.parents[..]) else { return };
    let piece = Piece {
        name: step.exit().name.clone(),
        body: draft.steps[this].exit().body.clone(),
        role: Role { call: step.call(), part: Part::SelfJoin },
        input: Input::Step(this),
    };
    draft.steps[join].pieces = vec![piece];
    draft.remove(other, &[]);
}
