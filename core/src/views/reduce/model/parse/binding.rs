//! The forms that bind names, and their bodies.

use rustc_hash::FxHashSet;

use super::{Parsed, TermParser, is_modern, malformed};
use crate::dialect::{Choices, Features, Labels, Special};
use crate::syntax::{Datum, DatumKind};
use crate::views::reduce::model::table::datum;
use crate::views::reduce::model::term::{Kind, Node, Term, Word};
use crate::views::reduce::model::{Impasse, Obstacle};

/// What a local definition gives its name.
enum Local<'d> {
    /// Parameters, and a body.
    Procedure(Datum, &'d [Datum]),
    Value(&'d Datum),
}

fn name(parameter: &Datum) -> Result<String, Impasse> {
    match &parameter.kind {
        DatumKind::Symbol(mark) if matches!(&**mark, "#!OPTIONAL" | "#!REST") => {
            Err(Impasse::refusal(&mark.to_lowercase(), Obstacle::NoRule, parameter.span))
        }
        DatumKind::Symbol(name) => Ok(name.clone()),
        _ if parameter.head().and_then(Special::named) == Some(Special::Fluid) => {
            Err(Impasse::refusal("A dynamic variable", Obstacle::DynamicBinding, parameter.span))
        }
        _ => Err(malformed("A variable", "a name", parameter)),
    }
}

fn items(list: &Datum) -> Result<&[Datum], Impasse> {
    list.as_list().ok_or_else(|| malformed("This", "a list in parentheses", list))
}

/// The names and the expressions of `((name expression) ...)`.
fn bindings(list: &Datum) -> Result<(Vec<String>, Vec<&Datum>), Impasse> {
    let each = items(list)?.iter().map(|binding| match binding.as_list() {
        Some([variable, value]) => Ok((name(variable)?, value)),
        _ => Err(malformed("A binding", "(name value)", binding)),
    });
    each.collect()
}

/// Reads `name value` and `(name parameter ...) body ...` alike.
fn definition<'d>(parts: &'d [Datum], whole: &Datum) -> Result<(String, Local<'d>), Impasse> {
    let bad = || malformed("A local definition", "(name parameter ...) body, or name value", whole);
    let (target, body) = parts.split_first().ok_or_else(bad)?;
    let (head, parameters) = match (&target.kind, target.elements(), body) {
        (DatumKind::List(_), [head, rest @ ..], _) => (head, datum(DatumKind::List(rest.to_vec()))),
        (DatumKind::Dotted(_, tail), [head], _) => (head, (**tail).clone()),
        (DatumKind::Dotted(_, tail), [head, rest @ ..], _) => {
            (head, datum(DatumKind::Dotted(rest.to_vec(), tail.clone())))
        }
        (_, _, [value]) => return Ok((name(target)?, Local::Value(value))),
        _ => return Err(bad()),
    };
    if body.is_empty() || !head.elements().is_empty() {
        return Err(Impasse::refusal("This definition", Obstacle::NoRule, whole.span));
    }
    Ok((name(head)?, Local::Procedure(parameters, body)))
}

fn sequence(mut steps: Vec<Term>) -> Term {
    if steps.len() == 1 { steps.remove(0) } else { Node::list(Kind::Sequence, steps) }
}

impl TermParser<'_, '_> {
    fn bind(&mut self, name: &str) {
        *self.bound.entry(name.to_owned()).or_default() += 1;
        self.scope.push(name.to_owned());
    }

    /// Parses in a new frame of these names. Any that `parse` binds end with it.
    fn within<T>(&mut self, names: &[String], parse: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        names.iter().for_each(|name| self.bind(name));
        self.frames += 1;
        let parsed = parse(self);
        self.frames -= 1;
        for name in self.scope.drain(outer..) {
            self.bound.entry(name).and_modify(|count| *count -= 1);
        }
        parsed
    }

    /// Of the names that are alike only one can be referred to, and the others are given new ones.
    fn hide_repeats(&mut self, names: &mut [String], later_wins: bool) {
        let (mut seen, count) = (FxHashSet::default(), names.len());
        for index in (0..count).map(|index| if later_wins { count - 1 - index } else { index }) {
            if !seen.insert(names[index].clone()) {
                names[index] = self.make_up(&names[index]);
            }
        }
    }

    fn hide_repeated_parameters(&mut self, names: &mut [String]) {
        self.hide_repeats(names, self.dialect.has(Features::LATER_PARAMETER_WINS));
    }

