//! `bench-measure CAP REPORT COMMAND… [| COMMAND…] [> FILE]` runs a pipeline, and writes to the
//! file REPORT its seconds by the wall clock and on the processors, and the peak resident bytes of
//! its largest process. After CAP seconds it ends the pipeline, and then writes `capped` as well.
//!
//! It is a program of its own because the system reports one peak for all of a process's children,
//! and counts the parent's memory into it.

use std::fs::File;
use std::process::{Child, Command, ExitCode, Stdio};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::signal::{Signal, kill};
use nix::sys::time::TimeValLike;
use nix::unistd::Pid;

const BYTES_PER_RSS_UNIT: i64 = if cfg!(target_os = "macos") { 1 } else { 1024 };

fn main() -> Result<ExitCode> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [cap, report, pipeline @ ..] = &arguments[..] else {
        bail!("usage: bench-measure CAP REPORT COMMAND… [| COMMAND…] [> FILE]");
    };
    let cap = Duration::try_from_secs_f64(cap.parse()?)?;
    let (pipeline, output) = match pipeline {
        [commands @ .., arrow, file] if arrow == ">" => (commands, File::create(file)?.into()),
        _ => (pipeline, Stdio::inherit()),
    };
    let start = Instant::now();
    let mut children = spawn(pipeline, output)?;
    let ids: Vec<Pid> = children.iter().map(|child| Pid::from_raw(child.id() as i32)).collect();
    let (ended, has_ended) = mpsc::channel();
    let watch = std::thread::spawn(move || {
        let capped = has_ended.recv_timeout(cap).is_err();
        for &id in ids.iter().filter(|_| capped) {
            // It may have ended just now.
            kill(id, Signal::SIGKILL).ok();
        }
        capped
    });
    // The last one first: until it is waited for, a process keeps its id.
    let mut succeeded = true;
    for child in children.iter_mut().rev() {
        succeeded &= child.wait()?.success();
    }
    let seconds = start.elapsed().as_secs_f64();
    ended.send(()).ok();
    let capped = watch.join().unwrap_or(false);
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    let busy = (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6;
    let bytes = usage.max_rss() * BYTES_PER_RSS_UNIT;
    std::fs::write(
        report,
        format!("{seconds} {busy} {bytes}{}", if capped { " capped" } else { "" }),
    )?;
    Ok(if succeeded || capped { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn spawn(pipeline: &[String], output: Stdio) -> Result<Vec<Child>> {
    let mut stages = pipeline.split(|word| word == "|").peekable();
    let (mut children, mut output) = (Vec::<Child>::new(), Some(output));
    while let Some(stage) = stages.next() {
        let (program, arguments) = stage.split_first().context("a command is empty")?;
        let input = children.last_mut().and_then(|last| last.stdout.take());
        let child = Command::new(program)
            .args(arguments)
            .stdin(input.map_or_else(Stdio::null, Stdio::from))
            .stdout(output.take_if(|_| stages.peek().is_none()).unwrap_or_else(Stdio::piped))
            .spawn();
        children.push(child.with_context(|| format!("cannot start {program}"))?);
    }
    Ok(children)
}
