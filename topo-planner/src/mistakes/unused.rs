//! The warnings for what a block declares and never names again.

use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::program::{Unused, UnusedKind};

pub fn unused(Unused { kind, name }: &Unused) -> Diagnostic {
    let warning = |rule, message| Diagnostic::new(rule, name.span(), message);
    match kind {
        UnusedKind::Variable => warning(Rule::UnusedVariable, format!("the variable `{name}` is never used"))
            .help("use it, or start its name with `_`"),
        UnusedKind::Import => {
            warning(Rule::UnusedImport, format!("the import `{name}` is never used")).help("remove it")
        }
        UnusedKind::Function => warning(Rule::UnusedFunction, format!("the function `{name}` is never called"))
            .help("call it, remove it, or write `#[allow(dead_code)]`"),
    }
}