    pub(super) fn lambda(&mut self, word: Word, parameters: &Datum, body: &[Datum]) -> Parsed {
        let (required, rest) = match &parameters.kind {
            DatumKind::List(required) => (required.as_slice(), None),
            DatumKind::Dotted(required, rest) => (required.as_slice(), Some(&**rest)),
            _ => (&[][..], Some(parameters)),
        };
        if rest.is_some() {
            self.needs(is_modern, "rest parameters", parameters).map_err(only_if_called)?;
        }
        let has_options = |one: &&Datum| one.as_symbol().is_none_or(|name| name.starts_with("#:"));
        if let Some(one) =
            required.iter().find(has_options).filter(|_| self.dialect.has(Features::RACKET_FORMS))
        {
            return Err(Impasse::refusal("An optional or keyword parameter", Obstacle::NoRule, one.span));
        }
        let mut names: Vec<String> = required.iter().chain(rest).map(name).collect::<Result<_, _>>()?;
        let mut seen = FxHashSet::default();
        if self.dialect.has(Features::REPORT_FORMS)
            && names.iter().any(|name| name != "_" && !seen.insert(name))
        {
            return Err(malformed("A list of parameters", "names that all differ", parameters));
        }
        self.hide_repeated_parameters(&mut names);
        let body = self.within(&names, |parser| parser.body(&names, body))?;
        Ok(Node::form(Kind::Lambda { rest: rest.is_some() }, word, self.words(&names), vec![body]))
    }

    /// The procedure of a definition, whose parameters the machine does not look at until it is called.
    pub(super) fn named_procedure(&mut self, word: Word, parameters: &Datum, body: &[Datum]) -> Parsed {
        self.lambda(word, parameters, body).map_err(only_if_called)
    }

    /// The body of a form whose innermost frame has these names.
    fn body(&mut self, frame: &[String], body: &[Datum]) -> Parsed {
        let allowed = match body {
            [first, _, ..] => self.needs(
                |choices| choices.has(Features::IMPLICIT_PROGN),
                "bodies of several expressions",
                first,
            ),
            _ => Ok(()),
        };
        let parsed = allowed.and_then(|()| self.steps_in(frame, body));
        self.put_off(body, parsed)
    }

    /// The expressions of a clause.
    pub(super) fn steps(&mut self, steps: &[Datum]) -> Parsed {
        let parsed = self.steps_in(&[], steps);
        self.put_off(steps, parsed)
    }

    /// Internal definitions become a `LETREC`. They join the frame, so one of a name that is there assigns to it.
    fn steps_in(&mut self, frame: &[String], steps: &[Datum]) -> Parsed {
        let may_define = is_modern(&self.dialect) && self.frames > 0;
        let count = steps.iter().take_while(|step| may_define && self.is_form(step, Special::Define)).count();
        if steps.is_empty() {
            return Ok(self.table.nothing());
        }
        if count == 0 || count == steps.len() {
            return Ok(sequence(self.expressions(steps)?));
        }
        let (mut definitions, mut seen) = (Vec::new(), frame.iter().cloned().collect::<FxHashSet<_>>());
        for step in &steps[..count] {
            let (name, defined) = definition(&step.elements()[1..], step)?;
            if !seen.insert(name.clone()) {
                let subject = format!("Defining {} again", self.table.word(&name));
                return Err(Impasse::refusal(&subject, Obstacle::Assignment, step.span));
            }
            definitions.push((name, defined));
        }
        self.recursive(self.table.word("LETREC"), definitions, &steps[count..], Labels::InOrder)
    }

    pub(super) fn labels(&mut self, word: Word, list: &Datum, body: &[Datum]) -> Parsed {
        let definitions = items(list)?.iter().map(|binding| definition(items(binding)?, binding));
        self.recursive(word, definitions.collect::<Result<_, _>>()?, body, self.dialect.labels)
    }

    fn recursive(
        &mut self,
        word: Word,
        definitions: Vec<(String, Local)>,
        body: &[Datum],
        rule: Labels,
    ) -> Parsed {
        let (mut names, definitions): (Vec<_>, Vec<_>) = definitions.into_iter().unzip();
        self.hide_repeats(&mut names, !self.dialect.has(Features::EARLIER_LABEL_WINS));
        let parts = self.within(&names, |parser| {
            let mut parts: Vec<Term> =
                definitions.iter().map(|defined| parser.defined(defined, rule)).collect::<Result<_, _>>()?;
            let last = parser.body(&names, body)?;
            // Except in the report, the body's own definitions join the frame, where the values can see them.
            let joins =
                !parser.dialect.has(Features::REPORT_FORMS) && parser.is_form(&body[0], Special::Define);
            if joins && parts.iter().any(|part| part.any(&mut |node| last.names.contains(&node.word))) {
                return Err(Impasse::refusal(
                    "A definition that the bindings before it use",
                    Obstacle::NoRule,
                    body[0].span,
                ));
            }
            parts.push(last);
            Ok(parts)
        })?;
        Ok(Node::form(Kind::Labels { together: rule == Labels::Together }, word, self.words(&names), parts))
    }

