//! One version of a service: the layout that the macro found, with the codecs and durations that it runs with.

use std::collections::BTreeMap;

use topo_core::description::{Store, StoreKind, Window};

use crate::contents::{AVRO, Contents, Format, Holder, ItemName, Kept, PROTOBUF, Part, Role};
use crate::layout::{Item, lock_words};
use crate::wording::stable_hash;
use crate::{Change, ChangeKind, Comparison, Finding, Layout, Rule, Verdict, compare};

/// A line of a version whose lock file has formats, and so has a test that tries them.
const LOCKED: &str = "locked\n";
/// A line of a version in which a setting has replaced the default of a window.
const WINDOWS_SET: &str = "windows-set\n";
/// A record must fit in one batch, which brokers limit to a megabyte.
const MOST_SAMPLE_BYTES: usize = 400_000;

/// Any of the lines above, an empty line, and the text of a lock file. A [`Layout`] cannot be shared between threads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Version(String);

/// How a version has written the entries of one store.
pub struct RecordedStore {
    pub kind: StoreKind,
    /// It may come from a setting.
    pub window: Option<Window>,
    /// Without any window or `Registered`.
    pub codecs: Vec<(Role, String)>,
}

impl Version {
    /// What the macro compiles in: a const's layout, and the acceptances and formats of its lock file.
    pub fn declare(planned: Layout, lock: Option<&Layout>) -> String {
        let locked = lock.and_then(|lock| lock.contents.as_ref());
        let mut formats = locked.map(|contents| contents.formats.clone()).unwrap_or_default();
        formats.retain(|item, _| item.holder != Holder::Output);
        let samples = formats.values().flatten().flat_map(|part| &part.format.samples);
        if samples.map(|sample| sample.to_string().len()).sum::<usize>() > MOST_SAMPLE_BYTES {
            formats.values_mut().flatten().for_each(|part| part.format.samples.clear());
        }
        let contents = Some(Contents { formats, ..Contents::default() });
        let accepted = lock.map(|lock| lock.accepted.clone()).unwrap_or_default();
        // The record lies under the application id that is in use, whether or not the const declares it.
        Self::new(&[(LOCKED, locked.is_some())], &Layout { application_id: None, contents, accepted, ..planned }).0
    }

    /// Adds what only a running service knows to the text of [`declare`](Self::declare).
    pub fn complete(declared: &str, stores: &[Store], formats: BTreeMap<ItemName, Vec<(Role, Format)>>) -> Self {
        let declared = Self::from_text(declared);
        let mut layout = declared.layout();
        let stores: BTreeMap<&str, &Store> = stores.iter().map(|store| (store.name(), store)).collect();
        let mut has_set_windows = false;
        for item in &mut layout.stores {
            let Some((storage, store)) = item.storage.as_mut().zip(stores.get(&*item.name)) else { continue };
            has_set_windows |= storage.window != store.window();
            storage.window = store.window();
            storage.retention_ms = store.retention_ms().filter(|_| store.kind() != StoreKind::JoinBuffer);
        }
        layout.renumber_twin_stores();
        let locked = layout.contents.take().unwrap_or_default();
        let part = |item: &ItemName, (role, mut format): (Role, Format)| {
            if let Some(Part { format: locked, .. }) =
                locked.part(item, role).filter(|it| it.format.inner_codec() == format.inner_codec())
            {
                (format.shape, format.samples) = (locked.shape.clone(), locked.samples.clone());
            }
            Part { role, from_input: false, format }
        };
        let parts = |(item, parts): (ItemName, Vec<_>)| {
            let parts = parts.into_iter().map(|it| part(&item, it)).collect();
            (item, parts)
        };
        layout.contents = Some(Contents { formats: formats.into_iter().map(parts).collect(), ..Contents::default() });
        Self::new(&[(LOCKED, declared.is_locked()), (WINDOWS_SET, has_set_windows)], &layout)
    }

    fn new(flags: &[(&str, bool)], layout: &Layout) -> Self {
        let text = layout.to_lock().expect("a version is not made from `describe()` text");
        let flags = flags.iter().filter(|(_, is_set)| *is_set).map(|(line, _)| *line);
        Self(flags.chain(["\n", &text]).collect())
    }

    pub(super) fn from_text(text: &str) -> Self {
        Self(text.to_owned())
    }

    pub(super) fn text(&self) -> &str {
        &self.0
    }

    /// Sixteen hexadecimal digits, which all instances of this version share.
    pub fn id(&self) -> String {
        format!("{:016x}", stable_hash(&self.0))
    }

    pub(super) fn is_locked(&self) -> bool {
        self.flags().any(|line| line == LOCKED)
    }

    pub(super) fn has_set_windows(&self) -> bool {
        self.flags().any(|line| line == WINDOWS_SET)
    }

    fn flags(&self) -> impl Iterator<Item = &str> {
        self.0.split_inclusive('\n').take_while(|line| *line != "\n")
    }

