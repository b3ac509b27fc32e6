//! Makes each Rust snippet of the README and the docs a doctest. Many need a feature, so `tests/kafka/run` runs them too.
//! codecs.md needs apache-avro, so its doctests are in `tests/kafka`. `tests/install/tutorial.py` follows the tutorial.

macro_rules! pages {
    ($($(#[$condition:meta])* $page:ident $path:literal,)*) => {
        $($(#[$condition])* #[doc = include_str!($path)] mod $page {})*
    };
}

pages! {
    #[cfg(feature = "runtime")] readme "../README.md",
    conformance "../docs/conformance.md",
    dsl "../docs/dsl.md",
    #[cfg(feature = "runtime")] java "../docs/java.md",
    lock_format "../docs/lock-format.md",
    #[cfg(feature = "runtime")] migrating "../docs/migrating.md",
    #[cfg(feature = "runtime")] mistakes "../docs/mistakes.md",
    naming "../docs/naming.md",
    #[cfg(feature = "kafka")] production "../docs/production.md",
    #[cfg(feature = "kafka")] queries "../docs/queries.md",
    #[cfg(feature = "runtime")] services "../docs/services.md",
    #[cfg(feature = "runtime")] testing "../docs/testing.md",
}
