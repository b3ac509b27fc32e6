//! The topics that a start would create, read and leave alone.

use std::collections::BTreeSet;

use topo_core::rules::{BACKFILL_MARKERS_SUFFIX, MARKERS_SUFFIX};
use tracing::info;

use super::application::Application;
use super::prepare::Inspection;
use super::resolve::missing_topic;
use super::{migrations, topics, unread_records};
use crate::client::LogReader;
use crate::model::{Filling, Outcome, Plan, PlannedStore};

impl Inspection {
    /// A plan with all but what samples show.
    pub fn list_work(&self, application: &Application, reader: &LogReader) -> Outcome<Plan> {
        let Self { layout, partition_counts: cluster, .. } = self;
        let record = self.record.is_some().then(|| (application.config.record_topic(), 1));
        let wanted = topics::with_partition_counts(layout).chain(record);
        let mut plan = Plan {
            refusals: self.refusals.clone(),
            missing_rights: self.missing_rights.clone(),
            waits_for: self.waits_for.clone(),
            topics_to_create: wanted.filter(|(topic, _)| !cluster.contains_key(topic)).collect(),
            orphaned_topics: self.orphaned_topics(application)?,
            unchecked: vec!["the instances' state folders, and transactions".to_owned()],
            ..Plan::default()
        };
        for topic in topics::missing_sinks(application, cluster) {
            match application.admin.creates_topics_on_demand() {
                Some(false) => plan.refusals.push(missing_topic("sink", &topic)),
                Some(true) => {
                    plan.unchecked.push(format!("`{topic}`, which the brokers would create with their defaults"))
                }
                None => plan
                    .problems
                    .push(format!("`{topic}` does not exist, so it starts only if the brokers create it on demand")),
            }
        }
        // A topic that may not be read cannot be counted.
        if !self.may_read {
            return Ok(plan);
        }
        plan.stores = self.stores(application, reader)?;
        let read = layout.leaders().flat_map(|(sub_topology, _)| &sub_topology.inputs).map(|input| &input.topic);
        let id = &application.config.application_id;
        let abandoned = plan.orphaned_topics.iter().filter(|topic| unread_records::is_repartition_of(topic, id));
        for (topic, &count) in read.chain(abandoned).filter_map(|topic| cluster.get_key_value(topic)) {
            info!(topic, "counting the unread records");
            let unread = unread_records::count_unread(application, reader, topic, count)?;
            plan.unread_records.extend((unread > 0).then(|| (topic.clone(), unread)));
        }
        Ok(plan)
    }

    fn stores(&self, Application { admin, .. }: &Application, reader: &LogReader) -> Outcome<Vec<PlannedStore>> {
        let mut stores = Vec::new();
        for sub_topology in &self.layout.sub_topologies {
            for (store, topic) in
                sub_topology.stores.iter().filter_map(|(store, changelog)| Some((store, changelog.topic()?)))
            {
                if let Some(read) = self.backfills.get(store.name()) {
                    let (name, filling) = (store.name(), Filling::Backfill);
                    stores.extend(read.clone().into_iter().map(|(topic, records)| PlannedStore {
                        name,
                        filling,
                        topic,
                        records,
                    }));
                    continue;
                }
                let count = |topic: &str| self.partition_counts.get(topic).copied().unwrap_or(0);
                let (mut filling, mut topic, mut partitions) =
                    (Filling::Restore, topic, Vec::from_iter(0..count(topic)));
                if let Some(migration) = sub_topology.migration_of(store) {
                    let markers = migrations::markers(
                        reader,
                        migration,
                        count(&migration.markers) > 0,
                        0..count(&migration.old_changelog),
                    )?
                    .own;
                    let is_due = |partition: &i32| markers.get(partition).is_none_or(|marker| !marker.is_done());
                    if let due @ [_, ..] = &Vec::from_iter((0..count(&migration.old_changelog)).filter(is_due))[..] {
                        (filling, topic, partitions) = (Filling::Copy, &migration.old_changelog, due.to_vec());
                    }
                }
                info!(store = store.name(), topic, "counting the records");
                let partitions = || partitions.iter().map(|&partition| (topic.to_owned(), partition));
                let records = unread_records::count(reader, &admin.starts(partitions())?, &admin.ends(partitions())?)?;
                stores.push(PlannedStore { name: store.name(), filling, topic: topic.to_owned(), records });
            }
        }
        Ok(stores)
    }

    fn orphaned_topics(&self, Application { admin, config, description, .. }: &Application) -> Outcome<Vec<String>> {
        let copied = self.layout.migrations().map(|(migration, _)| &*migration.old_changelog);
        let used =
            topics::internal_names(&self.layout).chain(self.layout.inputs().map(|input| &*input.topic)).chain(copied);
        let mut used: BTreeSet<String> = used.map(str::to_owned).collect();
        used.extend(description.sink_topics().iter().map(|sink| config.external_topic(sink)));
        let is_of = |topic: &str, id: &str| {
            let is_of_a_store =
                ["-changelog", MARKERS_SUFFIX, BACKFILL_MARKERS_SUFFIX].iter().any(|ending| topic.ends_with(ending));
            unread_records::is_repartition_of(topic, id) || is_of_a_store && topic.starts_with(&format!("{id}-"))
        };
        let id = &config.application_id;
        let mut orphaned =
            Vec::from_iter(self.partition_counts.keys().filter(|it| is_of(it, id) && !used.contains(*it)).cloned());
        if !orphaned.is_empty() {
            // The topics of the application `shop-eu` also look like those of `shop`.
            let groups = admin.groups()?;
            orphaned.retain(|topic| !groups.iter().any(|other| other.len() > id.len() && is_of(topic, other)));
        }
        Ok(orphaned)
    }
}
