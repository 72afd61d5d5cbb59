//! A second evaluator, for checking the first. It shares no code with the compiler or the machine: it walks
//! the text in continuation-passing style, and asks the dialect's choices as it goes.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::dialect::{Choices, Passing, Scope, TopLevel};

/// The evaluations after which a program is taken to run for ever.
const PATIENCE: u32 = 3000;

const PRIMITIVES: [&str; 12] =
    ["+", "-", "*", "=", "add1", "zerop", "null", "car", "cdr", "cons", "list", "print"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    Error,
    /// The program runs too long, or does something that the dialects leave open.
    Undecided,
}

/// The value of a program's last form, unless one fails, and all that is printed.
pub fn run(program: &str, choices: Choices) -> (Result<String, Stop>, String) {
    let spaced = program.replace('(', " ( ").replace(')', " ) ").replace('\'', " ' ").leak();
    let mut tokens = spaced.split_whitespace();
    let world: &World = Box::leak(Box::new(World {
        choices,
        top: RefCell::default(),
        printed: RefCell::default(),
        steps: Cell::new(0),
    }));
    let finish = then(move |value| world.show(value, then(Ok)));
    let mut last = Ok(Value::Nil);
    while let (Ok(_), Some(form)) = (&last, read(&mut tokens)) {
        let place = Place { horizon: world.top.borrow().len(), ..Place::default() };
        last = stacker::grow(64 << 20, || world.eval(Box::leak(Box::new(form)), &place, finish.clone()));
    }
    (last.map(|value| value.text()), world.printed.take())
}

enum Form {
    Atom(&'static str),
    List(Vec<Form>),
}

fn read(tokens: &mut dyn Iterator<Item = &'static str>) -> Option<Form> {
    match tokens.next()? {
        ")" => None,
        "(" => Some(Form::List(std::iter::from_fn(|| read(tokens)).collect())),
        "'" => Some(Form::List(vec![Form::Atom("quote"), read(tokens)?])),
        atom => Some(Form::Atom(atom)),
    }
}

impl Form {
    fn items(&self) -> &[Form] {
        if let Form::List(items) = self { items } else { &[] }
    }

    /// The atom itself, or the last atom of a list such as `(dynamic x)` or `'x`.
    fn name(&self) -> &'static str {
        match self {
            Form::Atom(name) => name,
            Form::List(items) => items.last().map_or("", Form::name),
        }
    }
}

