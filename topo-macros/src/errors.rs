//! Diagnostics as compile errors.

use std::any::Any;

use proc_macro2::{Literal, Span, TokenStream};
use quote::{quote, quote_spanned};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::plan::Plan;
use topo_core::program::Program;
use topo_planner::stable;

pub fn compile_errors(diagnostics: &[Diagnostic]) -> TokenStream {
    let mut errors = TokenStream::new();
    for diagnostic in diagnostics {
        let diagnostic = &with_calls(diagnostic);
        match diagnostic.related.as_deref() {
            // An unstable name is one error for each call, so its cause becomes a note.
            Some((span, cause)) if diagnostic.rule == Rule::UnstableName => {
                let noted = diagnostic.clone().note(format!("{cause}{}", line_of(*span, diagnostic.span)));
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

/// Under `#[cfg_attr(condition, stable)]`, takes the unstable names out, as a statement that has that condition.
pub fn take_conditional(
    program: &Program,
    plan: Option<&Plan>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<TokenStream> {
    let (condition, plan) = (program.stable_if.as_ref()?, plan?);
    let unstable: Vec<Diagnostic> = diagnostics.extract_if(.., |error| error.rule == Rule::UnstableName).collect();
    diagnostics.extend(stable::check(program, plan, false));
    let errors = compile_errors(&unstable);
    (!errors.is_empty()).then(|| quote!(#[cfg(#condition)] let () = { #errors };))
}

/// Adds a note for each call by which the place was inlined.
pub fn with_calls(diagnostic: &Diagnostic) -> Diagnostic {
    let Some(expansion) = &diagnostic.expansion else { return diagnostic.clone() };
    let mut noted = diagnostic.clone();
    noted
        .notes
        .extend(expansion.summary().iter().map(|expansion| format!("{expansion} at {}", place_of(expansion.span()))));
    // The compiler hides a place that came from another crate's macro, unless it has the context of the user's own code.
    let in_const = expansion.outwards().last().unwrap_or(expansion).span();
    noted.span = noted.span.resolved_at(in_const);
    if let Some((span, _)) = noted.related.as_deref_mut() {
        *span = span.resolved_at(in_const);
    }
    noted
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

/// With its file, unless that is the file of `error`.
fn line_of(span: Span, error: Span) -> String {
    if !proc_macro::is_available() {
        return String::new();
    }
    let is_nearby = span.unwrap().file() == error.unwrap().file();
    if is_nearby { format!(", on line {}", span.unwrap().line()) } else { format!(", at {}", place_of(span)) }
}

fn place_of(span: Span) -> String {
    let span = span.unwrap();
    format!("{}:{}:{}", span.file(), span.line(), span.column())
}
