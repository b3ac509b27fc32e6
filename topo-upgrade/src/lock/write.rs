//! The one text of a layout.

use std::collections::BTreeMap;

use super::{MAGIC, VERSION};
use crate::layout::{Item, ItemKind, Layout, Place};
use crate::line::{Word, Words};

impl Layout {
    /// The text of the lock file. `describe()` text shows too little to make one.
    pub fn to_lock(&self) -> Option<String> {
        let contents = self.contents.as_ref().map(|contents| format!("\n\n{contents}")).unwrap_or_default();
        (!self.is_text()).then(|| format!("{}{}\n\nend\n", self.layout_text(VERSION).trim_end(), contents.trim_end()))
    }

    /// All that comes before the contents.
    pub(super) fn layout_text(&self, version: u32) -> String {
        let mut sections: BTreeMap<Place, String> = BTreeMap::new();
        for source in &self.sources {
            let opening = format!("  source {}\n", source.feed.spell());
            sections.entry(source.place).or_default().extend([opening, self.without_types(source.lines("    "))]);
        }
        for item in self.repartitions.iter().chain(&self.own_topics).chain(&self.stores) {
            let storage = item.storage.as_ref().map(|storage| self.without_types(storage.lines("    ")));
            let lines = [opening(item), storage.unwrap_or_default(), item.lines("    ")];
            sections.entry(item.place).or_default().extend(lines);
        }
        let section = |(place, lines)| match place {
            Place::Tasks(id) => format!("\nsub-topology {id}\n{lines}"),
            Place::Global => format!("\nglobal\n{lines}"),
        };
        format!(
            "# The persistent layout of a topology. Commit it, and update it with `cargo topo lock`.\n\
             {MAGIC} {version}\n{}{}\n{}",
            self.heading(""),
            sections.into_iter().map(section).collect::<String>(),
            self.footer("")
        )
    }

    /// Formats say all that the spelling of a type does.
    fn without_types(&self, lines: String) -> String {
        lines.split_inclusive('\n').filter(|line| self.contents.is_none() || !line.starts_with("    types ")).collect()
    }
}

fn opening(item: &Item) -> String {
    let (name, operator) = (Word(&item.name), item.operators.first().unwrap_or(&"..."));
    match item.kind {
        ItemKind::Store => format!("  store {name}\n    operator {operator}\n"),
        ItemKind::OwnTopic => format!("  own-topic {name}\n"),
        ItemKind::Repartition => format!("  repartition {name}\n    carries {operator}\n"),
    }
}
