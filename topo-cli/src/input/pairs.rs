//! The two sides of a comparison, and which old topology each new one succeeds.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::path::{Path, PathBuf};

use topo_core::graph::Graph;
use topo_upgrade::{BlindSpot, Comparison, Layout};

use super::{LoadedInput, STANDARD_INPUT, Topology, ambiguous, has_name};
use crate::report::{Failure, Problem};
use crate::tree::{Commit, Tree};
use crate::{build, paths};

pub struct Sides {
    old: DiffSide,
    new: DiffSide,
    /// Where the old side is from, if not from the disk.
    commit: Option<Commit>,
}

struct DiffSide {
    input: LoadedInput,
    /// The package's topologies outside the input. A const may have moved there, or come from there.
    rest_of_package: LoadedInput,
}

#[derive(Clone, Copy)]
pub enum Pair<'a> {
    Both { old: &'a Topology, new: &'a Topology },
    New(&'a Topology),
    Gone(&'a Topology),
}

/// What may identify a const across an edit.
struct ConstIdentity {
    file: Option<PathBuf>,
    name: Option<String>,
    lock: Option<String>,
    application_id: Option<String>,
}

/// Keys to pair consts by, from the strongest evidence to the weakest. A const without a key is not paired by it.
const SAME_CONST: [fn(&ConstIdentity) -> Option<String>; 5] = [
    |it| Some(format!("{:?}", (&it.file, it.name.as_ref()?, &it.lock, &it.application_id))),
    |it| Some(format!("{:?}", (&it.file, it.name.as_ref()?))),
    |it| it.application_id.clone(),
    |it| it.lock.clone(),
    |it| it.name.clone(),
];

impl Sides {
    pub fn of_inputs(old: Option<&Path>, new: Option<&Path>) -> Result<Self, Failure> {
        if old == new && old == Some(STANDARD_INPUT.as_ref()) {
            return Err(Failure::new("only one side can be standard input"));
        }
        let side = |argument| LoadedInput::load(argument).map(DiffSide::new);
        Ok(Self { old: side(old)?, new: side(new)?, commit: None })
    }

    /// `base` is a git ref, or else an input.
    pub fn against(base: &str, argument: Option<&Path>) -> Result<Self, Failure> {
        if base == STANDARD_INPUT || Path::new(base).is_file() {
            return Self::of_inputs(Some(base.as_ref()), argument);
        }
        let new = LoadedInput::load(argument)?;
        let path = new.path.clone().ok_or_else(|| {
            Problem::new("standard input has no earlier version in git").help("give the old side as a file")
        })?;
        let commit = Commit::check_out(base, &path)?;
        let tree = Tree::Commit(&commit);
        let (mut old, mut new) = (DiffSide::new(LoadedInput::read(tree, commit.old_path(&path))?), DiffSide::new(new));
        if old.is_source() && new.is_source() && !old.has_the_consts_of(&new) {
            old.rest_of_package = old.input.rest_of_package(tree)?;
            new.rest_of_package = new.input.rest_of_package(Tree::Disk)?;
        }
        // A package that is new here may have moved, from a folder that is now gone.
        if paths::package_of(&path).is_some_and(|package| !commit.old_path(package).join(paths::MANIFEST).exists()) {
            let is_gone = |old: &Path| commit.new_path(old).is_some_and(|path| !path.exists());
            let gone = tree.files(&commit.old_path(&commit.top), is_gone)?;
            for package in gone.iter().filter_map(|file| paths::package_of(file)).collect::<BTreeSet<_>>() {
                old.rest_of_package
                    .add_folder(tree, package, |it| is_gone(it) && paths::package_of(it) == Some(package))?;
            }
        }
        Ok(Self { old, new, commit: Some(commit) })
    }

    /// Takes the plans of the blocks that could not be read from the compiler, or from the commit's lock files.
    pub fn compile_unread(&mut self, name: Option<&str>, options: &build::Options) -> Result<(), Failure> {
        match &self.commit {
            Some(commit) => self.old.input.take_unread_from_locks(Tree::Commit(commit))?,
            None => self.old.input.compile_unread(name, options)?,
        }
        self.new.input.compile_unread(name, options)
    }

    pub fn new_input(&self) -> &LoadedInput {
        &self.new.input
    }

    pub fn old_tree(&self) -> Tree<'_> {
        self.commit.as_ref().map_or(Tree::Disk, Tree::Commit)
    }

    /// Returns at least one pair.
    pub fn pairs(&self, name: Option<&str>) -> Result<Vec<Pair<'_>>, Failure> {
        let (old, new) = (&self.old.input, &self.new.input);
        let is_same_input = self.commit.is_some() || old.path == new.path;
        let is_new_file = old.topologies.is_empty() && is_same_input;
        // Text and lock files have no name to pair by.
        let is_nameless = !self.old.is_source() || !self.new.is_source();
        if let Some((old_name, new_name)) = name.and_then(|name| name.split_once(',')) {
            return Ok(vec![Pair::Both { old: self.old.one(Some(old_name))?, new: self.new.one(Some(new_name))? }]);
        }
        if is_nameless && !is_new_file {
            let (old, new) = (self.old.one(self.old.share_of(name)), self.new.one(self.new.share_of(name)));
            let has_choice = self.old.has_choice() && self.new.has_choice();
            let explain = |Failure(mut problems)| {
                if let Some(last) = problems.last_mut().filter(|_| has_choice) {
                    last.helps.push("both sides have several, so pick one on each: `--name OLD,NEW`".to_owned());
                }
                Failure(problems)
            };
            return Ok(vec![Pair::Both { old: old.map_err(explain)?, new: new.map_err(explain)? }]);
        }
        let needs_all = |side: &&LoadedInput| name.is_none() || !side.has(name);
        [new, old].into_iter().filter(needs_all).try_for_each(LoadedInput::expect_no_errors)?;
        // A file without topologies is probably the wrong argument, unless it is the same file in two commits.
        if let Some(empty) = [old, new].into_iter().find(|side| side.topologies.is_empty() && !is_same_input) {
            return Err(empty.nothing_called(None));
        }
        let mut pairs = self.pair_consts();
        pairs.retain(|pair| [pair.before(), pair.after()].into_iter().flatten().any(|side| has_name(side, name)));
        // A const that seems new may have moved here from a block that could not be read.
        if pairs.iter().any(|pair| pair.before().is_none()) {
            self.old.rest_of_package.expect_no_errors()?;
        }
        if pairs.is_empty() { Err(new.nothing_called(name)) } else { Ok(pairs) }
    }

    /// For commands that work on a single topology. One that is gone is not a candidate while another is left.
    pub fn one_pair(&self, name: Option<&str>) -> Result<Pair<'_>, Failure> {
        let mut pairs = self.pairs(name)?;
        if pairs.iter().any(|pair| pair.after().is_some()) {
            pairs.retain(|pair| pair.after().is_some());
        }
        match pairs[..] {
            [only] => Ok(only),
            _ => Err(ambiguous(pairs.iter().map(|pair| pair.latest()).collect()).into()),
        }
    }

    fn pair_consts(&self) -> Vec<Pair<'_>> {
        let (old, new) = (self.old.all(), self.new.all());
        let mut predecessors = vec![None; new.len()];
        let mut unpaired = vec![true; old.len()];
        for rule in SAME_CONST {
            let mut waiting = HashMap::<String, VecDeque<usize>>::new();
            for (index, (_, identity)) in old.iter().enumerate().filter(|&(index, _)| unpaired[index]) {
                rule(identity).into_iter().for_each(|key| waiting.entry(key).or_default().push_back(index));
            }
            for ((_, identity), predecessor) in new.iter().zip(&mut predecessors).filter(|(_, found)| found.is_none()) {
                *predecessor = rule(identity).and_then(|key| waiting.get_mut(&key)?.pop_front());
                predecessor.iter().for_each(|&index| unpaired[index] = false);
            }
        }
        // If exactly one const is gone and one is added, it was renamed.
        let gone: Vec<usize> = (0..old.len()).filter(|&index| unpaired[index]).collect();
        let added: Vec<usize> = (0..new.len()).filter(|&index| predecessors[index].is_none()).collect();
        if let (&[gone], &[added]) = (&gone[..], &added[..]) {
            (unpaired[gone], predecessors[added]) = (false, Some(gone));
        }

        let present = self.new.input.topologies.iter().zip(predecessors).map(|(new, predecessor)| match predecessor {
            Some(index) => Pair::Both { old: old[index].0, new },
            None => Pair::New(new),
        });
        let gone = self.old.input.topologies.iter().zip(unpaired).filter(|(_, unpaired)| *unpaired);
        present.chain(gone.map(|(old, _)| Pair::Gone(old))).collect()
    }
}

