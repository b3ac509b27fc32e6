//! The macro's errors as users see them. `TRYBUILD=overwrite` records new ones.

#[test]
fn ui() {
    let cases = trybuild::TestCases::new();
    cases.pass("tests/ui/pass/*.rs");
    cases.compile_fail("tests/ui/fail/*.rs");
    cases.compile_fail(if cfg!(feature = "runtime") { "tests/ui/typed/*.rs" } else { "tests/ui/untyped/*.rs" });
}
