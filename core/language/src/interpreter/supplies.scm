;;; What an interpreter is supplied with, as the papers suppose. It gives a list of pairs, each a name and its value.
;;;
;;; It is given CHOICES, the names of the choices of the dialect that the interpreter is like; CALL, which calls a
;;; primitive as that dialect would; PRIMITIVES, a list of pairs; LAZY, the primitives that take suspensions; ABSENT,
;;; the names of the forms and primitives that are not supplied; STRUCTURES, the interpreter's DEFINE-STRUCTURE forms;
;;; and HAS-DRIVER. It runs with that dialect's truth values, whatever language the interpreter is written in.

;;; Structures

(define predicates '())

;; The procedures that (define-structure name field ...) defines.
(define (structure form)
  (unless (and (list? form) (pair? (cdr form)) (every name? (cdr form)))
    (%complain "BadForm" "A structure is defined by (define-structure name field ...), but here is " (list form) "."))
  (let* ((name (cadr form))
         (type (%opaque-type name (cddr form)))
         (predicate (%record-predicate type (symbol-append name '?))))
    (define (named make . words)
      (let ((name (apply symbol-append words))) (cons name (make name))))
    (define (field-procedures field)
      (list (named (lambda (name) (%record-accessor type name field)) name '- field)
            (named (lambda (name) (%record-modifier type name field)) 'set- name '- field '!)))
    (set! predicates (cons predicate predicates))
    (cons* (named (lambda (name) (%record-constructor type name (cddr form))) 'make- name)
           (cons (symbol-append name '?) predicate)
           (append-map field-procedures (cddr form)))))

;;; Primitives

(define (interpreted-procedure? value)
  (or (procedure? value) (any (lambda (is-one?) (is-one? value)) predicates)))

;; These are written in Lisp, on top of the machine's own evaluator.
(define withheld
  (append '(load macroexpand macroexpand-1 make-parameter pp paint paint-hires)
          (if (has? 'cdr-of-symbol) '(putprop) '())))

;; In MacLISP the CDR of a symbol holds its function, and an interpreter keeps its functions where no primitive sees them.
(define (cdr-of-pair value)
  (if (name? value) (%complain "NotInDialect" "This interpreter has no CDR of a symbol.") (cdr value)))

(define (adapted entry)
  (cond ((eq? (car entry) 'procedure?) (cons 'procedure? interpreted-procedure?))
        ((and (eq? (car entry) 'cdr) (has? 'cdr-of-symbol)) (cons 'cdr cdr-of-pair))
        (else entry)))

(define supplied
  (append (map adapted (remove (lambda (entry) (memq (car entry) withheld)) primitives))
          sugar-primitives
          (if (has? 'alarm) (list (cons 'alarmclock (lambda ignored (lacks 'alarmclock)))) '())
          (if (has? 'falsehood:empty-list) '((() . ())) '())))

;; A new environment of one frame. Each of MORE is a list of a name and one more primitive.
(define (primitive-environment . more)
  (list (cons (append (map car more) (map car supplied))
              (append (map cadr more) (map cdr supplied)))))

;; The memo's last figure hands it the dynamic environment too.
(define (primop-apply primitive arguments . ignored)
  (call primitive (lambda () arguments)))

;; The same, for an interpreter that passes continuations. If K has nothing left to do, the form ends in this call, and
;; so shows no value if the primitive is one such as DISPLAY.
(define (primop-apply/k primitive arguments k)
  (let ((value (primop-apply primitive arguments)))
    (if (and (%quiet? primitive) (identity? k)) (%quietly (k value)) (k value))))

(define (identity? k)
  (let ((text (%text-of k)))
    (and (pair? text) (equal? (cadr text) (cddr text)))))

;;; Lazy pairs. A field is a procedure of the interpreter's, which is called whenever a primitive looks at that field.

;; Ends the form that is running. It is for an interpreter that passes continuations, since a field may jump out.
(define finish #f)

(define (fetch field)
  (if (has? 'catch) (call/cc (lambda (k) (let ((answer (field k))) (finish answer)))) (field)))

(define (lazy-cdr head field) (strcons head (fetch field)))

(define (lazy-car field tail) (%swap! (lazy-cdr tail field)))

;;; Errors

(define (lacks name) (%complain "NotInDialect" "This interpreter has no " (list name) "."))

(define (wrong kind . culprits)
  (define (culprit n) (list (list-ref culprits n)))
  (case kind
    ((unbound-name)
     (cond ((eq? (car culprits) 'define) (%complain "NotInDialect" "In this language, a definition can stand only at top level."))
           ((and (memq (car culprits) (append withheld absent)) (not (rewritten (culprit 0)))) (lacks (car culprits)))
           (else (%complain "UnboundName" (culprit 0) " has no value here."))))
    ((unassigned) (%complain "Unassigned" (culprit 0) " is used before it has been given its value."))
    ((not-a-procedure) (%complain "NotAProcedure" (culprit 0) " is called, but it is not a procedure."))
    ((argument-count)
     (%complain "ArgumentCount" "The parameters " (culprit 0) " do not fit the arguments " (culprit 1) "."))
    ((no-true-clause) (%complain "NoTrueClause" "No clause of this COND is true."))
    ((one-expression) (%complain "NotInDialect" "A body or a clause must have just one expression, but here are " (culprit 0) "."))
    ((operator) (%complain "NotInDialect" "An operator must be a name, but here is " (culprit 0) "."))
    ((top-level-value) (%complain "NotInDialect" "Only procedures can be defined, and " (culprit 0) " is not one."))
    ((misplaced-definition) (%complain "BadForm" "The definition of " (culprit 0) " must be written at top level or in a body."))
    ((constant) (%complain "ConstantAssigned" (culprit 0) " is a constant."))
    ((circular-definition) (%complain "CircularDefinition" (culprit 0) " would depend on itself."))
    (else (%complain "Error" (list (cons kind culprits))))))

;;; The way in

;; A driver is a loop that reads and prints, so it is run as a coroutine. WAITING is the continuation of its last READ,
;; and CALLER that of the form in hand. PRINTED holds what it last printed, which may be that form's value.
(define waiting #f)
(define caller #f)
(define printed '())

(define (driver-read . ignored)
  (call/cc (lambda (k)
             (set! waiting k)
             (caller (if (null? printed) unspecified (car printed))))))

(define (driver-print value)
  (for-each print printed)
  (set! printed (list value))
  value)

(define (until-read go)
  (call/cc (lambda (k)
             (set! caller k)
             (set! printed '())
             (go))))

;; The procedure that each form is to be handed to, given the interpreter's RUN or DRIVER.
(define (start way-in)
  (cond ((not (procedure? way-in)) (%complain "NotAProcedure" "An interpreter's run or driver must be a procedure."))
        (has-driver
         (until-read (lambda ()
                       (way-in)
                       (%complain "Error" "The driver has returned. It should go on reading forms.")))
         (lambda (form) (until-read (lambda () (waiting form)))))
        ((has? 'catch) (lambda (form) (call/cc (lambda (k) (set! finish k) (way-in form)))))
        (else way-in)))

(append (append-map structure structures)
        (if has-driver (list (cons 'read driver-read) (cons 'print driver-print)) '())
        (list (cons 'primitive-environment primitive-environment)
              (cons '<the-primitive-procedures> (primitive-environment))
              (cons 'primop? procedure?)
              (cons 'primop procedure?)
              (cons 'primop-apply primop-apply)
              (cons 'primop-apply/k primop-apply/k)
              (cons 'lazy-primop? (lambda (value) (and (memq value lazy) #t)))
              (cons 'lazy-car lazy-car)
              (cons 'lazy-cdr lazy-cdr)
              (cons 'true? (lambda (value) (if value #t #f)))
              (cons 'constant? (lambda (exp) (not (or (pair? exp) (name? exp)))))
              (cons 'unspecified unspecified)
              (cons 'sugar? sugar?)
              (cons 'desugar desugar)
              (cons 'desugared? desugared?)
              (cons 'names-in names-in)
              (cons 'names-defined-in names-defined-in)
              (cons 'wrong wrong)
              (cons '%start start)))
