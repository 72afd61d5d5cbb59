//! Snapshots far more tangled than programs make, with awkward text in every place that takes text.

use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;

use crate::views::diagram::model::*;

const FRAMES: u64 = 6;
const OBJECTS: u64 = 20;

fn word() -> impl Strategy<Value = String> {
    let words = [
        "x",
        "n",
        "42",
        "balance",
        "a-name-that-goes-on-and-on-and-on-and-on",
        "変数の名前",
        "<b>&\"\u{1}",
        "🙂é∀",
    ];
    select(words.to_vec()).prop_map(String::from)
}

fn code() -> impl Strategy<Value = Code> {
    word().prop_map(Code::Word).prop_recursive(3, 12, 4, |inner| vec(inner, 0..4).prop_map(Code::List))
}

fn slot() -> impl Strategy<Value = Slot> {
    prop_oneof![
        4 => word().prop_map(Slot::Atom),
        5 => (FRAMES..OBJECTS).prop_map(|id| Slot::Pointer(Id(id))),
        1 => select(vec![Slot::Empty("NIL"), Slot::Unassigned, Slot::Pointer(Id(0)), Slot::Pointer(Id(3))]),
    ]
}

fn link(below: u64) -> impl Strategy<Value = Option<(Link, Id)>> {
    weighted(
        0.9,
        (select(vec![Link::Lexical, Link::Lexical, Link::Dynamic, Link::Unused]), (0..below).prop_map(Id)),
    )
}

fn ending() -> impl Strategy<Value = Ending> {
    prop_oneof![4 => slot().prop_map(Ending::Returned), 1 => Just(Ending::Jump(None))]
}

fn frame(id: u64) -> impl Strategy<Value = Object> {
    let kinds = match id {
        0 => vec![FrameKind::TopLevel, FrameKind::ValueCells, FrameKind::Version],
        1 => vec![FrameKind::Version, FrameKind::Local],
        _ => vec![FrameKind::Local, FrameKind::Local, FrameKind::Fluid, FrameKind::Elided],
    };
    let activity = select(vec![Activity::Running, Activity::Waiting, Activity::Finished, Activity::Lasting]);
    let binding = (word(), slot(), prop::bool::weighted(0.1))
        .prop_map(|(name, value, is_shadowed)| Binding { name, value, given: None, is_shadowed });
    (
        select(kinds),
        word(),
        activity,
        vec(binding, 0..5),
        select(vec![0, 0, 1234]),
        link(id.max(1)),
        (weighted(0.1, 0..FRAMES), weighted(0.6, weighted(0.5, word())), weighted(0.5, ending())),
    )
        .prop_map(move |(kind, title, activity, bindings, omitted, parent, (fluids, caller, ending))| {
            let (parent, fluids) = (parent.filter(|_| id > 0), fluids.map(Id));
            let frame = Frame::new(kind, format!("E{id}"), activity);
            Object::Frame(Frame { title, bindings, omitted, parent, fluids, caller, ending, ..frame })
        })
}

fn work() -> impl Strategy<Value = Work> {
    let piece = (code(), weighted(0.5, word())).prop_map(|(code, frame)| Pending { code, frame });
    (vec(piece, 0..3), 0..2usize, weighted(0.8, (0..FRAMES).prop_map(Id)))
        .prop_map(|(pending, omitted, environment)| Work { pending, omitted, environment, needs: Vec::new() })
}

fn value() -> impl Strategy<Value = Object> {
    use ProcedureKind::*;
    let procedure = (
        select(vec![Closure, Closure, Macro, Labelled, Equation]),
        vec(code(), 0..2),
        vec(code(), 1..3),
        link(FRAMES),
        (0..6u64).prop_map(Id),
    );
    let record = vec(word(), 3).prop_map(|fields| RecordType { name: "point".into(), fields });
    prop_oneof![
        9 => [slot(), slot()].prop_map(Object::Pair),
        4 => procedure.prop_map(|(kind, parameters, body, environment, text)| Object::Procedure(Procedure { kind, name: String::new(), text, parameters: parameters.into(), body: body.into(), environment })),
        2 => (weighted(0.5, record), vec(slot(), 0..4), 0..2usize).prop_map(|(record, elements, omitted)| Object::Vector { record, elements, omitted }),
        1 => (code(), link(FRAMES), any::<bool>())
            .prop_map(|(expression, environment, by_name)| Object::Suspension(Suspension::Delayed { expression, environment, by_name })),
        1 => slot().prop_map(|value| Object::Suspension(Suspension::Forced(value))),
        1 => work().prop_map(Object::Continuation),
        1 => (word(), work()).prop_map(|(name, work)| Object::Process { name, state: ProcessState::Ready, work }),
        1 => weighted(0.5, slot()).prop_map(|next| Object::Gap { pairs: 99_990, next }),
    ]
}

pub fn snapshot() -> impl Strategy<Value = Snapshot> {
    let frames: Vec<_> = (0..FRAMES).map(frame).collect();
    (
        frames,
        vec(value(), (OBJECTS - FRAMES) as usize),
        weighted(0.5, slot()),
        weighted(0.5, code()),
        vec(word(), 0..2),
    )
        .prop_map(|(frames, values, value, expression, notes)| Snapshot {
            objects: (0..).map(Id).zip(frames.into_iter().chain(values)).collect(),
            value,
            expression,
            notes,
            ..Snapshot::default()
        })
}

/// Steps in which objects come and go, and pairs and suspensions change what they hold. If it `assigns`, so do
/// variables.
pub fn run(assigns: bool) -> impl Strategy<Value = Vec<Snapshot>> {
    (snapshot(), vec((0..4usize, 1..5usize, 0..6usize, slot()), OBJECTS as usize)).prop_map(
        move |(whole, fates)| {
            let at = |step: usize| {
                let fated = whole.objects.iter().cloned().zip(&fates);
                let shown = fated.filter(|(_, (born, span, ..))| (*born..born + span).contains(&step));
                let objects = shown.map(|((id, mut object), (_, _, changes, new))| {
                    match &mut object {
                        _ if step < *changes => {}
                        Object::Pair([_, cdr]) => *cdr = new.clone(),
                        Object::Suspension(suspension) => *suspension = Suspension::Forced(new.clone()),
                        Object::Frame(frame) if assigns => {
                            frame.bindings.iter_mut().take(1).for_each(|binding| binding.value = new.clone());
                            frame.bindings.push(Binding {
                                name: "later".into(),
                                value: new.clone(),
                                given: None,
                                is_shadowed: false,
                            });
                        }
                        _ => {}
                    }
                    (id, object)
                });
                Snapshot { objects: objects.collect(), ..whole.clone() }
            };
            (0..6).map(at).collect()
        },
    )
}
