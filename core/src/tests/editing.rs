//! What a session tells an editor that shows it the whole notebook.

use super::Notebook;
use crate::editor::{Cell, Meant, Standing};

/// A notebook on a page. A cell's id is its first place.
struct Page {
    notebook: Notebook,
    cells: Vec<Cell>,
}

impl Page {
    fn run_from_top(dialect: &str, cells: &[&str]) -> Page {
        let cell =
            |(code, id): (&&str, usize)| Cell { id: id.to_string(), code: code.to_string(), origin: None };
        let mut page =
            Page { notebook: Notebook::new(dialect), cells: cells.iter().zip(0..).map(cell).collect() };
        page.notebook.session.start_in(dialect).unwrap();
        (0..cells.len()).for_each(|place| _ = page.run(place));
        page
    }

    fn standings(&mut self) -> Vec<Standing> {
        self.notebook.session.hold(Some(self.cells.clone()), &mut self.notebook.host);
        self.notebook.session.survey().cells
    }

    /// Gives the text of what it displays.
    fn run(&mut self, place: usize) -> String {
        self.standings();
        let Page { notebook, cells } = self;
        let _ = notebook.at(&cells[place].id).run(&cells[place].code);
        cells[place].origin = Some(format!("In [{}]", notebook.cells_run));
        notebook.host.displays.iter().map(|display| display.text.as_str()).collect()
    }

    fn causes(&mut self) -> Vec<String> {
        self.standings().into_iter().map(|it| it.cause.unwrap_or_default()).collect()
    }

    fn relied_on(&mut self) -> Vec<String> {
        self.standings().into_iter().map(|it| it.ghost.unwrap_or_default()).collect()
    }

    fn ghosts(&mut self) -> Vec<String> {
        self.standings();
        self.notebook.marked("ghost")
    }
}

const SHOP: [&str; 7] = [
    "(define (price) 3) (define (bill cups) (if (= cups 0) 0 (* cups (price))))",
    "(bill 10)",
    "(bill 0)",
    "(define total (bill 2))",
    "total",
    "(define (price) 3) (price)",
    "(define (price) 4)",
];

#[test]
fn an_output_is_out_of_date_by_what_it_really_read() {
    let mut page = Page::run_from_top("lithp", &SHOP);
    let cause = "`price` was defined again in [7]";
    assert_eq!(page.causes(), ["", cause, "", cause, &format!("{cause}, and `total` is stale"), "", ""]);
    page.run(3);
    assert_eq!(page.causes()[3..5], ["", "`total` was defined again in [8]"]);
    page.run(5);
    assert_eq!(page.causes()[1], "");
    page.notebook.value("%forget bill");
    assert_eq!(page.causes()[2], "`bill` was forgotten");
    page.notebook.value("%reset");
    assert_eq!(page.causes().concat(), "");
    page.run(0);
    page.cells[1].origin = Some("In [99]".into());
    page.cells[2].origin = None;
    let unknown = Vec::from_iter(page.standings().iter().map(|it| it.unknown.unwrap_or_default()));
    assert_eq!(unknown[..4], ["", "from an earlier kernel", "", "from before %reset"]);
}

#[test]
fn the_dialects_rule_decides() {
    assert_eq!(Page::run_from_top("frozen", &SHOP).causes().concat(), "");
    let causes = Page::run_from_top("lithp+reactive", &SHOP).causes();
    assert_eq!(causes[3..], ["", "`total` was defined again in [7]", "", ""]);
    let cells = ["(define (f) 1)", "%%compare frozen\n(f)", "%%compare frozen late\n(f)", "(define (f) 2)"];
    assert_eq!(Page::run_from_top("lithp", &cells).causes()[1..3], ["", "`f` was defined again in [4]"]);
}

#[test]
fn an_output_is_out_of_date_when_its_interpreter_is_rewritten() {
    let making = "%%interpreter mine from lexical\n(define spare 1)";
    let mut page = Page::run_from_top("lithp", &[making, "%%dialect mine\n(car '(1))"]);
    page.run(0);
    assert_eq!(page.causes()[1], "");
    page.cells[0].code = making.replace('1', "2");
    page.run(0);
    assert_eq!(page.causes()[1], "`mine` was defined again in [4]");
    page.cells.remove(0);
    assert_eq!(page.ghosts(), [""; 0]);
}

