//! The entry point and code generation of `topology!`.
