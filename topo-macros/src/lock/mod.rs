//! `#[lock]`: compares a const with its file, and leaves to the compiler and to a test what only they can see.

#[cfg(feature = "runtime")]
mod formats;

#[cfg(feature = "runtime")]
pub use formats::{logic, marker};

use std::env;
use std::path::Path;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::plan::Plan;
use topo_core::program::Program;
use topo_upgrade::contents::{BUILD_ALL, BUILD_VARIABLE, BuildReport, REPORT_VARIABLE};
use topo_upgrade::{Layout, LockCheck, check_lock, read_lock_file};

pub struct Lock<'a> {
    program: &'a Program,
    #[cfg_attr(not(feature = "runtime"), expect(dead_code, reason = "only a `Topology` has formats"))]
    plan: &'a Plan,
    path: &'a str,
    mode: Mode,
}

enum Mode {
    /// An ordinary build.
    Compare(Box<LockCheck>),
    /// A build for `cargo topo lock`, which compares for itself. This is the start of the const's report, if it has one.
    Report(Option<String>),
}

/// The item that makes Cargo rebuild when the command line asks for a test.
pub fn mode_tracking() -> TokenStream {
    quote!(
        const _: ::core::option::Option<&str> = ::core::option_env!(#BUILD_VARIABLE);
    )
}

impl<'a> Lock<'a> {
    /// `None` without `#[lock]`. Each difference from the file is added to `diagnostics`.
    pub fn check(program: &'a Program, plan: &'a Plan, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let lock = program.lock.as_ref()?;
        let Some(root) = env::var_os("CARGO_MANIFEST_DIR") else {
            let message = "cannot find the lock file, because `CARGO_MANIFEST_DIR` is not set";
            let error = Diagnostic::new(Rule::Lock, lock.span, message);
            diagnostics.push(error.help("build with Cargo, or set it to the package's root"));
            return None;
        };
        let path = lock.value.as_str();
        let mode = match env::var_os(BUILD_VARIABLE) {
            Some(wanted) => Mode::Report((wanted == BUILD_ALL || program.is_typed()).then(|| {
                let layout = Layout::from_plan(program, plan).to_lock().unwrap_or_default();
                BuildReport { name: &program.name.to_string(), lock: path, layout: &layout, contents: "" }.to_string()
            })),
            None => {
                let mut check = check_lock(program, plan, read_lock_file(&Path::new(&root).join(path)));
                diagnostics.append(&mut check.errors);
                Mode::Compare(Box::new(check))
            }
        };
        Some(Self { program, plan, path, mode })
    }

    /// The file, if it was read.
    pub fn locked(&self) -> Option<&Layout> {
        if let Mode::Compare(check) = &self.mode { check.locked.as_ref() } else { None }
    }

    /// The item that makes Cargo rebuild when the file changes.
    pub fn tracking(&self) -> Option<TokenStream> {
        // Including a file that cannot be read would be a second error, and Cargo repeats a failed build anyway.
        let path = self.locked().map(|_| self.path)?;
        // The expansion holds no path of this machine, so that it is the same on every one.
        let location = if Path::new(path).is_absolute() {
            quote!(#path)
        } else {
            quote!(::core::concat!(::core::env!("CARGO_MANIFEST_DIR"), "/", #path))
        };
        Some(quote!(
            const _: &[u8] = ::core::include_bytes!(#location);
        ))
    }

    /// The test of a `Description`, which has nothing to find out and only delivers its report.
    pub fn reporting_test(&self) -> Option<TokenStream> {
        let Mode::Report(Some(report)) = &self.mode else { return None };
        let file = BuildReport::file_name(report);
        Some(self.test(&quote! {
            let folder = ::std::env::var_os(#REPORT_VARIABLE).expect("only `cargo topo lock` runs this test");
            ::std::fs::write(::std::path::Path::new(&folder).join(#file), #report).expect("the report can be written");
        }))
    }

    fn test(&self, body: &TokenStream) -> TokenStream {
        let Program { conditions, name, .. } = self.program;
        let test =
            format_ident!("{name}_{}", topo_upgrade::contents::TEST_SUFFIX, span = proc_macro2::Span::call_site());
        quote! {
            #conditions
            #[cfg(test)]
            #[test]
            #[allow(non_snake_case, deprecated, unnameable_test_items)]
            fn #test() { #body }
        }
    }
}
