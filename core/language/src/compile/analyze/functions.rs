//! Functions as LISP 1.5 and MacLISP write them: DEFUN, DEFPROP, FUNCTION, LABEL, and the DEFINE of a deck.

use super::{Analysis, Analyzer, Form};
use crate::compile::tree::Node;
use crate::dialect::{Features, Scope, Special};
use crate::fault::{Fault, FaultKind};
use crate::heap::Value;
use crate::library::Intrinsic;
use crate::toplevel::Takes;

impl Analyzer<'_> {
    /// `(DEFUN name (parameter ...) body)`, perhaps with EXPR, FEXPR or MACRO after the name.
    pub(super) fn defun(&mut self, form: Form, name: Form) -> Analysis {
        let rest = self.after_keyword(self.after_keyword(form));
        let (takes, text) = match self.split(rest).filter(|(word, _)| !self.is_list(*word)) {
            None => (Takes::Values, rest),
            Some((word, text)) => match self.word(word).and_then(Takes::under) {
                Some(takes) => (takes, text),
                None => {
                    let got = self.brief(word);
                    let wanted = "a list of parameters, or FEXPR or MACRO and then that list";
                    return Err(word.bad(format!("After its name, a DEFUN needs {wanted}. Here is {got}.")));
                }
            },
        };
        let [parameters, _, ..] = self.items(text)?[..] else {
            return Err(form.bad("A DEFUN needs a list of parameters, and then a body."));
        };
        self.check_parameters(parameters)?;
        if takes != Takes::Values && self.items(parameters)?.len() != 1 {
            let given = "A FEXPR is given the list of its operands, and a MACRO the whole form";
            return Err(parameters.bad(format!("{given}, so each has just one parameter.")));
        }
        self.note_procedure(text);
        Ok(Node::DefineForm { name: self.defined_name(name)?, form: text.value, takes })
    }

    pub(super) fn defprop(&mut self, form: Form, operands: &[Form]) -> Node {
        let quoted = operands.iter().map(|&operand| self.quotation(operand).at(operand.span)).collect();
        let steps =
            [self.primitive_call(Intrinsic::DefineProperty, quoted, form.span), self.quotation(operands[0])];
        Node::Sequence(steps.map(|step| step.at(form.span)).into())
    }

    /// Under dynamic scope there is no environment to keep, so FUNCTION only quotes.
    pub(super) fn function(&mut self, function: Form) -> Analysis {
        if let Some(name) = function.value.as_symbol() {
            self.mention(name);
            return Ok(self.quotation(function));
        }
        if self.lambda_text(function).is_none() && self.label_parts(function).is_none() {
            let got = self.brief(function);
            return Err(
                function.bad(format!("FUNCTION needs a name or a LAMBDA expression, but here is {got}."))
            );
        }
        Ok(match self.dialect.scope {
            Scope::Dynamic => self.quotation(function),
            _ => self.expression(function).node,
        })
    }

    /// The name of a well-formed LABEL expression, and the parameters and body of its LAMBDA.
    pub(super) fn label_parts(&mut self, form: Form) -> Option<(Form, Form)> {
        self.keyword_of(form).filter(|keyword| keyword.0.special == Special::Label)?;
        let [_, name, lambda] = self.items(form).ok()?[..] else { return None };
        Some((name, self.lambda_text(lambda)?))
    }

    /// A call of a LABEL expression, or a doublet that starts with a LAMBDA expression.
    pub(super) fn call_of_text(&mut self, operator: Form, operands: &[Form]) -> Option<Analysis> {
        let is_doublet = self.dialect.has(Features::DECKS) && self.is_outermost;
        if let Some(text) = self.lambda_text(operator).filter(|_| is_doublet) {
            let procedure = Node::Lambda(Box::new(self.definition(None, text))).at(operator.span);
            return Some(Ok(self.ordinary_call(procedure, operands)));
        }
        if !is_doublet && !self.dialect.has(Features::DEFUN) {
            return None;
        }
        let (name, text) = self.label_parts(operator)?;
        Some(self.labelled_call(name, text, operands))
    }

    fn labelled_call(&mut self, name: Form, text: Form, operands: &[Form]) -> Analysis {
        let (name, items) = (self.name(name)?, self.items(text)?);
        let parameters = self.parameter_list(items[0], false)?;
        self.looping(name, parameters, operands, text, |this| this.body(&items[1..]))
    }

    /// `DEFINE (((name (LAMBDA ...)) ...))`, whose value is the list of the names.
    pub(super) fn deck_of_definitions(&mut self, deck: Form) -> Analysis {
        let (mut steps, mut names) = (Vec::new(), Vec::new());
        for entry in self.items(deck)? {
            let parts = self.items(entry).ok().and_then(|parts| <[Form; 2]>::try_from(parts).ok());
            let Some((name, text)) = parts.and_then(|[name, lambda]| Some((name, self.lambda_text(lambda)?)))
            else {
                let usage = "DEFINE (((name (LAMBDA (parameter ...) body)) ...))";
                return Err(entry.bad(format!("A deck's definitions are written {usage}.")));
            };
            let name = self.defined_name(name)?;
            names.push(Value::symbol(name));
            steps.push(Node::DefineForm { name, form: text.value, takes: Takes::Values }.at(entry.span));
        }
        steps.push(Node::Constant(self.heap.list(&names)).at(deck.span));
        Ok(Node::Sequence(steps))
    }

    pub(super) fn status(&mut self, question: Form) -> Analysis {
        match self.word(question) {
            Some("LISPVERSION") => Ok(Node::Constant(Value::symbol(self.heap.symbols.intern("LITHP")))),
            Some("UREAD") => Ok(Node::Constant(Value::NIL)),
            _ => Err(Fault::new(FaultKind::NotInDialect, "STATUS knows only LISPVERSION and UREAD.")),
        }
    }

    pub(super) fn word(&self, form: Form) -> Option<&str> {
        form.value.as_symbol().map(|name| self.heap.symbols.name(name))
    }
}
