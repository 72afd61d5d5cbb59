;;; Every part that the interpreter of any dialect needs. compose.scm picks out those of one dialect.
;;;
;;; (choose (test part ...) ...)  stands for the parts of the first clause whose test the dialect passes.
;;; (with test part ...)          is a CHOOSE of one clause.
;;; (inline (name x ...) part)    defines a phrase, which is written out wherever it is called.
;;;
;;; A test is the name of a choice, as `Choices::names` spells it, or an AND, OR or NOT of tests. A string is a
;;; sentence of the comment above the definition that follows it, or that it is in. So a difference between two
;;; dialects brings its own explanation. A definition that RUN cannot reach is dropped.
;;;
;;; The parts are in direct style, and pass no fluids. The composer adds the parameters FLUIDS and K where a dialect
;;; needs them. For that, a call that can reach EVAL must be a tail call, a step of a body, or the value of a LET or
;;; LET*. That also fixes the order of evaluation, so none is inherited from the language that runs the text.

;;; Names for some combinations of choices.

(alias lazy-operands (or passing:name passing:need))
(alias lazy-pairs (or pairs:suspended passing:need))
(alias two-environments (or dynamic fluids))
(alias has-environment
  (or procedures:closures top-level:frozen (not (or scope:dynamic (and procedures:table (not labels))))))
(alias has-name (or scope:snapshot scope:isolated))
(alias let-is-no-call (and lambda (or scope:snapshot scope:isolated passing:reference)))
(alias labels-at-lookup (and labels labels:by-lookup (not scope:flat)))
(alias has-apply (or library:modern library:wise library:maclisp))
(alias has-macroexpand (and library:macros (not modern-forms)))
;; An operand by name finds the fluids of the place where it is used.
(alias thunks-keep-fluids (and two-environments (or scope:dynamic lazy-pairs (not passing:name))))

;;; Expressions