#[test]
fn a_comparison_follows_the_dialects_of_its_columns() {
    let making = "%%interpreter mine from lexical\n(define spare 1)";
    let cells = [making, "%%compare mine late\n1", "%%dialect mine\n1", "%dialect d=late", "%dialect d\n1"];
    let mut page = Page::run_from_top("lithp", &cells);
    page.run(0);
    assert_eq!(page.causes().concat() + &page.relied_on().concat(), "");
    page.cells[0].code = making.replace('1', "2");
    page.run(0);
    assert_eq!(page.causes()[1], "`mine` was defined again in [7]");
    page.cells.remove(0);
    assert_eq!(page.relied_on(), ["`mine`", "`mine`", "", ""]);
    page.cells.remove(2);
    assert_eq!(page.relied_on()[2], "`d`");
}

#[test]
fn an_interpreted_program_is_followed_by_the_names_that_it_mentions() {
    let cells = [
        "%%interpreter mine from late\n(define spare 1)",
        "%dialect mine\n(define (price) 3)",
        "(define (bill x) (* x (price))) (define total (bill 2))",
        "(bill 10)",
        "total",
        "%diagram bill",
        "((lambda (price) price) 1)",
        "(define x 1) (define (price) 4)",
    ];
    let mut page = Page::run_from_top("lithp", &cells);
    let cause = "`PRICE` was defined again in [8]";
    assert_eq!(page.causes(), ["", "", cause, cause, cause, cause, "", ""]);
    assert!(page.standings()[3].is_unsure);
    (3..5).for_each(|place| _ = page.run(place));
    assert_eq!(page.causes()[3..5], ["", &format!("{cause}, and `TOTAL` is stale")]);
    page.cells.pop();
    assert_eq!(page.relied_on()[3], "`PRICE`");
    page.run(0);
    assert_eq!(page.causes()[3], "`BILL` was forgotten");
    assert_eq!(page.notebook.shown("%%dialect lithp\n%toplevel"), "Nothing has been defined yet.");

    let frozen = cells.map(|cell| cell.replace("late", "frozen"));
    let mut page = Page::run_from_top("lithp", &frozen.each_ref().map(|cell| &**cell));
    assert_eq!(page.causes().concat(), "");
    page.cells.remove(1);
    assert_eq!(page.relied_on()[2], "`PRICE`");
}

#[test]
fn frozen_code_relies_on_the_version_that_it_sees() {
    let cells = ["(define (price) 3)", "(define (bill) (price)) (define total (bill))", "(bill)", "total"];
    let mut page = Page::run_from_top("frozen", &cells);
    page.run(0);
    page.cells[0].code = "(define (price) 4)".into();
    assert_eq!(page.relied_on().concat(), "");
    page.run(0);
    assert_eq!(page.relied_on(), ["", "`PRICE`", "`PRICE`", "`PRICE`"]);
    assert!(
        page.run(2).starts_with("An old version of `PRICE` is a ghost: the cell that defined it, In [1],")
    );
    assert!(page.notebook.shown("%toplevel").contains("PRICE v1  ghost, still used"));
    (1..4).for_each(|place| _ = page.run(place));
    assert_eq!(page.relied_on().concat(), "");

    // The newest version is the ghost, and nothing here sees it.
    let mut page = Page::run_from_top("frozen", &[&cells[..], &["(define (price) 4)"]].concat());
    page.cells.pop();
    assert_eq!((page.relied_on().concat(), page.ghosts()), (String::new(), vec!["price".to_owned()]));
}

