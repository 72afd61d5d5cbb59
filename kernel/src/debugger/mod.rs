//! JupyterLab's debugger: the Debug Adapter Protocol, as Jupyter carries it on control and iopub.
//!
//! Control must never wait for the interpreter. So it answers what it can from the [`Desk`], and leaves there the
//! requests that need the machine, for the interpreter to answer when it is stopped or idle.

mod inquiry;
mod message;
mod onlooker;
mod settings;
mod sources;

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use lithp_core::debugger::{Cause, Motion, Orders, Scene};
use parking_lot::{Condvar, Mutex, MutexGuard};
use serde_json::{Value, json};

use self::inquiry::Handles;
use self::message::{Asked, Replier};
use self::sources::Texts;
use crate::mailbox::Publisher;
use crate::wire::{Incoming, Outgoing};

/// How often a stopped cell looks for an interrupt.
const INTERRUPT_POLL: Duration = Duration::from_millis(10);
/// A machine has one thread, however many processes its program makes.
const THREAD: u64 = 1;

/// What the two threads share. Clones share one.
#[derive(Clone)]
pub struct Desk(Arc<DeskShared>);

struct DeskShared {
    line: Replier,
    /// `None` wakes an idle interpreter.
    bell: mpsc::Sender<Option<Incoming>>,
    /// A running cell reads these four with no lock.
    is_started: AtomicBool,
    edition: AtomicU64,
    wants_pause: AtomicBool,
    stops_at_errors: AtomicBool,
    state: Mutex<DeskState>,
    has_news: Condvar,
}

#[derive(Default)]
struct DeskState {
    phase: Activity,
    waiting: VecDeque<Asked>,
    sources: Texts,
    handles: Handles,
    /// The top level when it was last seen, for a page that asks while a cell runs.
    top_level: Vec<Value>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Activity {
    #[default]
    Idle,
    Running,
    Stopped,
}

impl Desk {
    pub fn new(
        publisher: Publisher,
        replies: tokio::sync::mpsc::UnboundedSender<Outgoing>,
        bell: mpsc::Sender<Option<Incoming>>,
    ) -> Desk {
        let (is_started, edition, wants_pause, stops_at_errors, state, has_news) = Default::default();
        let line = Replier::new(publisher, replies);
        Desk(Arc::new(DeskShared {
            line,
            bell,
            is_started,
            edition,
            wants_pause,
            stops_at_errors,
            state,
            has_news,
        }))
    }

    fn state(&self) -> MutexGuard<'_, DeskState> {
        self.0.state.lock()
    }

    /// Takes a request on control's thread. It never waits.
    pub fn take(&self, request: Incoming) {
        let (asked, mut state) = (self.0.line.receive(request), self.state());
        if let Some(answer) = self.settle(&asked, &mut state) {
            return self.0.line.reply(&asked, answer);
        }
        match state.phase {
            Activity::Running => self.0.line.reply(&asked, inquiry::while_running(&asked, &state.top_level)),
            Activity::Idle | Activity::Stopped => {
                if state.phase == Activity::Idle && state.waiting.is_empty() {
                    let _ = self.0.bell.send(None);
                }
                state.waiting.push_back(asked);
                self.0.has_news.notify_one();
            }
        }
    }

    pub fn is_started(&self) -> bool {
        self.0.is_started.load(Relaxed)
    }

    pub fn orders(&self) -> Orders {
        Orders {
            edition: self.0.edition.load(Relaxed),
            wants_pause: self.0.wants_pause.load(Relaxed),
            stops_at_errors: self.0.stops_at_errors.load(Relaxed),
        }
    }

    pub fn breakpoints(&self, text: &str) -> Vec<usize> {
        self.state().sources.breakpoints_in(text)
    }

    /// Answers all that waits, between cells.
    pub fn answer_waiting(&self, scene: &mut dyn Scene, interrupted: &dyn Fn() -> bool) {
        while let Some(asked) = self.next_waiting() {
            self.answer(&asked, scene, interrupted);
        }
    }

    pub fn has_waiting(&self) -> bool {
        !self.state().waiting.is_empty()
    }

    fn next_waiting(&self) -> Option<Asked> {
        self.state().waiting.pop_front()
    }

    /// A cell is about to run. `scene` is given if the debugger is on.
    pub fn begin_cell(&self, scene: Option<&dyn Scene>) {
        let top_level = scene.map(inquiry::top_level_in_brief).unwrap_or_default();
        let mut state = self.state();
        state.top_level = top_level;
        self.run_on(&mut state);
    }

    pub fn end_cell(&self) {
        self.state().phase = Activity::Idle;
    }

    /// Whatever waits for a machine at rest has come too late.
    fn run_on(&self, state: &mut DeskState) {
        state.phase = Activity::Running;
        state.handles.clear();
        self.0.wants_pause.store(false, Relaxed);
        for asked in std::mem::take(&mut state.waiting) {
            self.0.line.reply(&asked, inquiry::while_running(&asked, &state.top_level));
        }
    }

    /// Answers requests until one lets the cell go on, or the cell is interrupted or released.
    pub fn hold(&self, cause: Cause, scene: &mut dyn Scene, interrupted: &dyn Fn() -> bool) -> Motion {
        let reason = match cause {
            Cause::Breakpoint => "breakpoint",
            Cause::Step => "step",
            Cause::Pause => "pause",
            Cause::Error => "exception",
        };
        let mut state = self.state();
        if !self.is_started() {
            return Motion::Continue;
        }
        state.phase = Activity::Stopped;
        self.0
            .line
            .announce("stopped", json!({"reason": reason, "threadId": THREAD, "allThreadsStopped": true}));
        let motion = loop {
            if state.phase != Activity::Stopped || interrupted() {
                break Motion::Continue;
            }
            let Some(asked) = state.waiting.pop_front() else {
                self.0.has_news.wait_for(&mut state, INTERRUPT_POLL);
                continue;
            };
            if let Some(motion) = asked.motion() {
                self.0.line.reply(&asked, Ok(json!({"allThreadsContinued": true})));
                break motion;
            }
            MutexGuard::unlocked(&mut state, || self.answer(&asked, scene, interrupted));
        };
        self.run_on(&mut state);
        self.0.line.announce("continued", json!({"threadId": THREAD, "allThreadsContinued": true}));
        motion
    }
}