#[derive(Clone)]
enum Value {
    Nil,
    Integer(i64),
    Text(String),
    Pair(Rc<(Value, Value)>),
    Primitive(&'static str),
    Procedure(Procedure),
    Continuation(Next),
    Suspension(&'static Form, Place, Rc<RefCell<Option<Value>>>),
}

#[derive(Clone)]
struct Procedure {
    /// Each name, and whether it is bound as a fluid.
    parameters: Vec<(&'static str, bool)>,
    body: &'static Form,
    /// A quoted LAMBDA list has no place of its own.
    home: Option<Place>,
}

impl Value {
    fn text(&self) -> String {
        if let Value::Text(text) = self { text.clone() } else { unreachable!("only `show` makes an answer") }
    }
}

type Answer = Result<Value, Stop>;
type Next = Rc<dyn Fn(Value) -> Answer>;
type Bindings = Vec<(&'static str, Rc<RefCell<Value>>)>;

fn then(next: impl Fn(Value) -> Answer + 'static) -> Next {
    Rc::new(next)
}

fn find(bindings: &[(&str, Rc<RefCell<Value>>)], name: &str) -> Option<Rc<RefCell<Value>>> {
    bindings.iter().rfind(|(bound, _)| *bound == name).map(|(_, cell)| cell.clone())
}

fn cell(value: Value) -> Rc<RefCell<Value>> {
    Rc::new(RefCell::new(value))
}

#[derive(Clone, Default)]
struct Place {
    variables: Bindings,
    fluids: Bindings,
    /// How many definitions had been made when the code here was.
    horizon: usize,
}

struct World {
    choices: Choices,
    top: RefCell<Bindings>,
    printed: RefCell<String>,
    steps: Cell<u32>,
}

#[rustfmt::skip]
impl World {
    fn binding(&self, name: &str, local: &Bindings, place: &Place) -> Option<Rc<RefCell<Value>>> {
        let top = self.top.borrow();
        let seen = if self.choices.top_level == TopLevel::Frozen { place.horizon } else { top.len() };
        find(local, name).or_else(|| find(&top[..seen], name))
    }

    fn eval(&'static self, form: &'static Form, place: &Place, next: Next) -> Answer {
        if self.steps.replace(self.steps.get() + 1) > PATIENCE {
            return Err(Stop::Undecided);
        }
        let [head, rest @ ..] = form.items() else { return self.atom(form.name(), &place.variables, place, next) };
        let is_keyword = |name| self.binding(name, &place.variables, place).is_none();
        let keyword = if let Form::Atom(name) = *head { Some(name).filter(|name| is_keyword(name)) } else { None };
        let here = place.clone();
        match (keyword.unwrap_or(""), rest) {
            ("quote", [quoted]) => next(match quoted.items() {
                [_, parameters, body] => procedure(parameters.items(), false, body, None),
                _ => Value::Nil,
            }),
            (word @ ("lambda" | "flambda"), [parameters, body]) => {
                next(procedure(parameters.items(), word == "flambda", body, Some(here)))
            }
            ("define", [Form::List(heading), body]) => {
                self.define(heading[0].name(), procedure(&heading[1..], false, body, Some(here)))
            }
            ("define", [name, value]) => self.eval(value, place, then(|value| self.define(name.name(), value))),
            ("defmacro", _) => Ok(Value::Nil),
            ("same", [inner]) => self.eval(inner, place, next),
            ("evaluate", [quoted]) => self.eval(&quoted.items()[1], place, next),
            ("if", [test, yes, no]) => self.eval(test, place, then(move |truth| {
                self.eval(if matches!(truth, Value::Nil) { no } else { yes }, &here, next.clone())
            })),
            ("cond", [clause, others @ ..]) => self.cond(clause, others, here, next),
            (word @ ("and" | "or"), [first, second]) => self.eval(first, place, then(move |value| {
                let is_settled = matches!(value, Value::Nil) == (word == "and");
                if is_settled { next(value) } else { self.eval(second, &here, next.clone()) }
            })),
            ("progn", [first, second]) => {
                self.eval(first, place, then(move |_| self.eval(second, &here, next.clone())))
            }
            ("fluid" | "dynamic", [name]) => self.atom(name.name(), &place.fluids, place, next),
            (word @ ("setq" | "asetq" | "aset" | "fluidsetq"), [target, value]) => {
                let is_fluid = word == "fluidsetq" || word == "setq" && !target.items().is_empty();
                self.eval(value, place, then(move |value| {
                    self.assign(target.name(), is_fluid, &value, &here)?;
                    next(value)
                }))
            }
            ("catch", [name, body]) => {
                let mut inside = here;
                inside.variables.push((name.name(), cell(Value::Continuation(next.clone()))));
                self.eval(body, &inside, next)
            }
            ("labels", [definitions, body]) => {
                let (mut inside, [heading, text]) = (here, definitions.items()[0].items()) else { unreachable!() };
                let own = cell(Value::Nil);
                inside.variables.push((heading.items()[0].name(), own.clone()));
                own.replace(procedure(&heading.items()[1..], false, text, Some(inside.clone())));
                self.eval(body, &inside, next)
            }
            _ => self.eval(head, place, then(move |callee| {
                self.operands(callee, rest, Vec::new(), here.clone(), next.clone())
            })),
        }
    }

    fn atom(&'static self, name: &'static str, local: &Bindings, place: &Place, next: Next) -> Answer {
        match (name.parse(), self.binding(name, local, place)) {
            (Ok(integer), _) => next(Value::Integer(integer)),
            (_, Some(binding)) => self.force(read_cell(&binding), place, next),
            _ if name == "t" => next(truth(true)),
            _ if name == "nil" => next(Value::Nil),
            _ if PRIMITIVES.contains(&name) => next(Value::Primitive(name)),
            _ => Err(Stop::Error),
        }
    }

    fn cond(&'static self, clause: &'static Form, others: &'static [Form], place: Place, next: Next) -> Answer {
        self.eval(&clause.items()[0], &place.clone(), then(move |truth| match (truth, others) {
            (Value::Nil, [clause, others @ ..]) => self.cond(clause, others, place.clone(), next.clone()),
            (Value::Nil, []) => Err(Stop::Undecided),
            _ => self.eval(&clause.items()[1], &place, next.clone()),
        }))
    }

    fn define(&self, name: &'static str, value: Value) -> Answer {
        self.top.borrow_mut().push((name, cell(value)));
        Ok(Value::Nil)
    }

    fn assign(&self, name: &'static str, is_fluid: bool, value: &Value, place: &Place) -> Result<(), Stop> {
        match self.binding(name, if is_fluid { &place.fluids } else { &place.variables }, place) {
            Some(binding) => drop(binding.replace(value.clone())),
            None if self.choices.top_level == TopLevel::Frozen => return Err(Stop::Undecided),
            None => drop(self.define(name, value.clone())),
        }
        Ok(())
    }

    fn force(&'static self, value: Value, user: &Place, next: Next) -> Answer {
        let Value::Suspension(form, mut place, memo) = value else { return next(value) };
        if self.choices.passing == Passing::Name {
            if self.choices.scope == Scope::Lexical {
                place.fluids = user.fluids.clone();
            }
            return self.eval(form, &place, next);
        }
        let known = memo.borrow().clone();
        let keep = then(move |value| {
            let first = memo.borrow_mut().get_or_insert(value).clone();
            next(first)
        });
        match known {
            Some(value) => keep(value),
            None => self.eval(form, &place, keep),
        }
    }

    fn operands(&'static self, callee: Value, left: &'static [Form], done: Vec<Value>, place: Place, next: Next) -> Answer {
        let [operand, left @ ..] = left else { return self.apply(callee, done, &place, next) };
        let is_suspended = match callee {
            Value::Procedure(_) => self.choices.passing != Passing::Value,
            Value::Primitive("cons" | "list") => self.choices.passing == Passing::Need,
            _ => false,
        };
        let here = place.clone();
        let go_on = then(move |value| {
            self.operands(callee.clone(), left, [&done[..], &[value]].concat(), here.clone(), next.clone())
        });
        if is_suspended { go_on(Value::Suspension(operand, place, Rc::default())) } else { self.eval(operand, &place, go_on) }
    }

    fn apply(&'static self, callee: Value, arguments: Vec<Value>, caller: &Place, next: Next) -> Answer {
        use Value::{Integer, Nil, Pair, Primitive};
        let integer = |n: Option<i64>| n.map(Integer).ok_or(Stop::Undecided);
        let pair = |car: &Value, cdr| Pair(Rc::new((car.clone(), cdr)));
        match (callee, &arguments[..]) {
            (Value::Procedure(Procedure { parameters, body, home }), _) if parameters.len() == arguments.len() => {
                let mut place = Place { fluids: caller.fluids.clone(), ..home.unwrap_or_else(|| caller.clone()) };
                if self.choices.scope == Scope::Dynamic {
                    place.variables = caller.variables.clone();
                }
                for ((name, is_fluid), value) in parameters.into_iter().zip(arguments) {
                    if is_fluid { &mut place.fluids } else { &mut place.variables }.push((name, cell(value)));
                }
                self.eval(body, &place, next)
            }
            (Value::Continuation(other), [value]) => other(value.clone()),
            (Primitive("+"), [Integer(a), Integer(b)]) => next(integer(a.checked_add(*b))?),
            (Primitive("-"), [Integer(a), Integer(b)]) => next(integer(a.checked_sub(*b))?),
            (Primitive("*"), [Integer(a), Integer(b)]) => next(integer(a.checked_mul(*b))?),
            (Primitive("add1"), [Integer(a)]) => next(integer(a.checked_add(1))?),
            (Primitive("="), [Integer(a), Integer(b)]) => next(truth(a == b)),
            (Primitive("zerop"), [Integer(a)]) => next(truth(*a == 0)),
            (Primitive("null"), [value]) => next(truth(matches!(value, Nil))),
            (Primitive("car"), [Pair(fields)]) => self.force(fields.0.clone(), caller, next),
            (Primitive("cdr"), [Pair(fields)]) => self.force(fields.1.clone(), caller, next),
            (Primitive("car" | "cdr"), _) => Err(Stop::Undecided),
            (Primitive("cons"), [car, cdr]) => next(pair(car, cdr.clone())),
            (Primitive("list"), items) => next(items.iter().rfold(Nil, |rest, item| pair(item, rest))),
            (Primitive("print"), &[Integer(n)]) => {
                *self.printed.borrow_mut() += &format!("{n}\n");
                next(Integer(n))
            }
            _ => Err(Stop::Error),
        }
    }

    /// Forces all of an integer or a list of them, and goes on with its text.
    fn show(&'static self, value: Value, next: Next) -> Answer {
        match value {
            Value::Integer(n) => next(Value::Text(n.to_string())),
            Value::Nil => next(Value::Text("NIL".to_owned())),
            _ => self.show_elements(value, Vec::new(), next),
        }
    }

    fn show_elements(&'static self, list: Value, shown: Vec<String>, next: Next) -> Answer {
        let Value::Pair(fields) = list else { return next(Value::Text(format!("({})", shown.join(" ")))) };
        self.force(fields.0.clone(), &Place::default(), then(move |element| {
            let Value::Integer(n) = element else { return Err(Stop::Undecided) };
            let (shown, next) = ([&shown[..], &[n.to_string()]].concat(), next.clone());
            let go_on = then(move |rest| self.show_elements(rest, shown.clone(), next.clone()));
            self.force(fields.1.clone(), &Place::default(), go_on)
        }))
    }
}

fn read_cell(cell: &RefCell<Value>) -> Value {
    cell.borrow().clone()
}

fn truth(holds: bool) -> Value {
    if holds { Value::Text("T".to_owned()) } else { Value::Nil }
}

fn procedure(parameters: &[Form], all_fluid: bool, body: &'static Form, home: Option<Place>) -> Value {
    let parameters =
        parameters.iter().map(|form| (form.name(), all_fluid || !form.items().is_empty())).collect();
    Value::Procedure(Procedure { parameters, body, home })
}