#[test]
fn a_library_and_its_imports_can_be_ghosts() {
    let library = "(define-library (m) (export z) (import (scheme base)) (begin (define (z) 1)))";
    let module = "(module m racket (provide z) (define (z) 1))";
    for (dialect, making, taking) in [("scheme", library, "(import (m))"), ("racket", module, "(require 'm)")]
    {
        for gone in [0, 1] {
            let mut page = Page::run_from_top(dialect, &[making, taking, "(z)"]);
            page.cells[0].code = making.replace('1', "2");
            assert_eq!(page.relied_on().concat(), "", "{dialect}");
            page.cells[gone].code.clear();
            assert_eq!(page.relied_on()[2], "`z`", "{dialect} {gone}");
        }
        let again = taking.replace("(m)", "(only (m) z)").replace("'m", "(only-in 'm z)");
        let mut page = Page::run_from_top(dialect, &[making, taking, &again, "(z)"]);
        page.cells.remove(1);
        assert_eq!(page.relied_on().concat(), "", "{dialect}");
    }
}

#[test]
fn a_definition_that_is_edited_and_run_again_leaves_only_what_it_no_longer_makes() {
    for (dialect, before, after, user, ghost) in [
        ("racket", "(struct p (x y))", "(struct p (x))", "(p-x (p 1 2))", ""),
        ("racket", "(struct p (x y))", "(struct p (x))", "(p-y (p 1 2))", "`p-y`"),
        (
            "scheme",
            "(define-syntax m (syntax-rules () ((_) 1) ((_ a) (m))))",
            "(define-syntax m (syntax-rules () ((_) 2) ((_ a) (m))))",
            "(m 0)",
            "",
        ),
        ("lithp", "(begin (define a 1) (define b 2))", "(begin (define a 1))", "a", ""),
        ("lithp", "(begin (define a 1) (define b 2))", "(begin (define a 1))", "b", "`b`"),
        ("frozen", "(begin (define a 1) (define b 2))", "(begin (define a 1))", "a", ""),
        ("lithp", "(define n 0)", "(define n (+ n 1))", "1", "`n`"),
    ] {
        let mut page = Page::run_from_top(dialect, &[before, user]);
        page.cells[0].code = after.into();
        assert_eq!(page.relied_on().concat(), "", "{after}");
        page.run(0);
        assert_eq!(page.relied_on().concat(), ghost, "{after} {user}");
    }
}

#[test]
fn a_reduction_and_a_diagram_are_out_of_date_by_what_they_show() {
    let views =
        ["%%reduce\n(sq 3)", "%diagram", "%%reduce\n(if #t 1 (sq 3))", "%%reduce\n((lambda (sq) sq) 3)"];
    let cells = [&["(define (sq x) (* x x))"], &views[..], &["(define (sq x) 0)"]].concat();
    let cause = "`sq` was defined again in [6]";
    assert_eq!(Page::run_from_top("scheme", &cells).causes(), ["", cause, cause, "", "", ""]);
    assert_eq!(Page::run_from_top("frozen", &cells).causes().concat(), "");
    let mut page = Page::run_from_top("scheme", &cells[..5]);
    page.cells.remove(0);
    assert_eq!(page.relied_on(), ["`sq`", "`sq`", "", ""]);
}

#[test]
fn an_expansion_is_out_of_date_by_its_macros_alone() {
    for (dialect, making) in
        [("lithp", "(defmacro (m x) 1)"), ("scheme", "(define-syntax m (syntax-rules () ((_ x) 1)))")]
    {
        let again = making.replace('1', "2");
        let cells = [making, "(define (f x) 1)", "%%expand\n(f (m 0))", "(define (f x) 2)", &again];
        assert_eq!(Page::run_from_top(dialect, &cells[..4]).causes().concat(), "");
        assert_eq!(Page::run_from_top(dialect, &cells).causes()[2], "`m` was defined again in [5]");
    }
}

#[test]
fn a_required_name_changes_with_its_definition() {
    let module = "#lang racket\n(module m racket (provide y z) (define (y) 0) (define (z) 1))\n(require 'm)";
    let mut page = Page::run_from_top("racket", &[module, "(z)", "(y)", "(define (f) (z))", "(f)"]);
    page.run(0);
    assert_eq!(page.causes().concat(), "");
    page.cells[0].code = module.replace('1', "2");
    page.run(0);
    let cause = "`z` was defined again in [7]";
    assert_eq!(page.causes(), ["", cause, "", "", cause]);
    page.run(1);
    assert_eq!(page.causes()[1], "");
}

