//! A position in a list of tokens.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenTree};

use super::is_punct;

/// Opens the invisible groups in which `macro_rules!` forwards its fragments.
pub(crate) fn flatten(tokens: impl IntoIterator<Item = TokenTree>) -> Vec<TokenTree> {
    let mut flat = Vec::new();
    let mut outer = tokens.into_iter();
    let mut open: Vec<proc_macro2::token_stream::IntoIter> = Vec::new();
    loop {
        match open.last_mut().map_or_else(|| outer.next(), Iterator::next) {
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::None => {
                open.push(group.stream().into_iter());
            }
            Some(token) => flat.push(token),
            None if open.pop().is_some() => {}
            None => return flat,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub rest: &'a [TokenTree],
    /// Where to report something missing at the end.
    end: Span,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: &'a [TokenTree], fallback: Span) -> Self {
        Self { rest: tokens, end: tokens.last().map_or(fallback, TokenTree::span) }
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn span(&self) -> Span {
        self.rest.first().map_or(self.end, TokenTree::span)
    }

    fn take<T>(&mut self, pick: impl FnOnce(&'a TokenTree) -> Option<T>) -> Option<T> {
        let (first, rest) = self.rest.split_first()?;
        let picked = pick(first)?;
        self.rest = rest;
        Some(picked)
    }

    pub fn token(&mut self) -> Option<&'a TokenTree> {
        self.take(Some)
    }

    pub fn punct(&mut self, character: char) -> bool {
        self.take(|token| is_punct(token, character).then_some(())).is_some()
    }

    pub fn path_separator(&mut self) -> bool {
        let found = matches!(self.rest, [one, other, ..] if is_punct(one, ':') && is_punct(other, ':'));
        if found {
            self.rest = &self.rest[2..];
        }
        found
    }

    pub fn ident(&mut self) -> Option<&'a Ident> {
        self.take(|token| if let TokenTree::Ident(ident) = token { Some(ident) } else { None })
    }

    pub fn keyword(&mut self, keyword: &str) -> bool {
        self.take(|token| matches!(token, TokenTree::Ident(ident) if ident == keyword).then_some(())).is_some()
    }

    pub fn group(&mut self, delimiter: Delimiter) -> Option<&'a Group> {
        self.take(|token| match token {
            TokenTree::Group(group) if group.delimiter() == delimiter => Some(group),
            _ => None,
        })
    }

    /// Takes the tokens before the first one that `stop` accepts, or all of them.
    pub fn until(&mut self, stop: impl FnMut(&TokenTree) -> bool) -> &'a [TokenTree] {
        let (taken, rest) = self.rest.split_at(self.rest.iter().position(stop).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// Takes the tokens before the first `{ .. }`, or all of them.
    pub fn until_braces(&mut self) -> &'a [TokenTree] {
        self.until(|token| matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace))
    }

    /// After a `<`, takes the generic arguments and their `>`.
    pub fn generics(&mut self) -> Option<Vec<&'a [TokenTree]>> {
        let mut arguments = Vec::new();
        let (mut depth, mut start) = (0_usize, 0);
        for (index, token) in self.rest.iter().enumerate() {
            let closes = is_punct(token, '>') && !(index > 0 && is_punct(&self.rest[index - 1], '-'));
            if depth == 0 && (closes || is_punct(token, ',')) {
                arguments.extend(Some(&self.rest[start..index]).filter(|argument| !argument.is_empty()));
                start = index + 1;
                if closes {
                    self.rest = &self.rest[start..];
                    return Some(arguments);
                }
            } else if closes {
                depth -= 1;
            } else if is_punct(token, '<') {
                depth += 1;
            }
        }
        None
    }
}
