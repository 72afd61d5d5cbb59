//! What the drawing and its text call the things that can be pointed to. A name lasts for the whole film.

use rustc_hash::FxHashMap;

use crate::views::diagram::model::{FrameKind, Id, Object, Procedure, ProcedureKind, Snapshot, Suspension};

/// Each object's name in full and for short: `procedure 2` is `P2`.
pub struct ObjectNames(FxHashMap<Id, (String, String)>);

impl ObjectNames {
    pub fn of(steps: &[Snapshot]) -> ObjectNames {
        let mut names = FxHashMap::default();
        let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
        let mut numbered = |noun, letter: char| {
            let number = counts.entry(noun).and_modify(|count| *count += 1).or_insert(1);
            (format!("{noun} {number}"), format!("{letter}{number}"))
        };
        for (id, object) in steps.iter().flat_map(|step| &step.objects) {
            names.entry(*id).or_insert_with(|| match object {
                Object::Procedure(Procedure { kind: ProcedureKind::Macro, .. }) => numbered("macro", 'M'),
                Object::Procedure(Procedure { kind: ProcedureKind::Fexpr, .. }) => numbered("FEXPR", 'X'),
                Object::Procedure(_) => numbered("procedure", 'P'),
                Object::Continuation(_) => numbered("continuation", 'K'),
                Object::Suspension(Suspension::Delayed { .. }) => {
                    (numbered("suspension", 'S').0, String::new())
                }
                Object::Frame(frame) if frame.kind == FrameKind::Elided => Default::default(),
                Object::Frame(frame) => (frame.name.clone(), frame.name.clone()),
                Object::Process { name, .. } => (name.clone(), name.clone()),
                _ => Default::default(),
            });
        }
        ObjectNames(names)
    }

    /// The name that is used in the text.
    pub fn long(&self, id: Id) -> Option<&str> {
        self.0.get(&id).map(|(long, _)| long.as_str()).filter(|name| !name.is_empty())
    }

    /// The name that is used in the picture. Data has none, until a drawing needs to label it.
    pub fn short(&self, id: Id) -> Option<&str> {
        self.0.get(&id).map(|(_, short)| short.as_str()).filter(|name| !name.is_empty())
    }
}
