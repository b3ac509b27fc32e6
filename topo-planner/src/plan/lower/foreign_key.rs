//! A foreign-key join: subscriptions travel to the foreign table's partition, and its answers travel back.

use topo_core::description::StoreKind;
use topo_core::graph::{ForeignKeyStep, Part, StoreId};
use topo_core::program::Slot;

use super::store::settings;
use super::{Lowering, Output, Partitions};
use crate::plan::draft::{Step, StepId, Topic, Upstream};

const REGISTRATION: &str = "KTABLE-FK-JOIN-SUBSCRIPTION-REGISTRATION";
const PROCESSOR: &str = "KTABLE-FK-JOIN-SUBSCRIPTION-PROCESSOR";
const RESOLVER: &str = "KTABLE-FK-JOIN-SUBSCRIPTION-RESPONSE-RESOLVER-PROCESSOR";

impl Lowering<'_, '_> {
    pub(super) fn foreign_key_join(&mut self) -> Output {
        use ForeignKeyStep::*;
        let (primary, foreign) = (self.input().step, self.output(self.other()).step);
        self.require_old_values(self.other());
        self.require_old_values(self.receiver());
        let (primary_reads, foreign_reads) = (self.look_up(self.receiver()), self.look_up(self.other()));

        let stem = "-subscription-registration";
        let topic = self.foreign_key_topic(Slot::SubscriptionTopic, stem, REGISTRATION);
        let subscribe = self.stage(Subscribe, "-subscription-registration-processor", REGISTRATION, &[], primary);
        let subscriptions = self.through_topic(topic, stem, SubscriptionSink, SubscriptionSource, &[subscribe]);

        let name = self.node_name("-subscription-store", "KTABLE-FK-JOIN-SUBSCRIPTION-STATE-STORE");
        let store =
            [self.add_store(Slot::SubscriptionStore, name, settings(StoreKind::Subscription, None, None), None)];
        let receive = self.stage(Receive, "-subscription-receive", PROCESSOR, &store, subscriptions);
        let look_up = self.stage(LookUp, "-subscription-join-foreign", PROCESSOR, &foreign_reads, receive);
        let notify = self.stage(Notify, "-foreign-join-subscription", PROCESSOR, &store, foreign);

        let stem = "-subscription-response";
        let topic = self.foreign_key_topic(Slot::ResponseTopic, stem, "KTABLE-FK-JOIN-SUBSCRIPTION-RESPONSE");
        let responses = self.through_topic(topic, stem, ResponseSink, ResponseSource, &[look_up, notify]);
        let resolve = self.stage(Resolve, "-subscription-response-resolver", RESOLVER, &primary_reads, responses);
        self.draft.joined.extend([(subscriptions, foreign), (responses, primary)]);

        let name = self.node_name("-result", self.prefix());
        let store_name = self.store_name(self.prefix());
        self.keep_as_table(Output { step: resolve, rekeyed: false, partitions: Partitions::Open }, name, store_name)
    }

    fn foreign_key_topic(&mut self, slot: Slot, suffix: &str, prefix: &str) -> Topic {
        let stem = self.node_name(suffix, prefix);
        self.internal_topic(slot, stem.suffixed("-topic"))
    }

    fn stage(&mut self, part: ForeignKeyStep, suffix: &str, prefix: &str, stores: &[StoreId], after: StepId) -> StepId {
        let name = self.node_name(suffix, prefix);
        self.draft.add(Step::of([self.processor(name, Part::ForeignKey(part), stores.iter().copied())]), &[after])
    }

    fn through_topic(
        &mut self,
        topic: Topic,
        stem: &str,
        sink: ForeignKeyStep,
        source: ForeignKeyStep,
        after: &[StepId],
    ) -> StepId {
        let (sink_part, source_part) = (Part::ForeignKey(sink), Part::ForeignKey(source));
        let sink = self.node_name(&format!("{stem}-sink"), "KTABLE-SINK");
        let source = self.node_name(&format!("{stem}-source"), "KTABLE-SOURCE");
        let step = Step::of([
            self.draft_node(sink, topic.sink(), sink_part, Upstream::Parents),
            self.draft_node(source, topic.source(), source_part, Upstream::Nothing),
        ]);
        self.draft.add(Step { topic: Some(topic), ..step }, after)
    }
}
