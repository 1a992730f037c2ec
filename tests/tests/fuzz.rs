//! The fuzz targets on seeded inputs. Each must also get deep enough to show something.

use std::cell::RefCell;

use arbitrary::{Result, Unstructured};
use bireach_certificates::Encoding;
use bireach_checker::{Limits, check};
use bireach_tests::fuzz::{self, Fate, Tally};
use bireach_tests::oracle::Oracle;
use bireach_tests::seeded::for_random_bytes;
use bireach_tests::system::System;
use bireach_tests::tables::{TABLES, table};

fn tally(cases: u32, target: impl Fn(&mut Unstructured) -> Result<Fate>) -> Tally {
    let tally = RefCell::new(Tally::new());
    for_random_bytes(cases, |random| target(random).map(|fate| tally.borrow_mut().add(fate)));
    println!("{}", tally.borrow());
    tally.into_inner()
}

fn assert_reaches(tally: &Tally, fates: &[Fate]) {
    assert!(fates.iter().all(|fate| tally.count(fate) > 0), "not all of {fates:?} in the {tally}");
}

#[test]
fn the_engines_agree() {
    assert_reaches(&tally(150, fuzz::differential), &["both-engines"]);
}

#[test]
fn mutated_and_moved_certificates_prove_nothing_false() {
    let tally = tally(600, fuzz::forgery);
    assert!(tally.count("decode") < tally.total() / 4, "{tally}");
    assert_reaches(
        &tally,
        &["accepted", "step.chain", "reachable.neutral", "transitions.equation"],
    );
}

#[test]
fn a_lazy_solver_proves_nothing_false() {
    let checks = ["image.together", "rules.overlap", "rules.lattice", "neighbours.points"];
    assert_reaches(&tally(600, fuzz::lazy_solver), &[&checks[..], &["accepted"]].concat());
}

/// A forgery of the tables is one step from a certificate that the checker must not accept either.
#[test]
fn mutated_forgeries_prove_nothing_false() {
    let cases: Vec<_> = TABLES.into_iter().flat_map(table).map(|case| case.sketch).collect();
    let tally = tally(4000, |random| {
        let (sketch, donor) = (random.choose(&cases)?, random.choose(&cases)?);
        let mutant = fuzz::mutate(&sketch.certificate, &donor.certificate, random)?;
        let Some(bytes) = mutant.map(|mutant| mutant.encode(Encoding::Binary)) else {
            return Ok("decode");
        };
        let verified = match check(&bytes, Some(sketch.text.as_bytes()), &Limits::default()) {
            Ok(verified) => verified,
            Err(rejection) => return Ok(rejection.condition()),
        };
        let system = System::of(verified.instance());
        assert_eq!(system.and_then(|system| Oracle::new(&system).contradiction(&verified)), None);
        Ok("accepted")
    });
    assert_reaches(&tally, &["accepted", "rules.overlap"]);
}

#[test]
fn damaged_bytes_are_refused_or_read_consistently() {
    let seeds = fuzz::seeds();
    let tally = tally(6000, |random| {
        let mut data = random.choose(&seeds)?.clone();
        for _ in 0..random.int_in_range(1..=2)? {
            let (at, other) = (random.choose_index(data.len())?, *random.choose(&data)?);
            match random.int_in_range(0..=3)? {
                0 => data[at] = random.arbitrary()?,
                1 => data[at] = other,
                2 => data.insert(at, other),
                _ => drop(data.remove(at)),
            }
        }
        Ok(fuzz::bytes(&data))
    });
    assert_reaches(
        &tally,
        &["certificate-accepted", "certificate-rejected", "text-read", "text-refused"],
    );
}
