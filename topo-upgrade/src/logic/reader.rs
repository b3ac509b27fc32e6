//! Hashes code together with the package's items that it names, and notes its fields and literals.
//!
//! Layout, comments, logging, and the names of bindings and of the package's items are left out of the hash.

use std::collections::{BTreeSet, HashMap};

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::visit::Visit;
use syn::{Field, Lit};
use topo_core::program::closure::{is_shallow, spelling};

use super::package::{Body, FileScope, NameUse, Package};
use crate::contents::{Clue, Logic};
use crate::wording::stable_hash;

/// What follows these names is a message for people.
const MESSAGES: &str = "assert assert_eq dbg debug debug_assert eprintln error expect info panic println todo trace \
                        unimplemented unreachable warn";
const MOST_CLUES: usize = 200;
const LONGEST_LITERAL: usize = 80;
/// How far one function is followed into those that it calls.
const MAX_DEPTH: usize = 50;

#[derive(Clone, Default)]
pub struct Summary {
    pub hash: u64,
    pub clues: Vec<Clue>,
}

pub struct LogicReader<'a> {
    package: &'a Package,
    /// By definition. One that is still being read has the default, which ends a recursion.
    summaries: HashMap<usize, Summary>,
    depth: usize,
    /// As [`Logic::fields`], for the types that have been named.
    pub fields: BTreeSet<(String, String)>,
}

/// One piece of code while it is read.
struct Code<'a> {
    scope: &'a FileScope,
    owner: Option<&'a str>,
    bindings: Vec<String>,
    text: String,
    clues: Vec<Clue>,
}

impl<'a> LogicReader<'a> {
    pub fn new(package: &'a Package) -> Self {
        Self { package, summaries: HashMap::new(), depth: 0, fields: BTreeSet::new() }
    }

    /// Reads statements that stand beside the const.
    pub fn read(&mut self, source: &str) -> Summary {
        self.summarize(source.parse().unwrap_or_default(), &self.package.home, None)
    }

