//! Text in a const, where there are no traits, iterators or formatting.

#[must_use]
pub const fn equal(left: &str, right: &str) -> bool {
    // Generated names differ at their end.
    let (mut left, mut right) = (left.as_bytes(), right.as_bytes());
    while let ([left_rest @ .., left_last], [right_rest @ .., right_last]) = (left, right)
        && *left_last == *right_last
    {
        (left, right) = (left_rest, right_rest);
    }
    left.is_empty() && right.is_empty()
}

/// As many of the pieces as fit.
pub const fn concatenate<'b>(buffer: &'b mut [u8], mut pieces: &[&str]) -> &'b str {
    let mut length = 0;
    while let [piece, rest @ ..] = pieces
        && length + piece.len() <= buffer.len()
    {
        buffer.split_at_mut(length).1.split_at_mut(piece.len()).0.copy_from_slice(piece.as_bytes());
        (length, pieces) = (length + piece.len(), rest);
    }
    match str::from_utf8(buffer.split_at(length).0) {
        Ok(text) => text,
        Err(_) => unreachable!(),
    }
}
