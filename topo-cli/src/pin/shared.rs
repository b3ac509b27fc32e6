//! A call in a function or a loop is written once, and may be inlined many times. A name written there goes to all.

use std::collections::BTreeMap;

use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::program::{Call, CallId, Cause};
use topo_planner::stable::Unnamed;

use super::edit::{Edits, Place};
use super::{Const, Sources};

/// Each const's calls, by the place that they are inlined from.
pub(super) struct Inlined<F>(BTreeMap<Place<F>, Vec<(usize, CallId)>>);

impl<F: Clone + Ord> Inlined<F> {
    pub fn find(sources: &impl Sources<File = F>, consts: &[Const<'_>]) -> Self {
        let mut places: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (index, Const { analysis, .. }) in consts.iter().enumerate() {
            for (id, call) in CallId::enumerate(&analysis.program.calls).filter(|(_, call)| call.expansion.is_some()) {
                places.entry(Place::of(sources, index, call)).or_default().push((index, id));
            }
        }
        Self(places)
    }

    /// Why a call of the const `index` cannot be edited, whatever the other consts need.
    pub fn obstacle(
        &self,
        sources: &impl Sources<File = F>,
        consts: &[Const<'_>],
        index: usize,
        call: &Call,
    ) -> Option<String> {
        let uses = self.0.get(&Place::of(sources, index, call))?;
        let name = |index: usize| &consts[index].analysis.program.name;
        let times = uses.iter().filter(|(user, _)| *user == index).count();
        if times > 1 {
            return Some(format!("`{}` inlines it {times} times", name(index)));
        }
        if let Some(&(other, _)) = uses.iter().find(|(user, _)| consts[*user].names.is_none()) {
            return Some(format!("`{}` inlines it too, and is not being pinned", name(other)));
        }
        let is_in_function = call.expansion.as_ref()?.outermost_call().is_some();
        is_in_function.then(|| sources.other_callers(index, call)).flatten()
    }

    /// The same, once the `edits` of every const are known.
    pub fn disagreement(
        &self,
        place: &Place<F>,
        consts: &[Const<'_>],
        index: usize,
        edits: &[Edits<F>],
    ) -> Option<String> {
        let &(other, _) =
            self.0.get(place)?.iter().find(|(user, _)| edits[*user].at(place) != edits[index].at(place))?;
        Some(format!("`{}` inlines it too, and needs other names there", consts[other].analysis.program.name))
    }
}

/// The advice uses `Pinned`, since that shifts no other name while the user goes from call to call.
pub(super) fn cannot_edit(call: &Call, unnamed: &Unnamed, reason: &str) -> Diagnostic {
    let names = || unnamed.stores.iter().chain(&unnamed.topics).map(|(slot, name)| (slot.option(), &name.text));
    let list = |item: &dyn Fn(&str, &str) -> String, separator: &str| {
        names().map(|(option, name)| item(option, name)).collect::<Vec<_>>().join(separator)
    };
    let pinned = format!("Pinned(){}", list(&|option, _| format!(".{option}({option})"), ""));
    let values = list(&|_, name| format!("{name:?}"), ", ");
    let (declare, pass) = match call.expansion.as_ref().map(|expansion| &expansion.cause) {
        Some(Cause::Call(function)) => {
            let parameters = list(&|option, _| format!("{option}: Name"), ", ");
            (format!("add `{parameters}` to the parameters of `{function}`"), "in this call of it")
        }
        _ => {
            (format!("add `{}` to the tuple of the `for`", list(&|option, _| option.to_owned(), ", ")), "in this round")
        }
    };
    let message = format!("`pin` cannot write a name into this `{}`: {reason}", call.method);
    Diagnostic::new(Rule::UnstableName, call.method.span(), message)
        .help(format!("{declare}, and write `{pinned}` here"))
        .help(format!("{pass}, give `{values}`; then pin again"))
        .within(call)
}