    fn summarize(&mut self, tokens: TokenStream, scope: &'a FileScope, owner: Option<&'a str>) -> Summary {
        let mut bindings = Bindings(Vec::new());
        if let Some(Ok(block)) = is_shallow(tokens.clone()).then(|| syn::parse2(quote::quote!({ #tokens }))) {
            bindings.visit_block(&block);
        }
        let mut code = Code { scope, owner, bindings: bindings.0, text: String::new(), clues: Vec::new() };
        self.walk(tokens, false, &mut code);
        code.clues.dedup();
        code.clues.truncate(MOST_CLUES);
        Summary { hash: stable_hash(&code.text), clues: code.clues }
    }

    fn definition(&mut self, index: usize) -> Summary {
        if let Some(known) = self.summaries.get(&index).cloned().or((self.depth > MAX_DEPTH).then(Summary::default)) {
            return known;
        }
        self.summaries.insert(index, Summary::default());
        let definition = &self.package.definitions[index];
        self.depth += 1;
        match &definition.body {
            Body::Fields(fields) => fields.iter().for_each(|field| self.field(field, &definition.scope)),
            Body::Code(tokens) => {
                let summary = self.summarize(tokens.clone(), &definition.scope, definition.owner.as_deref());
                self.summaries.insert(index, summary);
            }
        }
        self.depth -= 1;
        self.summaries[&index].clone()
    }

    fn field(&mut self, field: &Field, scope: &'a FileScope) {
        self.summarize(field.ty.to_token_stream(), scope, None);
        let Some(name) = field.ident.as_ref().map(|name| Logic::field_name(&spelling(name))) else { return };
        let attributes = field.attrs.iter().filter(|it| it.path().is_ident("serde") || it.path().is_ident("serde_as"));
        let text: String = attributes.map(|attribute| attribute.meta.to_token_stream().to_string()).collect();
        let words = || text.split(|letter: char| !(letter.is_alphanumeric() || letter == '_'));
        if words().any(|word| matches!(word, "skip" | "skip_serializing" | "skip_deserializing")) {
            self.fields.insert((name.clone(), Logic::SKIPPED.to_owned()));
        }
        // The path in `with = ".."` names the unit, or else the code there does.
        let adapters = text.split(',').filter(|option| option.contains("with") || option.contains("as ="));
        let adapters: String = adapters.collect();
        let names = adapters.split('"').skip(1).step_by(2).filter_map(|path| path.rsplit("::").next());
        let own =
            names.flat_map(|name| self.package.module(name).chain(self.package.resolve(name, &NameUse::Plain, scope)));
        let code = own.filter_map(|index| match &self.package.definitions[index].body {
            Body::Code(tokens) => Some(tokens.to_string()),
            Body::Fields(_) => None,
        });
        let unit = unit_in(&code.collect::<String>()).or_else(|| unit_in(&adapters));
        self.fields.extend(unit.map(|unit| (name, unit.to_owned())));
    }

    /// `is_lookup` is set for the inside of `[..]` and `get(..)`.
    fn walk(&mut self, tokens: TokenStream, is_lookup: bool, code: &mut Code<'a>) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let spelt: Vec<String> = tokens.iter().map(outline).collect();
        for (index, token) in tokens.iter().enumerate() {
            let before = |distance: usize| index.checked_sub(distance).map_or("", |index| &spelt[index]);
            let follows_dot = before(1) == "." && before(2) != ".";
            match token {
                TokenTree::Group(group) => {
                    let callee = if before(1) == "!" { before(2) } else { before(1) };
                    if callee == "#"
                        || group.delimiter() == Delimiter::Parenthesis && MESSAGES.split(' ').any(|it| it == callee)
                    {
                        continue;
                    }
                    // rustfmt adds and removes the braces around the body of a closure or an arm.
                    let is_body =
                        group.delimiter() == Delimiter::Brace && (callee == "|" || [before(2), callee] == ["=", ">"]);
                    let edge = if is_body { "" } else { &spelt[index] };
                    let is_lookup = edge == "[" && !matches!(callee, "" | "=" | "&" | "," | "vec" | "in")
                        || matches!(callee, "get" | "contains_key" | "remove");
                    code.text += edge;
                    self.walk(group.stream(), is_lookup, code);
                    code.text += if edge.is_empty() { "" } else { ")" };
                }
                TokenTree::Punct(_) => code.text += spelt[index].trim_matches([',', ':']),
                TokenTree::Literal(_) if follows_dot => code.text += &spelt[index],
                TokenTree::Literal(literal) => match Lit::new(literal.clone()) {
                    Lit::Str(text) => self.text(&text.value(), is_lookup, code),
                    Lit::ByteStr(bytes) => self.text(&String::from_utf8_lossy(&bytes.value()), false, code),
                    Lit::Char(letter) => self.text(&letter.value().to_string(), false, code),
                    Lit::Int(number) => code.number(number.base10_digits(), before(1)),
                    Lit::Float(number) => code.number(number.base10_digits(), before(1)),
                    _ => code.text += &spelt[index],
                },
                TokenTree::Ident(_) => {
                    let name = &spelt[index];
                    let is_called = spelt.get(index + 1).is_some_and(|next| next == "(" || next == ":");
                    match [before(2), before(1)] {
                        _ if !follows_dot && self.is_own_module(&spelt[index..]) => {}
                        _ if follows_dot && is_called => self.name(name, &NameUse::Method, code),
                        _ if follows_dot => code.field(name),
                        [":", ":"] if before(3) == "Self" => {
                            self.name(name, &NameUse::Within(code.owner.unwrap_or("Self")), code)
                        }
                        [":", ":"] => self.name(name, &NameUse::Within(before(3)), code),
                        _ => self.name(name, &NameUse::Plain, code),
                    }
                }
            }
        }
    }

    /// Whether a path starts with a module of the package. Moving an item there changes nothing.
    fn is_own_module(&self, path: &[String]) -> bool {
        let [name, first, second, ..] = path else { return false };
        [first, second] == [":", ":"]
            && (matches!(&**name, "crate" | "self" | "super") || self.package.module(name).next().is_some())
    }

    fn name(&mut self, name: &str, written: &NameUse<'_>, code: &mut Code<'a>) {
        if let (NameUse::Plain, Some(number)) = (written, code.bindings.iter().position(|binding| binding == name)) {
            code.text += &format!(" ${number}");
            return code.clues.push(Clue::Field(Logic::field_name(name)));
        }
        let meanings = self.package.resolve(name, written, code.scope);
        let summaries: Vec<Summary> = meanings.into_iter().map(|index| self.definition(index)).collect();
        let sum = summaries.iter().fold(0_u64, |sum, summary| sum.wrapping_add(summary.hash));
        code.text += &if summaries.is_empty() { format!(" {name}") } else { format!(" #{sum}") };
        code.clues.extend(summaries.into_iter().flat_map(|summary| summary.clues));
    }

    /// It may be a format string, which names variables between its pieces of text.
    fn text(&mut self, text: &str, is_lookup: bool, code: &mut Code<'a>) {
        for (index, piece) in text.split(['{', '}']).enumerate() {
            let (name, format) = piece.split_once(':').unwrap_or((piece, ""));
            if index % 2 == 1 {
                self.name(name, &NameUse::Plain, code);
                code.text += format;
                continue;
            }
            code.text += &format!("{piece:?}");
            if (1..=LONGEST_LITERAL).contains(&piece.len()) {
                code.clues.push(if is_lookup { Clue::Member } else { Clue::Text }(piece.to_owned()));
            }
        }
    }
}

impl Code<'_> {
    fn field(&mut self, name: &str) {
        self.text += name;
        self.clues.push(Clue::Field(Logic::field_name(name)));
    }

    /// A product such as `30 * 60` is also noted as one number.
    fn number(&mut self, digits: &str, operator: &str) {
        self.text += &format!(" {digits}");
        let derived = match (operator, self.clues.last()) {
            ("*", Some(Clue::Number(left))) => {
                let factors = left.parse::<i64>().ok().zip(digits.parse().ok());
                factors.and_then(|(left, right)| left.checked_mul(right)).map(|product| product.to_string())
            }
            ("-", _) => Some(format!("-{digits}")),
            _ => None,
        };
        self.clues.extend([digits.to_owned()].into_iter().chain(derived).map(Clue::Number));
    }
}

/// A token, or the opening of a group.
fn outline(token: &TokenTree) -> String {
    match token {
        TokenTree::Group(group) => match group.delimiter() {
            Delimiter::Parenthesis => "(",
            Delimiter::Bracket => "[",
            Delimiter::Brace => "{",
            Delimiter::None => "",
        }
        .to_owned(),
        TokenTree::Ident(name) => spelling(name),
        other => other.to_string(),
    }
}

fn unit_in(code: &str) -> Option<&'static str> {
    let units = [("nano", "nanoseconds"), ("micro", "microseconds"), ("milli", "milliseconds")];
    let code = code.to_lowercase();
    let seconds = ["secs", "seconds", "timestamp"].map(|word| (word, "seconds"));
    units.into_iter().chain(seconds).find(|(word, _)| code.contains(word)).map(|(_, unit)| unit)
}

/// The names that some code binds, in order.
struct Bindings(Vec<String>);

impl Visit<'_> for Bindings {
    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        // A constant or a variant is no binding.
        self.0.extend(Some(spelling(&pattern.ident)).filter(|name| !name.starts_with(char::is_uppercase)));
        syn::visit::visit_pat_ident(self, pattern);
    }
}
