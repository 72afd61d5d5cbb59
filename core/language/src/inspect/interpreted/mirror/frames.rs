//! The images of environments: chains of frames, and behind those the definitions of the mirror's top level.

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::decoder::Bindings;
use super::{Home, Mirroring, SOMEWHERE};
use crate::code::{Link, Maker, Shape};
use crate::heap::layout::frame;
use crate::heap::{Header, Kind, Symbol, Value};
use crate::toplevel::{Context, Fingerprint, Meaning};

/// The room that a frame has for later definitions.
const SPARE_SLOTS: usize = 40;
/// The most objects that are copied for a drawing, and the most frames from before the run, apart from a few for each call.
const MOST_COPIED: usize = 2000;
const MOST_INHERITED: usize = 500;
/// The names that interpreters bind along with their primitives.
pub(super) const CONSTANTS: [&str; 8] =
    ["T", "F", "TRUE", "FALSE", "ELSE", "NULL", "EMPTY", "THE-EMPTY-STREAM"];

impl Mirroring<'_> {
    /// The image of an environment, with those of its ancestors.
    pub(super) fn home(&mut self, environment: Value) -> Home {
        let chain = self.decoder.chain(environment, |at| self.notes.homes.contains_key(&at));
        self.notes.has_gaps |= chain.is_none();
        let (frames, known) = chain.unwrap_or((vec![(environment, Vec::new())], Value::NIL));
        let mut home = *self.notes.homes.get(&known).unwrap_or(&Home::top(Value::NIL));
        let link = if self.notes.is_dynamic { Link::Dynamic } else { Link::Lexical };
        for (at, bindings) in frames.into_iter().rev() {
            // A frame's list of names may end with the very parameters of the procedure that was called.
            let (real, symbols) = (&*self.decoder.machine, &mut self.mirror.heap.symbols);
            let names = real.heap.split(at).and_then(|(rib, _)| Some(real.heap.split(rib)?.0));
            let tails = std::iter::successors(names, |&names| Some(real.heap.split(names)?.1));
            let names = tails.take(SPARE_SLOTS).find(|&names| self.decoder.is_written(names));
            let text = names.and_then(|names| self.run.written.procedure(real, names, Value::NIL));
            let name = text.map(|text| text.name.map(|name| symbols.intern(name)));
            let parent = Home { is_callers: false, ..home };
            home = self.add_frame((at, 1), &bindings, parent, link, name.map_or(Maker::Unknown, Maker::Call));
            if self.notes.frames.len() > MOST_INHERITED + 2 * self.notes.bodies.len() {
                self.notes.frames.pop();
            }
        }
        home
    }

    /// `key` is an environment, and how many of its links the frame stands for.
    pub(super) fn add_frame(
        &mut self,
        key: (Value, usize),
        bindings: &Bindings,
        parent: Home,
        link: Link,
        maker: Maker,
    ) -> Home {
        let names = bindings.iter().map(|&(name, _)| self.name(name)).collect();
        let shape = self.mirror.code.shape_index(Shape { names, link, maker, is_assigned: true });
        let slots = [parent.frame].into_iter().chain(vec![self.ellipsis(); bindings.len() + SPARE_SLOTS]);
        let home = Home { frame: self.mirror.heap.object(Kind::Frame, shape.detail(), slots), ..parent };
        self.notes.homes.insert(key.0, home);
        self.notes.frames.push(key);
        home
    }

    /// Copies the variables of a frame. Those that have been defined since it was made come last.
    pub(super) fn copy_frame(&mut self, (mut environment, links): (Value, usize)) {
        let (Home { frame: image, is_callers, .. }, mut bindings) =
            (self.notes.homes[&environment], Vec::new());
        for _ in 0..links {
            let Some((more, parent)) = self.decoder.frame(environment) else {
                return self.notes.has_gaps = true;
            };
            bindings.extend(more);
            environment = parent;
        }
        let mut shape = self.mirror.code.shape_of(&self.mirror.heap, image).clone();
        let (length, mut filled) = (self.mirror.heap.header(image).length(), Vec::new());
        for (name, value) in bindings.into_iter().take(length - 1) {
            let value = if self.decoder.is_unassigned(value) { Value::ABSENT } else { self.image(value) };
            let (name, count) = (self.name(name), shape.names.len());
            let slot = (0..count).find(|slot| shape.names[*slot] == name && !filled.contains(slot));
            if slot.is_some() || count < length - 1 {
                shape.names.extend(slot.is_none().then_some(name));
                self.mirror.heap.set_field(image, frame::VALUES + slot.unwrap_or(count), value);
                filled.push(slot.unwrap_or(count));
            }
        }
        if self.notes.is_dynamic && is_callers {
            shape.link = Link::Dynamic;
        }
        let header = Header::new(Kind::Frame, length, self.mirror.code.shape_index(shape).detail());
        self.mirror.heap.set_field(image, 0, header.word());
    }

    /// The first of a chain of the mirror's frames that binds a name.
    pub(super) fn frame_binding(&self, first: Value, name: Symbol) -> Option<Value> {
        let mirror = &*self.mirror;
        mirror.frames(first).find(|&frame| mirror.code.shape_of(&mirror.heap, frame).names.contains(&name))
    }

    /// Takes these for the environments of top-level forms.
    pub fn adopt(&mut self, environments: Vec<Value>) {
        self.notes.top_level = environments;
        self.copy_top_level();
    }

    /// Each binding of a name is one of its versions, oldest first.
    fn copy_top_level(&mut self) {
        let (is_first, mut seen, mut definitions) =
            (self.notes.supplied.is_empty(), FxHashSet::default(), vec![]);
        for (index, environment) in self.notes.top_level.clone().into_iter().enumerate() {
            let chain = self.decoder.chain(environment, |at| seen.contains(&at));
            self.notes.has_gaps |= chain.is_none() && index == 0;
            for (at, bindings) in chain.into_iter().flat_map(|(frames, _)| frames).rev() {
                for (name, value) in bindings.into_iter().rev() {
                    let name = self.name(name);
                    let is_constant = CONSTANTS.contains(&self.mirror.heap.symbols.name(name))
                        && (value.as_symbol().is_some() || value.is_boolean() || value.is_nil());
                    match is_first || self.notes.supplied.contains(&name) {
                        true if is_constant || self.decoder.is_primitive(value) => {
                            _ = self.notes.supplied.insert(name)
                        }
                        _ => definitions.push((name, value)),
                    }
                }
                seen.insert(at);
                self.notes.homes.insert(at, Home::top(at));
                self.notes.horizons.insert(at, definitions.len() as u64);
            }
        }
        let mut counts = FxHashMap::<Symbol, usize>::default();
        for (name, value) in definitions {
            let (meaning, count) = (Meaning::Value(self.image(value)), counts.entry(name).or_default());
            let (context, top) = (self.mirror.top_context(), &mut self.mirror.top);
            let horizon = top.versions(&context, name).get(*count).map(|version| version.number + 1);
            match horizon.and_then(|horizon| top.resolve_mut(&Context { horizon, ..context }, name)) {
                Some(version) => version.meaning = meaning,
                None => top.define(&context, name, meaning, SOMEWHERE, Fingerprint::default()),
            }
            *count += 1;
        }
    }

    /// Brings everything up to date.
    pub(super) fn copy_all(&mut self) {
        self.copy_top_level();
        let (mut done, mut room) = (0, MOST_COPIED + 4 * self.notes.bodies.len());
        // To fill in a closure may add frames.
        for _ in 0..100 {
            while let Some(&key) = self.notes.frames.get(done) {
                if self.notes.homes[&key.0].frame.is_object() {
                    self.copy_frame(key);
                }
                done += 1;
            }
            room -= self.fill(room);
            if done == self.notes.frames.len() {
                break;
            }
        }
    }
}
