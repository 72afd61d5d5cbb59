//! What is said and shown of function cells, PROG and its jumps.

use insta::assert_snapshot;

use super::Notebook;

#[test]
fn mistakes_get_errors_that_teach() {
    let programs = [
        "(prog () here 2 (go nowhere))",
        "(go nowhere)",
        "(defun f (x) (return x)) (f 1)",
        "(throw 1 done)",
        "(setq count 5) (count)",
        "(defun call (n) (n)) (call 5)",
        "(defun square (x) (* x x)) (mapcar square '(1))",
        "(mapcar 'sqare '(1))",
        "(catch (throw 1 'done) 'done)",
        "(defun f x x)",
        "(defun m macro (form) 1) (funcall 'm 1)",
        "(defprop kar car expr)",
        "(alarmclock 'time 1)",
        "%%reduce\n(+ 1 2)",
    ];
    let report = |program| Notebook::new("maclisp").failure(program).report.join("\n");
    assert_snapshot!(programs.map(report).join("\n\n"));
}

#[test]
fn views_show_both_cells_and_where_a_jump_lands() {
    let mut notebook = Notebook::new("maclisp");
    notebook.value(
        "(setq list '(top) seek 0)
         (defun seek (list) (cond ((car list) (throw (car list) found)) (t (add1 (seek (cdr list))))))
         (defun quoting fexpr (operands) operands)",
    );
    let cells = [
        "%diagram list seek quoting",
        "%%diagram\n(prog (list) ((lambda (n) (return (catch (seek '(nil x)) found))) 1))",
        "%%trace\n(defun outer () (list (catch (seek '(nil x)) found))) (outer)",
        "%%step\n(prog (n) top (and n (return (errset (car n) nil))) (setq n 1) (go top))",
        "%%step\n(do ((i 0 (add1 i))) ((= i 1) (catch (seek '(x)) found)))",
    ];
    assert_snapshot!(cells.map(|cell| notebook.shown(cell)).join("\n\n"));
}

#[test]
fn the_history_tells_which_cell_a_function_uses() {
    let mut notebook = Notebook::new("maclisp");
    notebook.value("(setq v 5) (defun reads () (cond (v 1))) (defun v () 1) (defun calls () (v))");
    assert_snapshot!(["%toplevel", "%toplevel v"].map(|cell| notebook.shown(cell)).join("\n\n"));
}

#[test]
fn an_endless_do_takes_no_space() {
    let mut notebook = Notebook::new("maclisp");
    let loops =
        "%limit memory=16M steps=3000000\n(defun f (x) (prog (y) (return x))) (do ((x nil)) (nil) (f x))";
    assert_eq!(notebook.failure(loops).kind, "StepLimit");
}
