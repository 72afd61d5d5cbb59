//! The part of Racket that courses use. Nearly all of it is in the Lisp files beside this one.
//!
//! Those are written in `racket` itself, so they may use its macros, and a name in them means what it does there.
//! `scheme:sort` is the `sort` that it has replaced. `compile/analyze/library_macros.rs` says what their macros can do.

use std::sync::LazyLock;

use super::declare::{Control, Errand, Primitive, constant, control, rust};
use super::{Builtin, Call, Chapter, Intrinsic as I, Outcome, Quick, Stop, built_in_names};
use crate::dialect::{Dialect, Libraries};
use crate::fault::{Fault, FaultKind};
use crate::heap::layout::{instance, procedure};
use crate::heap::{Openness, Sort, Symbol, Symbols, Value};

macro_rules! files {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!($name, ".scm")))),*] };
}

static FILES: &[(&str, &str)] = files!(
    "control" "messages" "struct" "match" "for" "list" "math" "string" "hash" "set" "stream" "format" "trace" "regexp"
    "module" "eopl" "sllgen" "plai" "rackunit"
);

/// What goes before a name to ask for Racket's meaning of it in any dialect.
pub(super) const QUALIFIER: &str = "racket:";

pub(super) fn chapters() -> impl Iterator<Item = Chapter> {
    let in_lisp = FILES.iter().map(|&(_, text)| Chapter(Libraries::RACKET, &[], text));
    in_lisp.chain([Chapter(Libraries::RACKET, PRIMITIVES, "")])
}

#[rustfmt::skip]
static PRIMITIVES: &[Primitive] = &[
    constant("NULL EMPTY", "The empty list.", |_| Value::NIL),
    constant("EOF", "What reading gives at the end of a file.", |_| Value::END_OF_FILE),
    rust("EMPTY?", "x", "Whether x is the empty list.", |call| Ok(Value::truth(call.arguments[0].is_nil()))).is(I::IsNull),
    rust("CONS?", "x", "Whether x is a pair.", |call| Ok(Value::truth(call.arguments[0].is_pair()))).is(I::IsPair),
    rust("KEYWORD?", "x", "Whether x is a keyword, such as #:when.",
        |call| Ok(Value::truth(call.arguments[0].as_symbol().is_some_and(|name| is_keyword(call.heap.symbols.name(name)))))),
    rust("%PRIMITIVE-ARITY", "f", "", |call| {
        let (least, most) = Builtin::of(call.arguments[0]).map_or((0, usize::MAX), |f| (f.least, f.most));
        Ok(call.heap.cons(Value::count(least), if most == usize::MAX { Value::FALSE } else { Value::count(most) }))
    }),
    rust("%KEPT", "", "", |call| Ok(*call.state.scheme.racket.get_or_insert_with(|| call.heap.list(&[Value::NIL])))),
    rust("%WRITE-VALUES!", "writes?", "", |call| {
        call.state.scheme.writes_values = call.arguments[0] == Value::TRUE;
        Ok(Value::UNSPECIFIED)
    }),

    rust("%STRUCT-TYPE", "name fields parent openness guard", "", |call| {
        let &[name, fields, parent, _, guard] = call.arguments else { unreachable!("the count is checked") };
        let (openness, names) = (call.variant(3, Openness::ALL)?, Vec::from_iter(call.heap.elements(fields)));
        let names = names.iter().rfold(Value::NIL, |rest, &name| call.heap.source_pair(name, rest, Default::default()));
        Ok(call.heap.record(Sort::Type, [name, names, parent, openness, guard]))
    }),
    rust("%INSTANCE-OF", "type x ...", "", |call| Ok(call.heap.record(Sort::Instance, call.arguments.iter().copied()))),
    rust("%GUARDED-CONSTRUCTOR", "name type", "", |call| {
        let work = Builtin::internal("%CONSTRUCT-GUARDED").expect("it is in struct.scm").value;
        Ok(call.heap.record(Sort::Procedure, [call.arguments[0], work, call.arguments[1]]))
    }),
    rust("%PARTS", "record", "", |call| record(call).map(|record| call.heap.list(&Vec::from_iter(call.heap.fields(record))))),
    rust("%TYPE-OF", "constructor", "", |call| Ok(type_made_by(call, call.arguments[0]).unwrap_or(Value::FALSE))),
    rust("%STRUCTURE?", "x", "", |call| Ok(Value::truth(call.heap.openness(call.arguments[0]).is_some()))),
    rust("%TRANSPARENT?", "x", "", |call| Ok(Value::truth(call.heap.is_transparent(call.arguments[0])))),
    rust("%IS-A?", "x type count", "", is_a).quick(Quick::IsA),
    rust("%FIELD", "record place", "", |call| Ok(call.heap.field(call.arguments[0], field(call)?))).quick(Quick::Field),
    rust("%SET-FIELD!", "record place x", "", |call| {
        let field = field(call)?;
        call.heap.set_field(call.arguments[0], field, call.arguments[2]);
        Ok(Value::UNSPECIFIED)
    }),

    rust("%NEW-NAMESPACE", "", "", |call| Ok(Value::symbol(call.heap.symbols.new_namespace()))),
    rust("%IN-NAMESPACE", "text namespace", "", |call| {
        let namespace = call.symbol(1)?;
        Ok(call.heap.rewrite(call.arguments[0], |heap, atom, _| {
            atom.as_symbol().map_or(atom, |name| Value::symbol(heap.symbols.beside(namespace, name)))
        }))
    }),
    rust("%NAMES-IN", "namespace", "", |call| {
        let names = call.heap.symbols.names_beside(call.symbol(0)?);
        Ok(call.heap.list(&Vec::from_iter(names.into_iter().map(Value::symbol))))
    }),
    rust("%BUILT-IN", "name", "", |call| call.symbol(0).map(|name| Value::symbol(meaning(&mut call.heap.symbols, name)))),
    rust("%NAMES-OF-FILE", "file", "", |call| {
        let names = names_of_file(&call.text(0)?).unwrap_or_default().iter();
        let names: Vec<_> = names.map(|name| Value::symbol(call.heap.symbols.intern(name))).collect();
        Ok(call.heap.list(&names))
    }),
    control("%READ-MODULE", "name beside-the-asker?", "", Control::Errand(Errand::ReadModule)),
    control("%DEFINED?", "name", "", Control::Errand(Errand::IsDefined)),
    control("%MEANING", "name", "", Control::Errand(Errand::Meaning)),
    control("%LINK!", "name target", "", Control::Errand(Errand::Link)),
    control("%THIS-LINE", "", "", Control::Errand(Errand::ThisLine)),
    control("%STACK-DEPTH", "", "", Control::Errand(Errand::StackDepth)),
    control("%TALLY", "", "", Control::Errand(Errand::Tally)),
];

