//! The account of memory: all that a cell can make grow, and what holds it to the cap.
//!
//! | what | how |
//! |---|---|
//! | Data in the heap | Counted `COPIES` times, since the collector copies it. |
//! | The stack, and symbols | Counted. |
//! | Code and shapes; names, versions and slots; what each value read, and which cell made it; property lists; source text | Counted, as the *tables*. |
//! | A form while it is read or compiled, typed input, a value in print, past cells' text | Bounded by a share of the cap, in `base/limits.rs`. |
//! | The text and results of live cells | Bounded by a share of the cap, in `sandbox.rs`. |
//! | What past cells read | Bounded by a share of the cap, in the session's `editor/runs.rs`. |
//! | A view's recording | Bounded by the view. The garbage that it holds on to is counted. |
//! | Processes, and the code of quoted LAMBDA lists | In proportion to the data and code that they come with. |
//!
//! Only a collection compares the sum with the cap, so whatever grows must bring the next one nearer.

use super::Machine;
use crate::base::limits::in_bytes;
use crate::base::platform::COPIES;
use crate::code::{BlockKind, Code};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Value, WORD};
use crate::library::PrimitiveState;
use crate::sandbox::Budget;
use crate::syntax::{Source, Sources};
use crate::toplevel::TopLevel;

/// After an error, a heap and stack of this many bytes are collected at once.
const WORTH_RETURNING: usize = 32 << 20;

/// The words that a cell may take when the memory is more than full: enough to let go of something.
const LAST_ROOM: usize = 1 << 12;

#[derive(Clone, Default)]
pub struct Account {
    /// The size of the tables, as far as the heap has been told.
    charged: usize,
    /// What names and code took when they were last collected.
    names_kept: usize,
    /// What earlier cells left, if that alone does not fit. Later cells are not to blame for it.
    inherited: usize,
    /// The size of the heap when the last form began.
    pub(super) before_form: usize,
    /// The last collection found too little free.
    pub(super) is_full: bool,
    pub(super) has_failed: bool,
}

/// The bytes that are counted outside the heap and the stack.
pub(super) fn tables(code: &Code, top: &TopLevel, state: &PrimitiveState, sources: &Sources) -> usize {
    code.bytes() + top.bytes() + state.properties.bytes() + sources.bytes()
}

impl Machine {
    pub(super) fn tables(&self) -> usize {
        tables(&self.code, &self.top, &self.state, &self.sources)
    }

    fn names_and_code(&self) -> usize {
        self.heap.symbols.bytes() + self.tables() - self.sources.bytes()
    }

    fn data(&self) -> usize {
        self.heap.size() - self.heap.symbols.bytes()
    }

    /// Roughly the bytes that a clone adds. It shares the source text.
    pub fn size_of_copy(&self) -> usize {
        self.data() + self.stack_bytes() + self.names_and_code()
    }

    /// Whether it is small enough to be copied for runs on such a budget. It may be collected first.
    pub fn can_copy(&mut self, budget: Budget) -> bool {
        /// A heap of this many bytes takes less time to copy than to collect.
        const TIDY: usize = 2 << 20;
        (self.heap.size() < TIDY || self.collect().is_ok()) && self.size_of_copy() <= budget.largest_copy
    }

    /// Holds a private copy to a budget's memory.
    pub fn confine(&mut self, budget: Budget) {
        self.limits.memory = self.limits.memory.min(budget.memory + 4 * self.size_of_copy() as u64);
        self.heap.set_cap(self.limits.memory_bytes());
    }

    /// All that counts against the cap but the stack.
    fn footprint(&self) -> usize {
        COPIES * self.data() + self.heap.symbols.bytes() + self.tables()
    }

    /// Takes in the text of a cell or a file, making room for it by forgetting that of old cells.
    pub fn admit(&mut self, origin: &str, text: &str) -> Result<Source, Fault> {
        self.sources.trim(self.limits.most_past_text(), self.top.places());
        if self.sources.bytes() + text.len() > self.limits.most_text() {
            return Err(Fault::no_room("This text is too long to hold"));
        }
        let source = self.sources.add(origin, text).ok_or_else(|| {
            Fault::new(
                FaultKind::TooLarge,
                "This session has read all the text that it can. Restart the kernel.",
            )
        })?;
        self.charge_tables();
        Ok(source)
    }

    /// Brings the next collection nearer by as much as the tables have grown.
    pub(super) fn charge_tables(&mut self) {
        let tables = self.tables();
        self.heap.charge(tables.saturating_sub(self.account.charged));
        self.account.charged = tables;
    }

    /// Judges what a collection has left. `fits` is whether a quarter of the memory is free.
    pub(super) fn settle_account(&mut self, fits: bool, stack: usize) -> Result<(), Fault> {
        (self.account.charged, self.account.is_full) = (self.tables(), !fits);
        if fits {
            self.account.inherited = 0;
            return Ok(());
        }
        let (used, cap) = (self.footprint() + stack, self.limits.memory_bytes());
        let is_overdrawn = used > cap + cap / 4;
        self.heap.allow(if is_overdrawn { LAST_ROOM } else { cap / 64 / WORD });
        if is_overdrawn || used > self.account.inherited + cap / 16 {
            return Err(self.out_of_memory(stack, cap));
        }
        Ok(())
    }

    /// Gives back what the cell took, if that was much. Nothing may be running or watched.
    pub fn end_cell(&mut self, is_interrupted: bool) {
        let has_failed = std::mem::take(&mut self.account.has_failed);
        if is_interrupted && self.account.before_form > WORTH_RETURNING && !self.account.is_full {
            // To copy all that the top level holds would keep the user waiting.
            return self.release_stack();
        }
        let is_large = self.account.is_full || self.heap.size() + self.stack_bytes() > WORTH_RETURNING;
        let has_many_names =
            self.names_and_code() > self.account.names_kept + self.limits.memory_bytes() / 32;
        if has_failed && is_large || has_many_names || self.instruments.stress > 0 {
            self.clear_stack(Value::NIL);
            // If the top level alone is too large, the next cell that adds much to it will say so.
            let _ = self.collect_names();
            self.heap.give_back();
            self.account.names_kept = self.names_and_code();
            self.account.inherited = if self.account.is_full { self.footprint() } else { 0 };
        }
        if self.instruments.stress > 0 {
            self.heap.allow(0);
        }
    }

    fn out_of_memory(&self, stack: usize, cap: usize) -> Fault {
        let mut innermost = self.activations().take(8);
        let cause = if self.names_and_code() > stack.max(COPIES * self.data()) {
            "Most of it is names and code that the program has made. A name that code, a variable or a property has used is kept until its cell ends."
        } else if stack <= self.heap.size() / 2 {
            "The program, or the top level, keeps more data than that; `%forget NAME` drops a definition."
        } else if innermost.any(|call| self.code.block(call.pc).kind == BlockKind::Suspension) {
            "Suspensions are piling up, each waiting for the next: does a recursion never end, or a long loop never use an operand?"
        } else {
            "Calls are piling up, each waiting for the next: is there a recursion that never reaches its base case?"
        };
        let message = format!(
            "The memory limit of {} is used up. {cause} `%limit memory=SIZE` changes the limit.",
            in_bytes(cap as u64)
        );
        Fault::new(FaultKind::OutOfMemory, message)
    }
}
