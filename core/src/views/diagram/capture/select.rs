//! Chooses what a snapshot shows: all that matters if it fits, and else what lies nearest to the roots.
//!
//! The bounds here are for safety. They are far more than a slide can show, and a drawing says when one is met. What
//! to leave out for the sake of the picture is decided in `draw/ladder.rs`.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{Calls, MOST_READY};
use super::globals::{Uses, made_since, versions_for};
use super::story::Stories;
use super::work::Task;
use super::{Subject, Watcher, lists};
use crate::heap::Value;
use crate::inspect::interpreted::Moment;
use crate::inspect::values::{is_operation, with_copies};
use crate::inspect::{Active, Class, History, Log, Mention, Opening, Run, Search, free_names};
use crate::machine::Machine;
use crate::toplevel::{Context, Meaning, Version};
use crate::views::diagram::model::Frames;

/// The room for values, and what a box with words in it takes of that. A pair takes 1.
const ROOM: isize = 600;
const BOX: isize = 3;

/// The innermost calls whose free names are drawn even if the run was not followed.
const MOST_CALLS: usize = 20;
const MOST_NAMES: usize = 60;
const MOST_DEFINITIONS: usize = 30;
pub const MOST_BINDINGS: usize = 12;
pub const MOST_ELEMENTS: usize = 10;

pub struct Selection<'m> {
    pub machine: &'m Machine,
    pub log: &'m mut Log,
    pub history: &'m History,
    pub stories: &'m Stories,
    /// The option `frames`.
    pub wanted: Option<Frames>,
    pub calls: Calls,
    pub result: Option<Value>,
    pub sought: Option<Search>,
    /// Each of these is in the order that its members were met.
    pub versions: Vec<&'m Version>,
    pub definitions: Vec<&'m Version>,
    pub frames: Vec<Opening>,
    pub values: Vec<Value>,
    pub drawn: FxHashSet<Value>,
    /// The frame that a closure, a suspension or an environment leads to, unless that is the top level.
    pub homes: FxHashMap<Value, Opening>,
    /// The work of each continuation and process. That of a first process that is not yet a value is at NIL.
    pub tasks: FxHashMap<Value, Task>,
    pub versions_left_out: FxHashSet<u64>,
    /// The run's frames that are drawn for their own sake.
    pub chosen: Vec<Opening>,
    /// Some values had to be written as text for lack of room.
    pub is_crowded: bool,
    pub has_omitted_operations: bool,
    pub may_hold_calls: bool,
    subject: Subject<'m>,
    waiting: VecDeque<Value>,
    mentions: VecDeque<Mention>,
    room: isize,
    walking: usize,
}

