//! Compares a const with its `#[lock]` file.

use std::path::Path;
use std::{env, fs};

use proc_macro2::TokenStream;
use quote::quote;
use topo_core::diagnostic::Diagnostic;
use topo_core::plan::Plan;
use topo_core::program::Program;
use topo_core::upgrade::check_lock;

/// Reports each difference, and returns the items that make Cargo rebuild when the file changes.
pub fn check(program: &Program, plan: &Plan, diagnostics: &mut Vec<Diagnostic>) -> TokenStream {
    let Some(lock) = &program.lock else { return TokenStream::new() };
    let Some(root) = env::var_os("CARGO_MANIFEST_DIR") else {
        let message = "cannot find the lock file, because `CARGO_MANIFEST_DIR` is not set";
        let error = Diagnostic::new(topo_core::diagnostic::Rule::Lock, lock.span, message);
        diagnostics.push(error.help("build with Cargo, or set it to the package's root"));
        return TokenStream::new();
    };
    let path = &lock.value;
    let file = fs::read(Path::new(&root).join(path));
    let readable = file.is_ok();
    diagnostics.extend(check_lock(program, plan, file));
    if !readable {
        // Including it would be a second error, and Cargo repeats a failed build anyway.
        return TokenStream::new();
    }
    // The expansion holds no path of this machine, so that it is the same on every one.
    let location = if Path::new(path).is_absolute() {
        quote!(#path)
    } else {
        quote!(::core::concat!(::core::env!("CARGO_MANIFEST_DIR"), "/", #path))
    };
    quote!(
        const _: &[u8] = ::core::include_bytes!(#location);
    )
}
