//! A `Topology` whose lock file has formats.
//!
//! ```text
//! const T: Topology = {
//!     let __locked = Locked::new(description, wiring, &|__topo, _| { ..; records_of(&__call3) });
//!     __locked.expect(1, "i64", "the values of the store `totals` change from `i64` to `\0`");
//!     __locked.topology()
//! };
//! #[test]
//! fn T_matches_its_lock() { LockTest { topology: T, .. }.run() }
//! ```

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::{env, fs};

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};
use topo_core::graph::{NodeId, Part};
use topo_core::program::{Operator, Rehearse};
use topo_upgrade::contents::{Contents, Holder, ItemName, Kept, TestPlan};
use topo_upgrade::{Finding, LockCheck, Package, PlannedPart, Recipe, TypeOf, accept_command, planned_parts};

use super::{Lock, Mode};
use crate::typed::{self, MarkerCode, Operators, located_at};

/// Stands for the inferred codec in a message, until the compiler knows it.
const GAP: &str = "\0";

impl Lock<'_> {
    /// The value of the const and its test, unless there are no formats to compare or to report.
    pub fn topology(
        &self,
        topo: &TokenStream,
        settings: &TokenStream,
        description: &TokenStream,
    ) -> Option<(TokenStream, TokenStream)> {
        let compared = match &self.mode {
            Mode::Compare(check) => Some((&**check, check.locked.as_ref()?.contents.as_ref()?)),
            Mode::Report(_) => None,
        };
        let parts = planned_parts(self.program, self.plan);
        let mut markers: Vec<_> = parts
            .chunk_by(|one, next| matches!((one.type_of, next.type_of), (TypeOf::Key(key), TypeOf::Value(value)) if key == value))
            .map(|parts| marker(topo, parts))
            .collect();
        let (first_of_stores, (stores, of_stores)) = (parts.len(), crate::handles::markers(topo, self.plan));
        markers.extend(of_stores);
        let Operators { wiring, build } = typed::operators(topo, self.program, Some(self.plan), &markers);
        let locked = Ident::new("__locked", Span::mixed_site());
        let expectations = compared.map(|(check, contents)| self.expectations(&locked, &parts, check, contents));
        let value = quote!({
            let #locked = #topo::__private::lock::Locked::<#settings>::new(#description, #wiring, &#build);
            #expectations
            #[cfg(test)]
            let #locked = #locked.with_probes();
            #locked.with_stores(#first_of_stores, &[#(#stores),*]).topology()
        });
        Some((value, self.typed_test(topo, parts, compared.map(|(check, _)| check))))
    }

    /// One statement for each codec in the file, placed at the call that it is about.
    fn expectations(
        &self,
        locked: &Ident,
        parts: &[PlannedPart],
        check: &LockCheck,
        contents: &Contents,
    ) -> TokenStream {
        let kept: BTreeMap<ItemName, &Kept> = check.kept.iter().map(|kept| (kept.new_name(), kept)).collect();
        let mut statements = TokenStream::new();
        let mut first = 0;
        for parts in parts.chunk_by(|one, other| one.plan.item == other.plan.item) {
            let kept = kept.get(&parts[0].plan.item);
            let old_parts =
                kept.into_iter().flat_map(|kept| contents.parts(&kept.old_name()).iter().map(move |old| (kept, old)));
            for (kept, old) in old_parts {
                let Some(position) = kept.reader_of(old.role, parts.iter().map(|part| part.plan.role)) else {
                    continue;
                };
                let (index, codec) = (Literal::usize_unsuffixed(first + position), &old.format.codec);
                let message = self.message(kept.codec_changed(old.role, codec, GAP));
                let span = Span::mixed_site().located_at(self.program.calls[parts[position].owner].method.span());
                let receiver = Ident::new(&locked.to_string(), span);
                statements.extend(quote_spanned!(span=> #receiver.expect(#index, #codec, #message);));
            }
            first += parts.len();
        }
        statements
    }

    fn message(&self, Finding { subject, rule, verdict, cause, cost, advice, .. }: Finding) -> String {
        let command = accept_command("", &BTreeSet::from([rule.about(&subject)]));
        format!("{cause}\n{cost}\n{}\nhelp: {advice}\nhelp: {command}", verdict.against(self.path, rule))
    }

    fn typed_test(&self, topo: &TokenStream, parts: Vec<PlannedPart>, check: Option<&LockCheck>) -> TokenStream {
        let [branches, join_sides] = self.paths();
        let plan = TestPlan {
            branches,
            join_sides,
            parts: parts.into_iter().map(|part| part.plan).collect(),
            kept: check.map(|check| check.kept.clone()).unwrap_or_default(),
            deferred: check.map(|check| check.deferred.clone()).unwrap_or_default(),
        };
        let optional = |value: Option<TokenStream>| match value {
            Some(value) => quote!(#topo::__private::Some(#value)),
            None => quote!(#topo::__private::None),
        };
        let report = optional(if let Mode::Report(Some(report)) = &self.mode { Some(quote!(#report)) } else { None });
        let insisted = self.program.rehearse.as_ref().map(|Rehearse { span, function }| {
            let topo = located_at(topo, *span);
            function.clone().unwrap_or_else(|| quote_spanned!(*span=> #topo::__private::lock::default_rehearsal))
        });
        let (name, path, plan, examples) =
            (&self.program.name, self.path, plan.to_text(), optional(self.program.examples.clone()));
        let rehearsal = match insisted {
            None if !self.program.forbids_rehearsal => quote!({
                #[allow(unused_imports)]
                use #topo::__private::lock::{WithDefault as _, WithoutDefault as _};
                (&#topo::__private::lock::SettingsOf(#name)).rehearsal()
            }),
            insisted => optional(insisted),
        };
        let recipe = Recipe::new(self.program, self.plan).to_text();
        self.test(&quote! {
            #topo::__private::lock::LockTest {
                topology: #name,
                root: ::core::env!("CARGO_MANIFEST_DIR"),
                lock: #path,
                plan: #plan,
                report: #report,
                examples: #examples,
                logic: #topo::__private::logic!(#name #recipe),
                rehearsal: #rehearsal,
            }
            .run();
        })
    }

    /// For each branch and each side of a join, the nodes that show that a record has got there.
    fn paths(&self) -> [Vec<Box<[usize]>>; 2] {
        let (mut branches, mut join_sides) = (Vec::new(), Vec::new());
        for (id, node) in NodeId::enumerate(&self.plan.graph.nodes) {
            let successors = || node.successors.iter().map(|next| next.0).collect::<Box<[usize]>>();
            match node.role.map(|role| (self.program.calls[role.call].operator, role.part)) {
                Some((Operator::Branch | Operator::DefaultBranch, Part::Main)) => branches.push(successors()),
                Some((Operator::StreamTableJoin(_) | Operator::GlobalTableJoin(_), Part::Main)) => {
                    join_sides.push(successors())
                }
                Some((_, Part::JoinSide(_) | Part::SelfJoin) | (Operator::ForeignKeyJoin(_), Part::Main)) => {
                    join_sides.push([id.0].into())
                }
                _ => {}
            }
        }
        [&mut branches, &mut join_sides].into_iter().for_each(|paths| paths.retain(|nodes| !nodes.is_empty()));
        [branches, join_sides]
    }
}

/// Takes the name of a const and its [`Recipe`]. It is a macro of its own, so that only a test's build reads the package.
pub fn logic(input: TokenStream) -> TokenStream {
    let [name, recipe] = &input.into_iter().collect::<Vec<_>>()[..] else { panic!("`logic!` takes a name and a text") };
    let recipe = Recipe::from_literal(quote!(#recipe));
    let file = name.span().unwrap().local_file().and_then(|file| file.canonicalize().ok()).unwrap_or_default();
    let root = env::var_os("CARGO_MANIFEST_DIR").and_then(|root| PathBuf::from(root).canonicalize().ok());
    let package =
        Package::read(root.as_deref(), &file, &fs::read_to_string(&file).unwrap_or_default(), &name.to_string());
    let logic = recipe.expect("the macro has written the recipe").logic(&package).to_text();
    quote!(#logic)
}

/// For one part, or for the key and the value of one call.
pub fn marker(topo: &TokenStream, parts: &[PlannedPart]) -> MarkerCode {
    match parts[0].type_of {
        TypeOf::Key(call) if parts[0].plan.item.holder == Holder::Output => MarkerCode::new(topo, "written", call),
        TypeOf::Key(call) if parts.len() == 2 => MarkerCode::new(topo, "records_of", call),
        TypeOf::Key(call) => MarkerCode::new(topo, "key_of", call),
        TypeOf::Value(call) => MarkerCode::new(topo, "value_of", call),
        TypeOf::Migration(call) => MarkerCode::new(topo, "migrated", call),
    }
}
