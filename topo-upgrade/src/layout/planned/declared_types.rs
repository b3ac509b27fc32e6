//! The types that a source or a store declares, as text.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use topo_core::program::Call;

pub fn declared_types(call: &Call) -> Option<String> {
    (!call.types.is_empty()).then(|| call.types.iter().map(spell).collect::<Vec<_>>().join(", "))
}

/// The compiler and the command line space tokens differently, and the lock file must not.
fn spell(tokens: &TokenStream) -> String {
    let mut text = String::new();
    let mut open = vec![(tokens.clone().into_iter(), "")];
    while let Some((rest, closing)) = open.last_mut() {
        let piece = match rest.next() {
            Some(TokenTree::Group(group)) => {
                let (opening, closing) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace => ("{", "}"),
                    Delimiter::None => ("", ""),
                };
                open.push((group.stream().into_iter(), closing));
                opening.to_owned()
            }
            Some(token) => token.to_string(),
            None => {
                let closing = *closing;
                open.pop();
                closing.to_owned()
            }
        };
        let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        if text.ends_with(',') && piece == ">" {
            // rustfmt leaves this comma when it breaks a long type.
            text.pop();
        } else if !piece.is_empty() && text.ends_with([',', ';'])
            || text.ends_with(is_word) && piece.starts_with(is_word)
        {
            text.push(' ');
        }
        text.push_str(&piece);
    }
    text
}
