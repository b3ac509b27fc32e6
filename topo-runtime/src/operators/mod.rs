//! The operators, as methods of the typed handles that generated code passes from call to call.
//!
//! A method that takes a user's closure only fixes its signature, and has no codec bound. A second method, which
//! the macro calls where the plan has a topic or a store, asks for the codecs.

pub(crate) mod advice;

mod aggregate;
mod buffer_value;
mod change;
mod fallible;
mod join;
mod lookup;
mod migration;
mod nulls;
mod process;
mod sink;
mod source;
pub(crate) mod stored;
mod stream;
mod suppress;
mod table;
mod table_store;

pub use aggregate::{SessionWindows, TimeWindows};
pub use join::{ForeignKeyNodes, JoinWindows, Sides};
pub use nulls::{NotNull, Nullable};
pub use process::GlobalStoreNodes;
pub(crate) use {aggregate::GroupedTable, nulls::Probe};
pub use {stream::Stream, table::Table};
