//! The variable that an instruction is about to look for.

use super::scene::Scene;
use crate::code::{ENVIRONMENT, Op};
use crate::heap::Symbol;
use crate::heap::layout::frame;
use crate::library::Role;
use crate::views::diagram::capture::Chain;

impl Scene<'_> {
    /// It must be asked beforehand: by the next instruction, a frame may have opened that hides the variable.
    pub fn sought(self) -> Option<(Symbol, Chain)> {
        let (machine, pc) = (self.machine, self.machine.running().pc);
        let (heap, site) = (&machine.heap, &machine.code.sites[pc]);
        let name = match machine.code.ops[pc] {
            Op::Fluid { global, .. } => return Some((machine.top.slot(global).name, Chain::Fluid)),
            _ if !self.is_plain_variable(site) => return None,
            Op::Free { global, .. } => machine.top.slot(global).name,
            Op::Load { frame: ENVIRONMENT, depth, slot, .. } => {
                let home =
                    (0..depth).fold(self.register(ENVIRONMENT), |inner, _| heap.field(inner, frame::PARENT));
                machine.code.shape_of(heap, home).names[usize::from(slot)]
            }
            Op::JumpIfIs { .. } if site.role == Role::Test => {
                heap.symbols.find(self.listing.around(site.span).last()?.as_symbol()?)?
            }
            _ => return None,
        };
        Some((name, Chain::Ordinary))
    }
}
