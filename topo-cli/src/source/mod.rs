//! Reads Rust source without compiling it: its `topology!` blocks, the fragments that they call, and which targets
//! its files belong to. syn reads the files, and Cargo the manifests.

mod attributes;
mod blocks;
mod finder;
mod items;
mod lookup;
mod modules;
pub(crate) mod packages;
mod targets;
mod templates;

use proc_macro2::{LexError, TokenStream};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::program::tokens::levels;
use topo_planner::analysis;

pub(crate) use blocks::{Block, LockAttribute, blocks, may_have_block};
pub(crate) use finder::{Finder, SeenFrom};
pub(crate) use targets::FileRole;

/// How deep brackets may nest. syn recurses on them.
const MAX_NESTING: usize = 256;

/// Analyzes each block of a file that imports no fragment. The byte range of a span indexes `text`.
pub fn analyze_file(text: &str) -> Result<Vec<analysis::Block>, Diagnostic> {
    Ok(blocks(text)?.topologies.into_iter().map(|block| analysis::analyze(block.tokens)).collect())
}

fn parse(text: &str) -> Result<syn::File, Diagnostic> {
    let not_rust = |span, cause: &str| Diagnostic::new(Rule::Syntax, span, format!("this is not Rust: {cause}"));
    let tokens: TokenStream = blank_preamble(text)
        .parse()
        .map_err(|error: LexError| not_rust(error.span(), "a delimiter, a string or a comment is unbalanced"))?;
    let too_deep = levels(tokens.clone()).find(|(depth, tokens)| *depth > MAX_NESTING && !tokens.is_empty());
    if let Some((_, tokens)) = too_deep {
        let message = format!("brackets nest more than {MAX_NESTING} deep here");
        return Err(Diagnostic::new(Rule::Syntax, tokens[0].span(), message));
    }
    syn::parse2(tokens).map_err(|error| not_rust(error.span(), &error.to_string()))
}

/// Replaces a byte-order mark and a shebang line with as many spaces. `syn::parse_file` cuts them, which shifts spans.
fn blank_preamble(text: &str) -> String {
    let mut rest = text.trim_start_matches('\u{feff}');
    if rest.strip_prefix("#!").is_some_and(|after| !after.trim_start().starts_with('[')) {
        rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
    }
    " ".repeat(text.len() - rest.len()) + rest
}

/// The last segment of its path.
fn name_of(call: &syn::Macro) -> String {
    call.path.segments.last().map(|segment| segment.ident.to_string()).unwrap_or_default()
}
