//! Has the compiler compare the types with which a `Topology` writes and reads its own topics.
//!
//! ```text
//! let __own = OwnTopics::of::<Settings, _>(&|__topo, _| { ..; (written(&__call3), records_of(&__call5)) });
//! __own.compare(0, "counts", "help: ..");
//! ```

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use topo_core::plan::Plan;
use topo_core::program::Program;
use topo_planner::mistakes::{OwnTopic, own_topics};

use crate::typed::{self, MarkerCode};

const ADVICE: &str = "they would fail to decode, or decode to something else\n\
                      help: read them as the type that is written, or convert them before they are written\n\
                      help: if it is meant, write `#[allow(topic_format_mismatch)]`";

/// Statements for the value of the const. Most consts need none.
pub fn checks(topo: &TokenStream, program: &Program, plan: &Plan, settings: &TokenStream) -> TokenStream {
    let topics = own_topics(program, plan);
    if topics.is_empty() {
        return TokenStream::new();
    }
    let span = Span::mixed_site();
    let markers = topics.iter().flat_map(|&OwnTopic { sink, source, .. }| {
        let stream = program.calls[sink].receiver.expect("a sink has a receiver");
        [MarkerCode::new(topo, "written", stream), MarkerCode::new(topo, "records_of", source)]
    });
    let build = typed::operators(topo, program, Some(plan), &markers.collect::<Vec<_>>()).build;
    let comparisons = topics.iter().enumerate().map(|(index, OwnTopic { name, source, .. })| {
        quote_spanned!(span.located_at(program.calls[*source].method.span())=> __own.compare(#index, #name, #ADVICE);)
    });
    quote_spanned! {span=>
        let __own = #topo::__private::lock::OwnTopics::of::<#settings, _>(&#build);
        #(#comparisons)*
    }
}
