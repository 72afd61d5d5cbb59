//! Any bytes, as a file in each notation. The first byte chooses which.

#![no_main]

use lithp_core::Session;

const DIALECTS: [&str; 7] = ["lithp", "scheme", "lexical", "evalquote", "scheme75", "lazy", "femto"];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let [choice, file @ ..] = bytes
        && let Ok(text) = Session::decode(file)
    {
        lithp_fuzz::exercise(DIALECTS[usize::from(*choice) % DIALECTS.len()], &text);
    }
});
