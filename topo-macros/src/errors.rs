//! Diagnostics as compile errors.

use std::any::Any;

use proc_macro2::{Literal, Span, TokenStream};
use quote::quote_spanned;
use topo_core::diagnostic::{Diagnostic, Rule};

pub fn compile_errors(diagnostics: &[Diagnostic]) -> TokenStream {
    let mut errors = TokenStream::new();
    for diagnostic in diagnostics {
        match &diagnostic.related {
            // An unstable name is one error for each call, so its cause becomes a note.
            Some((span, cause)) if diagnostic.rule == Rule::UnstableName => {
                let noted = diagnostic.clone().note(format!("{cause}{}", line_of(*span)));
                errors.extend(compile_error(diagnostic.span, &noted.to_string()));
            }
            // A note at a second place needs nightly Rust.
            related => {
                errors.extend(compile_error(diagnostic.span, &diagnostic.to_string()));
                errors.extend(related.iter().map(|(span, remark)| compile_error(*span, remark)));
            }
        }
    }
    errors
}

pub fn compile_error(span: Span, message: &str) -> TokenStream {
    let mut message = Literal::string(message);
    message.set_span(span);
    quote_spanned!(span=> ::core::compile_error! { #message })
}

pub fn own_bug(panic: &(dyn Any + Send)) -> TokenStream {
    let reason = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
    let message = format!("this is a bug in topo, not in your topology: {}", reason.unwrap_or("the macro panicked"));
    compile_error(Span::call_site(), &message)
}

fn line_of(span: Span) -> String {
    if proc_macro::is_available() { format!(", on line {}", span.unwrap().line()) } else { String::new() }
}
