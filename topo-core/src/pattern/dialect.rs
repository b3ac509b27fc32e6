//! Respells a pattern of Java's for fancy-regex, which gives other meanings to `\h`, `\<`, `(?U)`, `[a--b]` and more.
//!
//! Only what is known to mean the same gets through. Topics are ASCII, and have no spaces and no line ends.

use super::PatternError::{self, Invalid, Unsupported};

/// The names in `\p{..}` that are POSIX classes by another name. Those in `POSIX_CLASSES` differ only in case.
const CATEGORIES: [(&str, &str); 5] =
    [("L", "Alpha"), ("Ll", "Lower"), ("Lu", "Upper"), ("N", "Digit"), ("Nd", "Digit")];
const POSIX_CLASSES: &str = "Alnum Alpha ASCII Blank Cntrl Digit Graph Lower Print Punct Space Upper XDigit";
const SAME_GROUPS: [&str; 5] = ["?>", "?=", "?!", "?<=", "?<!"];
pub(super) const DASH: &str = "[-]";
pub(super) const BACKWARD_RANGE: &str = "a range does not end at a later character";
const ODD_RANGE: &str = "a range that starts or ends at a `-` or a class";

#[derive(Default)]
struct Translation<'a> {
    rest: &'a str,
    output: String,
    open_groups: usize,
    open_classes: usize,
    previous: Token,
    /// Whether the pattern starts with `(?x)`.
    has_comments: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Token {
    /// The start of the pattern, of a group, of an alternative or of a class.
    #[default]
    Start,
    Quantifier,
    /// An escape such as `\w`, from which no range starts.
    Class,
    Other,
}

/// The result matches whole topics.
pub(super) fn translate(text: &str) -> Result<String, PatternError> {
    if text.contains(char::is_control) {
        return Err(Invalid("it holds a control character, which no topic does".into()));
    }
    let mut translation = Translation { rest: text, ..Translation::default() };
    // Reading goes on after what cannot run, since a mistake further on matters more.
    let (mut unsupported, mut range_start) = (None, None);
    while let Some(character) = translation.next() {
        let (spelling, token) = match translation.token(character) {
            Err(Unsupported(construct)) => {
                unsupported.get_or_insert(construct);
                (".".to_owned(), Token::Other)
            }
            result => result?,
        };
        match (translation.output.ends_with('-'), code_of(&spelling)) {
            (true, _) if spelling.starts_with('[') => drop(unsupported.get_or_insert(ODD_RANGE.into())),
            (true, Some(end)) if range_start > Some(end) => return Err(Invalid(BACKWARD_RANGE.into())),
            (false, _) if spelling == "-" => {}
            (is_end, code) => range_start = code.filter(|_| !is_end),
        }
        translation.output += &spelling;
        translation.previous = token;
    }
    match translation {
        Translation { open_classes: 1.., .. } => Err(Invalid("a `[` is never closed".into())),
        Translation { open_groups: 1.., .. } => Err(Invalid("a `(` is never closed".into())),
        _ => {
            unsupported.map_or(Ok(format!(r"\A(?:{})\z", translation.output)), |construct| Err(Unsupported(construct)))
        }
    }
}

impl<'a> Translation<'a> {
    fn next(&mut self) -> Option<char> {
        let mut characters = self.rest.chars();
        let next = characters.next();
        self.rest = characters.as_str();
        next
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn until(&mut self, end: char) -> Result<&'a str, PatternError> {
        let taken;
        (taken, self.rest) = self.rest.split_once(end).ok_or_else(|| Invalid(format!("a `{end}` is missing")))?;
        Ok(taken)
    }

