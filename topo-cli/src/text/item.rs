//! Finds the items of a description in one line, whatever stands before them.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    SubTopology,
    Node(HeadingKind),
    Arrow(Arrow),
    /// Closes the one-line layout of Kafka 1.0.
    GlobalStores,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum HeadingKind {
    Source,
    Processor,
    Sink,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arrow {
    Successors,
    Predecessors,
}

const KEYWORDS: [(&str, Keyword); 7] = [
    ("Sub-topology:", Keyword::SubTopology),
    ("Source:", Keyword::Node(HeadingKind::Source)),
    ("Processor:", Keyword::Node(HeadingKind::Processor)),
    ("Sink:", Keyword::Node(HeadingKind::Sink)),
    ("-->", Keyword::Arrow(Arrow::Successors)),
    ("<--", Keyword::Arrow(Arrow::Predecessors)),
    ("Global Stores:", Keyword::GlobalStores),
];

pub(super) const EXTRACTOR: &str = "(extractor class:";

#[derive(Clone, Copy, Debug)]
pub(super) enum TextItem<'a> {
    SubTopology {
        id: usize,
        global: bool,
    },
    Node(Heading<'a>),
    /// An arrow that is not `indented` may be part of an unrelated log line.
    Edges {
        arrow: Arrow,
        names: &'a str,
        indented: bool,
    },
    GlobalStores {
        rest: &'a str,
    },
    /// The start of an item, without its end.
    Unfinished {
        may_be_sub_topology: bool,
    },
}

/// `Sink: name (label: detail)`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Heading<'a> {
    pub kind: HeadingKind,
    pub name: &'a str,
    pub label: &'static str,
    pub detail: &'a str,
    /// What a log or a table has added after it, such as further columns.
    pub suffix: &'a str,
    /// Whether its edges follow on the same line.
    pub one_line: bool,
}

/// One value for each [`Arrow`], in their order.
pub(super) type ByArrow<T> = [T; 2];

impl TextItem<'_> {
    /// How many names it holds, and at least one.
    pub fn name_count(&self) -> usize {
        match self {
            Self::Node(Heading { detail: list, .. }) | Self::Edges { names: list, .. } => list.split(',').count(),
            _ => 1,
        }
    }
}

impl Arrow {
    pub const BOTH: [Self; 2] = [Self::Successors, Self::Predecessors];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Successors => "-->",
            Self::Predecessors => "<--",
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Successors => Self::Predecessors,
            Self::Predecessors => Self::Successors,
        }
    }
}

impl HeadingKind {
    pub fn has(self, arrow: Arrow) -> bool {
        !matches!((self, arrow), (Self::Source, Arrow::Predecessors) | (Self::Sink, Arrow::Successors))
    }

    fn labels(self) -> &'static [&'static str] {
        match self {
            Self::Source => &["(topics:"],
            Self::Processor => &["(stores:"],
            Self::Sink => &["(topic:", EXTRACTOR],
        }
    }
}

fn leading_keyword(text: &str) -> Option<(Keyword, &str)> {
    KEYWORDS.iter().find_map(|&(word, keyword)| Some((keyword, text.strip_prefix(word)?)))
}

pub(super) fn starts_with_keyword(text: &str) -> bool {
    leading_keyword(text.trim_start()).is_some()
}

/// What stands before the first keyword that starts a word, the keyword, and what follows it.
pub(super) fn first_keyword(text: &str) -> Option<(&str, Keyword, &str)> {
    let bytes = text.as_bytes();
    let could_start = |&at: &usize| {
        matches!(bytes[at], b'S' | b'P' | b'G' | b'-' | b'<') && (at == 0 || !bytes[at - 1].is_ascii_alphanumeric())
    };
    (0..bytes.len()).filter(could_start).find_map(|at| {
        let (keyword, rest) = leading_keyword(&text[at..])?;
        Some((&text[..at], keyword, rest))
    })
}

/// Splits `text` where its next item starts.
fn until_next_item(text: &str) -> (&str, &str) {
    let mut rest = text;
    while let Some((before, _, after)) = first_keyword(rest) {
        if before.ends_with(char::is_whitespace) {
            return text.split_at(text.len() - rest.len() + before.len());
        }
        rest = after;
    }
    (text, "")
}

/// Whether `before` ends as the indentation of an item does, with or without a log prefix.
fn is_indentation(before: &str) -> bool {
    before.trim().is_empty() || before.ends_with("  ") || before.ends_with('\t')
}

