//! The module's imports and its one export. `extension/kernel/module.js` is the other side.

#![allow(unsafe_code)]

use std::time::Duration;

use serde_json::Value;

mod import {
    #[link(wasm_import_module = "worker")]
    unsafe extern "C" {
        /// Reads a message at this place.
        pub safe fn tell(start: *const u8, length: usize);
        /// Has the page read a message at this place, and waits for it. Returns the length of the answer.
        pub safe fn ask(start: *const u8, length: usize) -> usize;
        /// Writes the task or the answer whose length was last given. There must be room for it.
        pub fn take(start: *mut u8);
        /// Both in milliseconds.
        pub safe fn now() -> f64;
        pub safe fn date() -> f64;
    }
}

#[unsafe(no_mangle)]
extern "C" fn perform(length: usize) {
    crate::perform(&take(length));
}

pub fn tell(news: &Value) {
    let text = news.to_string();
    import::tell(text.as_ptr(), text.len());
}

pub fn ask(question: &Value) -> Value {
    let text = question.to_string();
    take(import::ask(text.as_ptr(), text.len()))
}

fn take(length: usize) -> Value {
    let mut bytes = vec![0; length];
    // SAFETY: both callers pass the length that the worker has just given.
    unsafe { import::take(bytes.as_mut_ptr()) };
    lithp_protocol::lenient::object(&bytes, Value::Null).unwrap_or_default()
}

pub fn now() -> Duration {
    Duration::from_nanos((import::now() * 1e6) as u64)
}

pub fn date() -> Duration {
    Duration::from_millis(import::date() as u64)
}
