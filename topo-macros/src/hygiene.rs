//! Has the compiler confirm which variable a name means, which only it knows under a `macro_rules!`.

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