"EVAL finds the value of an expression in an environment."
(define (eval exp env)
  (cond ((constant? exp) exp)
        ((symbol? exp) (evvariable exp env))
        (choose
         ((or modern-forms cells:two)
          (choose (cells:two "A function hides a special form of its name.") (else "A variable hides a special form of its name."))
          ((hidden-keyword? exp env) (evcall exp env))
          ((sugar? exp) (eval (desugar exp) env)))
         ((and library:if-function (not passing:need))
          ((and (sugar? exp) (eq? (lookup (car exp) env) (lookup (car exp) primitives))) (eval (desugar exp) env)))
         (else
          ((and (sugar? exp) (not (operator-slot (car exp) env))) (eval (desugar exp) env))))
        ((eq? (car exp) 'quote) (cadr exp))
        ((eq? (car exp) 'cond) (evcond (cdr exp) env))
        (with lambda
          "LAMBDA makes a procedure."
          ((eq? (car exp) 'lambda) (choose (procedures:lists exp) (else (evlambda (with has-name #f) (cadr exp) (cddr exp) env)))))
        (with fluids
          "FLAMBDA makes a procedure that binds its parameters in FLUIDS, where (FLUID name) looks."
          ((eq? (car exp) 'flambda) (evlambda (with has-name #f) (map as-fluid (cadr exp)) (cddr exp) env))
          ((eq? (car exp) 'fluid) (value-of (cadr exp) (fluids-over env))))
        (with dynamic
          "(DYNAMIC name) is a variable of a second environment, FLUIDS, which is always the caller's."
          ((eq? (car exp) 'dynamic) (value-of (cadr exp) (fluids-over env))))
        (with let-is-no-call
          "A LET makes new variables, and is no procedure."
          ((eq? (car exp) 'let)
           (let ((args ((choose (lazy-operands suspend-all) (else evlis)) (map cadr (cadr exp)) env)))
             (enter (map car (cadr exp)) args (cddr exp) env))))
        (with labels
          (choose (modern-forms "LETREC defines local names that can refer to one another.")
                  (else "LABELS defines local names that can refer to one another."))
          ((eq? (car exp) '(choose (modern-forms letrec) (else labels))) (evlabels (cadr exp) (cddr exp) env)))
        (with progn
          (choose (modern-forms "BEGIN evaluates expressions in order.") (else "PROGN evaluates expressions in order."))
          ((eq? (car exp) '(choose (modern-forms begin) (else progn))) (evprogn (cdr exp) env)))
        (with setq
          (choose (modern-forms "SET! assigns to a variable.") (else "SETQ assigns to a variable."))
          ((eq? (car exp) '(choose (modern-forms set!) (else setq))) (evsetq (cadr exp) (caddr exp) env)))
        (with asetq
          "ASETQ and FLUIDSETQ assign to a variable that exists."
          ((eq? (car exp) 'asetq) (let ((value (eval (caddr exp) env))) (reassign! (cadr exp) value env)))
          ((eq? (car exp) 'fluidsetq)
           (let ((value (eval (caddr exp) env))) (reassign! (cadr exp) value (fluids-over env)))))
        (with catch
          "A procedure that takes K does not return its value, but hands it to K, which is the rest of the computation."
          "CATCH gives K a name."
          ((eq? (car exp) 'catch) (evbody (cddr exp) (bind (list (cadr exp)) (list (make-continuation k)) env))))
        (with combinations
          "STRCONS makes a pair, and puts off evaluating its tail."
          ((eq? (car exp) 'strcons) (evstrcons (cadr exp) (caddr exp) env)))
        (with defmacro
          "DEFMACRO defines a procedure that is given the text of its operands."
          ((and (eq? (car exp) 'defmacro) (definable? env))
           (define! (caadr exp) (make-macro (evlambda (with has-name (caadr exp)) (cdadr exp) (cddr exp) env)) env)))
        (with defun ((eq? (car exp) 'defun) (evdefine (cons (cadr exp) (caddr exp)) (cdddr exp) env)))
        (with macrolet
          "MACROLET defines local macros."
          ((eq? (car exp) 'macrolet) (evmacrolet (cadr exp) (cddr exp) env)))
        (choose
         (modern-forms "DEFINE adds to the innermost frame." ((eq? (car exp) 'define) (evdefine (cadr exp) (cddr exp) env)))
         (global-define
          "DEFINE adds to the top level, wherever it stands."
          ((eq? (car exp) 'define) (evdefine (cadr exp) (cddr exp) env)))
         (else ((and (eq? (car exp) 'define) (top-level? env)) (evdefine (cadr exp) (cddr exp) env))))
        (else (evcall exp env))))

(inline (definable? env) (choose (global-define #t) (else (top-level? env))))

"Whether a form starts with a name that the program has bound, and so is a call whatever that name is."
(define (hidden-keyword? exp env)
  (and (operator-slot (car exp) env)
       (with (not hygiene) (not (memq (car exp) '(quote lambda (with modern-forms define)))))
       (not (desugared? exp))))

"EVLAMBDA makes a procedure of some parameters and a body."
(define (evlambda (with has-name name) params body env)
  (choose
   (procedures:lists "A procedure is just its LAMBDA list." (cons 'lambda (cons params body)))
   (scope:snapshot
    "The procedure copies the variables that it uses, as they are now. Its own name is not copied."
    (make-procedure name params body (snapshot (delete name (names-in body)) env)))
   (has-environment
    "The procedure is a closure: it keeps the environment in which it was made."
    (make-procedure (with has-name name) params body env))
   (else "The procedure keeps nothing of the environment in which it was made." (make-procedure params body))))

(define-structure procedure (with has-name name) params body (with has-environment env))

"EVCALL evaluates the operator, then the operands, and applies the one to the others."
(define (evcall exp env)
  (choose
   (defmacro
    "A macro is given the operands unevaluated, and what it makes of them is evaluated in the call's place."
    (let ((proc (evoperator (car exp) env)))
      (if (macro? proc)
          (let ((expansion (expand proc exp env))) (eval expansion env))
          (let ((args (evoperands proc exp env))) (apply proc args env)))))
   (else
    (let* ((proc (evoperator (car exp) env))
           (args (evoperands proc exp env)))
      (apply proc args env)))))

(choose
 (procedures:table
  "Procedures have a table of their own, the top level. An operator must be the name of one."
  (define (evoperator exp env)
    (cond (with decks
            "A doublet may also start with a LAMBDA expression."
            ((and (lambda-list? exp) (top-level? env)) (evlambda (cadr exp) (cddr exp) env))
            "Or it may start with (LABEL name (LAMBDA ...)), which can call itself by the name."
            ((and (pair? exp) (eq? (car exp) 'label) (top-level? env))
             (make-named-lambda (cadr exp) (cadr (caddr exp)) (cddr (caddr exp)))))
          ((pair? exp) (wrong 'operator exp))
          (else (value-of exp (table-of exp env))))))
 (cells:two
  "A name at the start of a call means its function. Only if it has none is its value called."
  (define (evoperator exp env)
    (let ((slot (operator-slot exp env)))
      (if slot (car slot) (eval exp env)))))
 (any-operator (inline (evoperator exp env) (eval exp env)))
 (else
  "An operator must be a name, which is looked up like any variable."
  (define (evoperator exp env)
    (if (pair? exp) (wrong 'operator exp) (eval exp env)))))

(choose
 (labels
  "TABLE-OF passes over the frames of parameters, to the LABELS or the top level that has a procedure of this name."
  (define (table-of name env)
    (if (or (top-level? env) (and (memq name (caar env)) (local-procedure? (car (lookup name env)))))
        env
        (table-of name (cdr env)))))
 (decks
  "TABLE-OF passes over the frame of parameters."
  (define (table-of name env)
    (if (top-level? env) env (cdr env))))
 (else (inline (table-of name env) (top-of env))))

(inline (local-procedure? value) (choose (decks (or (labeled? value) (named-lambda? value))) (else (labeled? value))))

(inline (operator-slot name env)
  (lookup name (choose (procedures:table (table-of name env)) (cells:two (functions-of env)) (else env))))

(choose
 (procedures:table
  "A variable is a parameter of the procedure that is running. There are no others, and no procedure is a value."
  (define (evvariable name env)
    (cond ((eq? name 't) #t)
          ((parameter? name env) (value-of name env))
          ((eq? name 'else) #t)
          (with decks "F is false, as in LISP 1.5." ((eq? name 'f) #f))
          (else (wrong 'unbound-name name)))))
 (else (inline (evvariable name env) (value-of name env))))

(choose
 (labels
  (define (parameter? name env)
    (and (not (eq? (lookup name env) (lookup name (table-of name env))))
         (not (eq? (lookup name env) (lookup name (top-of env)))))))
 (else (inline (parameter? name env) (and (not (top-level? env)) (memq name (caar env))))))

"APPLY calls a procedure. ENV is the caller's environment."
(define (apply proc args env)
  (cond (with has-apply
          "The primitive APPLY is this very procedure."
          (with combinations
            ((and (eq? proc apply) (integer? (car args))) (apply (car args) (cadr args) env)))
          ((eq? proc apply) (apply (car args) (spread (cdr args)) env)))
        (with callers-environment
          "EVALUATE and ASET work in the caller's environment."
          ((eq? proc eval) (eval (car args) env))
          ((eq? proc assign!) (assign! (car args) (cadr args) env)))
        (with has-macroexpand
          ((eq? proc macroexpand-1) (macroexpand-1 (car args) env))
          ((eq? proc macroexpand) (macroexpand (car args) env)))
        ((primop? proc) (choose (catch (jump (primop-apply/k proc args k))) (else (primop-apply proc args))))
        (with (not procedures:lists)
          ((procedure? proc)
           (enter (procedure-params proc)
                  args
                  (procedure-body proc)
                  (choose
                   ((and scope:dynamic top-level:frozen)
                    "A call extends the caller's frames, over the top level that the procedure was defined in."
                    (graft env (top-of (procedure-env proc))))
                   (scope:dynamic "A call extends the caller's environment, so scope is dynamic." env)
                   (scope:snapshot
                    "Each call starts from the procedure's copies, so what it assigns to them does not last."
                    (snapshot (caar (procedure-env proc)) (procedure-env proc)))
                   (scope:isolated "A call cannot see the variables around the procedure." (isolate proc))
                   (has-environment
                    "A call extends the procedure's own environment, so scope is lexical."
                    (procedure-env proc))
                   (else "A call sees its own parameters, and none of its caller's." top-level)))))
        (with decks
          "The body of a LABEL has a table of its own, in front of the top level."
          ((named-lambda? proc)
           (enter (named-lambda-params proc)
                  args
                  (named-lambda-body proc)
                  (bind (list (named-lambda-name proc)) (list proc) top-level))))
        (with (or open-lambda procedures:lists)
          "A LAMBDA list is a procedure too. It has no environment, so it runs in its caller's."
          ((lambda-list? proc) (enter (cadr proc) args (cddr proc) env)))
        (with catch
          "A continuation ignores K, and hands its argument to the K of its CATCH."
          ((continuation? proc)
           (if (= (length args) 1) (jump ((continuation-k proc) (car args))) (wrong 'argument-count '(value) args))))
        (with combinations
          "An integer picks out one argument, and a list of functions is a functional combination."
          ((integer? proc) (list-ref args (- proc 1)))
          ((or (pair? proc) (null? proc)) (combine proc args env)))
        (with primitives-by-name
          "A symbol stands for the primitive of that name."
          ((and (symbol? proc) (lookup proc primitives)) (apply (car (lookup proc primitives)) args env)))
        (with cells:two
          "A symbol stands for its function."
          ((and (symbol? proc) (not (constant? proc)))
           (let ((meaning (evoperator proc env)))
             (if (eq? meaning proc) (wrong 'not-a-procedure proc) (apply meaning args env)))))
        (else (wrong 'not-a-procedure proc))))

(define (lambda-list? value)
  (and (pair? value) (eq? (car value) 'lambda)))

(define-structure continuation k)

(define-structure named-lambda name params body)

"SPREAD makes one list of arguments from those of APPLY, whose last is a list of the rest."
(define (spread args)
  (cond ((pair? (cdr args)) (cons (car args) (spread (cdr args))))
        (else (choose (lazy-pairs (elements-on-demand (car args))) (else (list-copy (car args)))))))

"A new list of the same elements, none of which is forced by being copied."
(define (elements-on-demand items)
  (if (pair? items)
      (lazy-car (lambda () (car items)) (elements-on-demand (cdr items)))
      items))

;;; Operands

(choose
 (lazy-operands
  "A primitive is given the values of its operands. Any other procedure is given thunks."
  (define (evoperands proc exp env)
    (cond (with lazy-pairs
            "CONS is the exception: it leaves its operands suspended in the pair."
            ((choose (passing:need (lazy-primop? proc)) (else (eq? (car exp) 'cons)))
             (on-demand (suspend-all (cdr exp) env))))
          ((choose (catch (or (primop? proc) (continuation? proc))) (else (primop? proc))) (evlis (cdr exp) env))
          (with (or combinations primitives-by-name cells:two)
            ((not (compound? proc)) (on-demand (suspend-all (cdr exp) env))))
          (else (suspend-all (cdr exp) env)))))
 ((or passing:reference lazy-pairs)
  (define (evoperands proc exp env)
    (cond (with lazy-pairs
            "CONS does not evaluate its operands, but leaves them suspended in the pair."
            ((and (eq? (car exp) 'cons) (lazy-primop? proc)) (on-demand (suspend-all (cdr exp) env))))
          (with passing:reference
            "An operand that is a variable is lent to a procedure, which can then assign to it."
            ((compound? proc)
             (let ((args (evlis (cdr exp) env)))
               (map (lambda (operand arg) (lend operand arg env)) (cdr exp) args))))
          (else (evlis (cdr exp) env)))))
 (else (inline (evoperands proc exp env) (evlis (cdr exp) env))))

(inline (compound? proc)
  (choose (procedures:lists (lambda-list? proc))
          (open-lambda (or (procedure? proc) (lambda-list? proc)))
          (decks (or (procedure? proc) (named-lambda? proc)))
          (else (procedure? proc))))

"EVLIS makes a list of the values of some expressions."
(define (evlis exps env)
  (if (null? exps)
      '()
      (choose
       (order:right-to-left
        "Operands are taken from the last to the first."
        (let* ((rest (evlis (cdr exps) env))
               (first (eval (car exps) env)))
          (cons first rest)))
       (else
        "Operands are taken from the first to the last."
        (let* ((first (eval (car exps) env))
               (rest (evlis (cdr exps) env)))
          (cons first rest))))))

"A reference stands for a variable of the caller's. One that the caller was lent itself is passed on."
(define (lend operand value env)
  (let ((slot (and (not (constant? operand)) (lookup operand env))))
    (cond ((not slot) value)
          ((reference? (car slot)) (car slot))
          (else (make-reference operand env)))))

(define-structure reference name env)

;;; Thunks

"A thunk is an expression that waits, with the environment that it will need."
(define (suspend exp env)
  (if (constant? exp) exp (make-thunk exp env (with thunks-keep-fluids fluids) (with lazy-pairs #f))))

(define (suspend-all exps env)
  (map (lambda (exp) (suspend exp env)) exps))

(define-structure thunk exp env (with thunks-keep-fluids fluids) (with lazy-pairs value))

(with (or passing:name (not lazy-pairs))
  "FORCE finds the value of a thunk."
  "The expression is evaluated again each time."
  (define (force thunk)
    (evthunk thunk)))

(with lazy-pairs
  "FORCE finds the value of a thunk."
  "The expression is evaluated only once, and then the thunk keeps the value in place of its environment."
  (define ((choose (passing:name force-once) (else force)) thunk)
    (if (thunk-env thunk)
        (let ((value (evthunk thunk)))
          (when (thunk-env thunk)
            (set-thunk-value! thunk value)
            (set-thunk-env! thunk #f))
          (thunk-value thunk))
        (thunk-value thunk))))

(inline (evthunk thunk)
  (choose (thunks-keep-fluids (let ((fluids (thunk-fluids thunk))) (eval (thunk-exp thunk) (thunk-env thunk))))
          (else (eval (thunk-exp thunk) (thunk-env thunk)))))

"ON-DEMAND makes a list that a primitive can hold. Each thunk in it is forced when a primitive, such as CAR, looks at it."
(define (on-demand args)
  (cond ((null? args) '())
        ((thunk? (car args))
         (let ((thunk (car args)))
           (lazy-car (lambda () ((choose ((and lazy-pairs passing:name) force-once) (else force)) thunk))
                     (on-demand (cdr args)))))
        (else (cons (car args) (on-demand (cdr args))))))

(define (evstrcons head tail env)
  (choose
   (lazy-pairs
    "STRCONS is now the same as CONS."
    (primop-apply cons (on-demand (suspend-all (list head tail) env))))
   (else
    "The head of a stream is evaluated at once, and its tail whenever a primitive looks at it."
    (let* ((value (eval head env))
           (thunk (suspend tail env)))
      (if (thunk? thunk) (lazy-cdr value (lambda () (force thunk))) (cons value thunk))))))

"COMBINE applies the first function to the first element of each row, and so on, for as long as all of them last."
"It writes that out as a STRCONS, so the result is as lazy as any stream."
(define (combine procs rows env)
  (if (or (null? procs) (memq '() rows))
      '()
      (eval (list 'strcons (map first-of (cons procs rows)) (map rest-of (cons procs rows))) env)))

(define (first-of items) (list car (list 'quote items)))

(define (rest-of items) (list cdr (list 'quote items)))

;;; Clauses and bodies

"EVCOND evaluates the first clause whose test is true."
(define (evcond clauses env)
  (if (null? clauses)
      (choose (unspecified-value "If no test is true, the value is unspecified." unspecified)
              (cond-falls-through "If no test is true, the value is NIL." #f)
              (else "If no test is true, that is an error." (wrong 'no-true-clause)))
      (let ((test (eval (caar clauses) env)))
        (cond ((not (true? test)) (evcond (cdr clauses) env))
              (with lone-tests "A clause that is only a test gives the test's value." ((null? (cdar clauses)) test))
              (else ((choose (modern-forms evclause) (do evprogn) (else evbody)) (cdar clauses) env))))))

"What a clause defines is local to it, except at top level."
(define (evclause exps env)
  (if (or (top-level? env) (null? (names-defined-in exps)))
      (evprogn exps env)
      (evbody exps (bind '() '() env))))

(define (evbody exps env)
  (choose
   ((and modern-forms (not scope:flat))
    "A body is a sequence. The names that it defines are in its frame from the start, though they have no values yet."
    (for-each (lambda (name) (store! name (make-unassigned) (car env))) (names-defined-in exps))
    (evprogn exps env))
   (implicit-progn "A body is a sequence." (evprogn exps env))
   (else
    "A body is one expression."
    (if (= (length exps) 1) (eval (car exps) env) (wrong 'one-expression exps)))))

"EVPROGN gives the value of the last expression. The others are evaluated for their effects."
(define (evprogn exps env)
  (cond ((null? (cdr exps)) (eval (car exps) env))
        (else (eval (car exps) env) (evprogn (cdr exps) env))))

(choose
 (two-environments
  "ENTER runs a body. Its fluid parameters extend FLUIDS, and the others extend ENV."
  (define (enter params args body env)
    (let ((fluids (bind-fluids params args fluids)))
      (evbody body (bind (without-fluids params params) (without-fluids params args) env)))))
 (else (inline (enter params args body env) (evbody body (bind params args env)))))

"A fluid parameter is a list, such as (DYNAMIC x). Each one gets a frame in FLUIDS."
(define (bind-fluids params args outer)
  (cond ((not (pair? params)) outer)
        ((null? args) (wrong 'argument-count params args))
        ((pair? (car params))
         (cons (cons (cdar params) (list (stored (car args)))) (bind-fluids (cdr params) (cdr args) outer)))
        (else (bind-fluids (cdr params) (cdr args) outer))))

"The items, less those that stand at the places of fluid parameters."
(define (without-fluids params items)
  (cond ((not (pair? params)) items)
        ((pair? (car params)) (without-fluids (cdr params) (cdr items)))
        (else (cons (car items) (without-fluids (cdr params) (cdr items))))))

(define (as-fluid name) (list 'fluid name))

(inline (fluids-over env) (choose (top-level:frozen (graft fluids (top-of env))) (else fluids)))

;;; Local definitions

(define (evlabels defs body env)
  (choose
   (labels-at-lookup
    "The procedures of a LABELS have no environment yet. They are closed when they are looked up, so no cycle is made."
    (evbody body (bind (map caar defs) (map (lambda (def) (label (caar def) (cdar def) (cdr def) env)) defs) env)))
   (scope:flat
    (assign-labels! defs env)
    (evbody body env))
   (else
    "EVLABELS makes a frame first, and then fills it in, so a procedure is closed over the frame that holds it."
    (let ((inner (bind (map label-name defs) (map (lambda (def) (make-unassigned)) defs) env)))
      (assign-labels! defs inner)
      ((choose (report-forms evclause) (else evbody)) body inner)))))

(define (assign-labels! defs env)
  (if (null? defs)
      env
      (let ((value (evlabel (car defs) env)))
        (choose
         ((and labels:together (not scope:flat))
          "No name gets its value until all of the values have been found."
          (assign-labels! (cdr defs) env)
          (store! (label-name (car defs)) value (car env)))
         (else
          "Each name gets its value before the next is found."
          (store! (label-name (car defs)) value (car env))
          (assign-labels! (cdr defs) env))))))

"A local definition is ((name parameter ...) body ...) or (name expression)."
(define (evlabel def env)
  (if (pair? (car def))
      (evlambda (with has-name (caar def)) (cdar def) (cdr def) env)
      ((choose (lazy-operands suspend) (else eval)) (cadr def) env)))

(define (label-name def)
  (if (pair? (car def)) (caar def) (car def)))

(define-structure unassigned)

(inline (label name params body env)
  (choose (scope:snapshot (make-labeled name params body (snapshot (delete name (names-in body)) env)))
          (else (make-labeled (with has-name name) params body))))

"A labeled procedure is closed, each time that it is looked up, over the environment in which it is found."
(define (close labeled env)
  (choose
   (scope:snapshot
    (let ((copies (car (labeled-env labeled))))
      (make-procedure (labeled-name labeled) (labeled-params labeled) (labeled-body labeled) (cons copies env))))
   (else (evlambda (with has-name (labeled-name labeled)) (labeled-params labeled) (labeled-body labeled) env))))

"HOME is the part of an environment that starts with the frame that binds a name."
(define (home name env)
  (if (memq name (caar env)) env (home name (cdr env))))

(define-structure labeled (with has-name name) params body (with scope:snapshot env))

;;; Macros

"A call of a macro is expanded when it is first reached, and again after any new definition."
(define (expand macro exp env)
  (let ((known (assq exp expansions)))
    (if known
        (cdr known)
        (let ((expansion (apply (macro-expander macro) (list-copy (cdr exp)) env)))
          (set! expansions (prepended (cons exp expansion) expansions))
          expansion))))

(define expansions '())

(define-structure macro expander)

"A local macro is bound in a frame, so it has the scope of a variable."
(define (evmacrolet defs body env)
  (let ((inner (cons (cons '() '()) env)))
    (for-each (lambda (def)
                (store! (caar def) (make-macro (evlambda (with has-name (caar def)) (cdar def) (cdr def) inner)) (car inner)))
              defs)
    (evbody body inner)))

"A program can ask what a call of a top-level macro turns into, in one step or in the end."
(define (macroexpand-1 form env)
  (let ((slot (and (pair? form) (operator-slot (car form) top-level))))
    (if (and slot (macro? (car slot)))
        (apply (macro-expander (car slot)) (list-copy (cdr form)) env)
        form)))

(define (macroexpand form env)
  (let ((expansion (macroexpand-1 form env)))
    (if (eq? expansion form) form (macroexpand expansion env))))

;;; Environments

"An environment is a list of frames, the innermost first. A frame is a pair of two lists: names, and their values."
(define (bind names values env)
  (cond (with modern-forms
          "A rest parameter is bound to a list of the arguments that are left."
          ((not (list? names)) (bind (proper names) (gather names values) env)))
        ((not (= (length names) (length values))) (wrong 'argument-count names values))
        (else
         (choose
          (scope:flat
           "BIND makes no frame. It assigns to the top-level variables, which are the only ones."
           (for-each (lambda (name value) (assign! name value env)) (reverse names) (reverse values))
           env)
          (structures:copied
           "BIND adds a frame, in which each pair is a copy."
           (cons (cons names (map copy values)) env))
          (else "BIND adds a frame." (cons (cons names values) env))))))

"PROPER makes a list of (a b . rest), and GATHER makes the arguments fit it."
(define (proper names)
  (if (pair? names) (cons (car names) (proper (cdr names))) (list names)))

(define (gather names values)
  (cond ((not (pair? names))
         (list (choose (lazy-operands (on-demand values)) (passing:reference (map unlent values)) (else values))))
        ((null? values) '())
        (else (cons (car values) (gather (cdr names) (cdr values))))))

(define (unlent value)
  (if (reference? value) (value-of (reference-name value) (reference-env value)) value))

"LOOKUP finds the innermost binding of a name. It gives the slot, a pair whose car is the value, or else false."
(define (lookup name env)
  (cond ((null? env) #f)
        ((memq name (caar env)) (slot-of name (caar env) (cdar env)))
        (else (lookup name (cdr env)))))

(define (slot-of name names values)
  (if (eq? name (car names)) values (slot-of name (cdr names) (cdr values))))

"VALUE-OF gives the value of a variable."
(define (value-of name env)
  (let ((slot (lookup name env)))
    (with reactive
      "Each top-level name that is read is noted."
      (when (and slot (eq? slot (lookup name top-level))) (set! reads (prepended name (delete name reads)))))
    (cond ((not slot) (wrong 'unbound-name name))
          (with library:value-cells
            ((and (eq? (car slot) '&unbound) (eq? slot (lookup name top-level))) (wrong 'unbound-name name)))
          (with scope:isolated ((hidden? (car slot)) (wrong 'unbound-name name)))
          (with (or modern-forms (and labels (not labels-at-lookup)))
            ((unassigned? (car slot)) (wrong 'unassigned name)))
          (with (or top-level:labeled labels-at-lookup)
            "A labeled procedure becomes a new closure."
            ((labeled? (car slot)) (close (car slot) (home name env))))
          (with lazy-operands
            "A thunk is forced when its variable is used."
            ((thunk? (car slot)) (force (car slot))))
          (with passing:reference
            "A reference is followed to the variable that it stands for."
            ((reference? (car slot)) (value-of (reference-name (car slot)) (reference-env (car slot)))))
          (else (car slot)))))

"SNAPSHOT adds a frame with a copy of each of these variables. A primitive, or a name with no value yet, gets none."
(define (snapshot names env)
  (let ((known (filter (lambda (name) (copyable? name env)) names)))
    (cons (cons known (map (lambda (name) (copied name env)) known)) env)))

(inline (copied name env)
  (choose (passing:reference (unlent (car (lookup name env))))
          ((or top-level:labeled labels-at-lookup) (closed name env))
          (else (car (lookup name env)))))

(define (closed name env)
  (let ((value (car (lookup name env))))
    (if (labeled? value) (close value (home name env)) value)))

(define (copyable? name env)
  (let ((slot (lookup name env)))
    (and slot (not (eq? slot (lookup name primitives))) (not (unassigned? (car slot))))))

"ISOLATE hides the names that a procedure uses, but for its own and those of the top level's procedures."
(define (isolate proc)
  (let* ((env (procedure-env proc))
         (used (delete (procedure-name proc) (names-in (procedure-body proc))))
         (names (remove (lambda (name) (eq? (lookup name env) (in-sight name env))) used)))
    (cons (cons names (map (lambda (name) (if (in-sight name env) (car (in-sight name env)) (make-hidden))) names))
          env)))

"The slot of a primitive or of a top-level procedure, if the name has one."
(define (in-sight name env)
  (let ((slot (lookup name (top-of env))))
    (and slot (or (eq? slot (lookup name primitives)) (callable? (car slot))) slot)))

(define (callable? value)
  (or (procedure? value)
      (primop? value)
      (with top-level:labeled (labeled? value))
      (with defmacro (macro? value))
      (with catch (continuation? value))))

(define-structure hidden)

"COPY makes a value that shares no pair with another."
(define (copy value)
  (cond ((pair? value) (cons (copy (car value)) (copy (cdr value))))
        (with library:modern ((vector? value) (vector-map copy value)))
        (else value)))

(inline (stored value) (choose (structures:copied (copy value)) (else value)))

;;; Assignment

"EVSETQ evaluates an expression, and assigns its value."
(define (evsetq target exp env)
  (let ((value (eval exp env)))
    (choose
     (dynamic
      (if (pair? target) (assign! (cadr target) value (fluids-over env)) (assign! target value env)))
     (set-needs-binding
      "The variable must exist, and the assignment has no value of its own."
      (reassign! target value env)
      unspecified)
     (else (assign! target value env)))))

"REASSIGN! assigns to a variable that must exist."
(define (reassign! name value env)
  (if (lookup name env) (assign! name value env) (wrong 'unbound-name name)))

"ASSIGN! changes the slot of a variable. A name that has none becomes a top-level variable."
(define (assign! name value env)
  (let ((slot (lookup name env)))
    (cond ((choose ((or has-name primitives-by-name)
                    "So does the name of a primitive."
                    (or (not slot) (eq? slot (lookup name primitives))))
                   (else (not slot)))
           (store! name value (choose (top-level:frozen first-frame) (else (car top-level)))))
          (with cells:two ((eq? slot (lookup 't top-level)) (wrong 'constant name)))
          (with scope:isolated ((hidden? (car slot)) (wrong 'unbound-name name)))
          (with passing:reference
            "An assignment to a reference changes the variable that it stands for."
            ((reference? (car slot)) (assign! (reference-name (car slot)) value (reference-env (car slot)))))
          (else (set-car! slot (stored value))))
    value))

;;; The top level

"EVDEFINE runs the definition of a procedure, or of a value."
(define (evdefine target exps env)
  (if (pair? target)
      (choose
       (cells:two
        "A procedure goes in the function cell."
        (define-function! (car target) (evlambda (with has-name (car target)) (cdr target) exps (top-of env))))
       (top-level:labeled
        "A procedure is stored with no environment, so the top level holds no cycle."
        (define! (car target) (label (car target) (cdr target) exps env) env))
       (else
        (define! (car target)
                 (evlambda (with has-name (car target)) (cdr target) exps (choose (global-define (top-of env)) (else env)))
                 env)))
      (choose
       (procedures:table "There are no top-level values." (wrong 'top-level-value target))
       (reactive (evformula target (car exps) env))
       (else (let ((value (eval (car exps) env))) (define! target value env))))))

"DEFINE! gives a name its meaning."
(define (define! name value env)
  (with modern-forms
    (unless (or (top-level? env) (memq name (caar env))) (wrong 'misplaced-definition name)))
  (with defmacro (when (top-level? env) (set! expansions '())))
  (with reactive
    "If that has changed, the values that were computed from the old meaning are stale."
    (when (top-level? env) (outdate! name (lookup name top-level) value)))
  (choose
   (top-level:frozen
    "Each definition is a new frame of the top level, which the procedures that were made before it cannot see."
    (choose (modern-forms (if (top-level? env) (freeze! name value) (store! name value (car env))))
            (else (freeze! name value))))
   (else
    "The top level is one frame that is changed in place, so every procedure sees the newest definitions."
    (store! name value (car (choose (modern-forms env) (else top-level))))))
  (choose (racket-forms unspecified) (else name)))

(inline (freeze! name value) (set! top-level (prepended (cons (list name) (list (stored value))) top-level)))

"STORE! puts a name in a frame, or changes its value if it is there."
(define (store! name value frame)
  (cond ((memq name (car frame)) (set-car! (slot-of name (car frame) (cdr frame)) (stored value)))
        (else (set-car! frame (prepended name (car frame)))
              (set-cdr! frame (prepended (stored value) (cdr frame))))))

;; If the page is run by need, CONS would not read the old list until after it has been replaced by the new one.
(inline (prepended item items) (append (list item) items))

(define (top-level? env)
  (memq (car env) top-level))

(choose
 (top-level:frozen
  "TOP-OF gives the top level as an environment has it, without the frames of calls."
  (define (top-of env)
    (if (top-level? env) env (top-of (cdr env)))))
 (else (inline (top-of env) top-level)))

"GRAFT puts the frames of the calls in one environment over another top level."
(define (graft env top)
  (if (top-level? env) top (cons (car env) (graft (cdr env) top))))

(choose
 (top-level:frozen
  "The function cells are an environment of their own. It is kept in a variable, so that it is frozen with the rest."
  (define (functions-of env)
    (let ((slot (lookup '%functions env)))
      (if slot (car slot) primitives)))
  (define (define-function! name proc)
    (define! '%functions (cons (cons (list name) (list proc)) (functions-of top-level)) top-level)
    name))
 (else
  (inline (functions-of env) functions)
  (define (define-function! name proc)
    (with defmacro (set! expansions '()))
    (with reactive (outdate! name (lookup name functions) proc))
    (store! name proc (car functions))
    name)))

"A symbol's value cell is its slot at top level. An empty one holds &UNBOUND."
(define (getvc name)
  (if (lookup name top-level) (car (lookup name top-level)) '&unbound))

(define (setvc name value)
  (assign! name value top-level))

"A top-level value is remembered as a formula: its name, its expression, and the names that it read."
(define (evformula name exp env)
  (when (top-level? env) (set! reads '()))
  (let ((value (eval exp env)))
    (cond ((not (top-level? env)) (define! name value env))
          ((depends-on? reads (list name)) (wrong 'circular-definition name))
          (else (define! name value env)
                (set! formulas (append formulas (list (cons name (cons exp reads)))))
                name))))

"OUTDATE! marks the formulas that read a name as stale, unless its meaning is as it was."
(define (outdate! name slot value)
  (set! formulas (remove (lambda (formula) (eq? (car formula) name)) formulas))
  (unless (and slot (equal? (as-text (car slot)) (as-text value)))
    (set! stale (append stale (map car (filter (lambda (formula) (memq name (cddr formula))) formulas))))))

(define (as-text value)
  (cond (with (not procedures:lists) ((procedure? value) (cons (procedure-params value) (procedure-body value))))
        (with top-level:labeled ((labeled? value) (cons (labeled-params value) (labeled-body value))))
        (else value)))

"Whether some of these names, or of those that their formulas read, are among the others."
(define (depends-on? names others)
  (any (lambda (name)
         (or (memq name others) (and (assq name formulas) (depends-on? (cddr (assq name formulas)) others))))
       names))

"REFRESH defines the stale values again, each after those that it reads."
(define (refresh)
  (let ((next (find (lambda (formula) (and (memq (car formula) stale) (not (depends-on? (cddr formula) stale))))
                    formulas)))
    (cond (next (set! stale (delete (car next) stale))
                (evformula (car next) (cadr next) top-level)
                (refresh))
          (else 'fresh))))

(define formulas '())
(define reads '())
(define stale '())

"RUN is given each form of a program."
(define (run form)
  (choose
   (reactive
    "After a form, whatever it has made stale is computed again."
    (set! stale '())
    (let ((value (eval form top-level))) (refresh) value))
   (else (eval form top-level))))

(define primitives
  (primitive-environment
   (with has-apply (list 'apply apply))
   (with callers-environment (list 'evaluate eval) (list 'aset assign!))
   (with library:value-cells (list 'getvc getvc) (list 'setvc setvc))
   (with has-macroexpand (list 'macroexpand-1 macroexpand-1) (list 'macroexpand macroexpand))))

(choose
 ((and top-level:frozen (or setq asetq callers-environment library:value-cells scope:flat))
  "A variable that an assignment makes goes in the first frame of the top level, which every procedure can see."
  (define first-frame (cons '() '()))
  (inline (empty-top-frame) first-frame))
 (else (inline (empty-top-frame) (cons '() '()))))

(choose
 (cells:two
  "A symbol has a value, and apart from that a function."
  (define top-level (list (empty-top-frame) (cons '(t else) (list #t #t))))
  (define functions (cons (cons '() '()) primitives)))
 (else (define top-level (cons (empty-top-frame) primitives))))

(with (or modern-forms library:maclisp)
  "This is the core of the language. Left out:"
  (with report-forms
    "SYNTAX-RULES, records, libraries, several values, exceptions, parameters, CALL/CC, the report's other derived forms, and variables named LAMBDA or QUOTE;")
  (with racket-forms "MATCH, structures, modules, keywords and the rest of Racket's own forms;")
  (with modern-forms "DELAY and streams, optional parameters, SHIFT and RESET, MACROEXPAND;")
  (with processes "processes;")
  (with prog "PROG, DO, CATCH and THROW, ERRSET, FEXPRs, LABEL, PUTPROP, the CDR of a symbol, SET, BOUNDP and the alarm;")
  (with (and do has-name) "DO;")
  "and the primitives that evaluate an expression or call a procedure, such as EVAL and MAP, which a program can define.")
