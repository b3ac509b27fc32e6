//! Finds the `topology!` and `fragment!` blocks of one file.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use syn::parse::Parser;
use syn::visit::{self, Visit};
use topo_core::diagnostic::Diagnostic;
use topo_core::program::Program;
use topo_core::program::tokens::{find_punct, is_punct, levels};

use super::items::{ItemIndex, has_word, is_const, items};
use super::{attributes, name_of};

const MACRO: &str = "topology";
const TYPES: [&str; 2] = ["Description", "Topology"];
const SOURCES: [&str; 4] = ["stream", "table", "global_table", "global_store"];

pub struct Block {
    /// That of its macro, before any `use .. as`.
    pub name: String,
    pub tokens: TokenStream,
    /// That of its brackets.
    pub span: Span,
    /// Whether only tests compile it.
    pub is_test: bool,
    /// The name of the `#[macro_export]` macro that it stands in.
    pub exported_as: Option<String>,
    /// Made only for `pin`.
    index: OnceCell<ItemIndex>,
}

/// The `#[lock]` of a const that could not be read.
#[derive(Clone)]
pub enum LockAttribute {
    Missing,
    Path(String),
    /// Its path is an argument of a macro.
    Computed,
}

/// A quick test that spares most files from being parsed.
pub fn may_have_block(text: &str) -> bool {
    let after = |word| text.split(word).skip(1).map(str::trim_start);
    let has_body = |rest: &str| rest.strip_prefix('=').is_some_and(|value| value.trim_start().starts_with('{'));
    text.contains("fragment!")
        || after(MACRO).any(|rest| rest.starts_with('!') || rest.split_whitespace().next() == Some("as"))
        || TYPES.into_iter().flat_map(after).any(|rest| has_body(rest) || rest.starts_with('<'))
}

/// The blocks of one file, in its order.
pub struct Blocks {
    pub topologies: Vec<Block>,
    pub fragments: Vec<Block>,
    /// The calls of all other macros.
    pub others: Vec<Block>,
}

/// Finds each call of `fragment!`, and of `topology!` under whichever name.
///
/// A `use topology as flow` may stand in another file or crate, so a call is also known by what it holds. That does not
/// go for a macro that this file defines, which may add to the block, nor for one that only quotes it.
pub fn blocks(text: &str) -> Result<Blocks, Diagnostic> {
    let file = super::parse(text)?;
    let mut macros = Macros { is_test: attributes::is_test(&file.attrs), ..Macros::default() };
    macros.visit_file(&file);
    let Macros { mut calls, aliases, defined, .. } = macros;
    calls.sort_by_key(|call| call.span.byte_range().start);
    calls.iter_mut().for_each(|call| call.name = aliases.get(&call.name).unwrap_or(&call.name).clone());
    let fragments = calls.extract_if(.., |call| call.name == "fragment").collect();
    let (topologies, others) = calls.into_iter().partition(|call @ Block { name, .. }| {
        let quotes = name.contains("quote") || name == "stringify";
        name == MACRO || !defined.contains(name) && !quotes && call.declares_topology()
    });
    Ok(Blocks { topologies, fragments, others })
}

/// What one file says about macros.
#[derive(Default)]
struct Macros {
    calls: Vec<Block>,
    /// For each `use a as b`, `a` by `b`.
    aliases: HashMap<String, String>,
    /// The names after `macro_rules!`.
    defined: HashSet<String>,
    /// Whether only tests compile what is being visited.
    is_test: bool,
    /// The exported macro that is being visited.
    exported: Option<String>,
}

impl Macros {
    fn within(&mut self, is_test: bool, visit: impl FnOnce(&mut Self)) {
        let outer = self.is_test;
        self.is_test |= is_test;
        visit(self);
        self.is_test = outer;
    }

    fn add(&mut self, name: String, tokens: TokenStream, span: Span) {
        let (is_test, exported_as) = (self.is_test, self.exported.clone());
        self.calls.push(Block { name, tokens, span, is_test, exported_as, index: OnceCell::new() });
    }
}

