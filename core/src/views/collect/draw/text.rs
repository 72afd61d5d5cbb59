//! The phases as plain text, a cell to a line.

use crate::base::text::clip;
use crate::render::table::aligned;
use crate::views::collect::model::{Address, Cell, Field, Label, Phase, Space};

const ATOM_COLUMNS: i32 = 16;
const POINTERS_LISTED: usize = 6;

pub fn phase(number: usize, phase: &Phase) -> String {
    let mut text = format!("{number}. {}. {}\n", phase.title, phase.caption);
    for space in &phase.spaces {
        if let Some(name) = &space.name {
            text += &format!("  {name}\n");
        }
        text += &cells(phase, space);
        if let Some(rest) = &space.rest {
            text += &format!("    {rest}\n");
        }
    }
    text
}

fn cells(phase: &Phase, space: &Space) -> String {
    let row = |(address, cell): (Address, &Cell)| {
        let roots = phase.roots_at(address).into_iter().map(|name| clip(&name, 2 * ATOM_COLUMNS));
        let names: Vec<String> =
            roots.chain(phase.registers_at(address).map(|name| format!("[{name}]"))).collect();
        let names = if names.is_empty() { String::new() } else { format!("<- {}", names.join(", ")) };
        let reversed = if matches!(cell.label, Label::Reversed(_)) { ", reversed" } else { "" };
        vec![format!("@{address}"), contents(cell), cell.label.badge() + reversed, names]
    };
    let rows = Vec::from_iter(space.addresses().zip(&space.cells).map(row));
    aligned(&rows).lines().map(|line| format!("    {line}\n")).collect()
}

fn contents(cell: &Cell) -> String {
    let field = |field: &Field| match field {
        Field::Nil => "()".to_owned(),
        Field::Integer(number) => clip(&number.to_string(), ATOM_COLUMNS),
        Field::Atom(atom) => clip(atom, ATOM_COLUMNS),
        Field::Pointer(address) => format!("@{address}"),
    };
    match (cell.label, cell.object, cell.fields.as_slice()) {
        (Label::Moved(address), ..) => format!("now @{address}"),
        (Label::Free, _, [_, Field::Pointer(next)]) => format!("next @{next}"),
        (Label::Free, ..) => String::new(),
        (_, None, [car, cdr]) => format!("({} . {})", field(car), field(cdr)),
        (_, kind, fields) => {
            let listed: Vec<String> = fields.iter().take(POINTERS_LISTED).map(field).collect();
            let more = if fields.len() > POINTERS_LISTED { " …" } else { "" };
            format!("{} with {}{more}", kind.unwrap_or_default(), listed.join(" "))
        }
    }
}
