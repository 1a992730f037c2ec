//! A model from a saturation that skipped steps proves nothing false.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    bireach_fuzz::structured(data, bireach_tests::fuzz::lazy_solver);
});
