//! The manual. Start with the [`tutorial`], or with [`java`] if you know Kafka Streams.

macro_rules! pages {
    ($($page:ident $path:tt,)*) => {
        $(#[doc = topo_macros::guide_page!($path)] pub mod $page {})*
    };
}

pages! {
    tutorial "docs/tutorial.md",
    java "docs/java.md",
    dsl "docs/dsl.md",
    naming "docs/naming.md",
    mistakes "docs/mistakes.md",
    services "docs/services.md",
    codecs "docs/codecs.md",
    testing "docs/testing.md",
    upgrading "docs/upgrading.md",
    formats "docs/formats.md",
    deploying "docs/deploying.md",
    migrating "docs/migrating.md",
    production "docs/production.md",
    monitoring "docs/monitoring.md",
    queries "docs/queries.md",
    incidents "docs/incidents.md",
    cli "docs/cli.md",
    figures "docs/figures.md",
    conformance "docs/conformance.md",
    lock_format "docs/lock-format.md",
    runner "docs/runner.md",
    changelog "CHANGELOG.md",
}
