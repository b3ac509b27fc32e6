//! Finds the `topology!` blocks of a Rust file, without compiling it.

pub mod items;

use std::collections::HashSet;

use proc_macro2::{Delimiter, Group, LexError, Span, TokenStream, TokenTree};
use topo_core::diagnostic::{Diagnostic, Rule};

use topo_planner::analysis::{Block, analyze_with};
use topo_planner::fragment::{Fragments, NoFragments};
use topo_planner::syntax::is_punct;

const MACRO: &str = "topology";
const TYPES: [&str; 2] = ["Description", "Topology"];

/// A file with a block has at least one of these.
pub const WORDS: [&str; 3] = [MACRO, TYPES[0], TYPES[1]];

/// A block inside a `macro_rules!` that uses its arguments, so that only the compiler can expand it.
#[derive(Clone, Copy, Debug)]
pub struct Template {
    pub dollar: Span,
    pub has_lock: bool,
}

/// A quick test that spares most files from being parsed.
pub fn may_have_block(text: &str) -> bool {
    let after = |word| text.split(word).skip(1).map(str::trim_start);
    let has_body = |rest: &str| rest.strip_prefix('=').is_some_and(|value| value.trim_start().starts_with('{'));
    after(MACRO).any(|rest| rest.starts_with('!') || rest.split_whitespace().next() == Some("as"))
        || TYPES.into_iter().flat_map(after).any(|rest| has_body(rest) || rest.starts_with('<'))
}

/// As [`analyze_file_with`], for a file that imports no fragment.
pub fn analyze_file(text: &str) -> Result<Vec<Block>, Diagnostic> {
    analyze_file_with(text, &mut NoFragments)
}

/// Analyzes each block but the [`Template`]s, in the order of the file. The byte range of a span indexes `text`, unless
/// it is in a fragment of another file.
pub fn analyze_file_with(text: &str, fragments: &mut dyn Fragments) -> Result<Vec<Block>, Diagnostic> {
    let readable = blocks(text)?.into_iter().filter(|block| dollar(block).is_none());
    Ok(readable.map(|block| analyze_with(block, fragments)).collect())
}

/// The blocks that [`analyze_file`] leaves out.
pub fn templates(text: &str) -> Vec<Template> {
    let template = |block: &TokenStream| Some(Template { dollar: dollar(block)?, has_lock: has_lock(block) });
    if text.contains('$') { blocks(text).unwrap_or_default().iter().filter_map(template).collect() } else { Vec::new() }
}

/// The tokens inside each `topology!`, under whichever name it is called.
///
/// A `use topology as flow` may stand in another file or crate, so a call is also known by what it holds. That does not
/// go for a macro that this file defines, which may add to the block, nor for one that only quotes it.
fn blocks(text: &str) -> Result<Vec<TokenStream>, Diagnostic> {
    let Macros { mut calls, aliases, defined } = Macros::find(tokens(text)?);
    calls.retain(|(name, input)| {
        let quotes = name.contains("quote") || name == "stringify";
        name == MACRO || aliases.contains(name) || !defined.contains(name) && !quotes && declares_topology(input)
    });
    Ok(calls.into_iter().map(|(_, input)| input).collect())
}

fn tokens(text: &str) -> Result<TokenStream, Diagnostic> {
    blank_preamble(text).parse().map_err(|error: LexError| {
        let message = "this is not Rust: a delimiter, a string or a comment is unbalanced";
        Diagnostic::new(Rule::Syntax, error.span(), message)
    })
}

/// What one file says about macros.
#[derive(Default)]
struct Macros {
    /// The name and the input of each call, in the order of the file.
    calls: Vec<(String, TokenStream)>,
    /// The names after `topology as`.
    aliases: HashSet<String>,
    /// The names after `macro_rules!`.
    defined: HashSet<String>,
}

impl Macros {
    fn find(tokens: TokenStream) -> Self {
        let mut macros = Self::default();
        let mut open = vec![(tokens.into_iter().collect::<Vec<_>>(), 0)];
        while let Some((tokens, next)) = open.last_mut() {
            let rest = &tokens[*next..];
            *next += 1;
            match rest {
                [] => drop(open.pop()),
                [TokenTree::Ident(name), bang, TokenTree::Group(input), ..] if is_punct(bang, '!') => {
                    macros.calls.push((name.to_string(), input.stream()));
                    // Another macro, such as `cfg_if!`, may hold a block.
                    *next += if name == MACRO { 2 } else { 0 };
                }
                [TokenTree::Ident(word), bang, TokenTree::Ident(name), ..]
                    if word == "macro_rules" && is_punct(bang, '!') =>
                {
                    macros.defined.insert(name.to_string());
                }
                [TokenTree::Ident(name), TokenTree::Ident(word), TokenTree::Ident(alias), ..]
                    if name == MACRO && word == "as" =>
                {
                    macros.aliases.insert(alias.to_string());
                }
                [TokenTree::Group(group), ..] => {
                    let inside = group.stream().into_iter().collect();
                    open.push((inside, 0));
                }
                _ => {}
            }
        }
        macros
    }
}

/// Whether the tokens have `const NAME: Description = { .. }`, or the same with `Topology`, with a source in its body
/// or a function that could have one.
fn declares_topology(input: &TokenStream) -> bool {
    let tokens: Vec<_> = input.clone().into_iter().collect();
    tokens.split(|token| is_punct(token, ';')).any(|item| match item {
        [head @ .., equals, TokenTree::Group(body)]
            if is_punct(equals, '=') && body.delimiter() == Delimiter::Brace =>
        {
            has_word(head, &["const"])
                && has_word(head, &TYPES)
                && (has_source(body) || has_word(&tokens, &["fn", "use"]))
        }
        _ => false,
    })
}

fn has_source(body: &Group) -> bool {
    has_word(&body.stream().into_iter().collect::<Vec<_>>(), &["stream", "table", "global_table", "global_store"])
}

fn has_word(tokens: &[TokenTree], words: &[&str]) -> bool {
    tokens.iter().any(|token| matches!(token, TokenTree::Ident(name) if words.iter().any(|word| name == word)))
}

fn has_lock(block: &TokenStream) -> bool {
    block.clone().into_iter().any(|token| match token {
        TokenTree::Group(attribute) if attribute.delimiter() == Delimiter::Bracket => {
            has_word(attribute.stream().into_iter().next().as_slice(), &["lock"])
        }
        _ => false,
    })
}

/// Replaces a byte-order mark and a shebang line with as many spaces, which keeps every offset.
fn blank_preamble(text: &str) -> String {
    let mut rest = text.trim_start_matches('\u{feff}');
    if rest.strip_prefix("#!").is_some_and(|after| !after.trim_start().starts_with('[')) {
        rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
    }
    " ".repeat(text.len() - rest.len()) + rest
}

fn dollar(block: &TokenStream) -> Option<Span> {
    let mut pending = vec![block.clone()];
    while let Some(tokens) = pending.pop() {
        for token in tokens {
            match token {
                TokenTree::Punct(punct) if punct.as_char() == '$' => return Some(punct.span()),
                TokenTree::Group(group) => pending.push(group.stream()),
                _ => {}
            }
        }
    }
    None
}
