//! Queries of only the partitions that this instance has.

use crate::codec::Codecs;
use crate::error::Result;
use crate::kafka::Handle;
use crate::processor::Stores;
use crate::store::{Query, Rows};

/// The partitions of its stores that an instance owns. See [`Handle::local`].
#[derive(Clone, Debug)]
pub struct Local(Handle);

impl Handle {
    /// Reads only the partitions that this instance owns. A key of another instance is then `None`, and a range has only
    /// this instance's part. Use it to ask every instance, and put their answers together.
    ///
    /// ```
    /// # use topo_runtime as topo;
    /// use topo::KeyValueStore;
    /// use topo::kafka::Handle;
    ///
    /// fn counts_here(service: &Handle) -> Result<Vec<(String, i64)>, topo::Error> {
    ///     KeyValueStore::named("counts").all(&service.local())
    /// }
    /// ```
    #[must_use]
    pub fn local(&self) -> Local {
        Local(self.clone())
    }
}

impl Stores for Local {
    fn query(&self, name: &str, query: &Query, rows: &mut Rows) -> Result<()> {
        let (control, store) = (&self.0.0, self.codecs().store_id(name)?);
        control.append_all(store, &control.read_owned(store, query)?, rows)
    }

    fn codecs(&self) -> &Codecs {
        &self.0.0.codecs
    }
}
