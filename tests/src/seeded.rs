//! Runs a property on seeded random bytes, so that tests and fuzz targets share their logic.

use arbitrary::Unstructured;
use proptest::collection::vec;
use proptest::prelude::any;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// Tries `property` on `cases` byte strings, and shrinks the first on which it panics.
/// `BIREACH_CASES` and `BIREACH_SEED` in the environment ask for more cases, or for others.
pub fn for_random_bytes(cases: u32, property: impl Fn(&mut Unstructured) -> arbitrary::Result<()>) {
    let setting = |name| std::env::var(name).ok().map(|text| text.parse::<u32>().expect(name));
    let cases = setting("BIREACH_CASES").unwrap_or(cases);
    let seed = setting("BIREACH_SEED").unwrap_or(1).to_le_bytes().repeat(8);
    let config =
        Config { cases, failure_persistence: None, max_shrink_time: 20_000, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::from_seed(RngAlgorithm::ChaCha, &seed));
    let outcome = runner.run(&vec(any::<u8>(), 400), |bytes| {
        // An error only says that the bytes describe no case.
        let _ = property(&mut Unstructured::new(&bytes));
        Ok(())
    });
    match outcome {
        Err(proptest::test_runner::TestError::Fail(reason, _)) => panic!("smallest case: {reason}"),
        other => other.unwrap(),
    }
}
