//! Time and peak memory of a pipeline of processes.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// A short run is repeated until this many seconds are spent, and the fastest counts.
const SECONDS_FOR_REPEATS: f64 = 0.7;
const MOST_REPEATS: usize = 25;
/// A run of up to this many seconds is repeated at least twice.
const SECONDS_FOR_TWO_REPEATS: f64 = 6.0;

/// What one run took.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    pub seconds: f64,
    /// The peak resident memory of the largest process.
    pub bytes: f64,
    /// Whether it was stopped, so that both figures are lower bounds.
    pub capped: bool,
}

pub struct Meter {
    /// The program `bench-measure`.
    pub program: PathBuf,
    /// A file for it to write to.
    pub report: PathBuf,
    pub repeats: bool,
    /// Whether to count the time on the processors, and not by the wall clock.
    pub cpu_time: bool,
}

impl Meter {
    /// The cost and the output of commands, between which `|` stands as a word.
    pub fn measure(&self, pipeline: &[&str], cap: f64) -> Result<(Cost, String)> {
        let mut best = self.measure_once(pipeline, cap)?;
        if !self.repeats || best.0.capped || best.0.seconds > SECONDS_FOR_TWO_REPEATS {
            return Ok(best);
        }
        for _ in 0..((SECONDS_FOR_REPEATS / best.0.seconds) as usize).clamp(2, MOST_REPEATS) {
            let next = self.measure_once(pipeline, cap)?;
            best = if next.0.seconds < best.0.seconds { next } else { best };
        }
        Ok(best)
    }

    fn measure_once(&self, pipeline: &[&str], cap: f64) -> Result<(Cost, String)> {
        let mut command = Command::new(&self.program);
        let output = command.arg(cap.to_string()).arg(&self.report).args(pipeline).output();
        let output = output.with_context(|| format!("cannot start {}", self.program.display()))?;
        let [said, complaint] =
            [&output.stdout, &output.stderr].map(|b| String::from_utf8_lossy(b));
        ensure!(output.status.success(), "`{}` failed: {complaint}{said}", pipeline.join(" "));
        let report = std::fs::read_to_string(&self.report)?;
        let mut words = report.split(' ');
        let mut figure = || anyhow::Ok(words.next().context("a figure is missing")?.parse()?);
        let (wall, busy): (f64, f64) = (figure()?, figure()?);
        let seconds = if self.cpu_time { busy } else { wall };
        let cost = Cost { seconds, bytes: figure()?, capped: words.next().is_some() };
        Ok((cost, said.into_owned()))
    }
}
