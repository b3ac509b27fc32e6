/// Defines topologies as consts, with the names that Kafka Streams would give them.
#[macro_export]
macro_rules! topology {
    // Only a `macro_rules!` knows `$crate`, which is right even when the dependency is renamed.
    ($($block:tt)*) => {
        $crate::__topology! { $crate $($block)* }
    };
}