/// Whether the line stops inside a keyword, as the last line of a cut text may.
pub(super) fn ends_inside_keyword(line: &str) -> bool {
    let (before, word) = line.split_at(line.trim_end_matches(|last: char| !last.is_whitespace()).len());
    let starts_keyword = |(keyword, _): &(&str, Keyword)| keyword.starts_with(word);
    word.starts_with(char::is_alphabetic) && is_indentation(before) && KEYWORDS.iter().any(starts_keyword)
}

/// Replaces `items` with those of the line, up to the `most` that are of use.
pub(super) fn scan<'a>(line: &'a str, most: usize, items: &mut Vec<TextItem<'a>>) {
    items.clear();
    let mut rest = line.trim_end();
    let mut unfinished = None;
    while let Some((before, keyword, after)) = first_keyword(rest).filter(|_| items.len() < most) {
        let indented = is_indentation(before);
        let found = match keyword {
            Keyword::SubTopology => sub_topology(after),
            Keyword::Node(kind) => heading(kind, after),
            Keyword::Arrow(arrow) => {
                let (names, rest) = until_next_item(after);
                let names = names.trim();
                (!names.is_empty()).then_some((TextItem::Edges { arrow, names, indented }, rest))
            }
            Keyword::GlobalStores => Some((TextItem::GlobalStores { rest: after.trim() }, "")),
        };
        // A keyword that leads nowhere is part of the log's prefix if a real item follows it.
        unfinished = match found {
            None if indented || !items.is_empty() => unfinished.or(Some(keyword)),
            None => unfinished,
            Some(_) => None,
        };
        rest = found.map_or(after, |(_, rest)| rest);
        items.extend(found.map(|(item, _)| item));
    }
    items.extend(
        unfinished.map(|keyword| TextItem::Unfinished { may_be_sub_topology: keyword == Keyword::SubTopology }),
    );
}

fn sub_topology(text: &str) -> Option<(TextItem<'_>, &str)> {
    let (text, rest) = until_next_item(text);
    let text = text.trim_start();
    let (id, remark) = text.split_at(text.find(|character: char| !character.is_alphanumeric()).unwrap_or(text.len()));
    let id = id.parse().ok()?;
    let global = remark.split_whitespace().take(3).eq(["for", "global", "store"]);
    Some((TextItem::SubTopology { id, global }, rest))
}

fn heading(kind: HeadingKind, text: &str) -> Option<(TextItem<'_>, &str)> {
    let (head, _) = until_next_item(text);
    let (label, name) = kind.labels().iter().find_map(|&label| Some((label, head.split_once(label)?.0)))?;
    let inside = &text[name.len() + label.len()..];
    let end = balanced_end(inside).or_else(|| unbalanced_end(inside))?;
    let (suffix, rest) = until_next_item(&inside[end + 1..]);
    let (suffix, rest) = if starts_with_keyword(suffix) { ("", &inside[end + 1..]) } else { (suffix.trim(), rest) };
    let (name, detail) = (name.trim(), &inside[..end]);
    let detail = detail.strip_prefix(' ').unwrap_or(detail);
    let heading = Heading { kind, name, label, detail, suffix, one_line: !rest.is_empty() };
    (!name.is_empty()).then_some((TextItem::Node(heading), rest))
}

/// The `)` that closes a heading. A pattern's own are paired, escaped, quoted with `\Q`, or inside a class.
fn balanced_end(inside: &str) -> Option<usize> {
    let bytes = inside.as_bytes();
    let (mut at, mut groups, mut classes) = (0, 0_usize, 0_usize);
    loop {
        match bytes.get(at..)? {
            [] => return None,
            [b'\\', b'Q', ..] => at += inside[at..].find(r"\E")? + 1,
            [b'\\', ..] => at += 1,
            [b'[', ..] => classes += 1,
            [b']', ..] => classes = classes.saturating_sub(1),
            _ if classes > 0 => {}
            [b'(', ..] => groups += 1,
            [b')', ..] if groups == 0 => return Some(at),
            [b')', ..] => groups -= 1,
            _ => {}
        }
        at += 1;
    }
}

/// The name of a store and the text of an extractor may hold anything.
fn unbalanced_end(inside: &str) -> Option<usize> {
    let before_item = || inside.match_indices(')').map(|(at, _)| at).find(|at| starts_with_keyword(&inside[at + 1..]));
    before_item().or(inside.strip_suffix(')').map(str::len))
}
