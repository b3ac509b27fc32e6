//! The two sides of a join.

use std::ops::Index;

/// The numbers are the bytes that Kafka stores.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Right = 0,
    Left = 1,
}

/// One value for each side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Sides<T> {
    /// For the receiver of the call.
    pub left: T,
    /// For its argument.
    pub right: T,
}

impl Sides<bool> {
    pub(super) const NEITHER: Self = Self { left: false, right: false };
    pub(super) const LEFT: Self = Self { left: true, right: false };
    pub(super) const BOTH: Self = Self { left: true, right: true };
}

impl<T> Index<Side> for Sides<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        match side {
            Side::Left => &self.left,
            Side::Right => &self.right,
        }
    }
}
