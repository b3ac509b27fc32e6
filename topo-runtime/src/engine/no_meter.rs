//! Stands in for the meter without the feature `metrics`, and compiles to nothing.

pub(crate) struct Meter;

impl Meter {
    pub fn new(_stages: usize) -> Self {
        Self
    }

    #[inline(always)]
    pub fn enter(&mut self, _stage: usize) {}

    #[inline(always)]
    pub fn switch(&mut self, _stage: usize) {}

    #[inline(always)]
    pub fn pause(&mut self) {}

    #[inline(always)]
    pub fn note_input(&mut self, _source: usize, _timestamp: i64) {}
}
