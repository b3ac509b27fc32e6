//! `cargo topo graph`.

use topo_core::graph::Graph;

use super::Conclusion;
use crate::excerpt::printable;
use crate::input::{Content, Pair, Selection, Sides, Topology};
use crate::output;
use crate::picture::Picture;
use crate::picture::dot::Dot;
use crate::picture::mermaid::Mermaid;
use crate::picture::svg::Svg;
use crate::report::{Failure, Problem};

const LEGIBLE_SHAPES: usize = 150;
const PARTS: &str = "`--sub-topology ID` and `--store NAME` draw a part of it";
const LISTING: &str = "`cargo topo describe` lists them";

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Mark what has changed since a commit, a branch or a tag, or since another file
    #[arg(long, value_name = "GIT_REF")]
    against: Option<String>,
    /// Draw only these sub-topologies, separated by commas
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    sub_topology: Vec<usize>,
    /// Draw only the processors of this store, and the nodes near them
    #[arg(long, value_name = "NAME", conflicts_with = "sub_topology")]
    store: Option<String>,
    /// The form of the picture
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Mermaid,
    Dot,
    Svg,
}

pub fn run(arguments: &Arguments) -> Result<Conclusion, Failure> {
    let Selection { input, name } = &arguments.selection;
    let mut picture = match &arguments.against {
        Some(base) => changes(Sides::against(base, input.as_deref())?.one_pair(name.as_deref())?, base)?,
        None => {
            let topology = arguments.selection.load_one()?;
            draw(&topology, topology.short_name())?
        }
    };
    if let Some(id) = arguments.sub_topology.iter().find(|&&id| id >= picture.panel_count()) {
        return Err(Problem::new(format!("there is no sub-topology {id}")).help(LISTING).into());
    }
    match &arguments.store {
        Some(store) if !picture.keep_around_store(store) => {
            return Err(Problem::new(format!("there is no store called `{store}`")).help(LISTING).into());
        }
        None if !arguments.sub_topology.is_empty() => picture.keep_sub_topologies(&arguments.sub_topology),
        _ => {}
    }
    picture.name_crowded_stores();
    let too_large = |reason| {
        let problem = Problem::new(format!("this topology is too large for an SVG picture: {reason}"));
        problem.help(PARTS).help("`--format dot` has no limit")
    };
    output::exact(match arguments.format {
        Format::Mermaid => Mermaid(&picture).to_string(),
        Format::Dot => Dot(&picture).to_string(),
        Format::Svg => Svg::new(&picture).map_err(too_large)?.to_string(),
    })?;
    if picture.shape_count() > LEGIBLE_SHAPES && arguments.store.is_none() && arguments.sub_topology.is_empty() {
        output::remark(format!("note: this picture is large; {PARTS}"));
    }
    Ok(Conclusion::Fine)
}

fn draw(topology: &Topology, title: Option<String>) -> Result<Picture, Failure> {
    Ok(Picture::new(topology.graph()?, topology.program(), title))
}

fn changes(pair: Pair<'_>, base: &str) -> Result<Picture, Failure> {
    let comparison = pair.compare()?;
    let verdict = if pair.before().is_some() { comparison.verdict().id() } else { "new" };
    let title = Some(printable(&format!("{} against {base}: {verdict}", pair.latest().title())).into_owned());
    let mut picture = match pair.after() {
        Some(new) => draw(new, title)?,
        None => Picture::new(&Graph::default(), None, title),
    };
    let old = match pair.before() {
        Some(Topology { content: Content::Lock(_), .. }) => None,
        Some(old) => Some(draw(old, None)?),
        None => Some(Picture::default()),
    };
    picture.mark_changes(old.as_ref(), &comparison.changes);
    Ok(picture)
}
