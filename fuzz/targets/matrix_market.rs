#![no_main]
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| coopnet_fuzz::matrix_market(bytes));
