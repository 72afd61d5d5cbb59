//! Random programs. A name's spelling fixes its type, so a program stays well typed whichever binding the
//! scope rule picks, and few programs end early in an error.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::dialect::{Choices, Dialect, Features as F, Procedures};
use crate::syntax::Notation;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Integer,
    List,
    Truth,
    /// From an integer to an integer. A continuation is one too.
    Unary,
    Binary,
}

use Type::*;

/// Primitives are among the names, so that programs bind and assign them.
const NAMES: [(&str, Type); 11] = [
    ("a", Integer),
    ("b", Integer),
    ("c", Integer),
    ("l", List),
    ("p", Truth),
    ("t", Truth),
    ("f", Unary),
    ("g", Unary),
    ("add1", Unary),
    ("+", Binary),
    ("-", Binary),
];

const PRELUDE: &str =
    "(define a 1) (define b 2) (define c 3) (define l (list 4 5)) (define p nil) (define turns 0)
     (define (f a) (* a 2)) (define (g b) (- 9 b))";

pub struct Writer {
    random: TestRng,
    /// The dialect whose effects and free variables may be used. With none, there are neither.
    dialect: Option<Choices>,
    has_lambda: bool,
    /// The parameters in sight, for a program with no free variables.
    bound: Vec<(&'static str, Type)>,
    defined: usize,
}

impl Writer {
    fn new(seed: u64, dialect: Option<Choices>, has_lambda: bool) -> Writer {
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
        Writer { random, dialect, has_lambda, bound: Vec::new(), defined: 0 }
    }

    /// The headings and bodies of a program that ends, and has no free variables or effects. The last is `(main)`.
    pub fn closed(seed: u64, has_lambda: bool) -> Vec<String> {
        let mut writer = Writer::new(seed, None, has_lambda);
        let mut definitions: Vec<_> = (0..3).map(|_| writer.definition()).collect();
        writer.bound.clear();
        definitions.push(writer.fill("(main) (cons (h2 I I) L)", 3));
        definitions
    }

    /// A program that uses whatever the dialect has. It may fail, or never end.
    pub fn open(seed: u64, dialect: Choices) -> String {
        let mut writer = Writer::new(seed, Some(dialect), dialect.has(F::LAMBDA));
        let mut forms = vec![PRELUDE.to_owned()];
        if dialect.has(F::DEFMACRO) {
            forms.push("(defmacro (same e) e)".to_owned());
        }
        for _ in 0..2 {
            forms.push(format!("(define {})", writer.definition()));
            let redefinition = writer.pick(&["(g c) I", "(f b) I", "(add1 a) (* a 3)", "b 7"]);
            forms.push(writer.fill(&format!("(print (h0 I I)) (define {redefinition})"), 2));
        }
        forms.push(writer.fill("(print (h1 I I))", 4));
        forms.join("\n")
    }

    /// As rich a program as the dialect can run, in its notation.
    pub fn any(seed: u64, dialect: Dialect) -> String {
        if dialect.notation == Notation::Doublets {
            return format!("define ({})\nmain ()", Writer::closed(seed, false).join(")\ndefine ("));
        } else if dialect.procedures == Procedures::Table {
            return format!("(define {})\n(main)", Writer::closed(seed, false).join(")\n(define "));
        }
        let program = Writer::open(seed, *dialect);
        if dialect.conflates() { program } else { format!("(define t #t) (define nil #f)\n{program}") }
    }

    fn below(&mut self, end: usize) -> usize {
        self.random.next_u32() as usize % end
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    fn has(&self, features: F) -> bool {
        self.dialect.is_some_and(|dialect| dialect.has(features))
    }

    fn definition(&mut self) -> String {
        let (first, second) = self.pick(&[("a", "b"), ("b", "c"), ("c", "a")]);
        self.bound = vec![(first, Integer), (second, Integer)];
        let body = self.expression(Integer, 4);
        self.defined += 1;
        format!("(h{} {first} {second}) {body}", self.defined - 1)
    }

    /// Puts an expression for each capital: Integer, List, Truth, Unary or Binary.
    fn fill(&mut self, template: &str, depth: usize) -> String {
        let types = [('I', Integer), ('L', List), ('T', Truth), ('U', Unary), ('B', Binary)];
        let filled = template.chars().map(|letter| match types.iter().find(|(mark, _)| *mark == letter) {
            Some(&(_, wanted)) => self.expression(wanted, depth),
            None => letter.to_string(),
        });
        filled.collect()
    }

    fn leaf(&mut self, wanted: Type) -> String {
        let mut options = match wanted {
            Integer => vec!["0", "1", "5"],
            List => vec!["'()"],
            Truth => vec!["nil", "t"],
            Unary => vec!["add1"],
            Binary => vec!["+", "-", "*"],
        };
        let visible = if self.dialect.is_some() { &NAMES[..] } else { &self.bound };
        options.extend(visible.iter().filter(|(_, is)| *is == wanted).flat_map(|(name, _)| [*name; 2]));
        self.pick(&options).to_owned()
    }

    fn expression(&mut self, wanted: Type, depth: usize) -> String {
        if depth == 0 || self.below(8) == 0 || matches!(wanted, Unary | Binary) && !self.has_lambda {
            return self.leaf(wanted);
        }
        let mut templates: Vec<String> = self.usual(wanted).iter().map(|&text| text.to_owned()).collect();
        if wanted == Integer {
            templates.extend((0..self.defined).map(|earlier| format!("(h{earlier} I I)")));
        }
        if self.dialect.is_some() {
            templates.extend(self.open_templates(wanted));
        }
        match self.below(templates.len() + if self.has_lambda { 2 } else { 0 }) {
            chosen if chosen < templates.len() => self.fill(&templates[chosen], depth - 1),
            _ => self.closed_frame(wanted, depth - 1),
        }
    }

    fn usual(&self, wanted: Type) -> &'static [&'static str] {
        match wanted {
            Integer if self.has_lambda => &["(B I I)", "(+ I I)", "(U I)", "(if T I I)", "(car (cons I L))"],
            Integer => &["(B I I)", "(U I)", "(if T I I)", "(cond (T I) (T I) (t I))", "(car (cons I L))"],
            List => &["(cons I L)", "(list I I)", "(cdr (cons I L))", "(if T L L)"],
            Truth => &["(= I I)", "(zerop I)", "(null L)", "(and T T)", "(or T T)"],
            Unary => &["(if T U U)"],
            Binary => &["*"],
        }
    }

