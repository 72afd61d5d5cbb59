//! The compiler's picture of the environment: who binds a name, and which frames must outlive their call.

use super::Analyzer;
use crate::code::{Code, Link, Maker};
use crate::compile::tree::{Rib, Variable};
use crate::dialect::{Cells, Passing, Procedures, Scope};
use crate::heap::layout::frame;
use crate::heap::{Sort, Symbol, Value};

impl Analyzer<'_> {
    /// Starts from frames that already exist. Returns their ribs, outermost first.
    pub fn enter_environment(&mut self, code: &Code, environment: Value) -> Vec<usize> {
        let frames = std::iter::successors(Some(environment), |&inner| {
            inner.is_object().then(|| self.heap.field(inner, frame::PARENT))
        });
        let frames: Vec<_> = frames.filter(|frame| frame.is_object()).collect();
        let level = std::mem::replace(&mut self.level, 0);
        let ribs = frames.into_iter().rev().map(|frame| {
            let shape = code.shape_of(self.heap, frame);
            let rib = self.open(shape.names.clone(), shape.link, shape.maker);
            let values = self.heap.fields(frame).skip(frame::VALUES - 1).enumerate();
            self.ribs[rib].macros =
                values.filter(|&(_, value)| self.heap.sort(value) == Some(Sort::Rules)).collect();
            rib
        });
        let ribs = ribs.collect();
        self.level = level;
        self.restart_subscripts();
        self.expose();
        ribs
    }

    /// The link of a frame of ordinary variables.
    pub(super) fn link(&self) -> Link {
        if self.dialect.scope == Scope::Dynamic { Link::Dynamic } else { Link::Lexical }
    }

    /// Adds a rib. Unless it holds fluids, its names are visible until the current analysis returns.
    pub(super) fn open(&mut self, names: Vec<Symbol>, link: Link, maker: Maker) -> usize {
        if link == Link::Dynamic {
            let is_news = |name: &&Symbol| self.top.bind_dynamically(&self.context, **name);
            self.newly_dynamic.extend(names.iter().filter(is_news));
        }
        let is_exposed = match link {
            _ if self.dialect.passing == Passing::Reference => true,
            Link::Lexical => self.dialect.exposes_frames() && !self.context.is_library,
            _ => self.dialect.can_assign(),
        };
        self.ribs.push(Rib {
            unset_from: names.len(),
            in_heap: is_exposed || link != Link::Lexical,
            link,
            maker,
            outer: self.innermost,
            depth: self.frame_depth() + u32::from(maker != Maker::Copies),
            level: self.level,
            ..Rib::default()
        });
        let rib = self.ribs.len() - 1;
        for name in names {
            self.ribs[rib].add(name, is_exposed);
            self.survey.iter_mut().for_each(|survey| survey.bind(rib, name));
        }
        self.is_outermost = false;
        if link != Link::Fluid {
            self.innermost = Some(rib);
        }
        rib
    }

    /// A rib with one nameless variable, which stays in a register.
    pub(super) fn open_temporary(&mut self) -> Variable {
        Variable { rib: self.open_temporaries(vec![Symbol::T]), slot: 0 }
    }

    /// A rib of values that stay in registers. No code can see them by these names.
    pub(super) fn open_temporaries(&mut self, names: Vec<Symbol>) -> usize {
        self.ribs.push(Rib {
            unset_from: names.len(),
            assigned: vec![false; names.len()],
            names,
            level: self.level,
            is_temporary: true,
            ..Rib::default()
        });
        self.ribs.len() - 1
    }

    /// Adds a variable that gets its value after the frame is made. Returns its slot.
    pub(super) fn declare(&mut self, rib: usize, name: Symbol) -> usize {
        if self.ribs[rib].link == Link::Dynamic && self.top.bind_dynamically(&self.context, name) {
            self.newly_dynamic.push(name);
        }
        self.move_to_heap(Some(rib));
        let slot = self.ribs[rib].slot_of(name).unwrap_or_else(|| {
            self.ribs[rib].add(name, true);
            self.ribs[rib].names.len() - 1
        });
        self.ribs[rib].macros.remove(&slot);
        self.survey.iter_mut().for_each(|survey| survey.bind(rib, name));
        slot
    }

    pub(super) fn enclosing(&self) -> impl Iterator<Item = usize> {
        std::iter::successors(self.innermost, |&rib| self.ribs[rib].outer)
    }

    /// The variable that a name is sure to mean. Under dynamic scope only the procedure's own are sure.
    pub(super) fn lookup(&self, name: Symbol) -> Option<Variable> {
        self.lookup_in_text(name).filter(|variable| {
            let rib = &self.ribs[variable.rib];
            (rib.link == Link::Lexical || rib.level == self.level) && !self.is_walled_off(*variable)
        })
    }

    /// The variable that a name means at the start of a call.
    pub(super) fn operator_variable(&self, name: Symbol) -> Option<Variable> {
        let has_function = || {
            let is_keyword = self.keyword_named(name).is_some_and(|keyword| keyword.is_in(&self.dialect));
            is_keyword || self.is_defined(name) || self.builtin(name).is_some()
        };
        self.lookup(name).filter(|variable| match (self.dialect.procedures, self.dialect.cells) {
            (Procedures::Table, _) => self.ribs[variable.rib].maker == Maker::Labels,
            (_, Cells::One) => true,
            // One on the dynamic chain is found when the call is made, if there is still no function then.
            (_, Cells::Two) => self.ribs[variable.rib].link == Link::Lexical && !has_function(),
        })
    }

    pub(super) fn assign(&mut self, variable: Variable) {
        self.ribs[variable.rib].assigned[variable.slot] = true;
        self.move_to_heap(Some(variable.rib));
    }

    /// Notes that a closure or a suspension holds on to the current environment.
    pub(super) fn capture(&mut self) {
        self.move_to_heap(self.innermost);
    }

    /// Notes that code not yet seen will run in the current environment.
    pub(super) fn expose(&mut self) {
        self.capture();
        for rib in self.enclosing().collect::<Vec<_>>() {
            self.ribs[rib].assigned.fill(true);
        }
    }

    /// A frame in the heap points to its parent, so that must be there too.
    fn move_to_heap(&mut self, mut next: Option<usize>) {
        while let Some(rib) = next {
            self.ribs[rib].in_heap = true;
            next = self.ribs[rib].outer;
        }
    }
}
