//! What only the compiler knows: which variable a name means under a `macro_rules!`, and whether it is an editor's.

use std::sync::LazyLock;

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use topo_core::program::{Program, VariableUse};

/// Items that fail to compile unless Rust finds each variable where the resolver did.
pub fn confirm(topo: &TokenStream, program: &Program) -> TokenStream {
    let confirm = |VariableUse { binding, later, used }: &VariableUse| {
        let span = Span::mixed_site().located_at(used.span());
        let check = quote_spanned!(span=> #topo::__private::same_variable(#used));
        quote!(
            #[allow(non_snake_case)]
            const _: () = {
                let #binding = #topo::__private::ThisVariable;
                let _ = #binding;
                #(let #later = #topo::__private::AnotherVariableOfThatName; let _ = #later;)*
                #check;
            };
        )
    };
    program.unconfirmed.iter().map(confirm).collect()
}

/// `cfg(rust_analyzer)` cannot tell: it is not set for a dependency, and rustc warns of it in the user's crate.
pub fn is_rust_analyzer() -> bool {
    static IS_ITS_SERVER: LazyLock<bool> = LazyLock::new(|| {
        let program = std::env::current_exe().unwrap_or_default();
        program.file_name().is_some_and(|name| name.to_string_lossy().starts_with("rust-analyzer"))
    });
    *IS_ITS_SERVER
}