    /// A LAMBDA that uses only its own parameters, or one that is called on the spot.
    fn closed_frame(&mut self, wanted: Type, depth: usize) -> String {
        let (name, held) = self.pick(&[("a", Integer), ("c", Integer), ("l", List), ("f", Unary)]);
        let (outside, value) = (self.bound.clone(), self.expression(held, depth));
        let text = match wanted {
            Unary | Binary => {
                self.bound = [("b", Integer), ("a", Integer)][..1 + usize::from(wanted == Binary)].to_vec();
                self.fill(if wanted == Unary { "(lambda (b) I)" } else { "(lambda (b a) I)" }, depth)
            }
            _ => {
                self.bound.push((name, held));
                format!("((lambda ({name}) {}) {value})", self.expression(wanted, depth))
            }
        };
        self.bound = outside;
        text
    }

    /// In these, `X` is an expression of the wanted type and `x` a name of that type; `Y` and `y` are of any one type.
    fn open_templates(&mut self, wanted: Type) -> Vec<String> {
        let is_integer = wanted == Integer;
        let set = if self.has(F::SETQ) {
            "setq "
        } else if self.has(F::ASETQ) {
            "asetq "
        } else {
            "aset '"
        };
        let assigns = self.dialect.is_some_and(|dialect| dialect.can_assign());
        let offers = [
            (is_integer, "(print I)"),
            (is_integer, "(cond (T I) (t I) (1 I))"),
            (is_integer && self.has_lambda, "((lambda (if) I) (lambda (p a b) (cond (p b) (1 a))))"),
            (self.has_lambda, "((lambda (y) X) Y)"),
            (self.has_lambda, "((if T (lambda (y) X) (lambda (y) X)) Y)"),
            (assigns, "(!x X)"),
            (assigns && is_integer, "(B x (* (!x I) x))"),
            (assigns && self.has(F::PROGN), "(progn (!y Y) X)"),
            (self.has(F::PROGN), "(progn I X)"),
            (self.has(F::CATCH) && is_integer, "(catch f I)"),
            (self.has(F::CATCH) && is_integer, "(catch g (B I (g I)))"),
            (self.has(F::CATCH) && is_integer && assigns, "(catch f (car (cdr (list (null (!g f)) I))))"),
            (self.has(F::CATCH) && is_integer && assigns, "(if (= (!turns (* 1 (+ turns 1))) 1) (g I) I)"),
            (self.has(F::LABELS), "(labels (((g c) (if (zerop c) I (g 0)))) X)"),
            (self.has(F::DYNAMIC), "((lambda ((dynamic y) turn) X) Y I)"),
            (self.has(F::DYNAMIC), "(dynamic x)"),
            (self.has(F::DYNAMIC), "(setq (dynamic x) X)"),
            (self.has(F::FLUIDS), "((flambda (y) X) Y)"),
            (self.has(F::FLUIDS), "(fluid x)"),
            (self.has(F::FLUIDS) && self.has(F::ASETQ), "(fluidsetq x X)"),
            (self.has(F::OPEN_LAMBDA) && wanted == Unary, "'(lambda (c) I)"),
            (self.has(F::DEFMACRO), "(same X)"),
            (self.has(F::CALLERS_ENVIRONMENT), "(evaluate 'X)"),
        ];
        let own: Vec<_> = NAMES.iter().filter(|(_, is)| *is == wanted).collect();
        let (x, (y, other)) = (self.pick(&own).0, self.pick(&NAMES));
        let mark = |of| ["I", "L", "T", "U", "B"][of as usize];
        let offered = offers.iter().filter(|(is_offered, _)| *is_offered);
        offered
            .map(|(_, template)| {
                let named = template.replace('x', x).replace("(y)", &format!("({y})"));
                let named = named.replace(" y)", &format!(" {y})")).replace("!y", &format!("!{y}"));
                named.replace('!', set).replace('X', mark(wanted)).replace('Y', mark(other))
            })
            .collect()
    }
}
