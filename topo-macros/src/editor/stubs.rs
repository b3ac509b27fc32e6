//! A type for each kind of result and each class, with a documented method for each call that is legal on it.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use topo_core::operators::{BUILDERS, Builder, Head, Makes, Parameter, SIGNATURES, Signature, Takes};
use topo_core::program::Kind;

use super::docs;

pub fn overloads(name: &str) -> impl Iterator<Item = &'static Signature> + Clone {
    SIGNATURES.iter().filter(move |signature| signature.name == name)
}

/// Rust has no overloads, so a stub has the parameters that no call of its name can leave out.
pub fn parameter_count(name: &str) -> Option<usize> {
    let of_builder = || Builder::called(name).map(|builder| usize::from(builder.head != Head::Nothing));
    let of_option = || takes(name).map(|takes| option_parameters(takes).len());
    let of_operator = overloads(name).map(|signature| signature.parameters.len()).min();
    of_operator.or_else(of_builder).or_else(of_option).or((name == "Setting").then_some(2))
}

fn option_parameters(takes: Takes) -> Vec<String> {
    match takes {
        Takes::Nothing => Vec::new(),
        Takes::KeyAndValue => vec!["key".to_owned(), "value".to_owned()],
        _ => vec![format!("{takes:?}")],
    }
}

pub fn takes(option: &str) -> Option<Takes> {
    BUILDERS.iter().find_map(|builder| builder.option(option)).map(|option| option.takes())
}

/// The capitalised words that the arguments of an operator may start with.
pub fn words_in(operator: &str) -> Vec<Ident> {
    let has = |parameter| overloads(operator).any(|signature| signature.parameters.contains(&parameter));
    let builders = BUILDERS.iter().filter(|builder| match builder.makes {
        Makes::Naming(class) => overloads(operator).any(|signature| signature.classes.contains(&class)),
        Makes::Window(class) => has(Parameter::Window(class)),
        Makes::Pattern => has(Parameter::Pattern),
    });
    let emits = docs::EMITS.iter().map(|(name, _)| *name).filter(|_| has(Parameter::Emit));
    let takes_duration = has(Parameter::Retention)
        || takes(operator) == Some(Takes::Duration)
        || Builder::called(operator).is_some_and(|builder| matches!(builder.head, Head::Duration(_)));
    builders
        .map(|builder| builder.name)
        .chain(emits)
        .chain(takes_duration.then_some("Setting"))
        .map(|name| format_ident!("{name}"))
        .collect()
}

/// The inside of the module that holds the stubs.
pub fn items() -> TokenStream {
    let mut kinds: Vec<Kind> = SIGNATURES.iter().map(|signature| signature.yields).collect();
    kinds.sort_by_key(|kind| *kind as u8);
    kinds.dedup();
    let kinds = kinds.into_iter().filter(|kind| *kind != Kind::Branches);
    let results = kinds.map(|kind| handle(&format_ident!("{}", format!("{kind:?}")), &operators(Some(kind))));
    let classes = BUILDERS.iter().map(|builder| {
        let options = builder.options.iter().map(|option| {
            let doc = format!("{}\n\n`{option}`", option.summary());
            function(&doc, true, option.name(), option_parameters(option.takes()), &quote!(Self))
        });
        handle(&format_ident!("{}", builder.name), &options.collect())
    });
    let constructors = BUILDERS.iter().map(|builder| {
        let parameter = match builder.head {
            Head::Nothing => None,
            Head::OptionalName => Some("name"),
            Head::Regex => Some("regex"),
            Head::Duration(name) => Some(name),
        };
        let class = format_ident!("{}", builder.name);
        function(docs::class(builder.makes), false, builder.name, parameter.map(str::to_owned), &quote!(#class))
    });
    let (emits, emit_docs) = (docs::EMITS.map(|(name, _)| format_ident!("{name}")), docs::EMITS.map(|(_, doc)| doc));
    let (sources, duration) = (operators(None), handle(&format_ident!("Duration"), &TokenStream::new()));
    let setting = |result| function(docs::SETTING, false, "Setting", ["name", "fallback"].map(str::to_owned), &result);
    // In the rows of a `for`, it may stand beside literals, and so has their type.
    let (setting, setting_in_rows) = (setting(quote!(Duration)), setting(quote!(&'static str)));
    quote! {
        #(#results)*
        #(#classes)*
        pub struct Name;
        #duration
        pub struct Function;
        pub struct Branches<T = Stream>(T);
        impl<T, A> ::core::ops::Index<A> for Branches<T> { type Output = Self; fn index(&self, _: A) -> &Self { self } }
        pub fn each<T, const N: usize>(_: Branches<T>) -> [T; N] { loop {} }
        pub mod sources { use super::*; #sources }
        pub mod rows { #setting_in_rows }
        pub mod classes { use super::*; #(#constructors)* #setting #(#[doc = #emit_docs] pub struct #emits;)* }
    }
}

/// It takes any index, which is where the echo puts the arguments of a call.
fn handle(name: &Ident, methods: &TokenStream) -> TokenStream {
    quote! {
        pub struct #name {}
        impl #name { #methods }
        impl<A> ::core::ops::Index<A> for #name { type Output = Self; fn index(&self, _: A) -> &Self { self } }
    }
}

fn operators(receiver: Option<Kind>) -> TokenStream {
    let legal = |name| overloads(name).filter(move |signature| signature.accepts(receiver));
    let firsts = SIGNATURES.iter().filter(|it| legal(it.name).next().is_some_and(|first| std::ptr::eq(first, *it)));
    let stub = |first: &'static Signature| {
        // A stub cannot tell sessions from other windows, so it shows the forms for both.
        let shown = overloads(first.name).filter(|shown| legal(first.name).any(|it| it.operator == shown.operator));
        let mut forms: Vec<(String, &str)> = shown.map(|it| (form(it), docs::operator(it))).collect();
        forms.dedup();
        let doc = forms.chunk_by(|one, next| one.1 == next.1).map(|forms| {
            let calls: Vec<&str> = forms.iter().map(|(form, _)| form.as_str()).collect();
            format!("{}\n\n```text\n{}\n```\n", forms[0].1, calls.join("\n"))
        });
        let parameters = first.parameters.iter().take(parameter_count(first.name).unwrap_or(0));
        let parameters = parameters.map(|it| {
            it.to_string()
                .split(|c: char| !c.is_alphabetic() && c != '_')
                .find(|word| !word.is_empty())
                .unwrap_or("_")
                .to_owned()
        });
        let result = format_ident!("{}", format!("{:?}", first.yields));
        function(&doc.collect::<String>(), receiver.is_some(), first.name, parameters, &quote!(#result))
    };
    firsts.map(stub).collect()
}

fn form(signature: &Signature) -> String {
    let classes: Vec<String> = signature.classes.iter().map(|class| format!("{class:?}")).collect();
    if classes.is_empty() {
        signature.to_string()
    } else {
        format!("{signature}  // may end in {}", classes.join(", "))
    }
}

fn function(
    doc: &str,
    is_method: bool,
    name: &str,
    parameters: impl IntoIterator<Item = String>,
    result: &TokenStream,
) -> TokenStream {
    let (name, receiver) = (format_ident!("{name}"), is_method.then(|| quote!(&self,)));
    let parameters = parameters.into_iter().map(|parameter| format_ident!("{}", parameter.to_lowercase()));
    quote!(#[doc = #doc] pub fn #name(#receiver #(#parameters: impl Sized),*) -> #result { loop {} })
}
