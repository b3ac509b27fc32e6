//! Queries of only the partitions that this instance has.

use topo_runtime::Stores;
use topo_runtime::runner::{Codecs, Query, Rows};

use super::handle::Handle;

/// The partitions of its stores that an instance owns. See [`Handle::local`].
#[derive(Clone, Debug)]
pub struct Local(Handle);

impl Handle {
    /// Reads only the partitions that this instance owns. A key of another instance is then `None`, and a range has only
    /// this instance's part. Use it to ask every instance, and put their answers together.
    ///
    /// ```
    /// use topo::KeyValueStore;
    /// use topo::kafka::Handle;
    ///
    /// fn counts_here(counts: KeyValueStore<String, i64>, service: &Handle) -> Result<Vec<(String, i64)>, topo::Error> {
    ///     counts.all(&service.local())
    /// }
    /// ```
    #[must_use]
    pub fn local(&self) -> Local {
        Local(self.clone())
    }
}

impl Stores for Local {
    fn query(&self, name: &str, query: &Query, rows: &mut Rows) -> Result<(), topo_runtime::Error> {
        let (view, store) = (&self.0.0, self.codecs().store_id(name)?);
        view.append_all(store, &view.read_owned(store, query)?, rows)
    }

    fn codecs(&self) -> &Codecs {
        &self.0.0.codecs
    }
}
