//! Views of a program that a user's interpreter runs.

use insta::assert_snapshot;

use super::Notebook;

/// It needs `empty`, `extend`, `lookup`, `close` and `open`, which gives a procedure's parts or `#f`.
const EVALUATOR: &str = "
(define (eval e env)
  (cond ((symbol? e) (lookup e env))
        ((not (pair? e)) e)
        ((eq? (car e) 'quote) (cadr e))
        ((eq? (car e) 'if) (eval (if (eval (cadr e) env) (caddr e) (cadddr e)) env))
        ((eq? (car e) 'lambda) (close (cadr e) (caddr e) env))
        (else (call (eval (car e) env) (map (lambda (e) (eval e env)) (cdr e)) env))))
(define (call f args caller)
  (let ((parts (open f)))
    (if parts
        (eval (cadr parts) (extend (car parts) args (caddr parts)))
        (apply f args))))
(define top (extend '(+ - * = car list) (list + - * = car list) (empty)))
(define (run e) (eval e top))
%dialect mine by run";

const RIBS: &str = "
(define (empty) '())
(define (extend names vals env) (cons (cons names vals) env))
(define (lookup x env)
  (let scan ((names (caar env)) (vals (cdar env)))
    (cond ((null? names) (lookup x (cdr env)))
          ((eq? x (car names)) (car vals))
          (else (scan (cdr names) (cdr vals))))))";

const PROCEDURAL: &str = "
(define (empty) #f)
(define (extend names vals env)
  (let ((table (map cons names vals)))
    (lambda (x) (cond ((not x) (list table env)) ((assq x table) => cdr) (else (env x))))))
(define (lookup x env) (env x))";

const ENVIRONMENTS: [&str; 8] = [
    RIBS,
    "(define (empty) '())
     (define (extend names vals env) (cons (map cons names vals) env))
     (define (lookup x env) (cond ((assq x (car env)) => cdr) (else (lookup x (cdr env)))))",
    "(define (empty) '())
     (define (extend names vals env) (append (map cons names vals) env))
     (define (lookup x env) (cdr (assq x env)))",
    "(define (empty) '())
     (define (extend names vals env) (append (map list names vals) env))
     (define (lookup x env) (cadr (assq x env)))",
    "(define-record-type binding (bind name value) binding? (name name) (value value))
     (define (empty) '())
     (define (extend names vals env) (append (map bind names vals) env))
     (define (lookup x env) (if (eq? x (name (car env))) (value (car env)) (lookup x (cdr env))))",
    "(define-record-type empty-env (empty) empty?)
     (define-record-type extend-env (link name value saved) link? (name name) (value value) (saved saved))
     (define (extend names vals env) (fold-right link env names vals))
     (define (lookup x env) (if (eq? x (name env)) (value env) (lookup x (saved env))))",
    "(define (empty) '(empty-env))
     (define (extend names vals env) (list 'extend-env names (list->vector vals) env))
     (define (lookup x env)
       (let ((at (list-index (lambda (name) (eq? name x)) (cadr env))))
         (if at (vector-ref (caddr env) at) (lookup x (cadddr env)))))",
    "(define-record-type frame (make-frame parent table) frame? (parent parent) (table table))
     (define (empty) #f)
     (define (extend names vals env)
       (let ((table (make-equal-hash-table)))
         (for-each (lambda (name value) (hash-table-set! table name value)) names vals)
         (make-frame env table)))
     (define (lookup x env) (hash-table-ref (table env) x (lambda () (lookup x (parent env)))))",
];

const TAGGED: &str = "
(define (close names body env) (list 'closure names body env))
(define (open f) (and (pair? f) (cdr f)))";

const HIDDEN: &str = "
(define made '())
(define (close names body env) (let ((f (lambda () (list names body env)))) (set! made (cons f made)) f))
(define (open f) (and (memq f made) (f)))";

const PROCEDURES: [&str; 4] = [
    TAGGED,
    "(define (close names body env) (list names body env)) (define (open f) (and (pair? f) f))",
    "(define (close names body env) (vector env names body))
     (define (open f) (and (vector? f) (list (vector-ref f 1) (vector-ref f 2) (vector-ref f 0))))",
    "(define-record-type thing (close names body env) thing? (names names) (body body) (env home))
     (define (open f) (and (thing? f) (list (names f) (body f) (home f))))",
];

const PROGRAM: &str =
    "((lambda (make n) (list ((make n '(1)) 2) (make '((a) b ()) n))) (lambda (a b) (lambda (c) (+ a c))) 5)";

fn with(parts: &[&str]) -> Notebook {
    let mut notebook = Notebook::new("scheme");
    notebook.value(&(parts.join("\n") + EVALUATOR));
    notebook
}

#[test]
fn each_usual_representation_is_drawn_as_the_machine_draws_its_own() {
    let cell = format!("%%diagram frames=all\n{PROGRAM}");
    let expected = Notebook::new("scheme").shown(&cell);
    let described = [
        PROCEDURAL,
        "(define (describe-environment env) (env #f))",
        HIDDEN,
        "(define describe-procedure open)",
    ];
    let usual = ENVIRONMENTS.iter().zip(PROCEDURES.iter().cycle()).map(|(a, b)| vec![*a, *b]);
    for parts in usual.chain([described.to_vec()]) {
        assert_eq!(with(&parts).shown(&format!("%%dialect mine\n{cell}")), expected, "{parts:?}");
    }
}

#[test]
fn one_word_in_apply_moves_the_arrow_and_the_runs_part_there() {
    let mut notebook = with(&[RIBS, TAGGED]);
    let program = "((lambda (x) ((lambda (f x) (f 0)) (lambda (y) x) 'caller)) 'home)";
    let compared = format!("%%compare mine scheme\n%%step\n{program}");
    assert!(notebook.shown(&compared).contains("The runs take the same steps"));
    assert!(
        notebook
            .shown(&format!("%%dialect mine\n%%diagram\n{program}"))
            .contains("E3 (lambda), finished, extends E1")
    );
    notebook.value(&EVALUATOR.replace("args (caddr parts)", "args caller"));
    let diagram = notebook.shown(&format!("%%dialect mine\n%%diagram\n{program}"));
    assert!(diagram.contains("E3 (lambda), finished, extends its caller E2"), "{diagram}");
    assert_snapshot!(notebook.shown(&compared).split("The runs part here:\n").last().unwrap(), @r"
    mine    step 7: look up x ⇒ caller
    scheme  step 6: look up x ⇒ home
    ");
}

#[test]
fn a_trace_and_a_stepper_show_the_programs_calls_and_the_clause_at_work() {
    let mut notebook = with(&[RIBS, TAGGED]);
    let program = "((lambda (f) (* 2 (f f 1))) (lambda (f n) (if (= n 0) 1 (f f (- n 1)))))";
    let trace = format!("%%trace\n{program}");
    assert_eq!(notebook.shown(&format!("%%dialect mine\n{trace}")), notebook.shown(&trace));
    assert!(
        notebook.shown(&format!("%%dialect mine\n%%trace level=interpreter\n{program}")).contains("(call ")
    );
    notebook.value(&format!("%%dialect mine\n%%step\n{program}"));
    let run: serde_json::Value =
        serde_json::from_str(&notebook.host.displays[0].track.as_ref().unwrap().data).unwrap();
    let line = |step: &serde_json::Value| {
        let [excerpt, start, end] = [0, 1, 2].map(|at| step["clause"][at].as_u64().map(|n| n as usize));
        let clause = &run["interpreter"][excerpt?]["text"].as_str()?[start?..end?];
        Some(format!("{} {}: {clause:.35}\n", step["event"].as_str()?, step["subject"].as_str()?))
    };
    assert_snapshot!(String::from_iter(run["steps"].as_array().unwrap().iter().filter_map(line).take(6)), @r"
    evaluate (lambda (f n) (if (= n 0) 1 (f f (- n 1)))) ⇒ #<procedure>: ((eq? (car e) 'lambda) (close (cadr
    enter lambda with f = #<procedure>: (eval (cadr parts) (extend (car par
    look up f ⇒ #<procedure>: ((symbol? e) (lookup e env))
    look up f ⇒ #<procedure>: ((symbol? e) (lookup e env))
    call (f f 1): (else (call (eval (car e) env) (map
    enter lambda with f = #<procedure>, n = 1: (eval (cadr parts) (extend (car par
    ");
}

#[test]
fn an_error_points_at_the_program_and_then_at_the_interpreter() {
    let failure = with(&[RIBS, TAGGED]).failure("%%dialect mine\n(+ 1 ((lambda (x)\n  (car x)) 5))");
    assert_snapshot!(failure.report[..7].join("\n"), @r"
    WrongType: car needs a pair, but got 5.
    In [2], line 3:
      3 |   (car x)) 5))
        |   ^^^^^^^
    The interpreter was at In [1], line 23:
      23 |         (apply f args))))
         |         ^^^^^^^^^^^^^^
    ");
}

#[test]
fn what_cannot_be_read_is_not_guessed_at() {
    let circular = format!("{RIBS} (define (empty) (let ((env (list '(())))) (set-cdr! env env) env))");
    for (parts, advice) in [
        (vec![PROCEDURAL, TAGGED], "(describe-environment env)"),
        (
            vec![PROCEDURAL, TAGGED, "(define (describe-environment env) (describe-environment env))"],
            "no description",
        ),
        (vec![PROCEDURAL, TAGGED, "(define (describe-environment env) (list '() env))"], "has no end"),
        (
            vec![
                PROCEDURAL,
                TAGGED,
                "(define (describe-environment env) (make-vector 9000000) (map list '(1)) (env #f))",
            ],
            "no description",
        ),
        (vec![&circular, TAGGED], "has no end"),
        (vec![RIBS, HIDDEN], "(describe-procedure value)"),
    ] {
        let shown = with(&parts).shown(&format!("%%dialect mine\n%%trace\n{PROGRAM}"));
        assert!(shown.contains(advice) && shown.contains("(eval "), "{shown}");
    }
    let mut notebook = Notebook::new("lithp");
    assert!(
        notebook
            .shown("(define (run e) e)\n%dialect mine by run\n%dialect mine\n%diagram")
            .contains("eval=NAME")
    );
}

#[test]
fn a_run_that_never_ends_is_shown_as_far_as_it_is_followed() {
    let mut notebook = with(&[RIBS, TAGGED]);
    notebook.value("%limit steps=30000\n%dialect mine");
    let failure = notebook.failure("%%step\n((lambda (f) (f f)) (lambda (f) (f f)))");
    assert_eq!(failure.kind, "StepLimit");
    assert!(notebook.host.displays[0].text.starts_with("400 steps"));
    assert_eq!(notebook.value("(+ 1 2)"), "3");
}

#[test]
fn a_shown_interpreter_draws_the_gallery_as_the_machine_does() {
    let (mut notebooks, mut drawn) = (std::collections::HashMap::new(), Vec::new());
    for (name, program) in super::gallery::programs() {
        let dialect = program.lines().find_map(|line| line.strip_prefix("%%dialect ")).unwrap_or("lithp");
        // Only the machine knows that the value of `set-cdr!` is not worth showing.
        let ending = if name == "table" { "'done" } else { "" };
        let cell = program.replace(&format!("%%dialect {dialect}\n"), "") + ending;
        let mut pasted =
            notebooks.entry(dialect.to_owned()).or_insert_with(|| Notebook::pasted(dialect, "lithp")).copy();
        if pasted.run(&cell).is_err_and(|failure| failure.kind == "NotInDialect") {
            continue;
        }
        let (interpreted, own) = (&pasted.host.displays[0].text, Notebook::new(dialect).shown(&cell));
        if name == "need" {
            // The interpreter suspends an operand that is a variable, where the machine hands on what that holds.
            let frames = |text: &str| text.lines().filter(|line| line.starts_with('E')).collect::<String>();
            assert_eq!(frames(interpreted), frames(&own));
            assert!(interpreted.contains("delayed in E1: used") && interpreted.contains("used: [forced 9]"));
        } else {
            assert_eq!(*interpreted, own, "{name}");
        }
        drawn.push(name);
    }
    assert!(drawn.len() >= 15, "{drawn:?}");
}

#[test]
fn syntax_trees_that_are_run_by_passing_continuations_are_stepped_as_lists() {
    let mut notebook = Notebook::new("racket");
    notebook.value(
        "(struct var-exp (name)) (struct proc-exp (var body)) (struct call-exp (rator rand)) (struct closure (var body env))
         (define (parse e)
           (match e [`(proc ,x ,b) (proc-exp x (parse b))] [`(,f ,a) (call-exp (parse f) (parse a))] [x (var-exp x)]))
         (define (apply-cont cont value) (cont value))
         (define (value-of e env cont)
           (match e
             [(var-exp x) (apply-cont cont (cdr (assq x env)))]
             [(proc-exp x b) (apply-cont cont (closure x b env))]
             [(call-exp f a) (value-of f env (lambda (f) (value-of a env (lambda (a) (call f a cont)))))]))
         (define (call f a cont) (value-of (closure-body f) (cons (cons (closure-var f) a) (closure-env f)) cont))
         (define top '((one . 1)))
         (define (run e) (value-of (parse e) top values))
         %dialect mine by run eval=value-of",
    );
    let steps = notebook.shown("%%dialect mine\n%%step\n(((proc x (proc y x)) one) one)");
    for line in
        ["| enter lambda with x = 1\n", "  (call □ one)\n", "look up x ⇒ 1\n", "return 1 from lambda\n"]
    {
        assert!(steps.contains(line) && !steps.contains("jump"), "{line}{steps}");
    }
}

#[test]
fn a_shown_interpreter_takes_the_steps_that_its_dialect_does() {
    for (dialect, program) in [
        ("cpseval", "(define (f k x) (+ 1 (k x))) (+ 10 (catch out (* 2 (f out 5))))"),
        ("neval", "(define (f n) (+ n n)) (f (car '(1)))"),
        ("seval", "(defmacro (twice e) (list '+ e e)) (define (f x) (twice x)) (f 3)"),
        ("frozen", "(define (a) 1) (define (b) (a)) (define (a) 2) (list (a) (b))"),
        ("lithp", "(define n 1) (let loop ((i 0)) (if (= i n) (set! n 'done) (loop (+ i 1))))"),
    ] {
        let cell = format!("%%interpreter mine from {dialect}");
        let mut notebook = Notebook::new("lithp");
        notebook.value(&cell);
        let shown = notebook.shown(&format!("%%compare mine {dialect}\n%%step\n{program}"));
        assert!(shown.contains("The runs take the same steps") && !shown.contains("not drawn"), "{shown}");
    }
}
