//! A file's text, with what it takes to write it back as it was.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use encoding_rs::UTF_8;
use proc_macro2::Span;

use crate::paths;

const BYTE_ORDER_MARK: &str = "\u{feff}";

pub struct Document {
    /// Absolute. Standard input has none.
    pub path: Option<PathBuf>,
    /// What messages call it.
    pub label: String,
    /// Without a byte-order mark.
    pub text: String,
    /// Whether the file is not UTF-8. Bytes that are not valid stand in the text as U+FFFD.
    pub lossy: bool,
    /// Whether it comes from a commit, so that its lines are not those on disk.
    pub from_commit: bool,
    /// The package that compiles it, where that is known. With `#[path]`, it need not be the one around it.
    pub taken_by: Option<PathBuf>,
    has_byte_order_mark: bool,
    line_starts: OnceCell<Vec<usize>>,
    /// The other files whose fragments its blocks call, by what their spans call them.
    fragment_files: RefCell<HashMap<String, Rc<Document>>>,
}

impl Document {
    pub fn new(path: Option<PathBuf>, label: String, bytes: &[u8]) -> Self {
        // It follows the mark of UTF-16, in which PowerShell saves a log.
        let (text, encoding, has_errors) = UTF_8.decode(bytes);
        Self {
            path,
            label,
            text: text.into_owned(),
            lossy: has_errors || encoding != UTF_8,
            from_commit: false,
            taken_by: None,
            has_byte_order_mark: bytes.starts_with(BYTE_ORDER_MARK.as_bytes()),
            line_starts: OnceCell::new(),
            fragment_files: RefCell::default(),
        }
    }

    /// `text` with this document's line ends and byte-order mark.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let only_crlf =
            self.text.contains('\n') && self.text.matches('\n').count() == self.text.matches("\r\n").count();
        let text = if only_crlf { text.replace("\r\n", "\n").replace('\n', "\r\n") } else { text.to_owned() };
        [if self.has_byte_order_mark { BYTE_ORDER_MARK } else { "" }, &text].concat().into_bytes()
    }

    /// Notes that `span`, and every other span of its file, points into `file`.
    pub fn note_fragment(&self, span: Span, file: Rc<Self>) {
        self.fragment_files.borrow_mut().insert(span.file(), file);
    }

    /// The file that a span of one of its blocks points into.
    pub fn file_of(self: &Rc<Self>, span: Span) -> Rc<Self> {
        let files = self.fragment_files.borrow();
        Rc::clone(if files.is_empty() { self } else { files.get(&span.file()).unwrap_or(self) })
    }

    /// The folder of its package, which the path in a `#[lock]` starts at. Outside a package, that is its own folder.
    pub fn package(&self) -> PathBuf {
        let folder = paths::resolve(self.path.as_deref().and_then(Path::parent).unwrap_or(".".as_ref()));
        self.taken_by.as_deref().or(paths::package_of(&folder)).unwrap_or(&folder).to_owned()
    }

    pub fn has_extension(&self, extension: &str) -> bool {
        self.path.as_ref().and_then(|path| path.extension()).is_some_and(|own| own.eq_ignore_ascii_case(extension))
    }

    fn line_starts(&self) -> &[usize] {
        let starts = || [0].into_iter().chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        self.line_starts.get_or_init(starts)
    }

    /// The line that holds a byte, counted from 1.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The bytes of a line, without its end.
    pub fn line(&self, number: usize) -> Range<usize> {
        let start = self.line_starts().get(number.saturating_sub(1)).copied().unwrap_or(self.text.len());
        let end = self.line_starts().get(number.max(1)).copied().unwrap_or(self.text.len());
        start..start + self.text[start..end].trim_end_matches(['\r', '\n']).len()
    }
}
