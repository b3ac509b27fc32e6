//! The commands. Each has its arguments and its `run` in a file of its own.

mod application;
mod check;
mod describe;
mod diff;
mod explain;
mod graph;
mod lock;
mod pin;
#[cfg(feature = "kafka")]
mod reset;
mod state;
mod topics;

use crate::report::Failure;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print the text of Kafka's describe()
    Describe(describe::Arguments),
    /// List the changelog and repartition topics
    Topics(topics::Arguments),
    /// Report what the macro would, without compiling
    Check(check::Arguments),
    /// Say what it costs to deploy one topology over another
    Diff(diff::Arguments),
    /// Write the files of `#[lock]`, building the package if it has a `Topology`
    Lock(lock::Arguments),
    /// Edit the source so that every store and internal topic keeps its name for good
    Pin(pin::Arguments),
    /// Draw a topology, or its changes
    Graph(graph::Arguments),
    /// Explain a rule, or list them all
    Explain(explain::Arguments),
    /// Print the entries of a store from its changelog, decoded, as JSON lines
    State(state::Arguments),
    /// Delete an application's internal topics and rewind it
    #[cfg(feature = "kafka")]
    Reset(reset::Arguments),
    /// Delete an application's internal topics and rewind it (needs the feature `kafka`)
    #[cfg(not(feature = "kafka"))]
    #[command(disable_help_flag = true)]
    Reset {
        #[arg(hide = true, trailing_var_arg = true, allow_hyphen_values = true)]
        ignored: Vec<std::ffi::OsString>,
    },
}

/// The answer of a command that could run.
pub enum Conclusion {
    Fine,
    Findings,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum DataFormat {
    #[default]
    Text,
    Json,
}

impl Command {
    pub fn run(self) -> Result<Conclusion, Failure> {
        match self {
            Self::Describe(arguments) => describe::run(&arguments),
            Self::Topics(arguments) => topics::run(&arguments),
            Self::Check(arguments) => check::run(&arguments),
            Self::Diff(arguments) => diff::run(&arguments),
            Self::Lock(arguments) => lock::run(&arguments),
            Self::Pin(arguments) => pin::run(&arguments),
            Self::Graph(arguments) => graph::run(&arguments),
            Self::Explain(arguments) => explain::run(&arguments),
            Self::State(arguments) => state::run(&arguments),
            #[cfg(feature = "kafka")]
            Self::Reset(arguments) => reset::run(&arguments),
            #[cfg(not(feature = "kafka"))]
            Self::Reset { .. } => Err(crate::report::Problem::new("this `cargo topo` was built without `reset`")
                .help("install it again from topo's repository: `cargo install --path topo-cli --features kafka`")
                .into()),
        }
    }
}

impl Conclusion {
    fn fine_if(fine: bool) -> Self {
        if fine { Self::Fine } else { Self::Findings }
    }
}
