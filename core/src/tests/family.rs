//! The family as a whole: what the catalog says is true, and no two dialects are the same.

use std::path::Path;

use super::Notebook;
use super::cases::plain;
use crate::dialect::Keyword;
use crate::dialect::{Dialect, MODIFIERS, QUESTIONS, ROWS};
use crate::syntax::spell;

#[test]
fn each_example_gives_its_stated_result() {
    for row in ROWS {
        assert_eq!(Notebook::new(row.name).value(row.example), row.result, "in {}", row.name);
    }
}

#[test]
fn a_program_tells_every_two_dialects_apart() {
    // `flu` and `dynamic` share every example, and so do `lex-bug` and `frozen`.
    let probes: Vec<_> = ROWS.iter().map(|row| row.example).chain(["(cond (nil 1))"]).collect();
    // Neither the letter case of an answer nor the wording of an error counts as a difference.
    let answer = |name, probe| {
        Notebook::new(name).run(&format!("%limit steps=10000\n{probe}")).ok().map(|value| plain(&value))
    };
    let answers: Vec<Vec<_>> =
        ROWS.iter().map(|row| probes.iter().map(|probe| answer(row.name, probe)).collect()).collect();
    for (later, row) in ROWS.iter().enumerate() {
        let twin = answers[..later].iter().position(|earlier| *earlier == answers[later]);
        assert_eq!(twin.map(|twin| ROWS[twin].name), None, "nothing tells {} from that one", row.name);
    }
}

#[test]
fn a_lacking_form_names_the_dialects_that_have_it() {
    // Femto's faults go to its own handler, and a doublet holds no forms.
    for dialect in Dialect::all().filter(|dialect| !["femto", "evalquote"].contains(&dialect.row().name)) {
        let mut notebook = Notebook::new(dialect.row().name);
        // Only Scheme's reader takes a name such as `#%require`.
        for keyword in Keyword::all()
            .filter(|keyword| !keyword.is_named_in(&dialect) && !keyword.name().starts_with('#'))
        {
            let name = keyword.name();
            let failure = notebook.failure(&format!("({} x y)", name.to_lowercase()));
            assert_eq!(failure.kind, "NotInDialect", "{name} in {dialect}");
            assert!(failure.message.contains(&spell(name, dialect.case)), "{}", failure.message);
            let offer = failure.message.split_once(':').unwrap().1;
            let named: Vec<_> = offer.split('`').skip(1).step_by(2).collect();
            let having: Vec<_> = Dialect::common_first()
                .filter(|it| keyword.is_named_in(it))
                .map(|it| it.row().name)
                .collect();
            // A long list is cut short.
            assert!(having.starts_with(&named) && named.len() >= having.len().min(6), "{}", failure.message);
        }
    }
}

#[test]
fn only_a_meaningless_modifier_is_refused_and_with_the_reason() {
    let mut refused = Vec::new();
    for (row, (modifier, ..)) in ROWS.iter().flat_map(|row| MODIFIERS.map(|modifier| (row, modifier))) {
        let name = format!("{}+{modifier}", row.name);
        if let Err(failure) = Notebook::new("lithp").run(&format!("%dialect {name}")) {
            assert!(failure.message.contains("has no meaning: it"), "{}", failure.message);
            refused.push(name);
        }
    }
    let (whole_system, others): (Vec<_>, Vec<_>) =
        refused.into_iter().partition(|it| it.starts_with("femto"));
    assert_eq!(whole_system.len(), MODIFIERS.len());
    let (without_hygiene, others): (Vec<_>, Vec<_>) =
        others.into_iter().partition(|it| it.ends_with("+unhygienic"));
    assert!(
        without_hygiene.contains(&"lithp+unhygienic".into())
            && !without_hygiene.contains(&"scheme+unhygienic".into())
    );
    assert_eq!(
        others.join(" "),
        "equations+lexical equations+dynamic equations+snapshot equations+flat equations+isolated equations+catch \
         equations+fluids evalquote+lexical evalquote+dynamic evalquote+snapshot evalquote+flat evalquote+isolated \
         evalquote+catch evalquote+fluids flubum+lexical flubum+snapshot flubum+isolated flubum+frozen neval+flat \
         neval+copy nfeval+flat nfeval+copy maclisp+catch suscons+copy lazy+flat lazy+copy"
    );
    assert!(Dialect::parse("lithp+name+need").unwrap_err().contains("Choose one"));
}

