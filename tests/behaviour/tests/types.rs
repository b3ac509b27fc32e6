//! Type errors as users see them. `TRYBUILD=overwrite` records new ones.

#[test]
fn type_errors_point_at_the_users_code() {
    trybuild::TestCases::new().compile_fail("tests/types/*.rs");
}
