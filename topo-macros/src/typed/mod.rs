//! The value of a `Topology` const.
//!
//! Each call becomes one `let`, which hands the user's closure to a typed method and binds a handle of the result:
//!
//! ```text
//! let __call0 = __topo.no_node().stream::<String, i64>().read_stream(__topo.node(0));
//! let __call1 = __call0.filter(__topo.node(1), move |_, n| *n > 0);
//! ```
//!
//! So types flow from call to call with no annotation and no nesting. The numbers are nodes and stores of the plan.

/// As `quote!`, with every token placed at the call, so that an error about it points there.
macro_rules! at_call {
    ($site:expr => $($tokens:tt)*) => {{
        let span = $site.span;
        quote::quote_spanned!(span=> $($tokens)*)
    }};
}

mod aggregate;
mod body;
mod capture;
mod checks;
mod function;
mod hints;
mod join;
mod migration;
mod site;
mod stream;
mod table;
#[cfg(test)]
mod tests;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;
use topo_core::graph::{NodeId, StoreId};
use topo_core::plan::{Backfill, Plan};
use topo_core::program::{CallId, JoinKind, Operator, Program};

use site::{Site, Sites};

/// What a `Topology` has beside its description.
pub struct Operators {
    pub wiring: TokenStream,
    /// The closure that adds the operators of one task.
    pub build: TokenStream,
}

/// An expression whose type tells a lock one type of a call's result.
pub struct MarkerCode {
    /// The call whose handles it may use.
    pub call: CallId,
    pub expression: TokenStream,
}

impl MarkerCode {
    /// What `function`, of the runtime's module `lock`, tells of the result of `call`.
    pub fn new(topo: &TokenStream, function: &str, call: CallId) -> Self {
        let handle = if function == "migrated" { migration_handle } else { handle };
        let (function, handle) = (Ident::new(function, Span::call_site()), handle(call, Span::mixed_site()));
        Self { call, expression: quote!(#topo::__private::lock::#function(&#handle)) }
    }
}

/// The closure returns the `markers`, in order, as a tree of pairs.
///
/// After an error there is no plan. The closures are still emitted, so that completion works inside them.
pub fn operators(topo: &TokenStream, program: &Program, plan: Option<&Plan>, markers: &[MarkerCode]) -> Operators {
    let empty = Plan::default();
    let plan = plan.unwrap_or(&empty);
    let sites = Sites::new(topo, program, plan);
    let successors = plan.graph.nodes.iter().map(|node| {
        let mut successors = node.successors.clone();
        successors.sort_unstable();
        list(&successors)
    });
    let copartitioned = plan.copartitioned.iter().map(|group| list(group));
    let backfills =
        plan.backfills.iter().map(|Backfill { stores, table, table_sources, needs_history, last, upstream }| {
            let stores = stores.iter().map(|store| store.0);
            let [table_sources, last, upstream] = [table_sources, last, upstream].map(|nodes| list(nodes));
            let table = table.map_or(quote!(None), |StoreId(table)| quote!(Some(#table)));
            quote!(#topo::__private::Backfill {
                stores: &[#(#stores),*],
                table: #topo::__private::#table,
                table_sources: #table_sources,
                needs_history: #needs_history,
                last: #last,
                upstream: #upstream,
            })
        });
    let wiring = quote!(#topo::__private::Wiring {
        successors: &[#(#successors),*],
        copartitioned: &[#(#copartitioned),*],
        backfills: &[#(#backfills),*],
    });
    Operators { wiring, build: sites.closure(markers) }
}

/// The variable that holds the result of a call.
fn handle(call: CallId, span: Span) -> Ident {
    Ident::new(&format!("__call{}", call.0), span)
}

/// The variable that holds a `Probe` of the type that the call's `.migrate(f)` takes.
fn migration_handle(call: CallId, span: Span) -> Ident {
    Ident::new(&format!("__migrated{}", call.0), span)
}

/// The tokens with their own hygiene, but with their errors at `place`.
pub fn located_at(tokens: &TokenStream, place: Span) -> TokenStream {
    let mut tokens = Vec::from_iter(tokens.clone());
    tokens.iter_mut().for_each(|token| token.set_span(token.span().located_at(place)));
    tokens.into_iter().collect()
}

fn list(nodes: &[NodeId]) -> TokenStream {
    let nodes = nodes.iter().map(|node| Literal::usize_unsuffixed(node.0));
    quote!(&[#(#nodes),*])
}

impl Site<'_> {
    /// The call's own `let`, then what the plan does with its result: repartitions, and copies for several readers.
    fn statements(&self) -> TokenStream {
        let (result, expression) = (self.result(), self.expression());
        let (migration, repartitions, copies) = (self.migration(), self.repartitions(), self.copies());
        let tables = self.listed_tables();
        at_call!(self=> let #result = #expression; #tables #migration #repartitions #copies)
    }

    fn expression(&self) -> TokenStream {
        use Operator::*;
        match self.call.operator {
            Stream => self.stream_source(),
            Table | GlobalTable => self.table_source(),
            GlobalStore => self.global_store(),
            KeyValueStore | WindowStore | SessionStore => self.declared_store(),

            Filter | FilterNot | Map | MapValues | FlatMap | FlatMapValues | SelectKey | Peek | Foreach | Branch => {
                self.apply(self.method())
            }
            GroupBy => self.apply(self.ident("select_key")),
            Merge => self.merge(),
            Process | ProcessValues => self.process(),
            DefaultBranch => self.default_branch(),
            To => self.sink(),
            Print => self.print(),
            ToTable => self.stream_to_table(),
            Repartition => self.partitioned(self.own_repartition_sink(), self.unchanged()),
            Split | NoDefaultBranch | GroupByKey | WindowedBy | EmitStrategy => self.unchanged(),

            StreamJoin(_) => self.stream_join(),
            StreamTableJoin(JoinKind::Inner) => self.stream_table_join("join_table"),
            StreamTableJoin(JoinKind::Left) => self.stream_table_join("left_join_table"),
            GlobalTableJoin(JoinKind::Inner) => self.global_table_join("join_global"),
            GlobalTableJoin(JoinKind::Left) => self.global_table_join("left_join_global"),
            StreamTableJoin(JoinKind::Outer) | GlobalTableJoin(JoinKind::Outer) => {
                unreachable!("bug in topo: a stream has no outer join with a table")
            }
            TableJoin(_) => self.table_join(),
            ForeignKeyJoin(_) => self.foreign_key_join(),

            Aggregate(aggregation) => self.aggregate(aggregation),
            Cogroup => self.cogroup(),
            CogroupAggregate => self.cogroup_aggregate(),
            TableAggregate(_) => self.table_aggregate(),

            TableFilter | TableFilterNot => self.table_filter(),
            TableMapValues | TransformValues => self.table_map(),
            ToStream => self.table_to_stream(),
            ToKeyedStream => self.table_to_keyed_stream(),
            Suppress => self.suppress(),
            TableGroupBy => self.table_group_by(),
        }
    }
}
