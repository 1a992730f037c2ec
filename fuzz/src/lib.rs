//! Counts what becomes of the inputs, so that a run shows how deep they get.

use std::sync::Mutex;

use arbitrary::{Result, Unstructured};
use bireach_tests::fuzz::{Fate, Tally};

/// Counts an input, and prints the tally after every hundred.
pub fn record(fate: Fate) {
    static TALLY: Mutex<Tally> = Mutex::new(Tally::new());
    let mut tally = TALLY.lock().expect("a panic ends the process");
    tally.add(fate);
    if tally.total().is_multiple_of(100) {
        println!("{tally}");
    }
}

/// Runs a target that draws its case from the bytes.
pub fn structured(data: &[u8], target: fn(&mut Unstructured) -> Result<Fate>) {
    record(target(&mut Unstructured::new(data)).unwrap_or("no-case"));
}
