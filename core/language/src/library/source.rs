//! Reads the library's `.scm` files, which hold the primitives that are written in Lisp.
//!
//! ```scheme
//! (define (list-tail list n)
//!   "What is left of the list after n elements."
//!   #:quick ListTail
//!   (%drop 'list-tail list (%count 'list-tail n) n))
//! ```
//!
//! A definition starts a line. Its help, which a hidden primitive lacks, and its options have lines of their own.
//! Only those lines are looked at here. The body is read and compiled when a dialect first calls it. A
//! `define-syntax` is written in the same way, and so is a constant, whose expression stands wherever its name does.
//!
//! | option | says |
//! |---|---|
//! | `#:also name ...` | its other names |
//! | `#:takes x [y] z ...` | its [`Primitive::parameters`], where they say more than the definition's do |
//! | `#:in library ...` | its libraries, in the place of its chapter's |
//! | `#:pending call => pattern` | an entry of [`Primitive::pending`] |
//! | `#:is`, `#:quick`, `#:stores`, `#:lazy`, `#:tail`, `#:quiet`, `#:effectful` | what that method of [`Primitive`] does |

use std::fmt::Debug;

use super::declare::{Body, Primitive};
use super::{Intrinsic, Quick};
use crate::dialect::Libraries;

/// The primitives that a file defines. They are made once, and last as long as the process.
pub fn definitions(file: &'static str) -> impl Iterator<Item = Primitive> {
    file.split("\n(define").skip(1).map(definition)
}

/// `text` is what follows `(define`.
fn definition(text: &'static str) -> Primitive {
    let mut lines = text.lines();
    let first_line = lines.next().expect("a definition has a heading");
    let mut lines = lines.map(str::trim_start).peekable();
    let help = lines.next_if(|line| line.starts_with('"')).map_or("", |line| &line[1..line.len() - 1]);
    let options: Vec<&str> = std::iter::from_fn(|| lines.next_if(|line| line.starts_with("#:"))).collect();

    // The parenthesis that closes the definition closes whatever is made of its body.
    let body = lines.collect::<Vec<_>>().join("\n");
    let (name, parameters, body) = match first_line.split_once(' ').expect("a definition has a name") {
        ("-syntax", name) => (name, String::new(), Body::Rules(body.replacen('(', "((", 1).leak())),
        (_, heading)
            if let Some(heading) = heading.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) =>
        {
            let (name, variables) = heading.split_once(' ').unwrap_or((heading, ""));
            let list = variables.strip_prefix(". ").map_or(format!("({variables})"), str::to_owned);
            (name, parameters(variables), Body::Lisp(format!("(lambda {list} {body}").leak()))
        }
        (_, name) => (name, String::new(), Body::Rules(format!("((syntax-rules () ((_) {body}))").leak())),
    };
    let plain = Primitive::new(name.to_uppercase().leak(), parameters.leak(), help, body);
    options.into_iter().flat_map(|line| line.split("#:").skip(1)).map(str::trim).fold(plain, with_option)
}

/// A heading's variables as help shows them: `x [y 1] #:key [z 2] . more` is `x [y] [#:key] [z] more ...`.
fn parameters(variables: &str) -> String {
    let without_default = |(place, part): (usize, &str)| match part.split_once(' ') {
        Some((name, _)) if place % 2 == 1 => format!("[{name}]"),
        _ => part.to_owned(),
    };
    let plain: String = variables.split(['[', ']']).enumerate().map(without_default).collect();
    let word = |word: &str| if word.starts_with("#:") { format!("[{word}]") } else { word.to_owned() };
    let words: Vec<_> = plain.split_whitespace().filter(|&word| word != ".").map(word).collect();
    words.join(" ") + if plain.contains(". ") { " ..." } else { "" }
}

fn with_option(primitive: Primitive, option: &'static str) -> Primitive {
    match option.split_once(' ').unwrap_or((option, "")) {
        ("also", names) => {
            Primitive { names: format!("{} {names}", primitive.names).to_uppercase().leak(), ..primitive }
        }
        ("takes", parameters) => Primitive { parameters, ..primitive },
        ("in", libraries) => {
            Primitive { libraries: libraries.split(' ').map(library).collect(), ..primitive }
        }
        ("pending", entry) if let Some(entry) = entry.split_once(" => ") => {
            primitive.pending([primitive.pending, &[entry]].concat().leak())
        }
        ("is", name) => primitive.is(variant(Intrinsic::IN_LISP, name)),
        ("quick", name) => primitive.quick(variant(Quick::ALL, name)),
        ("stores", from) if let Ok(from) = from.parse() => primitive.stores(from),
        ("lazy", "") => primitive.lazy(),
        ("tail", "") => primitive.tail(),
        ("quiet", "") => primitive.quiet(),
        ("effectful", "") => primitive.effectful(),
        _ => panic!("{} has the unknown option #:{option}", primitive.names),
    }
}

fn library(name: &str) -> Libraries {
    Libraries::from_name(&name.to_uppercase().replace('-', "_")).expect("#:in names libraries")
}

/// The variant of an enum that is written so in Rust.
fn variant<T: Copy + Debug>(variants: &[T], name: &str) -> T {
    let found = variants.iter().find(|variant| format!("{variant:?}") == name);
    *found.unwrap_or_else(|| panic!("{name} is not among {variants:?}"))
}