#[test]
fn a_deadlock_is_an_error_and_the_top_level_goes_on() {
    let mut notebook = Notebook::new("scheme75");
    let both_stop =
        "(block (start!process (create!process '(stop!process **process**))) (stop!process **process**))";
    assert_eq!(notebook.failure(both_stop).kind, "Deadlock");
    assert_eq!(
        notebook.value("(catch out (block (start!process (create!process '(out 1))) (do () (nil))))"),
        "1"
    );
}

#[test]
fn a_race_loses_the_same_updates_each_time() {
    let race = "((lambda (total done)
                   (labels ((work (lambda () (do ((i 0 (1+ i)))
                                                 ((= i 200) (evaluate!uninterruptibly (aset 'done (1+ done))))
                                               (aset 'total (1+ total))))))
                     (block (start!process (create!process '(work))) (work) (do () ((= done 2) total)))))
                 0 0)";
    let [first, second] = [(); 2].map(|()| Notebook::new("scheme75").value(race).parse::<u32>().unwrap());
    assert!(first == second && first < 400, "{first} and {second}");
}

#[test]
fn femto_reads_evaluates_and_prints_in_its_own_loop() {
    let mut notebook = Notebook::new("femto");
    notebook.host.input = vec!["(setq pair '(a . b))", "(car 'atom)", "(cdr", "pair) ; two lines", "(end)"];
    notebook.value("(toplevel 'hello)");
    let answers: Vec<_> = notebook.host.printed.lines().filter_map(|line| line.strip_prefix("== ")).collect();
    assert_eq!(answers, ["hello", "(a . b)", "error", "b"]);
    assert_eq!(notebook.failure("(car 'atom)").kind, "WrongType");
}

/// The part of `docs/dialects.md` that is made from the declarations.
fn catalog_in_markdown() -> String {
    let mut text =
        format!("## The choices\n\n| dialect | {} |\n|---|{}\n", QUESTIONS.join(" | "), "---|".repeat(5));
    for row in ROWS {
        text += &format!("| `{}` | {} |\n", row.name, row.choices.answers().join(" | "));
    }
    text += "\n## The modifiers\n\n| modifier | meaning |\n|---|---|\n";
    for (name, _, meaning, _) in MODIFIERS {
        text += &format!("| `+{name}` | {meaning} |\n");
    }
    text += "\n## The dialects\n";
    for rows in ROWS.chunk_by(|one, next| one.paper == next.paper) {
        text += &format!("\n### {}\n", rows[0].paper.title());
        for row in rows {
            let (name, place, summary) = (row.name, row.place, row.summary);
            text += &format!(
                "\n**`{name}`** ({place}). {summary}\n\n```scheme\n{}  ; => {}\n```\n",
                row.example, row.result
            );
        }
    }
    text
}

#[test]
fn the_manual_agrees_with_the_declarations() {
    const START: &str = "<!-- From core/language/src/dialect. To rewrite: LITHP_REWRITE=1 cargo test the_manual_agrees -->\n\n";
    const END: &str = "\n<!-- End of the rewritten part. -->";
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/dialects.md");
    let manual = std::fs::read_to_string(&path).unwrap();
    let (before, after) = (manual.split_once(START).unwrap().0, manual.split_once(END).unwrap().1);
    let current = format!("{before}{START}{}{END}{after}", catalog_in_markdown());
    if std::env::var_os("LITHP_REWRITE").is_some() {
        std::fs::write(&path, &current).unwrap();
    } else {
        assert!(manual == current, "docs/dialects.md is out of date: run this test with LITHP_REWRITE=1");
    }
    let tree: Vec<_> = before.split("```").nth(1).unwrap().split_whitespace().collect();
    for row in ROWS {
        assert!(tree.contains(&row.name), "{} is missing from the family tree", row.name);
    }
}
