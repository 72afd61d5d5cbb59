;;; DESUGAR, which is supplied to an interpreter: it rewrites one form a step towards the core. It also refuses a form
;;; that is malformed, and settles the corners on which the papers disagree, so that no page need speak of them.
;;;
;;; The new form shares the old one's pairs where it can, and %RELINK keeps the places of the rest, so that views
;;; can find each expression in the cell.

(define (has? choice) (and (memq choice choices) #t))

(define (has-any? . some) (any has? some))

(define unspecified (%unspecified))

(define nothing (if (has? 'unspecified-value) unspecified #f))

(define name? %name?)

(define is-modern (has? 'modern-forms))
(define core-progn (if is-modern 'begin 'progn))
(define core-setq (if is-modern 'set! 'setq))
(define core-labels (if is-modern 'letrec 'labels))

;;; The primitives that rewritten forms call. No program is likely to bind their names.

;; The value of a test, which is kept for the clause that it chooses. Nothing else is evaluated in between.
(define kept #f)

(define (refuse kind why exp) (%complain kind (list exp) why))

(define sugar-primitives
  (list (cons '%keep (lambda (value) (set! kept value) value))
        (cons '%kept (lambda () kept))
        (cons '%among (lambda (value data)
                        (set! kept value)
                        (if (list? data) (memv value data) (or (memq data '(else t)) (eqv? value data)))))
        (cons '%cons (lambda (head tail) (cons head tail)))
        (cons '%append (lambda (front back) (if (null? back) front (append front back))))
        (cons '%same? (lambda (a b) (eq? a b)))
        (cons '%vector (lambda (items) (list->vector items)))
        (cons '%refuse refuse)))

(define (quoted datum) (list 'quote datum))

(define (malformed exp) (list '%refuse "BadForm" " is not well formed." (quoted exp)))

(define (lacking exp) (list '%refuse "NotInDialect" " is not in this language." (quoted exp)))

;;; Shapes

(define (lambda-expression? exp)
  (and (list? exp) (>= (length exp) 3) (eq? (car exp) 'lambda)))

(define (parameter? exp)
  (or (name? exp) (and (list? exp) (= (length exp) 2) (eq? (car exp) 'dynamic) (name? (cadr exp)))))

(define (parameters? exp)
  (if (pair? exp) (and (parameter? (car exp)) (parameters? (cdr exp))) (or (null? exp) (name? exp))))

(define (has-repeat? names)
  (and (pair? names) (or (and (among? (car names) (cdr names)) (not (eq? (car names) '_))) (has-repeat? (cdr names)))))

(define (among? name names)
  (if (pair? names) (or (equal? name (car names)) (among? name (cdr names))) (and (name? names) (eq? name names))))

(define (bindings? exp)
  (and (list? exp) (every (lambda (one) (and (list? one) (= (length one) 2) (parameter? (car one)))) exp)))

(define (proper items)
  (if (pair? items) (cons (car items) (proper (cdr items))) '()))

;; The names that are in some expressions and not quoted, each once.
(define (names-in exps)
  (define (inside exp)
    (cond ((name? exp) (list exp))
          ((and (pair? exp) (not (eq? (car exp) 'quote))) (append-map inside (proper exp)))
          (else '())))
  (delete-duplicates (append-map inside exps)))

(define (names-defined-in body)
  (append-map (lambda (exp)
                (cond ((not (and (list? exp) (> (length exp) 1))) '())
                      ((eq? (car exp) 'define)
                       (list (let head ((target (cadr exp))) (if (pair? target) (head (car target)) target))))
                      ((eq? (car exp) core-progn) (names-defined-in (cdr exp)))
                      (else '())))
              body))

;;; The rules. Each gives a new form, or false if the form is in the core as it stands.

;; A list of the first element of the program's text, and then of the rest.
(define (first-of text . rest) (%relink text rest))

(define (firsts texts) (fold-right %relink '() texts))

(define (steps-of body) (if (null? body) (list nothing) body))

(define (if-clauses parts)
  (cond ((null? parts) (list (list #t nothing)))
        ((null? (cdr parts)) (list (cons #t parts)))
        (else (cons (%relink parts (first-of (cdr parts))) (if-clauses (cddr parts))))))

(define (or-clauses parts)
  (cond ((null? (cdr parts)) (list (cons #t parts)))
        ((has? 'lone-tests) (cons (first-of parts) (or-clauses (cdr parts))))
        (else (cons (list (cons '%keep (first-of parts)) '(%kept)) (or-clauses (cdr parts))))))

(define (arrow? clause) (and is-modern (= (length clause) 3) (eq? (cadr clause) '=>)))

;; A clause for (test => receiver), given a test that keeps its value.
(define (receiving test receiver)
  (let ((value (%uninterned "value")))
    (list test (list 'let (list (list value '(%kept))) (list receiver value)))))



(define (cond-rule exp)
  (let loop ((before '()) (rest (cdr exp)))
    (define (replaced clause) (cons 'cond (append (reverse before) (cons clause (cdr rest)))))
    (cond ((null? rest) #f)
          ((not (and (list? (car rest)) (pair? (car rest)))) (replaced (list (malformed (car rest)) #f)))
          ((and (null? (cdar rest)) (not (has? 'lone-tests))) (replaced (list (caar rest) (lacking (car rest)))))
          ((arrow? (car rest)) (replaced (receiving (list '%keep (caar rest)) (caddar rest))))
          (else (loop (cons (car rest) before) (cdr rest))))))

(define (case-clauses key clauses)
  (if (null? clauses)
      '()
      (let* ((clause (car clauses))
             (test (list '%among key (quoted (car clause)))))
        (cons (cond ((arrow? clause) (receiving test (caddr clause)))
                    ((null? (cdr clause)) (list test nothing))
                    (else (cons test (cdr clause))))
              (case-clauses '(%kept) (cdr clauses))))))

;; A loop makes new variables, even where a call would be lent the old ones.
(define (unlent exps)
  (if (has? 'passing:reference) (map (lambda (exp) (list 'cond (list #t exp))) exps) exps))

(define (loop-of name variables firsts body)
  (cons (list core-labels (list (cons (cons name variables) body)) name) (unlent firsts)))

(define (let-rule exp)
  (let ((parts (cdr exp)))
    (cond ((and (name? (car parts)) (not is-modern)) (lacking exp))
          ((and (name? (car parts)) (bindings? (cadr parts)) (pair? (cddr parts)))
           (loop-of (car parts) (map car (cadr parts)) (firsts (map cdr (cadr parts))) (cddr parts)))
          ((not (bindings? (car parts))) (malformed exp))
          ((has-any? 'scope:snapshot 'scope:isolated 'passing:reference) #f)
          (else (cons (cons* 'lambda (map car (car parts)) (cdr parts)) (firsts (map cdr (car parts))))))))

(define (do-rule variables exit body)
  (let ((loop (%uninterned "loop"))
        (next (lambda (variable) (if (= (length variable) 3) (caddr variable) (car variable)))))
    (loop-of loop
             (map car variables)
             (map (lambda (variable) (if (pair? (cdr variable)) (cadr variable) '())) variables)
             (list (list 'cond
                         (if (null? (cdr exit)) (list (car exit) nothing) exit)
                         (cons #t (append body (list (cons loop (unlent (map next variables)))))))))))

(define (template exp depth)
  (define (marked? mark) (and (eq? (car exp) mark) (pair? (cdr exp)) (null? (cddr exp))))
  (define (inside depth) (list '%cons (quoted (car exp)) (template (cdr exp) depth)))
  (cond ((vector? exp) (list '%vector (template (vector->list exp) depth)))
        ((not (pair? exp)) (quoted exp))
        ((marked? 'quasiquote) (inside (+ depth 1)))
        ((marked? 'unquote) (if (= depth 0) (cadr exp) (inside (- depth 1))))
        ((marked? 'unquote-splicing) (if (= depth 0) (malformed exp) (inside (- depth 1))))
        ((and (= depth 0) (list? (car exp)) (= (length (car exp)) 2) (eq? (caar exp) 'unquote-splicing))
         (list '%append (cadar exp) (template (cdr exp) depth)))
        (else (list '%cons (template (car exp) depth) (template (cdr exp) depth)))))

;; The rules count on these words, which only a hygienic dialect lets a program bind.
(define (beyond-the-core? parameter)
  (or (and (has? 'hygiene) (memq parameter '(lambda letrec quote =>)))
      (and (name? parameter) (member (string-downcase (symbol->string parameter)) '("#!optional" "#!rest")))))

;; A form whose parameters are these, or its refusal. REBUILT makes the form again with others.
(define (parameters-rule exp parameters rebuilt)
  (cond ((not (parameters? parameters)) (malformed exp))
        ((and (not is-modern) (not (list? parameters))) (lacking exp))
        ((any beyond-the-core? (proper parameters)) (lacking exp))
        ((and (not (has? 'dynamic)) (any pair? (proper parameters))) (lacking exp))
        ((not (has-repeat? parameters)) #f)
        ((has? 'report-forms) (malformed exp))
        ((has? 'later-parameter-wins) (rebuilt (without-repeats parameters values (lambda (old new) new))))
        (else #f)))

;; The items, with a new name for each one whose name comes again.
(define (without-repeats items name-of renamed)
  (cond ((null? items) items)
        ((among? (name-of (car items)) (map name-of (cdr items)))
         (cons (renamed (car items) (%uninterned "hidden")) (without-repeats (cdr items) name-of renamed)))
        (else (cons (car items) (without-repeats (cdr items) name-of renamed)))))

;; A definition, without its keyword, in the form that has a heading if it defines a procedure.
(define (headed def)
  (if (and (name? (car def)) (= (length def) 2) (lambda-expression? (cadr def)))
      (cons (cons (car def) (cadadr def)) (cddadr def))
      def))

(define (define-rule exp)
  (let ((keyword (car exp)) (target (cadr exp)) (rest (cddr exp)))
    (cond ((and (has? 'decks) (null? rest) (bindings? target)) (deck target))
          ((and (null? rest) (name? target) (has? 'report-forms)) (list keyword target nothing))
          ((null? rest) (malformed exp))
          ((and (eq? keyword 'defmacro) (name? target)) (cons* keyword (cons target (car rest)) (cdr rest)))
          ((not (eq? (headed (cdr exp)) (cdr exp))) (cons keyword (headed (cdr exp))))
          ((name? target) (and (pair? (cdr rest)) (malformed exp)))
          ((and (or (null? target) (boolean? target)) (not (name? target)))
           (if (memq (car rest) '(true false)) (quoted target) (restatement exp target (car rest))))
          ((not (pair? target)) (malformed exp))
          ((and (pair? (car target)) (has? 'report-forms)) (list keyword (car target) (cons* 'lambda (cdr target) rest)))
          ((not (name? (car target))) (malformed exp))
          (else (parameters-rule exp (cdr target) (lambda (new) (cons* keyword (cons (car target) new) rest)))))))

;; Many programs define NIL as what it already is.
(define (restatement exp constant value)
  (list 'cond (list (list '%same? value (quoted constant)) (quoted constant)) (list #t (malformed exp))))

;; LISP 1.5's DEFINE, which takes a list of definitions and gives their names.
(define (deck defs)
  (fold-right (lambda (def rest) (list '%cons (cons 'define def) rest)) ''() defs))

(define (labels-rule exp)
  (define (def-name def) (if (pair? (car def)) (caar def) (car def)))
  (define (renamed def name) (cons (if (pair? (car def)) (cons name (cdar def)) name) (cdr def)))
  (define (rebuilt defs) (cons* core-labels defs (cddr exp)))
  (define (def? def) (and (list? def) (>= (length def) 2) (name? (def-name def)) (or (pair? (car def)) (null? (cddr def)))))
  (let ((defs (cadr exp)))
    (cond ((not (and (list? defs) (every def? defs))) (malformed exp))
          ((or (not (eq? (car exp) core-labels)) (any (lambda (def) (not (eq? def (headed def)))) defs))
           (rebuilt (map headed defs)))
          ((and (has-any? 'labels:by-lookup 'labels:by-assignment) (any name? (map car defs))) (lacking exp))
          ((not (has-repeat? (map def-name defs))) #f)
          ((has? 'report-forms) (malformed exp))
          ((has? 'earlier-label-wins) (rebuilt (reverse (without-repeats (reverse defs) def-name renamed))))
          (else (rebuilt (without-repeats defs def-name renamed))))))

(define (setq-rule exp)
  (cond ((and (has? 'setq-pairs) (> (length exp) 3) (odd? (length exp)))
         (list core-progn (list core-setq (cadr exp) (caddr exp)) (cons core-setq (cdddr exp))))
        ((not (and (= (length exp) 3) (parameter? (cadr exp)))) (malformed exp))
        ((and (pair? (cadr exp)) (not (has? 'dynamic))) (lacking exp))
        (else (respelled exp core-setq))))

(define (respelled exp keyword)
  (and (not (eq? (car exp) keyword)) (cons keyword (cdr exp))))

(define (rewritten exp)
  (let* ((parts (cdr exp)) (count (if (list? parts) (length parts) -1)))
    ;; The rule of a form that the dialect has if it has the choice, and that takes so many operands.
    (define (rule choice least most go)
      (and (has? choice) (if (<= least count (or most count)) (go) (malformed exp))))
    (define (core) #f)
    (define (named) (and (not (name? (car parts))) (malformed exp)))
    (case (car exp)
      ((quote) (rule 'cond 1 1 core))
      ((cond) (rule 'cond 0 #f (lambda () (cond-rule exp))))
      ((if) (let ((go (lambda () (cons 'cond (if-clauses parts)))))
              (or (rule 'combinations 0 #f go) (rule 'cond 2 3 go))))
      ((and) (rule 'cond 0 #f (lambda ()
                                (cond ((= count 0) #t)
                                      ((= count 1) (list 'cond (cons #t parts)))
                                      (else (list 'cond (first-of parts (cons 'and (cdr parts))) '(#t #f)))))))
      ((or) (rule 'cond 0 #f (lambda () (if (= count 0) (quoted #f) (cons 'cond (or-clauses parts))))))
      ((when) (rule 'modern-forms 1 #f (lambda () (list 'cond (%relink parts (steps-of (cdr parts)))))))
      ((unless) (rule 'modern-forms 1 #f (lambda () (list 'cond (first-of parts nothing) (cons #t (steps-of (cdr parts)))))))
      ((case) (rule 'modern-forms 1 #f (lambda ()
                                         (if (every (lambda (clause) (and (list? clause) (pair? clause))) (cdr parts))
                                             (cons 'cond (case-clauses (car parts) (cdr parts)))
                                             (malformed exp)))))
      ((λ) (rule 'lambda 2 #f (lambda () (cons 'lambda parts))))
      ((lambda flambda)
       (rule (if (eq? (car exp) 'lambda) 'lambda 'fluids) 2 #f
             (lambda () (parameters-rule exp (car parts) (lambda (new) (cons* (car exp) new (cdr parts)))))))
      ((let) (rule 'lambda 2 #f (lambda () (let-rule exp))))
      ((let*) (rule 'lambda 2 #f (lambda ()
                                   (cond ((not (bindings? (car parts))) (malformed exp))
                                         ((< (length (car parts)) 2) (cons 'let parts))
                                         (else (list 'let (list (caar parts)) (cons* 'let* (cdar parts) (cdr parts))))))))
      ((labels letrec letrec*) (rule 'labels 2 #f (lambda () (labels-rule exp))))
      ((do) (and (not (has-any? 'scope:snapshot 'scope:isolated))
                 (rule 'do 2 #f (lambda ()
                                  (if (and (list? (car parts)) (every list? (car parts)) (every pair? (car parts)) (pair? (cadr parts)))
                                      (do-rule (car parts) (cadr parts) (cddr parts))
                                      (malformed exp))))))
      ((progn begin block)
       (rule (if (eq? (car exp) 'block) 'do 'progn) (if (has? 'do) 0 1) #f
             (lambda () (if (= count 0) (quoted nothing) (respelled exp core-progn)))))
      ((setq set!) (rule 'setq 2 #f (lambda () (setq-rule exp))))
      ((asetq fluidsetq) (rule 'asetq 2 2 named))
      ((fluid) (rule 'fluids 1 1 named))
      ((dynamic) (rule 'dynamic 1 1 named))
      ((catch) (rule 'catch 2 #f named))
      ((call/cc call-with-current-continuation)
       (and is-modern (rule 'catch 1 1 (lambda () (let ((k (%uninterned "k"))) (list 'catch k (first-of parts k)))))))
      ((strcons) (rule 'combinations 2 2 core))
      ((define) (rule 'cond 1 #f (lambda () (define-rule exp))))
      ((defmacro) (rule 'defmacro 2 #f (lambda () (define-rule exp))))
      ((macrolet) (rule 'macrolet 2 #f core))
      ((quasiquote) (rule 'defmacro 1 1 (lambda () (list 'cond (list #t (template (car parts) 0))))))
      ((defun) (rule 'defun 3 #f (lambda ()
                                   (cond ((not (name? (car parts))) (malformed exp))
                                         ((not (list? (cadr parts))) (lacking exp))
                                         (else (parameters-rule exp (cadr parts) values))))))
      ((function) (rule 'defun 1 1 (lambda () (if (pair? (car parts)) (car parts) (quoted (car parts))))))
      ((funcall) (rule 'defun 1 #f (lambda () (cons (cons 'progn (first-of parts)) (cdr parts)))))
      (else (and (< count 0) (malformed exp))))))

;; SUGAR? does the work, and DESUGAR, which comes just after, finds it done.
(define last-form #f)
(define last-rewritten #f)

;; No binding hides one of the papers' own keywords, so a malformed one is refused without more ado.
(define reserved
  (append '(quote lambda cond labels setq progn dynamic flambda fluid asetq fluidsetq catch defmacro macrolet)
          (if (has? 'global-define) '(define) '())))

(define (sugar? exp)
  (set! last-form exp)
  (set! last-rewritten (and (pair? exp) (rewritten exp)))
  (when (and (pair? last-rewritten) (eq? (car last-rewritten) '%refuse) (memq (car exp) reserved))
    (refuse (cadr last-rewritten) (caddr last-rewritten) exp))
  (and last-rewritten #t))

(define (desugared? exp) (eq? exp last-rewritten))

(define (desugar exp)
  (if (if (eq? exp last-form) last-rewritten (sugar? exp)) last-rewritten exp))
