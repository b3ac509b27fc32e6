//! `.migrate(f)`.

use proc_macro2::TokenStream;
use topo_core::program::Slot;

use super::migration_handle;
use super::site::Site;

impl Site<'_> {
    /// Follows the call's own `let`, which fixes the type of the new values.
    pub fn migration(&self) -> Option<TokenStream> {
        let (function, option) = self.call.arguments.migration()?;
        let (function, result, store) = (self.enclose(function), self.result(), self.own_store(Slot::Store));
        let old = migration_handle(self.id, self.span);
        let site = self.at(*option);
        let checked = site.checked(site.ident("__migration"), &at_call!(site=> __migration.outcome().migrated()));
        let checked = site.checked(checked, &at_call!(site=> __migration.old().declared()));
        Some(at_call! {site=>
            let __migration = __topo.no_node().migration(&#result, #function);
            let #old = __migration.old();
            __migration.outcome().or_value();
            __migration.outcome().or_option();
            __migration.outcome().or_result();
            __migration.outcome().or_result_of_option();
            __migration.outcome().or_box_error();
            #checked.install(__topo.no_node(), #store);
        })
    }
}
