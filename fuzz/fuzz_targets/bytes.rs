//! No decoder or reader panics, and what they read survives a round trip.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    bireach_fuzz::record(bireach_tests::fuzz::bytes(data));
});
