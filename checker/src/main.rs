//! `bireach-check`: reads a certificate, and turns the result of checking it into an exit status.

mod options;
mod report;

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use bireach_certificates::printable;
use bireach_checker::{Verified, check};
use clap::Parser;
use options::Options;

const DECIDED: u8 = 0;
const REJECTED: u8 = 1;
const BAD_USAGE: u8 = 2;
const UNDECIDED: u8 = 3;
const UNEXPECTED: u8 = 4;

fn main() -> ExitCode {
    let mut out = BufWriter::new(io::stdout().lock());
    let status = run(&Options::parse(), &mut out).and_then(|status| out.flush().map(|()| status));
    ExitCode::from(status.unwrap_or_else(|error| {
        // With standard error gone too, the exit status is all that is left to say it.
        let _ = writeln!(io::stderr(), "bireach-check: {}", printable(&error.to_string()));
        BAD_USAGE
    }))
}

fn run(options: &Options, out: &mut impl Write) -> io::Result<u8> {
    let limit = options.limits.max_input;
    let instance = options.instance.as_deref().map(|path| read(Some(path), limit)).transpose()?;
    let certificate = read(options.certificate.as_deref().filter(|path| *path != "-"), limit)?;
    let verified = match check(&certificate, instance.as_deref(), &options.limits) {
        Ok(verified) => verified,
        Err(rejection) if rejection.condition() == "instance.detached" => {
            return Err(io::Error::other(rejection));
        }
        Err(rejection) => {
            if options.json {
                report::rejection(out, &rejection)?;
            }
            writeln!(io::stderr(), "rejected: {rejection}")?;
            return Ok(REJECTED);
        }
    };
    print(options, &verified, out)?;
    let own = verified.instance().queries.iter().zip(verified.verdicts());
    let own: Vec<&str> = own.filter(|(q, _)| q.line.is_some()).map(|(_, v)| v.name()).collect();
    let status = match &options.expect {
        Some(expected) if own.is_empty() || own.iter().any(|answer| answer != expected) => {
            writeln!(io::stderr(), "expected the instance to ask single pairs, all {expected}")?;
            UNEXPECTED
        }
        _ if verified.is_decided() => DECIDED,
        _ => UNDECIDED,
    };
    // The process is about to end, which frees a large instance faster than dropping it.
    std::mem::forget(verified);
    Ok(status)
}

/// Data for a script has standard output to itself, and the report then goes to standard error.
fn print(options: &Options, verified: &Verified, out: &mut impl Write) -> io::Result<()> {
    let source = options.instance.as_ref().map(|path| path.display().to_string());
    let source = source.as_deref().unwrap_or("the embedded instance");
    if options.json {
        return report::json(out, verified, options.instance.is_none());
    } else if options.classes && verified.partition().is_none() {
        return Err(io::Error::other("--classes needs `query all`: give the solver --all"));
    } else if options.classes {
        report::classes(out, verified)?;
    } else if options.print_instance && io::stdout().is_terminal() {
        for line in verified.instance_text().lines() {
            writeln!(out, "{}", printable(line))?;
        }
    } else if options.print_instance {
        out.write_all(verified.instance_text().as_bytes())?;
    } else {
        return report::text(out, verified, source);
    }
    report::text(&mut io::stderr(), verified, source)
}

/// Reads a file or standard input, but only one byte past the limit.
fn read(path: Option<&Path>, limit: u64) -> io::Result<Vec<u8>> {
    let (mut bytes, limit) = (Vec::new(), limit.saturating_add(1));
    match path {
        Some(path) => File::open(path)
            .and_then(|file| file.take(limit).read_to_end(&mut bytes))
            .map_err(|error| io::Error::other(format!("{}: {error}", path.display())))?,
        None if io::stdin().is_terminal() => Err(io::Error::other("no certificate; see --help"))?,
        None => io::stdin().take(limit).read_to_end(&mut bytes)?,
    };
    Ok(bytes)
}
