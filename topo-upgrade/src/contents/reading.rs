//! What a type with one schema makes of the bytes of another.

#[derive(Debug, Default)]
pub struct Reading {
    /// The first reason why it fails on some values, or misreads them.
    pub refusal: Option<String>,
    /// The path of the first field that it skips.
    pub skipped: Option<Vec<String>>,
}

impl Reading {
    pub(super) fn refuse(&mut self, path: &[String], problem: impl std::fmt::Display) {
        let place = if path.is_empty() { String::new() } else { format!("at `{}`, ", path.join(".")) };
        self.refusal.get_or_insert_with(|| format!("{place}{problem}"));
    }
}