impl<'m> Selection<'m> {
    pub fn of(machine: &'m Machine, watcher: &'m mut Watcher, subject: Subject<'m>) -> Selection<'m> {
        let calls = Calls::of(machine, &mut watcher.run);
        let may_hold_calls = watcher.run.may_hold_calls();
        let Watcher { run: Run { frames: log, calls: history, .. }, uses, stories, options, .. } = watcher;
        let mut selection = Selection {
            machine,
            calls,
            log,
            history,
            stories,
            wanted: options.frames,
            result: if let Subject::Result(value) = subject { value } else { None },
            sought: if let Subject::LookUp(search) = subject { Some(search) } else { None },
            versions: Vec::new(),
            definitions: Vec::new(),
            frames: Vec::new(),
            values: Vec::new(),
            drawn: FxHashSet::default(),
            homes: FxHashMap::default(),
            tasks: FxHashMap::default(),
            versions_left_out: FxHashSet::default(),
            chosen: Vec::new(),
            is_crowded: false,
            has_omitted_operations: false,
            may_hold_calls,
            subject,
            waiting: VecDeque::new(),
            mentions: VecDeque::new(),
            room: ROOM,
            walking: lists::MOST_WALKED,
        };
        selection.choose_frames();
        selection.start_at_top_level(uses);
        selection.waiting.extend(selection.result);
        if !matches!(subject, Subject::Names([_, ..])) {
            selection.add_processes();
        }
        // The top level's values come first, so that older frames are numbered in the order of their names.
        for _ in 0..selection.waiting.len() {
            selection.add_next();
        }
        // What is alive has first call on the room.
        let is_active = |entry: &Opening| selection.calls.activities.contains_key(entry);
        let (active, finished): (Vec<_>, Vec<_>) =
            selection.chosen.iter().copied().rev().partition(is_active);
        for entries in [active, finished] {
            entries.into_iter().for_each(|entry| selection.add_frame(entry));
            selection.spread();
            selection.room = selection.room.max(0) + ROOM / 2;
        }
        selection
    }

    fn start_at_top_level(&mut self, uses: &Uses) {
        let (machine, here) = (self.machine, self.machine.top_context());
        let (used, first) = match self.subject {
            Subject::Names([]) => (Vec::new(), 0),
            Subject::Names(names) => (names.iter().map(|&name| (name, here)).collect(), u64::MAX),
            _ => (uses.names.clone(), uses.first_version),
        };
        let sought = self.sought.map(|search| (search.name, context_of_run(machine)));
        let used = sought.filter(|mention| used.contains(mention)).into_iter().chain(used);
        let used = used.flat_map(|mention| versions_for(machine, mention));
        used.chain(made_since(machine, first)).for_each(|version| self.add_version(version));
        // These add what a run that was not followed is using.
        let blocks = Active::all(machine).take(MOST_CALLS).map(Active::block);
        self.mentions
            .extend(blocks.filter(|block| block.is_users()).flat_map(|block| free_names(machine, block)));

        self.versions.sort_by_key(|version| version.number);
        self.waiting = self.versions.iter().filter_map(|version| value_of(machine, version)).collect();
    }

    fn add_processes(&mut self) {
        let processes = &self.machine.processes;
        if self.machine.rivals().next().is_some() {
            let running = processes.running().unwrap_or(Value::NIL);
            for process in [running].into_iter().chain(processes.ready().take(MOST_READY)) {
                self.add_task(process);
            }
        }
    }

    /// Follows pointers breadth first, and then the free names of the procedures that they led to.
    fn spread(&mut self) {
        loop {
            while !self.waiting.is_empty() {
                self.add_next();
            }
            let Some(mention) = self.mentions.pop_front() else { return };
            versions_for(self.machine, mention).for_each(|version| self.add_version(version));
        }
    }

    fn add_version(&mut self, version: &'m Version) {
        let is_in = |list: &[&Version]| list.iter().any(|&other| std::ptr::eq(other, version));
        if is_in(&self.versions) {
            return;
        }
        // Like primitives, these have no text and no frames, and there are many of them.
        let is_operation = |value| is_operation(&self.machine.heap, version.name, value);
        if value_of(self.machine, version).is_some_and(is_operation)
            && self.wanted != Some(Frames::All)
            && !matches!(self.subject, Subject::Names(names) if names.contains(&version.name))
            && self.sought.is_none_or(|search| search.name != version.name)
        {
            self.has_omitted_operations = true;
            return;
        }
        let needs_box = version.definition().is_some() && !is_in(&self.definitions);
        if self.versions.len() == MOST_NAMES || needs_box && self.definitions.len() >= MOST_DEFINITIONS {
            self.versions_left_out.insert(version.number);
            return;
        }
        self.versions_left_out.remove(&version.number);
        self.versions.push(version);
        self.waiting.extend(value_of(self.machine, version));
        self.add_definition(version);
    }

    fn add_definition(&mut self, version: &'m Version) {
        let is_new = !self.definitions.iter().any(|&other| std::ptr::eq(other, version));
        if let Some(closure) = with_copies(self.machine, version) {
            self.waiting.push_back(closure);
        } else if let Some(definition) = version.definition().filter(|_| is_new) {
            self.definitions.push(version);
            self.room -= BOX;
            let context = version.context(self.machine.dialect);
            self.mentions.extend(definition.mentions.iter().map(|&name| (name, context)));
        }
    }

    /// Adds a frame, and those that it extends unless there are too many of them.
    pub(super) fn add_frame(&mut self, entry: Opening) {
        let mut next = vec![entry];
        while let Some(entry) = next.pop() {
            for entry in self.lineage(entry) {
                self.frames.push(entry);
                self.room -= if self.chosen.contains(&entry) { 0 } else { BOX };
                self.waiting
                    .extend([self.closure_called(entry), self.closure_returned(entry)].into_iter().flatten());
                self.definition_called(entry).into_iter().for_each(|version| self.add_definition(version));
                self.waiting.extend(
                    self.log[entry].bindings(self.machine).take(MOST_BINDINGS).map(|(_, value)| value),
                );
                next.extend(self.fluids_in(entry).filter(|_| self.chosen.contains(&entry)));
            }
        }
    }

    fn add_next(&mut self) {
        let Some(value) = self.waiting.pop_front().filter(|value| !self.drawn.contains(value)) else {
            return;
        };
        let (machine, heap) = (self.machine, &self.machine.heap);
        match Class::of(machine, value) {
            Class::Atom | Class::TopLevel => {}
            Class::Reference(name, Value::NIL) => self.mentions.push_front((name, machine.top_context())),
            Class::Reference(..) => self.add_home(value),
            _ if self.room <= 0 => self.is_crowded = true,
            Class::Definition(version) => {
                self.add_definition(version);
                self.mentions.push_front((version.name, machine.top_context()));
            }
            Class::Closure { closure: holder, .. } | Class::Delayed(holder) => self.add_code(value, holder),
            Class::Forced(held) => {
                self.draw(value, 1);
                self.waiting.push_back(held);
            }
            Class::LambdaList => self.draw(value, BOX),
            Class::Pair => self.add_list(value),
            Class::Vector => {
                let elements = heap.members(value).take(MOST_ELEMENTS);
                self.draw(value, 1 + elements.len() as isize / 2);
                self.waiting.extend(elements);
            }
            Class::Environment => self.add_home(value),
            Class::Continuation | Class::Process => self.add_task(value),
        }
    }

    fn draw(&mut self, value: Value, size: isize) {
        if self.drawn.insert(value) {
            self.values.push(value);
            self.room -= size;
        }
    }

    fn add_home(&mut self, value: Value) {
        let entry = self.log.home_of(self.machine, value);
        self.set_home(value, entry);
    }

    fn set_home(&mut self, value: Value, entry: Option<Opening>) {
        if let Some(entry) = entry {
            self.homes.insert(value, entry);
            self.add_frame(entry);
        }
    }

    /// Adds a value that is code and an environment. `holder` has the code.
    fn add_code(&mut self, value: Value, holder: Value) {
        self.draw(value, BOX);
        let block = self.machine.code.block_of(&self.machine.heap, holder);
        if block.is_users() {
            self.add_home(value);
            self.mentions.extend(free_names(self.machine, block));
        }
    }

    fn add_task(&mut self, value: Value) {
        let task = Task::of(self.machine, self.log, value);
        self.draw(value, BOX);
        self.set_home(value, task.frames.last().copied());
        task.pending.iter().filter_map(|&(_, frame)| frame).for_each(|frame| self.add_frame(frame));
        self.tasks.insert(value, task);
    }

    fn add_list(&mut self, head: Value) {
        let machine = self.machine;
        let pairs = lists::pairs_to_draw(machine, head, |pair| self.drawn.contains(&pair), &mut self.walking);
        pairs.iter().for_each(|&pair| self.draw(pair, 1));
        for pair in pairs {
            let (car, cdr) = machine.heap.split(pair).unwrap_or((Value::NIL, Value::NIL));
            self.waiting.push_back(car);
            match lists::next(machine, pair) {
                None => self.waiting.push_back(cdr),
                // A forced promise stands between the two.
                Some(next) if next != cdr && self.drawn.contains(&next) => self.draw(cdr, 1),
                Some(_) => {}
            }
        }
    }
}

/// The point of view from which the running code sees the top level.
pub fn context_of_run(machine: &Machine) -> Context {
    Moment::of(machine).map_or_else(|| Active::running(machine).block().context, |moment| moment.context)
}

fn value_of(machine: &Machine, version: &Version) -> Option<Value> {
    if let Meaning::Value(value) = version.meaning { Some(value) } else { with_copies(machine, version) }
}