impl Visit<'_> for Macros {
    fn visit_item(&mut self, item: &syn::Item) {
        self.within(attributes::is_test_item(item), |macros| visit::visit_item(macros, item));
    }

    fn visit_item_macro(&mut self, item: &syn::ItemMacro) {
        let defined = item.ident.as_ref().map(Ident::to_string);
        self.exported = defined.clone().filter(|_| item.attrs.iter().any(|it| it.path().is_ident("macro_export")));
        self.defined.extend(defined);
        self.visit_macro(&item.mac);
        self.exported = None;
    }

    fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
        self.within(attributes::is_test(&function.attrs), |macros| visit::visit_impl_item_fn(macros, function));
    }

    fn visit_impl_item_macro(&mut self, call: &syn::ImplItemMacro) {
        self.within(attributes::is_test(&call.attrs), |macros| macros.visit_macro(&call.mac));
    }

    fn visit_stmt_macro(&mut self, call: &syn::StmtMacro) {
        self.within(attributes::is_test(&call.attrs), |macros| macros.visit_macro(&call.mac));
    }

    fn visit_use_rename(&mut self, import: &syn::UseRename) {
        self.aliases.extend((import.rename != MACRO).then(|| (import.rename.to_string(), import.ident.to_string())));
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let name = name_of(call);
        // Another macro, such as `cfg_if!` or `macro_rules!`, may hold a block.
        for (_, tokens) in levels(call.tokens.clone()).take_while(|_| name != MACRO) {
            for window in tokens.windows(3) {
                if let [TokenTree::Ident(name), bang, TokenTree::Group(input)] = window
                    && is_punct(bang, '!')
                {
                    self.add(name.to_string(), input.stream(), input.span());
                }
            }
        }
        self.add(name, call.tokens.clone(), call.delimiter.span().join());
    }
}

impl Block {
    /// Where it takes an argument of the `macro_rules!` around it, so that only the compiler can expand it.
    pub fn macro_argument(&self) -> Option<Span> {
        find_punct(&self.tokens, '$').map(|token| token.span())
    }

    /// One for each const, and for each argument of a macro that may stand for consts.
    pub fn locks(&self) -> Vec<LockAttribute> {
        let may_be_const = |item: &&Vec<TokenTree>| {
            is_const(item) || !has_word(item, &["fn", "use"]) && item.iter().any(|token| is_punct(token, '$'))
        };
        let lock = |item: &Vec<TokenTree>| item.iter().find_map(lock_attribute).unwrap_or(LockAttribute::Missing);
        items(&self.tokens).iter().filter(may_be_const).map(lock).collect()
    }

    pub fn is_test_const(&self, program: &Program) -> bool {
        let conditions = syn::Attribute::parse_outer.parse2(program.conditions.clone());
        self.is_test || attributes::is_test(&conditions.unwrap_or_default())
    }

    /// The bytes of this const, of the imports, and of the functions that it may call.
    pub fn items_of(&self, program: &Program) -> impl Iterator<Item = Range<usize>> {
        self.index.get_or_init(|| ItemIndex::new(items(&self.tokens))).needed_at(program.name.span())
    }

    /// Whether it has `const NAME: Description = { .. }`, or the same with `Topology`, with a source in its body or a
    /// function that could have one.
    fn declares_topology(&self) -> bool {
        let items = items(&self.tokens);
        let has_functions = items.iter().any(|item| has_word(item, &["fn", "use"]));
        items.iter().filter(|item| is_const(item) && has_word(item, &TYPES)).flatten().any(|token| match token {
            TokenTree::Group(body) if body.delimiter() == Delimiter::Brace => {
                has_functions || has_word(&Vec::from_iter(body.stream()), &SOURCES)
            }
            _ => false,
        })
    }
}

fn lock_attribute(token: &TokenTree) -> Option<LockAttribute> {
    let TokenTree::Group(attribute) = token else { return None };
    let tokens = Vec::from_iter(attribute.stream());
    let value =
        tokens.get(2..).filter(|_| attribute.delimiter() == Delimiter::Bracket && has_word(&tokens[..1], &["lock"]))?;
    let path = syn::parse2::<syn::LitStr>(value.iter().cloned().collect());
    Some(path.map_or(LockAttribute::Computed, |path| LockAttribute::Path(path.value())))
}
