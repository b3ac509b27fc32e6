//! How the order of a codec's bytes relates to the order of its values.

/// What a store, which sorts by bytes, has to know to find the keys between two bounds. See [`Codec::ORDER`].
///
/// [`Codec::ORDER`]: crate::Codec::ORDER
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ByteOrder {
    /// The bytes sort as the values do: text, bytes, unsigned numbers, `bool` and UUIDs.
    Natural,
    /// Big-endian two's complement: the negative numbers come last, in their order.
    Signed,
    /// Big-endian IEEE 754: the negative numbers come last, in reverse.
    Float,
    /// Nothing is known, as for JSON or a windowed key, where a key's length shifts the window.
    Unknown,
}