#[test]
fn a_cell_that_shows_its_own_value_is_out_of_date_when_that_is_renewed() {
    let cells = ["(define a 1)", "(define b (* a 10))\nb", "(define c b) (define d c)", "(define a 2)"];
    let mut page = Page::run_from_top("lithp+reactive", &cells);
    assert_eq!(page.causes(), ["", "`b` was defined again in [4]", "", ""]);
    page.run(1);
    assert_eq!(page.causes().concat(), "");
    page.notebook.at("other").value("(define b 0)");
    assert_eq!(page.causes()[1], "");
}

#[test]
fn a_variable_that_setq_made_is_a_ghost_once_no_cell_assigns_to_it() {
    let before = "(defmacro clear (name) `(setq ,name 0)) (defun start () (setq x 0))";
    for (code, ghost) in [
        ("(setq y 1 x 2)", ""),
        ("(set 'x 2)", ""),
        ("(clear x)", ""),
        ("(start)", ""),
        ("(setq x (+ x 1))", "`X`"),
        ("(setq y x)", "`X`"),
    ] {
        let mut page = Page::run_from_top("maclisp", &[before, "(setq x 1)", code, "x"]);
        page.cells.remove(1);
        assert_eq!(page.relied_on()[2], ghost, "{code}");
        page.cells.remove(1);
        assert_eq!(page.relied_on()[1], "`X`", "{code}");
    }
}

#[test]
fn a_first_definition_changes_what_was_unbound_or_built_in() {
    let cells =
        ["(define (first x) (car x))", "(first '(1))", "(car '(1))", "y", "(define (car x) x) (define y 1)"];
    let cause = "`car` was defined in [5]";
    assert_eq!(
        Page::run_from_top("lithp", &cells).causes(),
        ["", cause, cause, "`y` was defined in [5]", ""]
    );
}

#[test]
fn a_ghost_is_a_definition_that_no_cell_holds() {
    let definitions = "(define tax 2)\n(defmacro (def name) `(define ,name 1))\n(def made)";
    let mut page = Page::run_from_top("lithp", &[definitions, "(define total (* tax 3))", "total"]);
    for (code, ghosts) in [
        ("; Moved.\n(def made) (define tax\n  2)\n(defmacro (def name) `(define ,name 1))", vec![]),
        ("(define tax 5) (def made) (defmacro (def name) 0)", vec![]),
        ("(define tax 5) (def", vec![]),
        ("'(define tax 2) (define (f) (def made)) (defmacro (def name) 0)", vec!["made", "tax"]),
        (&format!("%%compare late frozen\n{definitions}"), vec!["def", "made", "tax"]),
        (definitions, vec![]),
        ("", vec!["def", "made", "tax"]),
    ] {
        (page.cells[0].id, page.cells[0].code) = ("pasted".into(), code.into());
        let mut found = page.ghosts();
        found.sort();
        assert_eq!(found, ghosts, "{code}");
    }
    assert_eq!(page.standings()[2].ghost.as_deref(), Some("`tax`"));
    assert!(
        page.run(2).starts_with("`tax` is a ghost: the cell that defined it, In [1], no longer holds it.")
    );
}

#[test]
fn an_output_relies_only_on_the_ghosts_that_it_read() {
    let cells = ["(define (p) 3)", "(p)", "(define v (p))", "v", "(define (p) 4)"];
    let mut page = Page::run_from_top("lithp", &cells);
    page.cells.pop();
    assert_eq!(page.relied_on().concat(), "");
    page.run(1);
    assert_eq!(page.relied_on(), ["", "`p`", "", ""]);

    let mut page = Page::run_from_top("lithp", &["(define a 1) (define b 2)", "(+ a b)"]);
    page.cells.remove(0);
    assert_eq!(page.relied_on(), ["`a` and `b`"]);
}

