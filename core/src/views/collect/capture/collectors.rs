//! Runs one of the collectors in `collectors.scm`, on a machine of its own, and reads what it has recorded.

use crate::Limits;
use crate::console::Console;
use crate::dialect::Dialect;
use crate::fault::Fault;
use crate::heap::{Heap, Kind, Value};
use crate::machine::Machine;
use crate::views::collect::model::{Cell, Collection, Field, Label, Memory, Phase, Root, Space};

pub const NAMES: [&str; 6] = ["refcount", "mark-sweep", "compact", "copy", "incremental", "hybrid"];
const TITLES: [&str; NAMES.len()] = [
    "Reference counting",
    "Mark and sweep, by pointer reversal",
    "Mark and compact",
    "Stop and copy",
    "Incremental copying",
    "Small counts, then tracing",
];

/// `shown` is how many cells of each space the phases keep. The collector runs on all of them, within so many `bytes`.
pub fn collect(
    collector: usize,
    memory: &Memory,
    shown: usize,
    bytes: u64,
    console: &mut Console,
) -> Result<Collection, Fault> {
    let mut machine = Machine::new(Limits { memory: bytes, ..Limits::default() });
    let program =
        concat!("(lambda (collector contents pairs roots shown)", include_str!("collectors.scm"), ")");
    let program = machine.compile_library_lambda(program, None, Dialect::default());
    let heap = &mut machine.heap;
    let address =
        |field: &Field| if let Field::Pointer(at) = *field { Value::count(at) } else { Value::FALSE };
    let contents = memory.cells.iter().map(|cell| {
        console.check_interrupt().map(|()| heap.object(Kind::Vector, 0, cell.fields.iter().map(address)))
    });
    let contents: Vec<_> = contents.collect::<Result<_, _>>()?;
    let arguments = [
        Value::symbol(heap.symbols.intern(&NAMES[collector].to_uppercase())),
        heap.object(Kind::Vector, 0, contents),
        heap.object(Kind::Vector, 0, memory.cells.iter().map(|cell| Value::truth(cell.object.is_none()))),
        heap.object(Kind::Vector, 0, memory.roots.iter().map(|root| Value::count(root.target))),
        Value::count(shown),
    ];
    // A console of its own keeps these steps out of any budget that the cell has.
    let result = machine.value_of_call(program, &arguments, &mut Console::new(console.host, 0))?;

    let heap = &machine.heap;
    let [live, leaked, phases] = parts(heap, result);
    let phases = heap.elements(phases).map(|it| phase(heap, it, memory)).collect();
    let (live, leaked) = (live.as_count(), leaked.as_count());
    let freed = memory.cells.iter().filter(|cell| cell.object.is_none()).count() - live - leaked;
    Ok(Collection { title: TITLES[collector], phases, live, freed, leaked })
}

/// The first elements of a list.
fn parts<const N: usize>(heap: &Heap, list: Value) -> [Value; N] {
    let mut elements = heap.elements(list);
    std::array::from_fn(|_| elements.next().unwrap_or(Value::NIL))
}

fn phase(heap: &Heap, phase: Value, memory: &Memory) -> Phase {
    let [title, caption, registers, roots, spaces] = parts(heap, phase);
    let text = |string| heap.as_string(string).unwrap_or_default();
    let space = |space| {
        let [name, start, cells, rest] = parts(heap, space);
        let cells = heap.elements(cells).map(|it| cell(heap, it, memory)).collect();
        Space { name: heap.as_string(name), start: start.as_count(), cells, rest: heap.as_string(rest) }
    };
    let spaces: Vec<_> = heap.elements(spaces).map(space).collect();
    let register = |it| Some(Root { name: text(heap.car(it)), target: heap.cdr(it).as_index()? });
    let registers = heap.elements(registers).filter_map(register).collect();
    let roots = memory.roots.iter().zip(heap.fields(roots).map(Value::as_count));
    let roots = roots.filter(|(_, target)| spaces.iter().any(|space| space.addresses().contains(target)));
    let roots = roots.map(|(root, target)| Root { name: root.name.clone(), target }).collect();
    Phase { title: text(title), caption: text(caption), spaces, registers, roots }
}

/// A collector sees only pointers, so the atoms come from the cell as it was at first.
fn cell(heap: &Heap, cell: Value, memory: &Memory) -> Cell {
    let [state, note, origin, fields] = parts(heap, cell);
    let label = match (state.as_symbol().map_or("", |name| heap.symbols.name(name)), note.as_index()) {
        ("COUNT", Some(count)) => Label::Count(count),
        ("REVERSED", Some(field)) => Label::Reversed(field),
        ("BOUND", Some(address)) => Label::Bound(address),
        ("MOVED", Some(address)) => Label::Moved(address),
        ("STUCK", _) => Label::Stuck,
        ("MARKED", _) => Label::Marked,
        ("COPIED", _) => Label::Copied,
        ("SCANNED", _) => Label::Scanned,
        ("LEAKED", _) => Label::Leaked,
        // The free list runs through the cdrs.
        ("FREE", next) => {
            return Cell {
                label: Label::Free,
                ..Cell::pair(Field::Nil, next.map_or(Field::Nil, Field::Pointer))
            };
        }
        _ => Label::Blank,
    };
    let Some(first) = origin.as_index().map(|at| &memory.cells[at]) else {
        return Cell { object: None, fields: Default::default(), label };
    };
    let field = |(now, first): (Value, &Field)| match first {
        Field::Pointer(_) => now.as_index().map_or(Field::Nil, Field::Pointer),
        atom => atom.clone(),
    };
    Cell { object: first.object, fields: heap.fields(fields).zip(&first.fields).map(field).collect(), label }
}
