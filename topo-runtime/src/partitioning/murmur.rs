//! The hash of Java's partitioner.

/// MurmurHash2 with Kafka's seed.
pub fn hash(bytes: &[u8]) -> u32 {
    const FACTOR: u32 = 0x5bd1_e995;
    let fold = |value: u32, shift: u32| value ^ (value >> shift);

    let (words, tail) = bytes.as_chunks();
    let mut state = words.iter().fold(0x9747_b28c ^ bytes.len() as u32, |state, &word| {
        let mixed = fold(u32::from_le_bytes(word).wrapping_mul(FACTOR), 24).wrapping_mul(FACTOR);
        state.wrapping_mul(FACTOR) ^ mixed
    });
    if !tail.is_empty() {
        let word = tail.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
        state = (state ^ word).wrapping_mul(FACTOR);
    }
    fold(fold(state, 13).wrapping_mul(FACTOR), 15)
}

pub fn partition(bytes: &[u8], partitions: i32) -> i32 {
    (hash(bytes).cast_signed() & i32::MAX) % partitions
}
