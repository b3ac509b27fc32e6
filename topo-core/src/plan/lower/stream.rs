//! The operators of a stream that make one node each.

use super::{Flow, Lowering};
use crate::diagnostic::{Diagnostic, Rule};
use crate::graph::{Body, DYNAMIC_TOPIC, Name, Part};
use crate::plan::draft::{Effect, Input, Step};
use crate::program::Operator;

impl Lowering<'_, '_> {
    pub(super) fn keep_key(&mut self, prefix: &str) -> Flow {
        let name = self.node_name("", prefix);
        self.apply(self.input(), name, Effect::None)
    }

    pub(super) fn change_value(&mut self, prefix: &str) -> Flow {
        let name = self.node_name("", prefix);
        self.apply(self.input(), name, Effect::ChangesValue)
    }

    pub(super) fn change_key(&mut self, prefix: &str) -> Flow {
        let name = self.node_name("", prefix);
        self.apply(self.input(), name, Effect::ChangesKey)
    }

    pub(super) fn apply(&mut self, input: Flow, name: Name, effect: Effect) -> Flow {
        let rekeyed = input.rekeyed || effect == Effect::ChangesKey;
        self.append(Flow { rekeyed, ..input }, Step { effect, ..self.main_step(name, []) })
    }

    /// The optimizer is not told that a processor changes keys or values: Kafka leaves that off, to keep old layouts.
    pub(super) fn process(&mut self, prefix: &str) -> Flow {
        let arguments = self.arguments();
        if let Some(naming) = arguments.naming.as_ref().filter(|naming| naming.name.is_none()) {
            let message = format!("the `Named` of `{}` needs a name", self.call().method);
            self.fail(Diagnostic::new(Rule::Unsupported, naming.span, message).help("give it one, or remove it"));
        }
        let name = self.draft.counter.unless_named(arguments.name(), prefix);
        self.append(self.input(), self.main_step(name, self.listed_stores()))
    }

    pub(super) fn merge(&mut self) -> Flow {
        let (this, other) = (self.input(), self.flow(self.other()));
        let name = self.node_name("", "KSTREAM-MERGE");
        let step = Step { effect: Effect::Merges, ..self.main_step(name, []) };
        Flow {
            step: self.draft.add(step, &[this.step, other.step]),
            rekeyed: this.rekeyed || other.rekeyed,
            partitions: this.partitions.union(other.partitions),
        }
    }

    pub(super) fn split(&mut self) -> Flow {
        let flow = self.keep_key("KSTREAM-BRANCH");
        self.splits.insert(self.id, (flow.step, 0));
        flow
    }

    /// A branch is named after its split: by its own name, or by its number. The default branch has number 0.
    pub(super) fn branch(&mut self) -> Flow {
        let (split, earlier) = self.splits[&self.receiver()];
        self.splits.insert(self.id, (split, earlier + 1));
        let number = if self.call().operator == Operator::Branch { earlier + 1 } else { 0 };
        let suffix = self.arguments().name().map_or_else(|| number.to_string(), |name| name.value.clone());
        let name = self.draft.steps[split].exit().name.suffixed(&suffix);
        self.draft.counter.skip();
        self.apply(Flow { step: split, ..self.input() }, name, Effect::None)
    }

    pub(super) fn sink(&mut self) -> Flow {
        let name = self.node_name("", "KSTREAM-SINK");
        let body = match self.arguments().topics.first() {
            Some(topic) => Body::Sink { topic: topic.value.clone() },
            None => Body::DynamicSink { extractor: DYNAMIC_TOPIC.to_owned() },
        };
        self.append(self.input(), Step::of([self.piece(name, body, Part::Main, Input::Parents)]))
    }
}
