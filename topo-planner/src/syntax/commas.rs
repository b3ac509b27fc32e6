//! Splits an argument list without parsing its expressions.

use proc_macro2::{Delimiter, Group, Spacing, TokenTree};

use super::cursor::{Cursor, is_punct};

/// The tokens of each argument. One is empty where two commas meet.
pub fn split_arguments(list: &Group) -> Vec<Vec<TokenTree>> {
    let tokens: Vec<TokenTree> = list.stream().into_iter().collect();
    let mut cursor = Cursor::new(&tokens, list.span());
    let mut arguments = Vec::new();
    while !cursor.is_empty() {
        let start = cursor.rest;
        skip_expression(&mut cursor);
        arguments.push(start[..start.len() - cursor.rest.len()].to_vec());
        cursor.punct(',');
    }
    arguments
}

/// Outside of brackets, an expression has commas only in a closure's `|..|` and in generic arguments.
fn skip_expression(cursor: &mut Cursor<'_>) {
    let mut after_operand = false;
    let mut in_type = false;
    while cursor.rest.first().is_some_and(|token| !is_punct(token, ',')) {
        match cursor.token() {
            Some(TokenTree::Punct(punct)) => {
                let joint = punct.spacing() == Spacing::Joint;
                after_operand = match punct.as_char() {
                    '|' if !after_operand => {
                        cursor.until(|token| is_punct(token, '|'));
                        cursor.punct('|');
                        false
                    }
                    '<' if joint && cursor.punct('=') => false,
                    '<' if in_type || !after_operand => cursor.generics().is_some(),
                    '-' if joint && cursor.punct('>') => {
                        in_type = true;
                        continue;
                    }
                    ':' | '\'' | '&' if in_type => continue,
                    '?' => true,
                    operator => {
                        // The second half of `||` or `<<` opens nothing.
                        if joint && matches!(operator, '|' | '<') {
                            cursor.punct(operator);
                        }
                        false
                    }
                };
                in_type = false;
            }
            Some(TokenTree::Ident(word)) => {
                in_type |= word == "as";
                after_operand =
                    !["move", "async", "return", "for", "if", "match"].iter().any(|keyword| word == keyword);
            }
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace => {
                (after_operand, in_type) = (true, false);
            }
            _ => after_operand = true,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commas_inside_an_argument_do_not_split_it() {
        for argument in [
            "|a, b| a || b",
            "move |a: Map<K, V>, _| a | b",
            "|| |a, b| a < b",
            "|a, b| -> Result<A, fn(B) -> C> { a }",
            "HashMap::<K, Vec<V>>::new",
            "<Pair<A, B> as Default>::default",
            "|a, _| a as u32 <= 1",
            "|a, _| a << 2",
            "|a, _| a? < b",
            "|_, p| p.",
        ] {
            let list = Group::new(Delimiter::Parenthesis, format!("{argument}, x > y, z,").parse().unwrap());
            assert_eq!(split_arguments(&list).len(), 3, "{argument}");
        }
    }
}
