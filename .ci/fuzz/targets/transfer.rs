#![no_main]

const CACHE: &[u8] = include_bytes!("../../data/transfer-1/user-0.cache");
const BROADCAST: &[u8] = include_bytes!("../../data/transfer-1/sparse.broadcast");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| xorcast::fuzzing::transfer(bytes, [CACHE, BROADCAST]));
