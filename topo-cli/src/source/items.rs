//! The items of a Rust file that decide what the path of a fragment means.

use std::ops::Range;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use topo_core::diagnostic::Diagnostic;

use topo_planner::fragment;
use topo_planner::syntax::{self, Cursor, Import, is_punct};

/// Deeper blocks are not searched.
const MAX_DEPTH: usize = 64;

/// Those of a file, an inline module, or a block such as a function's body.
#[derive(Clone, Debug, Default)]
pub struct Items {
    pub bytes: Range<usize>,
    pub modules: Vec<Module>,
    pub imports: Vec<Visible<Import>>,
    pub fragments: Vec<Visible<Fragment>>,
    /// The blocks that have any item.
    pub blocks: Vec<Items>,
}

#[derive(Clone, Debug)]
pub struct Visible<T> {
    pub visibility: Visibility,
    pub item: T,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Visibility {
    Private,
    /// `pub(crate)` and the like.
    Restricted,
    Public,
}

#[derive(Clone, Debug)]
pub struct Module {
    pub visibility: Visibility,
    pub name: String,
    /// Each file that a `#[path]` names, also inside a `cfg_attr`.
    pub paths: Vec<String>,
    /// Whether it has such a `cfg_attr`, so that the default file may count too.
    pub is_conditional: bool,
    /// Absent if they are in a file.
    pub items: Option<Items>,
}

/// One function of a `fragment!` block.
#[derive(Clone, Debug)]
pub struct Fragment {
    pub name: String,
    pub block: Group,
}

impl Visibility {
    fn of(tokens: &[TokenTree]) -> Self {
        match tokens {
            [.., TokenTree::Ident(word)] if word == "pub" => Self::Public,
            [.., TokenTree::Ident(word), TokenTree::Group(_)] if word == "pub" => Self::Restricted,
            _ => Self::Private,
        }
    }
}

impl Items {
    pub fn of_file(text: &str) -> Result<Self, Diagnostic> {
        Ok(Self::read(super::tokens(text)?, 0..text.len(), 0))
    }

    /// The widest visibility among the functions of the `fragment!` block at this byte, if there is one.
    pub fn widest_fragment_at(&self, byte: usize) -> Option<Visibility> {
        let own = self.fragments.iter().filter(|fragment| fragment.item.block.span().byte_range().contains(&byte));
        let inner = self.blocks.iter().chain(self.modules.iter().filter_map(|module| module.items.as_ref()));
        own.map(|fragment| fragment.visibility).chain(inner.filter_map(|items| items.widest_fragment_at(byte))).max()
    }

    fn of_group(group: &Group, depth: usize) -> Self {
        let tokens = if depth < MAX_DEPTH { group.stream() } else { TokenStream::new() };
        Self::read(tokens, group.span().byte_range(), depth + 1)
    }

    fn is_empty(&self) -> bool {
        self.modules.is_empty() && self.imports.is_empty() && self.fragments.is_empty() && self.blocks.is_empty()
    }

    fn read(tokens: TokenStream, bytes: Range<usize>, depth: usize) -> Self {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let mut items = Self { bytes, ..Self::default() };
        for index in 0..tokens.len() {
            let (before, rest) = tokens.split_at(index);
            match (before, rest) {
                (_, [TokenTree::Ident(word), rest @ ..]) if word == "use" => items.add_imports(before, rest, false),
                ([before @ .., TokenTree::Ident(first)], [TokenTree::Ident(second), rest @ ..])
                    if first == "extern" && second == "crate" =>
                {
                    items.add_imports(before, rest, true);
                }
                ([before @ .., TokenTree::Ident(word), TokenTree::Ident(name)], [body, ..]) if word == "mod" => {
                    let inline =
                        if let TokenTree::Group(body) = body { Some(Self::of_group(body, depth)) } else { None };
                    items.modules.push(Module::new(before, name.to_string(), inline));
                }
                ([.., TokenTree::Ident(name), bang], [TokenTree::Group(block), ..])
                    if is_punct(bang, '!') && name == "fragment" =>
                {
                    items.add_fragments(block);
                }
                // The `use` items of a block are its own, and those of a `macro_rules!` stand where it is called.
                ([.., TokenTree::Ident(name), bang], _) if is_punct(bang, '!') && name == super::MACRO => {}
                ([.., TokenTree::Ident(word), _, TokenTree::Ident(_)], _) if word == "macro_rules" => {}
                (_, [TokenTree::Group(group), ..]) if !super::declares_topology(&group.stream()) => {
                    items.blocks.extend(Some(Self::of_group(group, depth)).filter(|block| !block.is_empty()));
                }
                _ => {}
            }
        }
        items
    }

    fn add_imports(&mut self, before: &[TokenTree], rest: &[TokenTree], is_external: bool) {
        let (span, mut found) = (proc_macro2::Span::call_site(), Vec::new());
        // What is no `use` item, such as `use<'a>` in a type, imports nothing.
        let _ = syntax::imports(&mut Cursor::new(rest, span), span, &mut found);
        for mut item in found {
            item.path.is_external |= is_external;
            self.imports.push(Visible { visibility: Visibility::of(before), item });
        }
    }

    fn add_fragments(&mut self, block: &Group) {
        for function in fragment::outline(block.stream()).functions {
            let visibility = Visibility::of(&function.visibility.into_iter().collect::<Vec<_>>());
            let item = Fragment { name: function.name.to_string(), block: block.clone() };
            self.fragments.push(Visible { visibility, item });
        }
    }
}

impl Module {
    fn new(before: &[TokenTree], name: String, items: Option<Items>) -> Self {
        let mut module =
            Self { visibility: Visibility::of(before), name, paths: Vec::new(), is_conditional: false, items };
        let ends_item = |token: &&TokenTree| {
            is_punct(token, ';') || matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
        };
        for token in before.iter().rev().take_while(|token| !ends_item(token)) {
            let TokenTree::Group(attribute) = token else { continue };
            match &attribute.stream().into_iter().collect::<Vec<_>>()[..] {
                [TokenTree::Ident(word), TokenTree::Group(list)] if word == "cfg_attr" => {
                    let paths: Vec<String> =
                        syntax::split_arguments(list).iter().filter_map(|item| path(item)).collect();
                    module.is_conditional |= !paths.is_empty();
                    module.paths.extend(paths);
                }
                attribute => module.paths.extend(path(attribute)),
            }
        }
        module.name = module.name.trim_start_matches("r#").to_owned();
        module
    }
}

/// The file in `path = "file"`.
fn path(attribute: &[TokenTree]) -> Option<String> {
    match attribute {
        [TokenTree::Ident(word), _, value @ ..] if word == "path" => Some(syntax::string(value)?.value),
        _ => None,
    }
}