    fn token(&mut self, first: char) -> Result<(String, Token), PatternError> {
        let in_class = self.open_classes > 0;
        let other = |spelling: &str| Ok((spelling.to_owned(), Token::Other));
        match first {
            ' ' | '#' if self.has_comments && in_class => Err(Unsupported("a space or a comment in a class".into())),
            ' ' | '#' if self.has_comments => {
                self.rest = if first == '#' { "" } else { self.rest };
                Ok((String::new(), self.previous))
            }
            '\\' => self.escape(),
            '[' => {
                self.open_classes += 1;
                let opening = if self.eat("^") { "[^" } else { "[" };
                if self.eat("]") { other(&format!(r"{opening}\]")) } else { Ok((opening.to_owned(), Token::Start)) }
            }
            ']' if in_class => {
                self.open_classes -= 1;
                Ok(("]".to_owned(), Token::Class))
            }
            '-' if in_class && self.rest.starts_with(']') => other(DASH),
            '-' if in_class && (self.output.ends_with(DASH) || self.rest.starts_with('-')) => {
                Err(Unsupported(ODD_RANGE.into()))
            }
            '-' if in_class && matches!(self.previous, Token::Start | Token::Class) => other(DASH),
            '&' if in_class && self.eat("&") => {
                match self.previous == Token::Start || self.rest.starts_with([']', '&']) {
                    true => Err(Unsupported("a `&&` with nothing on one side".into())),
                    false => Ok(("&&".to_owned(), Token::Start)),
                }
            }
            '-' | ':' | '^' if in_class => other(&first.to_string()),
            _ if in_class => other(&literal(first)),
            '(' => Ok((self.group()?, Token::Start)),
            ')' => {
                self.open_groups = self.open_groups.checked_sub(1).ok_or(Invalid("a `)` closes no group".into()))?;
                other(")")
            }
            '|' => Ok(("|".to_owned(), Token::Start)),
            '*' | '+' | '?' | '{' => Ok((self.quantifier(first)?, Token::Quantifier)),
            '.' | '^' | '$' => other(&first.to_string()),
            _ => other(&literal(first)),
        }
    }

    fn quantifier(&mut self, first: char) -> Result<String, PatternError> {
        let mut spelling = first.to_string();
        if first == '{' {
            let inside = self.until('}')?.replace(' ', "");
            let (least, most) = inside.split_once(',').unwrap_or((&inside, ""));
            if !least.parse().is_ok_and(|least: u32| most.is_empty() || most.parse().is_ok_and(|most| least <= most)) {
                return Err(Invalid(format!("`{{{inside}}}` is no count, as `{{2}}`, `{{2,}}` and `{{2,5}}` are")));
            }
            spelling.extend([&inside, "}"]);
        }
        spelling.extend(["?", "+"].into_iter().find(|mode| self.eat(mode)));
        match self.previous {
            Token::Start => Err(Invalid(format!("a `{first}` has nothing to repeat"))),
            Token::Quantifier => Err(Unsupported("two quantifiers in a row".into())),
            _ => Ok(spelling),
        }
    }

    /// Other groups become capturing ones, since fancy-regex repeats those whatever they hold.
    fn group(&mut self) -> Result<String, PatternError> {
        self.open_groups += 1;
        if let Some(opening) = SAME_GROUPS.into_iter().find(|opening| self.eat(opening)) {
            return Ok(format!("({opening}"));
        }
        if self.eat("?<") || self.eat("?P<") {
            self.until('>')?;
        } else if self.eat("?") {
            return self.flags();
        }
        Ok("(".to_owned())
    }

    fn flags(&mut self) -> Result<String, PatternError> {
        let (mut sign, mut flags) = ("", String::new());
        let is_global =
            self.output.is_empty() && self.rest.trim_start_matches(|it| it != ':' && it != ')').starts_with(')');
        loop {
            match self.next() {
                Some(':') => return Ok(format!("({flags}")),
                Some(')') => {
                    self.open_groups -= 1;
                    return Ok(flags);
                }
                Some('-') => sign = "-",
                Some('i') => flags = format!("(?{sign}i)"),
                Some('x') if sign.is_empty() && is_global => self.has_comments = true,
                Some('x') => return Err(Unsupported("the flag `x` for only a part of it".into())),
                // These are about line ends and Unicode.
                Some('d' | 'm' | 's' | 'u' | 'U') => {}
                Some(other) => return Err(Invalid(format!("`{other}` is no flag"))),
                None => return Err(Invalid("a `(` is never closed".into())),
            }
        }
    }

