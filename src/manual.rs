//! Makes each Rust snippet of the README and the docs a doctest. Many need a feature, so CI runs them with `kafka`.

macro_rules! pages {
    ($($(#[$condition:meta])* $page:ident $path:literal,)*) => {
        $($(#[$condition])* #[doc = include_str!($path)] mod $page {})*
    };
}

pages! {
    dsl "../docs/dsl.md",
    naming "../docs/naming.md",
}
