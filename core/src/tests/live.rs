//! `%%live` and `%live`.

use insta::assert_snapshot;

use super::Notebook;

fn following(cell: &str) -> Notebook {
    let mut notebook = Notebook::new("lithp");
    notebook.value("(define (price) 3) (define (bill cups) (* cups (price)))");
    notebook.at("live").value(&format!("%%live\n{cell}"));
    notebook
}

/// The text of the outputs that a cell replaces, whether or not it fails.
fn updates(notebook: &mut Notebook, cell: &str) -> String {
    let _ = notebook.run(cell);
    notebook.host.updates.iter().map(|(_, display)| display.text.as_str()).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_change_shows_the_new_result_the_old_one_and_the_cause() {
    let mut notebook = following("(bill 10)");
    assert_eq!(notebook.host.displays[0].text, "Live as of In [2].\n30");
    assert_eq!(updates(&mut notebook, "(define unrelated 1)"), "Live as of In [3].\n30");
    assert_snapshot!(updates(&mut notebook, "; Dearer.\n(define (price) 4)"), @"
    Live as of In [4]. Changed by In [4]: (define (price) 4)
    now  40
    was  30
    ");
    assert!(updates(&mut notebook, "(define (price) 5) (car 1)").contains("now  50"));
    assert!(updates(&mut notebook, "%forget price").contains("now  UnboundName"));
    assert!(updates(&mut notebook, "(define (price) 1)").contains("now  10"));
}

#[test]
fn an_unchanged_result_is_not_sent_to_a_terminal_or_a_player() {
    let mut notebook = following("%%step\n(bill 10)");
    notebook.value("%%live\n(bill 1)");
    assert_eq!(updates(&mut notebook, "(bill 2)"), "");
}

#[test]
fn it_follows_the_dialect_unless_one_is_pinned() {
    let mut notebook = following("(bill 10)");
    notebook.value("%%live\n%%dialect late\n(bill 1)");
    notebook.value("(define (price) 4)");
    assert_eq!(notebook.host.updates.len(), 2);
    assert!(updates(&mut notebook, "%dialect frozen").ends_with("now  30\nwas  40"));
    assert_eq!(notebook.host.updates.len(), 1);
}

#[test]
fn it_stacks_with_views() {
    assert_snapshot!(updates(&mut following("%%compare frozen late\n(bill 10)"), "(define (price) 4)"), @"
    Live as of In [3]. Changed by In [3]: (define (price) 4)
    now         frozen  late
         value  30      ≠ 40
         `late` differs from `frozen`.
    was         frozen  late
         value  30      30
         They agree.
    ");
    for cell in ["%%diagram\n(bill 1)", "%toplevel", "%diagram"] {
        let mut notebook = following(cell);
        assert!(!updates(&mut notebook, "(bill 2)").contains("Changed"), "{cell}");
        notebook.value("(define (price) 4)");
        assert!(notebook.host.updates[0].1.html.as_ref().unwrap().contains("<img"), "{cell}");
    }
}

#[test]
fn running_it_again_replaces_it_and_deleting_it_ends_it() {
    let mut notebook = following("(bill 10)");
    notebook.at("live").value("%%live\n(bill 20)");
    assert_eq!(notebook.shown("%live").lines().count(), 2);
    assert!(updates(&mut notebook, "(define (price) 4)").ends_with("now  80\nwas  60"));
    notebook.delete("live");
    assert_eq!(updates(&mut notebook, "(define (price) 5)"), "");

    notebook.at("live").value("%%live\n(bill 20)");
    notebook.at("live").value("(bill 20)");
    assert!(notebook.shown("%live").starts_with("No cell is live."));
    (0..3).for_each(|_| drop(notebook.value("%%live\n(bill 1)")));
    assert_eq!(notebook.shown("%live").lines().count(), 2);
}

#[test]
fn off_and_reset_end_them_all() {
    for magic in ["%live off", "%reset"] {
        let mut notebook = following("(price)");
        assert!(updates(&mut notebook, &format!("%%compare late frozen\n{magic}")).starts_with("Live"));
        assert!(updates(&mut notebook, magic).starts_with("Ended."));
        assert_eq!(updates(&mut notebook, "(define (price) 4)"), "");
    }
}

#[test]
fn it_changes_nothing_and_asks_for_nothing() {
    let mut notebook = Notebook::new("lithp");
    notebook.host.input = vec!["1"];
    notebook.value("(define box (list 0))");
    notebook.value("%%live\n(set-car! box 1) (define new 1) (print 'hello)\n%live off\n%reset\n(read)");
    assert_eq!(
        notebook.host.displays[0].text,
        "Live as of In [2].\nhello\nNoInput: There is no input to read."
    );
    assert_eq!(notebook.value("box"), "(0)");
    assert_eq!(notebook.failure("new").kind, "UnboundName");
    assert_eq!((notebook.host.input.len(), notebook.host.printed.as_str()), (1, ""));
}

#[test]
fn one_that_passes_a_cap_pauses_and_says_so() {
    let mut notebook = following("(bill 10)");
    assert_eq!(notebook.value("(define (price) (price)) 'done"), "done");
    assert!(notebook.host.updates[0].1.text.starts_with("Paused. It needs more steps"));
    assert_eq!(updates(&mut notebook, "(define (price) 4)"), "");
    assert!(notebook.shown("%live").contains("paused"));

    let states: Vec<_> = (0..9).map(|n| notebook.shown(&format!("%%live\n{n}"))).collect();
    assert_eq!(states[7], "Live as of In [13].\n7");
    assert!(states[8].starts_with("Paused. Only 8 cells can be live."));
}

#[test]
fn it_cannot_raise_its_own_caps() {
    for magic in ["%limit memory=2G output=100M", "%reset"] {
        let mut notebook = Notebook::new("lithp");
        notebook.value("%limit memory=16M");
        let shown = notebook.shown(&format!("%%live\n{magic}\n%limit"));
        assert!(shown.contains("16M") && shown.contains("256K"), "{shown}");
    }
}

#[test]
fn names_and_text_count_towards_what_is_too_large() {
    let mut notebook = following("(price)");
    let long = format!("%%live\n1 ;{}", " ".repeat(1 << 20));
    assert!(notebook.shown(&long).starts_with("Paused. It needs more"));
    let many = "(do ((i 0 (+ i 1))) ((= i 50000)) (eval `(define ,(string->symbol (number->string i)) 1)))";
    assert!(updates(&mut notebook, many).starts_with("Paused. The top level is too large"));
}

#[test]
fn what_no_definition_could_mend_is_an_error() {
    let mut notebook = Notebook::new("lithp");
    assert_eq!(notebook.failure("%%live\n(car").kind, "ReadError");
    assert_eq!(notebook.failure("%%live").kind, "BadMagic");
    assert_eq!(notebook.failure("%live on").kind, "BadMagic");
    assert!(notebook.shown("%live").starts_with("No cell is live."));
}
