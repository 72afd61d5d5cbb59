//! Local definitions that can see one another: LABELS, LETREC and MACROLET.

use super::binding::{scoped, store};
use super::definition::Defined;
use super::{Analysis, Analyzer, Form};
use crate::code::Maker;
use crate::compile::tree::{Node, Variable};
use crate::dialect::{Features, Labels};
use crate::fault::{Fault, FaultKind};
use crate::heap::{Address, Symbol};
use crate::library::Intrinsic;

impl Analyzer<'_> {
    /// Reads `((name parameter ...) body)` and `(name value)` alike.
    fn local_definition(&mut self, binding: Form) -> Result<(Symbol, Defined), Fault> {
        if let Some((name, text)) = self.procedure_heading(binding) {
            return Ok((self.name(name)?, Defined::Procedure(text)));
        }
        let [name, value] = self.items(binding)?[..] else {
            return Err(
                binding.bad("A local definition is written ((name parameter ...) body) or (name value).")
            );
        };
        Ok((self.name(name)?, self.lambda_text(value).map_or(Defined::Value(value), Defined::Procedure)))
    }

    fn local_definitions(
        &mut self,
        list: Form,
        maker: Maker,
    ) -> Result<(usize, Vec<(Symbol, Defined)>), Fault> {
        let bindings = self.items(list)?.into_iter().map(|binding| self.local_definition(binding));
        let mut definitions = bindings.collect::<Result<Vec<_>, _>>()?;
        self.refuse_repeats(definitions.iter().map(|&(name, _)| name))?;
        let names = definitions.iter_mut().map(|(name, _)| name);
        match self.dialect.has(Features::EARLIER_LABEL_WINS) {
            true => self.hide_repeats(names),
            false => self.hide_repeats(names.rev()),
        }
        let names: Vec<_> = definitions.iter().map(|&(name, _)| name).collect();
        if maker == Maker::Labels && self.are_flat(&names) {
            return Ok((self.open_temporaries(names), definitions));
        }
        let rib = self.open(Vec::new(), self.link(), maker);
        definitions.iter().for_each(|(name, _)| _ = self.declare(rib, *name));
        Ok((rib, definitions))
    }

    pub(super) fn labels(&mut self, bindings: Form, body: &[Form]) -> Analysis {
        let (rib, definitions) = self.local_definitions(bindings, Maker::Labels)?;
        let rule = self.dialect.labels;
        self.is_outermost = false;
        let mut values = Vec::new();
        for (name, defined) in definitions {
            values.push(match defined {
                Defined::Procedure(text) => {
                    let mut routine = self.definition(Some(name), text);
                    routine.flags |= if rule == Labels::ByLookup { Address::LABELED } else { 0 };
                    Node::Lambda(Box::new(routine)).at(text.span)
                }
                Defined::Value(value) if matches!(rule, Labels::Together | Labels::InOrder) => {
                    self.operand(value)
                }
                Defined::Value(_) => return Err(self.labels_only_procedures(name)),
            });
        }
        let is_flat = self.ribs[rib].is_temporary;
        let mut steps = match rule {
            _ if is_flat => {
                let names = self.ribs[rib].names.clone();
                names.into_iter().zip(values).map(|(name, value)| self.flat_binding(name, value)).collect()
            }
            Labels::InOrder => {
                (0..).zip(values).map(|(slot, value)| store(Variable { rib, slot }, value)).collect()
            }
            _ => vec![Node::Initialize { rib, values }.at(bindings.span)],
        };
        // In the report, what the body defines is not seen by the values.
        let is_apart = self.dialect.has(Features::REPORT_FORMS);
        steps.push(
            self.nested(
                bindings.span,
                |this| if is_apart { Ok(this.sequence(body)) } else { this.body(body) },
            ),
        );
        let steps = Node::Sequence(steps);
        Ok(if is_flat { steps } else { scoped(rib, Vec::new(), steps.at(bindings.span)) })
    }

    fn labels_only_procedures(&self, name: Symbol) -> Fault {
        let any = |labels| matches!(labels, Labels::Together | Labels::InOrder);
        let others = crate::dialect::Dialect::those_with(|choices| {
            choices.has(Features::LABELS) && any(choices.labels)
        });
        let (name, dialect) = (self.spelled(name), self.dialect);
        let message = format!(
            "In `{dialect}`, LABELS binds only procedures, and {name} is not one. It binds any value in {others}."
        );
        Fault::new(FaultKind::NotInDialect, message)
    }

    pub(super) fn macrolet(&mut self, macros: Form, body: &[Form]) -> Analysis {
        let (rib, definitions) = self.local_definitions(macros, Maker::Macrolet)?;
        self.survey.iter_mut().for_each(|survey| survey.define_macros(Some((rib, macros.value))));
        let mut values = Vec::new();
        for (name, defined) in definitions {
            let Defined::Procedure(text) = defined else {
                return Err(macros.bad("A local macro is written ((name parameter ...) body)."));
            };
            let expander = Node::Lambda(Box::new(self.definition(Some(name), text))).at(text.span);
            values.push(self.primitive_call(Intrinsic::MakeMacro, vec![expander], text.span).at(text.span));
        }
        self.survey.iter_mut().for_each(|survey| survey.define_macros(None));
        let steps = vec![
            Node::Initialize { rib, values }.at(macros.span),
            self.nested(macros.span, |this| this.body(body)),
        ];
        Ok(scoped(rib, Vec::new(), Node::Sequence(steps).at(macros.span)))
    }
}