#[test]
fn the_note_on_a_ghost_library_names_it() {
    let library = "(define-library (m) (export w) (import (scheme base)) (begin (define w 9)))";
    let module = "(module m racket (provide w) (define w 9))";
    let notes = [("scheme", library, "(import (m))"), ("racket", module, "(require 'm)")].map(
        |(dialect, making, taking)| {
            let mut page = Page::run_from_top(dialect, &[making, taking, "w"]);
            page.cells.remove(0);
            page.run(1).lines().next().unwrap_or_default().to_owned()
        },
    );
    let note = |name| format!("`{name}` is a ghost: the cell that defined it, In [1], has been deleted.");
    assert_eq!(notes, ["(m)", "(module m)"].map(note));
}

#[test]
fn a_file_that_is_loaded_again_holds_only_what_is_still_in_it() {
    let path = std::env::temp_dir().join(format!("lithp-reloaded-{}.scm", std::process::id()));
    for loading in [format!("%load {}", path.display()), format!("(load {path:?})")] {
        std::fs::write(&path, "(define rate 5)\n(define (scale x) (* rate x))").unwrap();
        let mut page = Page::run_from_top("scheme", &[&loading, "(scale 2)"]);
        page.run(0);
        assert_eq!(page.ghosts(), [""; 0]);
        std::fs::write(&path, "; (define rate 5)\n(define (scale x) (* rate x))").unwrap();
        page.run(0);
        assert_eq!(page.relied_on(), ["", "`rate`"], "{loading}");
        std::fs::write(&path, "(define rate 5)\n(define (scale x) (* rate x))").unwrap();
        page.run(0);
        assert_eq!(page.relied_on().concat(), "");
    }
    std::fs::remove_file(path).unwrap();
}

#[test]
fn a_number_from_an_earlier_kernel_is_told_from_that_of_a_copy() {
    let mut page = Page::run_from_top("lithp", &["(define x 1)", "x"]);
    page.notebook = Notebook::new("lithp");
    for code in ["(define x 2)", "x"] {
        page.cells.push(Cell { id: code.into(), code: code.into(), origin: None });
        page.run(page.cells.len() - 1);
    }
    page.cells.push(Cell { id: "copy".into(), ..page.cells[3].clone() });
    page.standings();
    page.cells[4].code = "(+ x 1)".into();
    let found = Vec::from_iter(page.standings().iter().map(|it| (it.unknown.is_some(), it.is_edited)));
    assert_eq!(found, [(true, false), (true, false), (false, false), (false, false), (false, true)]);
}

#[test]
fn a_live_cell_that_is_followed_is_never_out_of_date() {
    let cells = ["(define a 1) (define b a)", "%%live\nb", "b", "(define a 2)"];
    let causes = Page::run_from_top("lithp", &cells).causes();
    assert_eq!(causes[1..3], ["", "`a` was defined again in [4], and `b` is stale"]);
}

#[test]
fn a_definition_from_a_console_is_a_ghost_in_the_notebook() {
    let mut page = Page::run_from_top("lithp", &["x"]);
    page.notebook.at("console").value("(define x 1)");
    assert_eq!(page.notebook.at("console 2").shown("x"), "");
    assert!(
        page.run(0).starts_with("`x` is a ghost: the cell that defined it, In [2], is not in the notebook.")
    );
}

#[test]
fn a_live_cell_rests_while_it_is_cut_and_catches_up_when_it_is_pasted() {
    let mut page = Page::run_from_top("lithp", &["(define x 1)", "%%live\n(* 111 x)"]);
    let cut = page.cells.remove(1);
    page.cells[0].code = "(define x 2)".into();
    page.notebook.delete("1");
    page.run(0);
    assert!(page.notebook.host.updates.is_empty());
    page.cells.push(Cell { id: "pasted".into(), ..cut });
    let live = page.standings().remove(1);
    assert!(live.live.unwrap().text.ends_with("now  222\nwas  111") && live.cause.is_none());
    page.cells.remove(0);
    assert_eq!(page.standings()[0].ghost.as_deref(), Some("`x`"));
}

