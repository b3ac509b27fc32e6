//! Naming classes and windows, with their options.

use super::{Generator, plain};
use crate::tree::Argument;

/// In rising order.
pub(super) const DURATIONS: [&str; 8] = ["1ms", "500ms", "30s", "60000ms", "5m", "1h", "1d", "7d"];

impl Generator {
    /// Some of the classes, in any order.
    pub(super) fn namings(&mut self, classes: &[&str]) -> Vec<Argument> {
        let mut namings: Vec<_> = classes.iter().filter_map(|class| self.naming(class)).collect();
        self.rng.shuffle(&mut namings);
        namings
    }

    /// `class` and `Materialized`, and whether the store is versioned.
    pub(super) fn table_namings(&mut self, class: &str, may_be_versioned: bool) -> (Vec<Argument>, bool) {
        let versioned = (may_be_versioned || self.mistake()) && self.option() && self.chance(60);
        if !versioned {
            return (self.namings(&[class, "Materialized"]), false);
        }
        let history = if self.chance(85) { "7d" } else { self.duration() };
        let mut materialized = format!("Materialized({:?}).versioned({history:?})", self.legal_name());
        materialized += &self.switch("logging");
        materialized += &self.switch("caching");
        if self.mistake() {
            materialized += self.pick(&[".in_memory()", r#".retention("7d")"#]);
        }
        let mut namings = self.namings(&[class]);
        namings.insert(self.rng.usize(..=namings.len()), Argument::Naming(materialized));
        (namings, true)
    }

    fn naming(&mut self, class: &str) -> Option<Argument> {
        let options = self.options(class);
        let bare = self.class(class);
        (!bare.ends_with("()") || !options.is_empty() || self.chance(15)).then(|| Argument::Naming(bare + &options))
    }

    /// The class with or without a name, and no options.
    pub(super) fn class(&mut self, class: &str) -> String {
        if !self.chance(self.style.named) {
            return format!("{class}()");
        }
        let unchecked = ["Branched", "Grouped", "Repartitioned", "Suppressed"].contains(&class);
        format!("{class}({:?})", if unchecked { self.legal_name() } else { self.name() })
    }

    fn options(&mut self, class: &str) -> String {
        let mut options = Vec::new();
        match class {
            "Materialized" => {
                options.extend([self.switch("logging"), self.switch("caching")]);
                options.extend(self.option().then(|| ".in_memory()".to_owned()));
                let retention = if self.mistake() { self.duration() } else { "30d" };
                options.extend(self.option().then(|| format!(".retention({retention:?})")));
            }
            "StreamJoined" => {
                options.push(self.switch("logging"));
                options.extend(self.chance(self.style.named).then(|| format!(".store_name({:?})", self.legal_name())));
            }
            "Repartitioned" => options.extend(self.option().then(|| format!(".partitions({})", self.partitions()))),
            _ => {}
        }
        self.rng.shuffle(&mut options);
        options.concat()
    }

    /// Kafka refuses to join two topics whose counts differ.
    fn partitions(&mut self) -> u32 {
        if self.chance(20) { self.rng.u32(1..=12) } else { 4 }
    }

    pub(super) fn joined(&mut self, versioned: bool) -> Vec<Argument> {
        if (versioned && self.chance(70)) || self.mistake() {
            vec![Argument::Naming(format!("{}.grace({:?})", self.class("Joined"), self.grace_duration()))]
        } else {
            self.namings(&["Joined"])
        }
    }

    pub(super) fn suppressed(&mut self, windowed: bool) -> Argument {
        let until = if (windowed && self.chance(75)) || self.mistake() {
            ".until_window_closes()".to_owned()
        } else {
            format!(".until_time_limit({:?})", self.duration())
        };
        let mut options = [until, self.switch("logging")];
        self.rng.shuffle(&mut options);
        plain(self.class("Suppressed") + &options.concat())
    }

    /// `TimeWindows`, `SlidingWindows`, `SessionWindows` or `JoinWindows`.
    pub(super) fn window(&mut self, class: &str) -> Argument {
        let size = self.rng.usize(..DURATIONS.len());
        let mut options = Vec::new();
        if class == "TimeWindows" && self.option() {
            options.push(format!(".advance({:?})", self.pick(&DURATIONS[..=size])));
        }
        for bound in ["before", "after"] {
            if class == "JoinWindows" && self.option() {
                options.push(format!(".{bound}({:?})", self.grace_duration()));
            }
        }
        options.extend(self.option().then(|| format!(".grace({:?})", self.grace_duration())));
        self.rng.shuffle(&mut options);
        let size = if self.mistake() && self.chance(30) { "0s" } else { DURATIONS[size] };
        plain(format!("{class}({size:?}){}", options.concat()))
    }

    pub(super) fn duration(&mut self) -> &'static str {
        self.pick(&DURATIONS)
    }

    fn grace_duration(&mut self) -> &'static str {
        if self.chance(15) { "0s" } else { self.duration() }
    }

    fn option(&mut self) -> bool {
        self.chance(self.style.options)
    }

    fn switch(&mut self, option: &str) -> String {
        if self.option() { format!(".{option}({})", self.chance(30)) } else { String::new() }
    }
}
