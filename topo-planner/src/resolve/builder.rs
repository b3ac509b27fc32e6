//! Reads a naming class, a window or a pattern, with its chained options.

use proc_macro2::Span;
use topo_core::description::{Measure, Window};
use topo_core::diagnostic::{Diagnostic, Rule};
use topo_core::operators::{Builder, Head, Makes, Setting, Takes, WindowClass};
use topo_core::program::{Class, Duration, Durations, Naming, Options, Text, Until};

use super::advice;
use super::argument::{Argument, Given, WrittenBuilder};
use super::scope::BodyScope;
use crate::syntax::{self, Chain, Link, Start};

impl Argument {
    pub(super) fn naming(
        &self,
        builder: &'static Builder,
        class: Class,
        scope: &mut BodyScope,
    ) -> Result<Naming, Diagnostic> {
        let written = self.written(builder, scope)?;
        let name = written.head.map(|name| name.text("a name")).transpose()?;
        let mut options = Options::default();
        let (mut previous, mut durations) = (None, Durations::new());
        let mut note = |measure, duration: Duration| durations.push_mut((measure, duration)).1.ms;
        for (setting, span, given) in written.options {
            let follows = previous.replace(setting);
            match (setting, given) {
                (Setting::Formerly, Given::Name(name)) if class == Class::Pinned => match follows {
                    Some(Setting::Pin(slot)) if slot.is_store() => options.former_pins.push((slot, name)),
                    _ => {
                        let message = "in `Pinned`, `formerly` follows the option of a store";
                        return Err(Diagnostic::new(Rule::WrongNamingClass, span, message)
                            .help(r#"write `Pinned().store("new").formerly("old")`"#));
                    }
                },
                (Setting::Formerly, Given::Name(name)) => options.formerly = Some(name),
                (Setting::Migrate, Given::Function(function)) => options.migrate = Some((function, span)),
                (Setting::Backfill, _) => options.backfill = Some(span),
                (Setting::Logging, Given::Boolean(on)) => options.logging = Some(on),
                (Setting::ChangelogSetting, Given::KeyAndValue(pair)) => options.changelog_settings.push(pair),
                (Setting::Caching, Given::Boolean(on)) => options.caching = Some(on),
                (Setting::InMemory, _) => options.store.in_memory = true,
                (Setting::Retention, Given::Duration(it)) => options.retention_ms = Some(note(Measure::Retention, it)),
                (Setting::Versioned, Given::Duration(it)) => options.history_ms = Some(note(Measure::History, it)),
                (Setting::Grace, Given::Duration(it)) => options.grace_ms = Some(note(Measure::Grace, it)),
                (Setting::Partitions, Given::Count(count)) => options.partitions = Some(count),
                (Setting::Partitioner | Setting::PartitionerOrDefault, Given::Function(function)) => {
                    if options.partitioner.replace(function).is_some() {
                        let message = "a topic takes `partitioner` or `partitioner_or_default`, not both";
                        return Err(Diagnostic::new(Rule::WrongNamingClass, span, message));
                    }
                    options.partitioner_falls_back = setting == Setting::PartitionerOrDefault;
                }
                (Setting::StoreName, Given::Name(name)) => options.store_name = Some(name),
                (Setting::Timestamp | Setting::TimestampWithPartitionTime, Given::Function(function)) => {
                    if options.timestamp.replace(function).is_some() {
                        let message = "`Consumed` takes `timestamp` or `timestamp_with_partition_time`, not both";
                        return Err(Diagnostic::new(Rule::WrongNamingClass, span, message));
                    }
                    options.takes_partition_time = setting == Setting::TimestampWithPartitionTime;
                }
                (Setting::Pin(slot), Given::Name(name)) => options.pins.push((slot, name)),
                (Setting::UntilWindowCloses | Setting::UntilTimeLimit, _) if options.until.is_some() => {
                    let message = "`Suppressed` takes `until_window_closes` or `until_time_limit`, not both";
                    return Err(Diagnostic::new(Rule::WrongNamingClass, span, message));
                }
                (Setting::UntilWindowCloses, _) => options.until = Some(Until::WindowCloses),
                (Setting::UntilTimeLimit, Given::Duration(it)) => {
                    options.until = Some(Until::TimeLimit { ms: note(Measure::TimeLimit, it) })
                }
                _ => unreachable!("{setting:?} is no option of a naming class"),
            }
        }
        Ok(Naming {
            class,
            span: self.span,
            parentheses: written.parentheses,
            is_passed: self.passed.is_some(),
            name,
            options: Options { durations, ..options },
        })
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
        let mut option = |wanted: Setting, measure: Measure, default: &Duration| {
            let (duration, span) = match written.options.iter().find(|(setting, ..)| *setting == wanted) {
                Some((_, span, Given::Duration(given))) => (given, *span),
                _ => (default, head.span),
            };
            durations.push((measure, duration.clone()));
            (duration.ms, span)
        };
        let (grace_ms, _) = option(Setting::Grace, Measure::Grace, &none);
        Ok(match class {
            WindowClass::TimeWindows => {
                let (advance_ms, advance) = option(Setting::Advance, Measure::Advance, &own);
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
            WindowClass::JoinWindows => {
                let (before_ms, _) = option(Setting::Before, Measure::Before, &own);
                let (after_ms, _) = option(Setting::After, Measure::After, &own);
                Window::Join { before_ms, after_ms, grace_ms }
            }
        })
    }

    fn required(
        &self,
        makes: Makes,
        expected: &str,
        scope: &mut BodyScope,
    ) -> Result<(Self, WrittenBuilder), Diagnostic> {
        let builder = self.builder.filter(|builder| builder.makes == makes).ok_or_else(|| self.error(expected))?;
        let mut written = self.written(builder, scope)?;
        Ok((written.head.take().ok_or_else(|| self.error(expected))?, written))
    }

    pub(super) fn written(
        &self,
        builder: &'static Builder,
        scope: &mut BodyScope,
    ) -> Result<WrittenBuilder, Diagnostic> {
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
        let options = &mut written.options;
        for link in chained {
            let name = &link.name;
            let setting = builder.option(&name.to_string()).ok_or_else(|| advice::unknown_option(name, builder))?;
            let may_repeat = setting == Setting::ChangelogSetting
                || (setting == Setting::Formerly && builder.makes == Makes::Naming(Class::Pinned));
            if !may_repeat && options.iter().any(|(earlier, ..)| *earlier == setting) {
                return Err(Diagnostic::new(Rule::WrongNamingClass, name.span(), format!("`{name}` is given twice")));
            }
            options.push((setting, name.span(), given(link, setting.takes(), scope)?));
        }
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
        Ok(Self { builder, parentheses: own.parentheses.span(), head: heads.pop(), options: Vec::new() })
    }
}

fn given(link: &Link, takes: Takes, scope: &mut BodyScope) -> Result<Given, Diagnostic> {
    let arguments = scope.arguments(&link.parentheses)?;
    let name = &link.name;
    let usage = |span: Span, expected: &str| {
        Diagnostic::new(Rule::WrongArguments, span, format!("`{name}` takes {expected}"))
            .help(format!("write `.{name}({})`", takes.example()))
    };
    match (takes, &arguments[..]) {
        (Takes::Nothing, []) => Ok(Given::Nothing),
        (Takes::Nothing, _) => Err(usage(name.span(), "no arguments")),
        (Takes::Boolean, [on]) => {
            syntax::boolean(&on.tokens).map(Given::Boolean).ok_or_else(|| usage(on.span, "`true` or `false`"))
        }
        (Takes::Count, [count]) => {
            let positive = syntax::integer(&count.tokens).filter(|&count| count > 0).map(i32::unsigned_abs);
            positive.map(Given::Count).ok_or_else(|| usage(count.span, "a positive integer literal"))
        }
        (Takes::Duration, [duration]) => duration.duration().map(Given::Duration),
        (Takes::Name, [text]) => text.text("a name").map(Given::Name),
        (Takes::KeyAndValue, [key, value]) => Ok(Given::KeyAndValue([key.text("a key")?, value.text("a value")?])),
        (Takes::KeyAndValue, _) => Err(usage(name.span(), "a key and a value")),
        (Takes::Function, [function]) => function.function(scope).map(Given::Function),
        _ => Err(usage(name.span(), "one argument")),
    }
}