#[test]
fn a_run_keeps_its_dialect_its_text_and_the_place_of_its_error() {
    let cells = ["(define (f x) (car x))", "%%need\n'é (+ 1 (f 1))", "%dialect mine = late\n1", "2"];
    let mut page = Page::run_from_top("lithp", &cells);
    page.cells[3].code = "3".into();
    let standings = page.standings();
    assert_eq!(
        Vec::from_iter(standings.iter().map(|it| it.dialects.concat())),
        ["", "lithp+need", "mine", "mine"]
    );
    assert_eq!(Vec::from_iter(standings.iter().map(|it| it.is_edited)), [false, false, false, true]);
    assert_eq!(&cells[1][standings[1].error.clone().unwrap()], "(+ 1 (f 1))");
    let mut page = Page::run_from_top("lithp", &[cells[0], "1 (f 1)"]);
    assert_eq!(page.standings()[1].error, Some(2..7));
}

#[test]
fn a_name_means_the_definition_that_its_dialect_sees() {
    let cells = ["(define (price) 3)", "(define (bill x) (* x (price)))", "(define (price) 4) (define x 1)"];
    for (dialect, expected) in [("frozen", "In [1]"), ("late", "In [3]")] {
        let page = Page::run_from_top(dialect, &cells);
        let meant = |word| page.notebook.session.meant(&page.cells[1], cells[1].rfind(word).unwrap());
        assert!(matches!(meant("price"), Some(Meant::Definition { origin, .. }) if origin == expected));
        assert!(matches!(meant("x"), Some(Meant::Local)));
        assert!(meant("*").is_none());
    }
}

#[test]
fn a_rehearsal_starts_afresh_and_changes_nothing() {
    let cells = [
        "(define x 1)",
        "%%live\nx",
        "%%time\n(define x 2) (display x) y",
        "(call-with-output-file \"nowhere/a.txt\" (lambda (port) (write 'saved port)))",
        "(call-with-input-file \"nowhere/a.txt\" read)",
        "(read)",
    ];
    let mut page = Page::run_from_top("scheme", &cells);
    page.notebook.value("(define x 5) (define y 6)");
    let results = page.notebook.session.rehearse(&page.cells, &mut page.notebook.host);
    assert!(results[1].displays[0].ends_with("now  2\nwas  1"));
    assert_eq!((&*results[2].printed.concat(), results[2].displays.len()), ("2", 0));
    assert_eq!(results[2].failure.as_ref().unwrap().kind, "UnboundName");
    assert_eq!(results[4].value.as_deref(), Some("saved"));
    assert_eq!(results[5].doubt, Some("it asks for input"));
    assert_eq!(page.notebook.value("(list x y)"), "(5 6)");

    page.cells[2].code = "(let loop () (loop))".into();
    page.notebook.host.polls_left = Some(10_000);
    assert_eq!(page.notebook.session.rehearse(&page.cells, &mut page.notebook.host).len(), 3);
}

#[test]
fn drawings_are_laid_out_for_the_width_of_the_page() {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))");
    for cell in ["%%trace\n(fib 5)", "%%diagram\n(fib 4)", "%toplevel"] {
        let widths = [1100, 560].map(|pixels| {
            notebook.session.set_page_width(pixels);
            notebook.value(cell);
            let svg = notebook.host.displays[0].svg.as_ref().unwrap();
            svg.split("width=\"").nth(1).unwrap().split('"').next().unwrap().parse::<u64>().unwrap()
        });
        assert!(widths[0] > 560 && widths[1] <= 560, "{cell}: {widths:?}");
    }
}

#[test]
fn quartos_options_are_comments_where_they_close_none() {
    let mut notebook = Notebook::new("scheme");
    assert_eq!(notebook.value("#| echo: false\n#| fig-cap:\n#|   - One\n%%need\n(+ 1 #| two |# 2)"), "3");
    assert_eq!(notebook.value("#| note: 1\n2 |# 3"), "3");
    for code in ["#| never closed\n1", "1\n#| echo: false\n2"] {
        assert_eq!(notebook.failure(code).kind, "ReadError");
    }
}
