//! Reads a naming class, a window or a pattern, with its chained options.

use proc_macro2::Span;
use topo_core::description::{Measure, Window};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::operators::{Builder, ClassOption, Head, Makes, Takes, WindowClass};
use topo_core::program::{Class, Duration, Durations, Naming, Options, Text, Until};

use super::advice;
use super::argument::Argument;
use super::scope::BodyScope;
use crate::syntax::{self, Chain, Link, Start};

/// A builder as written, checked against its declaration.
#[derive(Clone)]
pub(super) struct WrittenBuilder {
    pub builder: &'static Builder,
    parentheses: Span,
    head: Option<Argument>,
    /// The options so far, in order, with their places.
    chained: Vec<(ClassOption, Span)>,
    options: Options,
}

impl Argument {
    pub(super) fn naming(&self, class: Class, scope: &mut BodyScope) -> Result<Naming, Diagnostic> {
        let WrittenBuilder { parentheses, head, options, .. } = self.written(scope)?;
        let name = head.map(|name| name.text("a name")).transpose()?;
        Ok(Naming { class, span: self.span, parentheses, is_passed: self.passed.is_some(), name, options })
    }

    pub(super) fn pattern(&self, scope: &mut BodyScope) -> Result<Text, Diagnostic> {
        self.required(Makes::Pattern, r#"expected `Pattern("regex")`"#, scope)?.0.text("a pattern")
    }

    /// Each of its lengths is also added to `durations`.
    pub(super) fn window(
        &self,
        class: WindowClass,
        scope: &mut BodyScope,
        durations: &mut Durations,
    ) -> Result<Window, Diagnostic> {
        let (head, written) = self.required(Makes::Window(class), &format!(r#"expected `{class:?}("5m")`"#), scope)?;
        let (own, none) = (head.duration()?, Duration { ms: 0, setting: None });
        let length = own.ms;
        match class {
            WindowClass::TimeWindows | WindowClass::SlidingWindows => durations.push((Measure::Size, own.clone())),
            WindowClass::SessionWindows => durations.push((Measure::Length, own.clone())),
            WindowClass::JoinWindows => {}
        }
        let mut option = |measure: Measure, default: &Duration| {
            let given = written.options.durations.iter().find(|(given, _)| *given == measure);
            durations.push_mut((measure, given.map_or(default, |(_, duration)| duration).clone())).1.ms
        };
        let grace_ms = option(Measure::Grace, &none);
        Ok(match class {
            WindowClass::TimeWindows => {
                let advance_ms = option(Measure::Advance, &own);
                let advance = written.place_of(ClassOption::Advance).unwrap_or(head.span);
                let invalid = |span: Span, message: &str| Diagnostic::new(Rule::InvalidWindow, span, message);
                if length == 0 {
                    return Err(invalid(head.span, "a window must be longer than zero"));
                } else if advance_ms == 0 {
                    return Err(invalid(advance, "a window must advance by more than zero"));
                } else if advance_ms > length {
                    return Err(invalid(advance, "the advance is longer than the window")
                        .note("records between two windows would belong to none")
                        .help("shorten the advance, or leave it out for windows that do not overlap"));
                }
                Window::Time { size_ms: length, advance_ms, grace_ms }
            }
            WindowClass::SlidingWindows => Window::Sliding { difference_ms: length, grace_ms },
            WindowClass::SessionWindows => Window::Session { gap_ms: length, grace_ms },
            WindowClass::JoinWindows => Window::Join {
                before_ms: option(Measure::Before, &own),
                after_ms: option(Measure::After, &own),
                grace_ms,
            },
        })
    }

    fn required(
        &self,
        makes: Makes,
        expected: &str,
        scope: &mut BodyScope,
    ) -> Result<(Self, WrittenBuilder), Diagnostic> {
        if self.makes() != Some(makes) {
            return Err(self.error(expected));
        }
        let mut written = self.written(scope)?;
        Ok((written.head.take().ok_or_else(|| self.error(expected))?, written))
    }

    /// For an argument that starts with a builder.
    pub(super) fn written(&self, scope: &mut BodyScope) -> Result<WrittenBuilder, Diagnostic> {
        let builder = self.builder.expect("the argument starts with a builder");
        let chain = syntax::chain(&self.tokens, self.span).ok();
        let chain =
            chain.filter(|chain| chain.broken_end.is_none() && chain.links.iter().all(|link| link.types.is_empty()));
        let (mut written, chained) = match (&chain, &self.passed) {
            (Some(Chain { links, .. }), Some(passed)) => (WrittenBuilder::clone(passed), &links[..]),
            (Some(Chain { start: Start::Link, links, .. }), None) => {
                (WrittenBuilder::new(builder, &links[0], scope)?, &links[1..])
            }
            _ => return Err(advice::java_builder(self, builder)),
        };
        chained.iter().try_for_each(|link| written.chain(link, scope))?;
        Ok(written)
    }
}

impl WrittenBuilder {
    fn new(builder: &'static Builder, own: &Link, scope: &mut BodyScope) -> Result<Self, Diagnostic> {
        let mut heads = scope.arguments(&own.parentheses)?;
        if let Some(extra) = heads.get(usize::from(builder.head != Head::Nothing)) {
            return Err(extra
                .error(format!("too many arguments for `{}`", builder.name))
                .help(format!("write `{}`", advice::spelling(builder, None))));
        }
        let (chained, options) = Default::default();
        Ok(Self { builder, parentheses: own.parentheses.span(), head: heads.pop(), chained, options })
    }

    fn place_of(&self, option: ClassOption) -> Option<Span> {
        self.chained.iter().find(|(earlier, _)| *earlier == option).map(|&(_, span)| span)
    }

    fn chain(&mut self, link: &Link, scope: &mut BodyScope) -> Result<(), Diagnostic> {
        use ClassOption::*;
        let (name, span) = (&link.name, link.name.span());
        let option =
            self.builder.option(&name.to_string()).ok_or_else(|| advice::unknown_option(name, self.builder))?;
        let refuse = |message: &str| Diagnostic::new(Rule::WrongNamingClass, span, message);
        let is_former_pin = option == Formerly && self.builder.makes == Makes::Naming(Class::Pinned);
        if option != ChangelogSetting && !is_former_pin && self.place_of(option).is_some() {
            return Err(refuse(&format!("`{name}` is given twice")));
        }
        let usage = |span: Span, expected: &str| {
            Diagnostic::new(Rule::WrongArguments, span, format!("`{name}` takes {expected}"))
                .help(format!("write `{option}`"))
        };
        let boolean = |on: &Argument| syntax::boolean(&on.tokens).ok_or_else(|| usage(on.span, "`true` or `false`"));
        let options = &mut self.options;
        let mut duration = |measure, it: &Argument| it.duration().map(|it| options.durations.push((measure, it)));
        match (option, &scope.arguments(&link.parentheses)?[..]) {
            (Logging, [on]) => options.logging = Some(boolean(on)?),
            (Caching, [on]) => options.caching = Some(boolean(on)?),
            (InMemory, []) => options.store.in_memory = true,
            (Backfill, []) => options.backfill = Some(span),
            (Migrate, [function]) => options.migrate = Some((function.function(scope)?, span)),
            (ChangelogSetting, [key, value]) => {
                options.changelog_settings.push([key.text("a key")?, value.text("a value")?]);
            }
            (StoreName, [name]) => options.store_name = Some(name.text("a name")?),
            (Pin(slot), [name]) => options.pins.push((slot, name.text("a name")?)),
            (Formerly, [name]) if !is_former_pin => options.formerly = Some(name.text("a name")?),
            (Formerly, [name]) => match self.chained.last() {
                Some(&(Pin(slot), _)) if slot.is_store() => options.former_pins.push((slot, name.text("a name")?)),
                _ => {
                    return Err(refuse("in `Pinned`, `formerly` follows the option of a store")
                        .help(r#"write `Pinned().store("new").formerly("old")`"#));
                }
            },
            (Retention, [it]) => duration(Measure::Retention, it)?,
            (Versioned, [it]) => duration(Measure::History, it)?,
            (Grace, [it]) => duration(Measure::Grace, it)?,
            (Advance, [it]) => duration(Measure::Advance, it)?,
            (Before, [it]) => duration(Measure::Before, it)?,
            (After, [it]) => duration(Measure::After, it)?,
            (UntilWindowCloses, []) | (UntilTimeLimit, [_]) if options.until.is_some() => {
                return Err(refuse("`Suppressed` takes `until_window_closes` or `until_time_limit`, not both"));
            }
            (UntilWindowCloses, []) => options.until = Some(Until::WindowCloses),
            (UntilTimeLimit, [it]) => {
                options.until = duration(Measure::TimeLimit, it).map(|()| Some(Until::TimeLimit))?
            }
            (Partitions, [count]) => {
                let positive = syntax::integer(&count.tokens).filter(|&count| count > 0).map(i32::unsigned_abs);
                options.partitions = Some(positive.ok_or_else(|| usage(count.span, "a positive integer literal"))?);
            }
            (Partitioner | PartitionerOrDefault, [function]) => {
                if options.partitioner.replace(function.function(scope)?).is_some() {
                    return Err(refuse("a topic takes `partitioner` or `partitioner_or_default`, not both"));
                }
                options.partitioner_falls_back = option == PartitionerOrDefault;
            }
            (Timestamp | TimestampWithPartitionTime, [function]) => {
                if options.timestamp.replace(function.function(scope)?).is_some() {
                    return Err(refuse("`Consumed` takes `timestamp` or `timestamp_with_partition_time`, not both"));
                }
                options.takes_partition_time = option == TimestampWithPartitionTime;
            }
            _ if option.takes() == Takes::Nothing => return Err(usage(span, "no arguments")),
            _ if option.takes() == Takes::KeyAndValue => return Err(usage(span, "a key and a value")),
            _ => return Err(usage(span, "one argument")),
        }
        self.chained.push((option, span));
        Ok(())
    }
}
