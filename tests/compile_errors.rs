//! What rustc says about mistakes in `domain!`, `formula!` and `term!`.
//!
//! `TRYBUILD=overwrite cargo test --test compile_errors` writes the expected output anew.

#[test]
fn each_mistake_is_one_error_at_its_token() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
