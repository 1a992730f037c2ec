//! The Markdown that the benchmark prints.

use crate::measure::Cost;

/// The most that our time and memory may be, as multiples of the other side's.
#[derive(Clone, Copy, Default)]
pub struct Target {
    pub time: Option<f64>,
    pub memory: Option<f64>,
}

impl Target {
    pub const NONE: Target = Target { time: None, memory: None };

    pub const fn time(ratio: f64) -> Target {
        Target { time: Some(ratio), memory: None }
    }

    pub const fn and_memory(self, ratio: f64) -> Target {
        Target { memory: Some(ratio), ..self }
    }
}

pub fn print_head() {
    let cpuinfo = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpuinfo.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let (system, architecture) = (std::env::consts::OS, std::env::consts::ARCH);
    println!("{}, {cores} cores, {system}.\n", model.map_or(architecture, |model| model.1));
    println!("| Work | Ours | Against | Its cost | Time ratio | Memory ratio | Target |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
}

pub fn print_foot<'a>(skipped: impl Iterator<Item = &'a str>) {
    let skipped: Vec<&str> = skipped.collect();
    if !skipped.is_empty() {
        println!("\nNot installed, and so skipped: {}.", skipped.join(", "));
    }
}

pub fn print_failure(work: &str) {
    println!("| {work} | **failed** | | | | | |");
}

/// A line for a peer that gave no figures, with the reason.
pub fn print_alone(work: &str, ours: Cost, peer: &str, why: &str) {
    println!("| {work} | {} | {peer} | {why} | | | |", cost(ours));
}

pub fn print_comparison(work: &str, ours: Cost, (name, theirs): (&str, Cost), target: Target) {
    let ratios = [ours.seconds / theirs.seconds, ours.bytes / theirs.bytes];
    let [time, memory] =
        ratios.map(|r| format!("{}{}", if theirs.capped { "< " } else { "" }, short(r)));
    let (ours, theirs, verdict) = (cost(ours), cost(theirs), verdict(ratios, target));
    println!("| {work} | {ours} | {name} | {theirs} | {time} | {memory} | {verdict} |");
}

fn verdict([time, memory]: [f64; 2], target: Target) -> String {
    let judge = |(what, ratio, most): (&str, f64, Option<f64>)| {
        most.map(|most| {
            format!("{what} ≤ {most}: {}", if ratio <= most { "met" } else { "**missed**" })
        })
    };
    let parts = [("time", time, target.time), ("memory", memory, target.memory)];
    parts.into_iter().filter_map(judge).collect::<Vec<_>>().join("; ")
}

fn cost(cost: Cost) -> String {
    let megabytes = short(cost.bytes / 1e6);
    match cost.capped {
        true => format!("> {}, stopped at {megabytes} MB", duration(cost.seconds)),
        false => format!("{}, {megabytes} MB", duration(cost.seconds)),
    }
}

pub fn duration(seconds: f64) -> String {
    if seconds < 1.0 {
        format!("{} ms", short(seconds * 1e3))
    } else {
        format!("{} s", short(seconds))
    }
}

/// A number with two significant digits, or all those before the point.
fn short(number: f64) -> String {
    let decimals = (1.0 - number.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{number:.decimals$}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_part_of_a_target_is_judged_by_itself() {
        let target = Target::time(4.0).and_memory(3.0);
        assert_eq!(verdict([4.0, 3.1], target), "time ≤ 4: met; memory ≤ 3: **missed**");
        assert_eq!(verdict([9.0, 9.0], Target::NONE), "");
    }

    #[test]
    fn a_stopped_run_is_shown_as_a_bound() {
        let stopped = Cost { seconds: 10.002, bytes: 2.5e6, capped: true };
        assert_eq!(cost(stopped), "> 10 s, stopped at 2.5 MB");
        assert_eq!(cost(Cost { seconds: 0.0281, capped: false, ..stopped }), "28 ms, 2.5 MB");
    }
}
