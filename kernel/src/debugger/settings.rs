//! The requests that control answers by itself.

use std::sync::atomic::Ordering::Relaxed;

use serde_json::{Value, json};

use super::message::{Asked, Reply};
use super::sources::{self, SEED, SUFFIX};
use super::{Activity, Desk, DeskState, THREAD, inquiry};

const ERRORS: &str = "errors";

impl Desk {
    /// `None` if it takes the machine.
    pub(super) fn settle(&self, asked: &Asked, state: &mut DeskState) -> Option<Reply> {
        let (shared, done) = (&self.0, json!({}));
        Some(Ok(match asked.command() {
            "debugInfo" => json!({
                "isStarted": self.is_started(),
                "hashMethod": "Murmur2", "hashSeed": SEED,
                "tmpFilePrefix": sources::prefix(), "tmpFileSuffix": SUFFIX,
                "breakpoints": state.sources.all_breakpoints(),
                "stoppedThreads": Vec::from_iter((state.phase == Activity::Stopped).then_some(THREAD)),
                "richRendering": true, "copyToGlobals": false, "exceptionPaths": [],
            }),
            "initialize" => json!({
                "exceptionBreakpointFilters": [{"filter": ERRORS, "label": "Errors that end a cell or fail a check"}],
                "supportsConfigurationDoneRequest": true,
            }),
            "attach" => {
                shared.is_started.store(true, Relaxed);
                shared.line.announce("initialized", json!({}));
                done
            }
            "disconnect" => {
                self.disconnect(state);
                done
            }
            "configurationDone" => done,
            "modules" => json!({"modules": []}),
            "threads" => json!({"threads": [{"id": THREAD, "name": "Lithp"}]}),
            "setExceptionBreakpoints" => {
                let mut filters = asked.argument("filters").as_array().into_iter().flatten();
                shared.stops_at_errors.store(filters.any(|filter| filter == ERRORS), Relaxed);
                done
            }
            "pause" => {
                shared.wants_pause.store(state.phase == Activity::Running, Relaxed);
                done
            }
            "dumpCell" => {
                return Some(
                    asked.text("code").map(|code| json!({"sourcePath": state.sources.keep(code, None)})),
                );
            }
            "source" => return Some(asked.path().and_then(|path| source(path, state))),
            "setBreakpoints" => {
                return Some(asked.path().map(|path| self.set_breakpoints(path, asked, state)));
            }
            _ if asked.motion().is_some() && state.phase != Activity::Stopped => done,
            command if asked.motion().is_some() || inquiry::COMMANDS.contains(&command) => return None,
            command => return Some(Err(format!("Lithp's debugger has no command `{command:.40}`."))),
        }))
    }

    /// Releases a stopped cell, even if the page attaches again before the cell has noticed.
    fn disconnect(&self, state: &mut DeskState) {
        let shared = &self.0;
        [&shared.is_started, &shared.stops_at_errors, &shared.wants_pause]
            .iter()
            .for_each(|flag| flag.store(false, Relaxed));
        state.sources.forget_breakpoints();
        shared.edition.fetch_add(1, Relaxed);
        if state.phase == Activity::Stopped {
            self.run_on(state);
            shared.has_news.notify_one();
        }
    }

    fn set_breakpoints(&self, path: &str, asked: &Asked, state: &mut DeskState) -> Value {
        let wanted = asked.argument("breakpoints").as_array().into_iter().flatten();
        let lines = wanted.filter_map(|breakpoint| usize::try_from(breakpoint["line"].as_u64()?).ok());
        let placed = state.sources.set_breakpoints(path, lines);
        self.0.edition.fetch_add(1, Relaxed);
        let report =
            |(line, is_on_code)| json!({"line": line, "verified": is_on_code, "source": {"path": path}});
        json!({"breakpoints": Vec::from_iter(placed.into_iter().map(report))})
    }
}

fn source(path: &str, state: &DeskState) -> Reply {
    let text = state.sources.text(path).ok_or("The text of that cell is not kept.")?;
    Ok(json!({"content": text, "mimeType": "text/x-scheme"}))
}
