//! The command line of `bireach-check`.

use std::path::PathBuf;

use bireach_checker::Limits;

const AFTER_HELP: &str = "Examples:
  bireach-solve system.valence | bireach-check
  bireach-check system.cert --instance system.valence --expect unreachable

Exit status: 0 verified and decided; 1 rejected; 2 bad usage, or input or output failed;
3 verified, but something is undecided; 4 verified, but --expect is not met.";

/// Checks a certificate of bidirected reachability
#[derive(clap::Parser)]
#[command(name = "bireach-check", version, after_help = AFTER_HELP, long_about = None)]
pub(crate) struct Options {
    /// The certificate, in either encoding [default: standard input]
    pub(crate) certificate: Option<PathBuf>,
    /// Check against this .valence file instead of the embedded instance
    #[arg(long, value_name = "FILE")]
    pub(crate) instance: Option<PathBuf>,
    /// Exit 4 unless the instance asks single pairs, and all of them have this answer
    #[arg(long, value_name = "ANSWER", value_parser = ["reachable", "unreachable"])]
    pub(crate) expect: Option<String>,
    /// After verifying `query all`, print state<TAB>class lines
    #[arg(long, group = "output")]
    pub(crate) classes: bool,
    /// After verifying, print the instance
    #[arg(long, group = "output")]
    pub(crate) print_instance: bool,
    /// Print one JSON object
    #[arg(long, group = "output")]
    pub(crate) json: bool,
    #[command(flatten)]
    pub(crate) limits: Limits,
}
