//! A call in a function or a loop is written once, and may be inlined many times. A name written there goes to all.

use std::collections::BTreeMap;

use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::program::{Call, Cause};
use topo_planner::stable::Unnamed;

use super::edit::{CallPlace, Edits};
use super::{Const, Consts};

/// The indices of the consts that inline each call, once for each time.
pub(super) struct Inlined(BTreeMap<CallPlace, Vec<usize>>);

impl Inlined {
    pub fn find(consts: &[Const<'_>]) -> Self {
        let mut places: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (index, own) in consts.iter().enumerate() {
            for call in own.analysis.program.calls.iter().filter(|call| call.expansion.is_some()) {
                places.entry(own.place_of(call)).or_default().push(index);
            }
        }
        Self(places)
    }

    /// Why a call of the const `index` cannot be edited, whatever the other consts need.
    pub fn obstacle(&self, consts: &Consts<'_>, index: usize, call: &Call) -> Option<String> {
        let users = self.0.get(&consts.all[index].place_of(call))?;
        let name = |index: usize| &consts.all[index].analysis.program.name;
        // A name would go into the class, which is written at the function's call.
        let classes = [&call.arguments.naming, &call.arguments.materialized, &call.arguments.pinned];
        if let Some(passed) = classes.into_iter().flatten().find(|class| class.is_passed && class.name.is_none()) {
            return Some(format!("its `{:?}` is a parameter", passed.class));
        }
        let times = users.iter().filter(|&&user| user == index).count();
        if times > 1 {
            return Some(format!("`{}` inlines it {times} times", name(index)));
        }
        if let Some(&other) = users.iter().find(|&&user| consts.all[user].names.is_none()) {
            return Some(format!("`{}` inlines it too, and is not being pinned", name(other)));
        }
        let is_in_function = call.expansion.as_ref()?.outermost_call().is_some();
        is_in_function.then(|| consts.other_callers(&consts.all[index], call)).flatten()
    }

    /// The same, once the `edits` of every const are known.
    pub fn disagreement(&self, consts: &[Const<'_>], index: usize, call: &Call, edits: &[Edits]) -> Option<String> {
        let place = &consts[index].place_of(call);
        let &other = self.0.get(place)?.iter().find(|&&user| edits[user].at(place) != edits[index].at(place))?;
        Some(format!("`{}` inlines it too, and needs other names there", consts[other].analysis.program.name))
    }
}

/// The advice uses `Pinned`, since that shifts no other name while the user goes from call to call.
pub(super) fn cannot_edit(call: &Call, unnamed: &Unnamed, reason: &str) -> Diagnostic {
    let names = || unnamed.iter().map(|(slot, name)| (slot.option(), &name.text));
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
