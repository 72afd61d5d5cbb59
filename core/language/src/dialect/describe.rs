//! A dialect's choices in words.

use super::{Cells, Choices, Features as F, Order, Pairs, Passing, Procedures, Scope, Structures, TopLevel};

/// The questions that [`Choices::answers`] answers.
pub const QUESTIONS: [&str; 5] = ["scope", "top level", "operands", "procedures", "also has"];

const EXTRAS: [(F, &str); 23] = [
    (F::LAMBDA, "LAMBDA"),
    (F::OPEN_LAMBDA, "quoted LAMBDA"),
    (F::LABELS, "LABELS"),
    (F::SETQ, "SETQ"),
    (F::ASETQ, "ASETQ"),
    (F::PROGN, "PROGN"),
    (F::IMPLICIT_PROGN, "implicit PROGN"),
    (F::DYNAMIC, "DYNAMIC"),
    (F::FLUIDS, "fluids"),
    (F::CATCH, "CATCH"),
    (F::DEFMACRO, "macros"),
    (F::MACROLET, "MACROLET"),
    (F::DO, "DO"),
    (F::DEFUN, "DEFUN"),
    (F::PROG, "PROG"),
    (F::THROW, "THROW"),
    (F::PROCESSES, "processes"),
    (F::COMBINATIONS, "combinations"),
    (F::REFLECTION, "reflection"),
    (F::MODERN_FORMS, "modern forms"),
    (F::HYGIENE, "hygiene"),
    (F::REPORT_FORMS, "R7RS"),
    (F::RACKET_FORMS, "Racket"),
];

impl Choices {
    pub fn answers(&self) -> [String; 5] {
        let scope = match self.scope {
            _ if self.procedures == Procedures::Table => "none",
            Scope::Lexical => "lexical",
            Scope::Dynamic => "dynamic",
            Scope::Snapshot => "copied",
            Scope::Flat => "flat",
            Scope::Isolated => "isolated",
        };
        let top_level = match self.top_level {
            _ if self.is_reactive => "reactive",
            TopLevel::Frozen => "frozen",
            TopLevel::Late => "late",
            TopLevel::Labeled => "closed at lookup",
            TopLevel::Assigned => "assigned",
            TopLevel::ValueCells => "value cells",
            TopLevel::Own => "its own",
        };
        let operands = match (self.passing, self.pairs) {
            (Passing::Value, Pairs::Evaluated) => "by value",
            (Passing::Value, Pairs::Suspended) => "by value, lazy CONS",
            (Passing::Name, _) => "by name",
            (Passing::Need, _) => "by need",
            (Passing::Reference, _) => "by reference",
        };
        let copied = if self.structures == Structures::Copied { ", copied" } else { "" };
        let order = if self.order == Order::RightToLeft { ", right to left" } else { "" };
        let operands = &format!("{operands}{copied}{order}");
        let procedures = match (self.procedures, self.scope) {
            (Procedures::Table, _) => "in a table",
            _ if self.cells == Cells::Two => "in function cells",
            (Procedures::Lists, _) => "lists",
            (Procedures::Values, _) if !self.has(F::LAMBDA) => "named values",
            (Procedures::Values, Scope::Dynamic) | (_, Scope::Flat | Scope::Isolated) => "open",
            (Procedures::Closures, Scope::Dynamic) => "closed in vain",
            (_, Scope::Lexical | Scope::Snapshot) => "closures",
        };
        let named = |&(feature, name): &(F, &'static str)| {
            if feature == F::HYGIENE && self.is_unhygienic { "syntax-rules without hygiene" } else { name }
        };
        let extras: Vec<_> = EXTRAS.iter().filter(|(feature, _)| self.has(*feature)).map(named).collect();
        [scope, top_level, operands, procedures, &extras.join(", ")].map(str::to_owned)
    }
}
