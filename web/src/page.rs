//! The page, as a running cell sees it.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use data_encoding::BASE64;
use jupyter_protocol::{InputRequest, JupyterMessageContent as Content, Stdio, StreamContent};
use lithp_core::{Display, Host};
use lithp_protocol::{Client, drawing};
use serde_json::{Value, json};

use crate::{boundary, message};

/// How often a busy cell sends what it has printed, and asks whether it is to stop.
const PERIOD: Duration = Duration::from_millis(50);
/// A wait for input is made of short ones, since a browser ends a service worker that seems stuck.
const LONGEST_WAIT: Duration = Duration::from_secs(5);
/// The most bytes for one file that are gathered before they are sent to the page.
const MOST_GATHERED: usize = 4 << 20;

pub struct Page {
    printed: String,
    /// For each file that this request has written, the bytes that the page has not yet been sent.
    unsent: BTreeMap<PathBuf, Vec<u8>>,
    is_interrupted: bool,
    polls: u32,
    next_look: Duration,
}

impl Page {
    pub fn new(is_interrupted: bool) -> Page {
        Page {
            printed: String::new(),
            unsent: BTreeMap::new(),
            is_interrupted,
            polls: 0,
            next_look: boundary::now() + PERIOD,
        }
    }

    fn flush(&mut self) {
        if !self.printed.is_empty() {
            let text = std::mem::take(&mut self.printed);
            self.publish(StreamContent { name: Stdio::Stdout, text }.into());
        }
    }

    /// Every answer says whether the user has pressed stop.
    fn ask(&mut self, question: Value) -> Value {
        self.send_writes();
        self.flush();
        let answer = boundary::ask(&question);
        self.is_interrupted |= answer["isInterrupted"] == true;
        self.next_look = boundary::now() + PERIOD;
        answer
    }

    /// Returns early for a typed line or an interrupt.
    fn wait(&mut self, time: Duration) -> Value {
        self.ask(json!({"ask": "wait", "milliseconds": time.as_secs_f64() * 1e3}))
    }

    fn ask_of_file(&mut self, path: &Path, mut question: Value) -> io::Result<Value> {
        question["path"] = path.to_string_lossy().into();
        let answer = self.ask(question);
        answer["error"].as_str().map(io::Error::other).map_or(Ok(answer), Err)
    }

    /// The program has gone on by now, so only the user can be told of a failure.
    fn send_writes(&mut self) {
        let waiting = self.unsent.iter_mut().filter(|(_, bytes)| !bytes.is_empty());
        let writes: Vec<_> = waiting.map(|(path, bytes)| (path.clone(), std::mem::take(bytes))).collect();
        for (path, bytes) in writes {
            if let Some(why) = boundary::ask(&write_question(&path, &bytes, true))["error"].as_str() {
                self.warn(format!("The end of {} could not be written: {why}.\n", path.display()));
            }
        }
    }

    fn warn(&mut self, text: String) {
        self.publish(StreamContent { name: Stdio::Stderr, text }.into());
    }
}

fn write_question(path: &Path, bytes: &[u8], appends: bool) -> Value {
    let base64 = BASE64.encode(bytes);
    json!({"ask": "write", "path": path.to_string_lossy(), "base64": base64, "appends": appends})
}

impl Drop for Page {
    fn drop(&mut self) {
        self.send_writes();
        self.flush();
    }
}

impl Client for Page {
    fn publish(&mut self, content: Content) {
        self.flush();
        boundary::tell(&json!({"iopub": message(&content)}));
    }

    fn spend_interrupt(&mut self) {
        self.is_interrupted = false;
        boundary::tell(&json!({"stopped": true}));
    }
}

impl Host for Page {
    fn print(&mut self, text: &str) {
        self.printed += text;
    }

    fn print_error(&mut self, text: &str) {
        self.warn(text.to_owned());
    }

    fn show(&mut self, display: Display) {
        self.publish(drawing(display, None));
    }

    fn read_line(&mut self, prompt: &str) -> Option<String> {
        let request = InputRequest { prompt: prompt.into(), password: false };
        let mut answer = self.ask(json!({"ask": "input", "request": message(&request.into())}));
        while !self.is_interrupted && answer["error"].is_null() && answer["line"].is_null() {
            answer = self.wait(LONGEST_WAIT);
        }
        if let Some(why) = answer["error"].as_str() {
            self.warn(format!("No input can be read: {why}.\n"));
        }
        answer["line"].as_str().map(str::to_owned)
    }

    fn interrupted(&mut self) -> bool {
        // The page's clock costs more than a primitive does, so it is read only now and then.
        self.polls = self.polls.wrapping_add(1);
        if !self.is_interrupted && self.polls.is_multiple_of(8) && boundary::now() >= self.next_look {
            self.wait(Duration::ZERO);
        }
        self.is_interrupted
    }

    fn has_file(&mut self, path: &Path) -> bool {
        self.ask_of_file(path, json!({"ask": "find"})).is_ok()
    }

    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        let answer = self.ask_of_file(path, json!({"ask": "read"}))?;
        BASE64.decode(answer["base64"].as_str().unwrap_or_default().as_bytes()).map_err(io::Error::other)
    }

    fn write_file(&mut self, path: &Path, bytes: &[u8], appends: bool) -> io::Result<()> {
        match self.unsent.get_mut(path) {
            Some(gathered) if appends && gathered.len() < MOST_GATHERED => gathered.extend(bytes),
            _ => {
                self.ask_of_file(path, write_question(path, bytes, appends))?;
                self.unsent.insert(path.to_owned(), Vec::new());
            }
        }
        Ok(())
    }

    fn close_file(&mut self, path: &Path) -> io::Result<()> {
        self.ask_of_file(path, json!({"ask": "close"})).map(drop)
    }

    fn delete_file(&mut self, path: &Path) -> io::Result<()> {
        self.ask_of_file(path, json!({"ask": "delete"})).map(drop)
    }

    fn now(&self) -> Duration {
        boundary::now()
    }

    fn date(&self) -> Duration {
        boundary::date()
    }

    fn sleep(&mut self, time: Duration) {
        self.wait(time);
    }
}