pub fn is_keyword(name: &str) -> bool {
    name.starts_with("#:")
}

/// A symbol, spelled as this one is, that has its built-in meaning in `racket`, whatever the dialect.
pub fn meaning(symbols: &mut Symbols, name: Symbol) -> Symbol {
    let (plain, qualified) = (symbols.built_in(name), format!("{QUALIFIER}{}", symbols.name(name)));
    if Builtin::find(&qualified, Libraries::empty()).is_none() {
        return plain;
    }
    let qualified = symbols.intern(&qualified);
    let qualified = symbols.built_in(qualified);
    symbols.new_alias(plain, Some(qualified), 0)
}

/// The names that one of the Lisp files defines for users. Those of `base` are all that the dialect has.
fn names_of_file(file: &str) -> Option<&'static [&'static str]> {
    static NAMES: LazyLock<Vec<(&str, Vec<&str>)>> = LazyLock::new(|| {
        let of =
            |chapter: Chapter| chapter.primitives().flat_map(|one| one.names.split(' ')).collect::<Vec<_>>();
        let public = |chapter| of(chapter).into_iter().filter(|name| !name.starts_with('%')).collect();
        let all = built_in_names(Dialect::of_racket_library()).collect();
        FILES.iter().map(|&(name, _)| name).zip(chapters().map(public)).chain([("base", all)]).collect()
    });
    NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(file)).map(|(_, names)| &names[..])
}

impl Call<'_, '_> {
    /// The number of the variant that a symbol such as `mutable-hash` names.
    pub(super) fn variant(&self, at: usize, variants: &[impl std::fmt::Debug]) -> Outcome {
        let name = self.heap.symbols.name(self.symbol(at)?).replace('-', "");
        let place = variants.iter().position(|variant| format!("{variant:?}").eq_ignore_ascii_case(&name));
        Ok(Value::count(place.expect("the library names a variant")))
    }
}

fn type_made_by(call: &Call, x: Value) -> Option<Value> {
    let part =
        (call.heap.sort(x) == Some(Sort::Procedure)).then(|| call.heap.fields(x).nth(procedure::TYPE - 1));
    Some(part.flatten().unwrap_or(x)).filter(|&found| call.heap.sort(found) == Some(Sort::Type))
}

/// The type is given as itself, by its constructor, or by its name. The count is of the fields that a pattern names.
fn is_a(call: &mut Call) -> Outcome {
    let (heap, [x, given, count]) = (&*call.heap, [0, 1, 2].map(|at| call.arguments[at]));
    let own = heap.view().type_of(x);
    let wanted = match type_made_by(call, given) {
        None if given.as_symbol().is_some() => own.filter(|&own| heap.field(own, procedure::NAME) == given),
        None => {
            let message =
                format!("A structure or a type belongs here, but {} is not one.", call.shown(given));
            return Err(Fault::new(FaultKind::WrongType, message).into());
        }
        found => found,
    };
    let Some(wanted) = wanted.filter(|&wanted| heap.view().is_a(x, wanted)) else { return Ok(Value::FALSE) };
    let names = heap.field(wanted, crate::heap::layout::FIELD_NAMES);
    if count.as_index().is_some_and(|count| count != heap.elements(names).count()) {
        let [name, names, count] =
            [heap.field(wanted, procedure::NAME), names, count].map(|part| call.shown(part));
        return Err(Fault::new(
            FaultKind::BadForm,
            format!("{name} has the fields {names}, but here it is given {count}."),
        )
        .into());
    }
    Ok(Value::TRUE)
}

fn record(call: &Call) -> Outcome {
    call.typed(0, "a structure", |x| call.heap.sort(x).map(|_| x))
}

fn field(call: &Call) -> Result<usize, Box<Stop>> {
    Ok(instance::VALUES + call.index(1, call.heap.header(record(call)?).length().saturating_sub(1))?)
}
