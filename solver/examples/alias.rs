//! A tiny field-sensitive alias analysis. Run it with `cargo run --example alias`.
//!
//! Each variable is a state. A copy is a transition without a label, and an access to a field pops
//! the field's symbol on the way from the object to the value. Two variables may alias when each
//! reaches the other with an empty stack.

use std::collections::BTreeSet;
use std::error::Error;
use std::time::Duration;

use bireach_checker::{Limits, Verdict, check};
use bireach_solver::{Builder, Encoding, Options, Problem, StorageExpr, solve};

/// Assignments between variables and fields, as `(left, right)`.
const PROGRAM: [(&str, &str); 6] = [
    ("list.head", "apple"),
    ("list.tail", "rest"),
    ("copy", "list"),
    ("first", "copy.head"),
    ("others", "copy.tail"),
    ("second", "others.head"),
];

fn encode(program: &[(&str, &str)]) -> Result<Problem, Box<dyn Error>> {
    let operands = || program.iter().flat_map(|&(left, right)| [left, right]);
    let accesses = || operands().filter_map(|operand| Some((operand, operand.split_once('.')?)));
    let fields: BTreeSet<&str> = accesses().map(|(_, (_, field))| field).collect();

    let mut builder = Builder::new(StorageExpr::stack(fields.iter().map(StorageExpr::symbol)));
    for (access, (object, field)) in accesses() {
        builder.transition(object, access, &[(field, -1)]);
    }
    for (left, right) in program {
        builder.transition(right, left, &[]);
    }
    Ok(builder.query_all().build()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let problem = encode(&PROGRAM)?;
    let mut options = Options::default();
    options.timeout = Some(Duration::from_secs(10));
    let certificate = solve(&problem, &options)?.certificate.encode(Encoding::Binary);

    // From here on, nothing rests on the solver.
    let verified = check(&certificate, Some(problem.text().as_bytes()), &Limits::default())?;
    for (a, b) in [("first", "apple"), ("others", "rest"), ("second", "apple"), ("first", "rest")] {
        let finding = match verified.between(a, b).ok_or("no such variable")? {
            Verdict::Reachable => "may alias",
            Verdict::Unreachable => "never alias",
            Verdict::Unknown => "are undecided",
        };
        println!("{a} and {b} {finding}");
    }
    Ok(())
}
