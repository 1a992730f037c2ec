//! Both engines, the checker and brute force agree.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    bireach_fuzz::structured(data, bireach_tests::fuzz::differential);
});