    fn escape(&mut self) -> Result<(String, Token), PatternError> {
        let letter = self.next().ok_or(Invalid(r"it ends in a `\`".into()))?;
        let (in_class, negation) = (self.open_classes > 0, if letter.is_ascii_uppercase() { "^" } else { "" });
        let spelling = match letter {
            'd' | 'D' | 's' | 'S' | 'w' | 'W' => return Ok((format!(r"\{letter}"), Token::Class)),
            'h' | 'H' | 'v' | 'V' => return Ok((format!("[{negation}[:space:]]"), Token::Class)),
            'p' | 'P' => {
                let name = if self.eat("{") { self.until('}')?.to_owned() } else { self.next().into_iter().collect() };
                let name = CATEGORIES.iter().find(|(category, _)| *category == name).map_or(&*name, |(_, class)| class);
                return match POSIX_CLASSES.split(' ').any(|class| class == name) {
                    true => Ok((format!("[{negation}[:{}:]]", name.to_lowercase()), Token::Class)),
                    false => Err(Unsupported(format!(r"the class `\p{{{name}}}`"))),
                };
            }
            'Q' => {
                let quoted;
                (quoted, self.rest) = self.rest.split_once(r"\E").unwrap_or((self.rest, ""));
                let token = if quoted.is_empty() { self.previous } else { Token::Other };
                return Ok((quoted.chars().map(literal).collect(), token));
            }
            'x' | 'u' => {
                let digits;
                (digits, self.rest) = match letter {
                    'x' if self.eat("{") => (self.until('}')?, self.rest),
                    _ => self.rest.split_at_checked(if letter == 'x' { 2 } else { 4 }).unwrap_or_default(),
                };
                let character = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
                literal(character.ok_or(Invalid("a hexadecimal escape is no character".into()))?)
            }
            'a' | 'e' | 'f' | 'n' | 'r' | 't' => format!(r"\{letter}"),
            'b' | 'N' if self.rest.starts_with('{') => {
                return Err(Unsupported(format!(r"the escape `\{letter}{}}}`", self.until('}')?)));
            }
            'A' | 'b' | 'B' | 'R' | 'z' if !in_class => format!(r"\{letter}"),
            'G' if !in_class => r"\A".to_owned(),
            'Z' if !in_class => r"\z".to_owned(),
            '1'..='9' | 'k' if !in_class => return Err(Unsupported("a back reference".into())),
            '0' | 'c' | 'X' => return Err(Unsupported(format!(r"the escape `\{letter}`"))),
            _ if letter.is_ascii_alphanumeric() => return Err(Invalid(format!(r"`\{letter}` is no escape"))),
            _ => literal(letter),
        };
        Ok((spelling, Token::Other))
    }
}

/// In a class, fancy-regex drops the backslash of `\-`, `\&` and `\~`, which then act as operators. So `-` gets a class
/// of its own, and the other two, like all beyond ASCII, give way to a neighbour that is in no topic either.
fn literal(character: char) -> String {
    match character {
        '-' => DASH.to_owned(),
        '&' => "%".to_owned(),
        _ if character >= '~' => r"\x7f".to_owned(),
        _ if character.is_ascii_alphanumeric() => character.to_string(),
        _ => format!(r"\x{:02x}", u32::from(character)),
    }
}

/// The character that a spelling stands for, if it is a single one.
fn code_of(spelling: &str) -> Option<u8> {
    match spelling.as_bytes() {
        [character] => Some(*character),
        _ => u8::from_str_radix(spelling.strip_prefix(r"\x")?, 16).ok(),
    }
}