impl DiffSide {
    fn new(input: LoadedInput) -> Self {
        Self { input, rest_of_package: LoadedInput::default() }
    }

    /// Whether both have the same names in the same files, so that none has moved.
    fn has_the_consts_of(&self, other: &Self) -> bool {
        let names = |side: &Self| side.all().into_iter().map(|(_, it)| (it.file, it.name)).collect::<Vec<_>>();
        self.input.unread.is_empty() && other.input.unread.is_empty() && names(self) == names(other)
    }

    fn is_source(&self) -> bool {
        self.input.topologies.iter().all(Topology::is_source)
    }

    fn has_choice(&self) -> bool {
        self.input.topologies.len() + self.input.unreadable.len() > 1
    }

    /// One `--name` serves both sides: a number is for a text that has several topologies, and a name for source.
    fn share_of<'a>(&self, name: Option<&'a str>) -> Option<&'a str> {
        name.filter(|name| match name.parse::<usize>() {
            Ok(_) => !self.is_source() && self.has_choice(),
            Err(_) => self.is_source(),
        })
    }

    fn one(&self, name: Option<&str>) -> Result<&Topology, Failure> {
        Ok(&self.input.topologies[self.input.position_of_one(name)?])
    }

    /// The input's own topologies come first.
    fn all(&self) -> Vec<(&Topology, ConstIdentity)> {
        let root = self.input.path.as_deref().unwrap_or("".as_ref());
        let identity = |topology: &Topology| ConstIdentity {
            file: topology.document.path.as_ref().map(|path| path.strip_prefix(root).unwrap_or(path).to_owned()),
            name: topology.name(),
            lock: topology.lock().map(str::to_owned),
            application_id: topology.application_id().map(str::to_owned),
        };
        let topologies = self.input.topologies.iter().chain(&self.rest_of_package.topologies);
        topologies.map(|topology| (topology, identity(topology))).collect()
    }
}

impl<'a> Pair<'a> {
    pub fn before(self) -> Option<&'a Topology> {
        match self {
            Self::Both { old, .. } | Self::Gone(old) => Some(old),
            Self::New(_) => None,
        }
    }

    pub fn after(self) -> Option<&'a Topology> {
        match self {
            Self::Both { new, .. } | Self::New(new) => Some(new),
            Self::Gone(_) => None,
        }
    }

    pub fn latest(self) -> &'a Topology {
        match self {
            Self::Both { new: latest, .. } | Self::New(latest) | Self::Gone(latest) => latest,
        }
    }

    /// A new topology has nothing to lose. One that is gone is compared with an empty one.
    pub fn compare(self) -> Result<Comparison, Failure> {
        match self {
            Self::Both { old, new } => Ok(topo_upgrade::compare(&*old.layout()?, &*new.layout()?)),
            Self::New(new) => new.layout().map(|_| Comparison::default()),
            Self::Gone(old) => {
                let mut comparison = topo_upgrade::compare(&*old.layout()?, &Layout::from_text(&Graph::default()));
                comparison.blind_spots.retain(|&spot| spot != BlindSpot::Text);
                Ok(comparison)
            }
        }
    }
}