    fn defined(&mut self, defined: &Local, rule: Labels) -> Parsed {
        let value = match defined {
            Local::Value(value) => value,
            // Such a procedure is a level of its own, though no LAMBDA is written.
            Local::Procedure(parameters, body) => {
                let word = self.table.keyword(Special::Lambda);
                return self.deeper(parameters, |parser| parser.named_procedure(word, parameters, body));
            }
        };
        if self.is_form(value, Special::Lambda) && value.elements().len() > 2 {
            let term = self.expression(value)?;
            return if let Kind::Faulty(stop) = &term.kind {
                Err(only_if_called((**stop).clone()))
            } else {
                Ok(term)
            };
        }
        let binds_any = |labels| matches!(labels, Labels::Together | Labels::InOrder);
        if !binds_any(rule) {
            let has_it = |choices: &Choices| choices.has(Features::LABELS) && binds_any(choices.labels);
            self.needs(has_it, "LABELS that binds anything but procedures", value)?;
        }
        self.expression(value)
    }

    pub(super) fn plain_let(&mut self, word: Word, list: &Datum, body: &[Datum]) -> Parsed {
        let (mut names, values) = bindings(list)?;
        self.hide_repeated_parameters(&mut names);
        let mut parts: Vec<Term> =
            values.iter().map(|value| self.expression(value)).collect::<Result<_, _>>()?;
        parts.push(self.within(&names, |parser| parser.body(&names, body))?);
        Ok(Node::form(Kind::Let, word, self.words(&names), parts))
    }

    pub(super) fn let_star(&mut self, word: Word, list: &Datum, body: &[Datum]) -> Parsed {
        let (names, values) = bindings(list)?;
        // The first value is outside every frame of the form's own.
        let mut parts: Vec<Term> =
            values.first().map(|first| self.expression(first)).into_iter().collect::<Result<_, _>>()?;
        self.within(&[], |parser| {
            for (index, name) in names.iter().enumerate() {
                parser.bind(name);
                parts.extend(values.get(index + 1).map(|next| parser.expression(next)).transpose()?);
            }
            parts.push(parser.body(&names[names.len().saturating_sub(1)..], body)?);
            Ok::<_, Impasse>(())
        })?;
        Ok(Node::form(Kind::LetStar, word, self.words(&names), parts))
    }

    pub(super) fn named_let(&mut self, word: Word, label: &Datum, list: &Datum, body: &[Datum]) -> Parsed {
        self.needs(is_modern, "named LET", label)?;
        let (names, values) = bindings(list)?;
        let firsts = values.iter().map(|value| self.expression(value)).collect::<Result<_, _>>()?;
        self.looping(word, name(label)?, names, firsts, |parser, names| parser.body(names, body))
    }

    /// `DO`, as the named `LET` that it abbreviates.
    pub(super) fn do_loop(&mut self, variables: &Datum, exit: &Datum, body: &[Datum]) -> Parsed {
        let (mut names, mut firsts, mut nexts) = (Vec::new(), Vec::new(), Vec::new());
        let empty = datum(DatumKind::List(Vec::new()));
        for variable in items(variables)? {
            let (target, first, next) = match items(variable)? {
                [target] => (target, &empty, target),
                [target, first] => (target, first, target),
                [target, first, next] => (target, first, next),
                _ => return Err(malformed("A variable of DO", "(name first next)", variable)),
            };
            names.push(name(target)?);
            firsts.push(self.expression(first)?);
            nexts.push(next.clone());
        }
        let (test, results) =
            items(exit)?.split_first().ok_or_else(|| malformed("The end of a DO", "(test value)", exit))?;
        let label = self.make_up("DO-LOOP");
        let again = Node::atom(Kind::Variable, self.table.word(&label));
        self.looping(self.table.keyword(Special::Let), label, names, firsts, |parser, _| {
            let mut steps = parser.expressions(body)?;
            steps.push(Node::list(Kind::Call, [vec![again], parser.expressions(&nexts)?].concat()));
            let parts = vec![parser.expression(test)?, parser.steps(results)?, sequence(steps)];
            Ok(Node::form(Kind::If, parser.table.keyword(Special::If), Vec::new(), parts))
        })
    }

    fn looping(
        &mut self,
        word: Word,
        label: String,
        mut names: Vec<String>,
        mut parts: Vec<Term>,
        body: impl FnOnce(&mut Self, &[String]) -> Parsed,
    ) -> Parsed {
        self.hide_repeated_parameters(&mut names);
        names.insert(0, label);
        parts.push(self.within(&names, |parser| body(parser, &names[1..]))?);
        Ok(Node::form(Kind::NamedLet, word, self.words(&names), parts))
    }
}

fn only_if_called(stop: Impasse) -> Impasse {
    stop.in_doubt(
        "That is an error once the procedure is called, and a trace has no way to write such a procedure.",
    )
}