    fn parse(&self) -> Option<Layout> {
        Layout::from_lock_of_any_size(&self.0[self.flags().map(str::len).sum()..]).ok()
    }

    pub(super) fn is_readable(&self) -> bool {
        self.parse().is_some()
    }

    pub(super) fn layout(&self) -> Layout {
        self.parse().expect("a version in use was written by this release, or checked when it was read")
    }

    pub fn store(&self, name: &str) -> Option<RecordedStore> {
        let layout = self.parse()?;
        let storage = layout.store(name)?.storage.as_ref()?;
        let parts = parts(&layout, &ItemName::new(Holder::Store, name)).iter();
        let codecs = parts.map(|part| (part.role, part.format.inner_codec().to_owned())).collect();
        Some(RecordedStore { kind: storage.kind, window: storage.window, codecs })
    }

    /// Why the two may not hold tasks at the same time.
    ///
    /// Either can be the older one, since an old instance may restart during a rolling deployment.
    pub fn conflict_with(&self, running: &Self) -> Option<String> {
        if self == running {
            return None;
        }
        if !running.is_readable() {
            return Some("it is of a later release of topo".to_owned());
        }
        let worst = |old, new| Upgrade::new(old, new).findings.into_iter().find(|it| it.verdict != Verdict::Review);
        let finding = worst(running, self).filter(|_| worst(self, running).is_some())?;
        Some(format!("{}[{}]: {}", finding.verdict, finding.rule.id(), finding.cause))
    }
}

/// The comparison of two versions.
pub(super) struct Upgrade {
    pub old: Layout,
    pub new: Layout,
    pub findings: Vec<Finding>,
}

impl Upgrade {
    /// Where both have a lock, its test has tried their types and closures. So a finding that such a test can overrule
    /// stands only if one of the locks has accepted it.
    pub fn new(old_version: &Version, new_version: &Version) -> Self {
        let (old, new) = (old_version.layout(), new_version.layout());
        let Comparison { mut findings, kept, changes, .. } = compare(&old, &new);
        let kept_as = |finding: &Finding| kept.iter().find(|kept| kept.old == finding.subject);
        if old_version.is_locked() && new_version.is_locked() {
            let accepted = [new.accepted_since(&old), old.accepted_since(&new)].concat();
            let is_accepted = |finding: &Finding| accepted.iter().any(|accepted| accepted.is_of(finding));
            findings.retain(|it| !needs_samples(it, kept_as(it), &old, &new) || is_accepted(it));
        } else {
            let is_other_aggregation = |it: &Finding| it.rule == Rule::StoreReassigned && it.unless_rehearsed_alike;
            let is_harmless = |store: &Kept| is_fold_rewritten(store, &old, &new, &changes);
            findings.retain(|it| !(is_other_aggregation(it) && kept_as(it).is_some_and(is_harmless)));
        }
        Self { old, new, findings }
    }
}

/// Whether a `reduce` has become an `aggregate`, or the other way round, and no other store has moved to its name.
/// That is no more than an edit of its closure, which no record shows. Other keys or codecs have findings of their own.
fn is_fold_rewritten(store: &Kept, old: &Layout, new: &Layout, changes: &[Change]) -> bool {
    let is_fold = |store: Option<&Item>| store.is_some_and(|store| store.belongs_to(&lock_words::FOLDS));
    let moves_here = |change: &Change| {
        change.name == store.new && matches!(&change.kind, ChangeKind::Renamed { from } if *from != store.old)
    };
    is_fold(old.store(&store.old)) && is_fold(new.store(&store.new)) && !changes.iter().any(moves_here)
}

/// `kept` is the subject of the finding.
fn needs_samples(finding: &Finding, kept: Option<&Kept>, old: &Layout, new: &Layout) -> bool {
    let mut pairs = kept.into_iter().flat_map(|kept| {
        let after = parts(new, &kept.new_name());
        let with_reader = move |old: &'_ Part| Some(&after[kept.reader_of(old.role, after.iter().map(|it| it.role))?]);
        parts(old, &kept.old_name()).iter().filter_map(move |old| Some((&old.format, &with_reader(old)?.format)))
    });
    match finding.rule {
        Rule::TypeChanged => pairs.all(|(old, new)| old.codec == new.codec || old.may_share_bytes(new)),
        Rule::FormatChanged => {
            let is_by_schema = |(old, new): (&Format, &Format)| {
                matches!(old.inner_codec(), AVRO | PROTOBUF) && old.schema != new.schema
            };
            finding.verdict.needs_acceptance() && !pairs.any(is_by_schema)
        }
        _ => finding.unless_rehearsed_alike,
    }
}

fn parts<'a>(layout: &'a Layout, item: &ItemName) -> &'a [Part] {
    layout.contents.as_ref().map_or(&[], |contents| contents.parts(item))
}
