//! Any text after the name of a magic. The first byte chooses which.

#![no_main]

use std::sync::LazyLock;

use lithp_core::{Limits, Session};

static MAGICS: LazyLock<Vec<String>> =
    LazyLock::new(|| Session::new(Limits::default()).complete("%", 1).matches);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let [choice, rest @ ..] = bytes {
        let magic = &MAGICS[usize::from(*choice) % MAGICS.len()];
        lithp_fuzz::exercise("lithp", &format!("{magic} {}", String::from_utf8_lossy(rest)));
    }
});
