;;; Composes the interpreter of one dialect. It is given LIKE, the dialect's name; CHOICES, a list of the names of its
;;; choices; and PARTS, the forms of parts.scm. It gives the page as a list of paragraphs, each a list of sentences
;;; followed by some forms.

(define (is? form head) (and (pair? form) (eq? (car form) head)))

;;; Choosing

(define aliases (map cdr (filter (lambda (part) (is? part 'alias)) parts)))

(define (passes? test)
  (cond ((is? test 'and) (every passes? (cdr test)))
        ((is? test 'or) (any passes? (cdr test)))
        ((is? test 'not) (not (passes? (cadr test))))
        ((assq test aliases) (passes? (cadr (assq test aliases))))
        (else (or (eq? test 'else) (memq test choices)))))

;; The list of the forms that a part stands for.
(define (chosen part)
  (cond ((is? part 'with) (chosen (list 'choose (cdr part))))
        ((is? part 'choose)
         (let ((clause (find (lambda (clause) (passes? (car clause))) (cdr part))))
           (if clause (append-map chosen (cdr clause)) '())))
        ((is? part 'alias) '())
        ((pair? part) (list (append-map chosen part)))
        (else (list part))))

(define forms (append-map chosen parts))

(define phrases (map (lambda (form) (cons (caadr form) (cdr form))) (filter (lambda (form) (is? form 'inline)) forms)))

(define (substituted form bindings)
  (cond ((is? form 'quote) form)
        ((pair? form) (map (lambda (part) (substituted part bindings)) form))
        ((assq form bindings) (cdr (assq form bindings)))
        (else form)))

(define (written-out form)
  (cond ((or (not (pair? form)) (is? form 'quote)) form)
        ((assq (car form) phrases)
         (let ((phrase (cdr (assq (car form) phrases))))
           (written-out (substituted (cadr phrase) (map cons (cdar phrase) (cdr form))))))
        (else (tidied (map written-out form)))))

;; Choosing can leave an AND with nothing to join, or a COND with nothing to choose.
(define (tidied form)
  (cond ((and (is? form 'and) (memq #t (cdr form))) (tidied (delete #t form)))
        ((and (is? form 'and) (= (length form) 2)) (cadr form))
        ((and (is? form 'cond) (= (length form) 3) (every (lambda (clause) (= (length clause) 2)) (cdr form)))
         (tidied (list 'if (caadr form) (cadadr form) (cadr (caddr form)))))
        ((and (is? form 'cond) (= (length form) 2) (eq? (caadr form) 'else)) (cadadr form))
        ((and (is? form 'if) (is? (cadr form) 'not)) (list 'if (cadadr form) (cadddr form) (caddr form)))
        (else form)))

;;; Paragraphs

(define (sentences-in form)
  (cond ((string? form) (list form))
        ((pair? form) (append-map sentences-in form))
        (else '())))

(define (without-sentences form)
  (if (pair? form) (map without-sentences (remove string? form)) form))

;; Each definition with the sentences before it and inside it. The last paragraph has sentences alone.
(define (paragraphs forms above)
  (cond ((null? forms) (if (null? above) '() (list (list above))))
        ((string? (car forms)) (paragraphs (cdr forms) (append above (list (car forms)))))
        ((is? (car forms) 'inline) (paragraphs (cdr forms) above))
        (else (cons (list (append above (sentences-in (car forms))) (written-out (without-sentences (car forms))))
                    (paragraphs (cdr forms) '())))))

(define page (paragraphs forms '()))

(define definitions (append-map cdr page))

(define (name-of definition)
  (let ((target (cadr definition)))
    (if (pair? target) (car target) target)))

;; The name by which the other definitions are known to need this one.
(define (key-of definition)
  (if (is? definition 'define-structure) (symbol-append 'make- (name-of definition)) (name-of definition)))

(define (names-in form)
  (cond ((is? form 'quote) '())
        ((pair? form) (append-map names-in form))
        (else (list form))))

(define mentions (map (lambda (definition) (cons (key-of definition) (names-in (cddr definition)))) definitions))

(define (reached names found)
  (cond ((null? names) found)
        ((memq (car names) found) (reached (cdr names) found))
        ((eq? (car names) 'unassigned?) (reached (cons 'make-unassigned (cdr names)) found))
        ((assq (car names) mentions)
         (reached (append (cdr (assq (car names) mentions)) (cdr names)) (cons (car names) found)))
        (else (reached (cdr names) found))))

(define needed (reached '(run) '()))

(define procedures
  (filter (lambda (definition) (and (pair? (cadr definition)) (memq (name-of definition) needed))) definitions))

;; The least set of procedures that holds SEED, and each procedure whose body USES? a member. RUN is never one.
(define (closure seed uses?)
  (let ((more (find (lambda (definition)
                      (and (not (memq (name-of definition) (cons 'run seed)))
                           (any (lambda (form) (uses? form seed)) (cddr definition))))
                    procedures)))
    (if more (closure (cons (name-of more) seed) uses?) seed)))

;;; Passing the fluids along

(define (needs-fluids? form takers)
  (cond ((is? form 'quote) #f)
        ((pair? form) (or (memq (car form) takers) (any (lambda (part) (needs-fluids? part takers)) form)))
        (else (eq? form 'fluids))))

(define takers (if (passes? 'two-environments) (closure '(eval) needs-fluids?) '()))

(define (passing form fluids)
  (if (or (not (pair? form)) (is? form 'quote))
      form
      (append (map (lambda (part) (passing part fluids)) form) (if (memq (car form) takers) (list fluids) '()))))

(define (with-fluids definition)
  (cond ((memq (name-of definition) takers) (passing definition 'fluids))
        ((eq? (name-of definition) 'run) (passing definition 'top-level))
        (else definition)))

;;; Continuation-passing style

;; Whether evaluating a form may call one of the SERIOUS procedures, which are those that can reach EVAL.
(define (calls? form serious)
  (and (pair? form)
       (not (memq (car form) '(quote lambda)))
       (or (memq (car form) (cons 'jump serious)) (any (lambda (part) (calls? part serious)) form))))

(define serious (if (passes? 'catch) (closure '(eval) calls?) '()))

(define (serious? form) (calls? form serious))

;; A form that hands its value to K. If K is false, the value is the final answer.
(define (converted form k)
  (cond ((is? form 'wrong) form)
        ((is? form 'jump) (cadr form))
        ((not (serious? form)) (if k (list k (simple form)) (simple form)))
        ((is? form 'if) (list 'if (cadr form) (converted (caddr form) k) (converted (cadddr form) k)))
        ((is? form 'cond) (cons 'cond (map (lambda (clause) (cons (car clause) (steps (cdr clause) k))) (cdr form))))
        ((or (is? form 'let) (is? form 'let*)) (bindings (cadr form) (cddr form) k))
        (else (append form (list (or k '(lambda (value) value)))))))

(define (bindings left body k)
  (let ((rest (if (null? (cdr left)) (steps body k) (list (bindings (cdr left) body k)))))
    (if (serious? (cadar left))
        (converted (cadar left) (cons 'lambda (cons (list (caar left)) rest)))
        (cons 'let (cons (list (car left)) rest)))))

(define (steps body k)
  (cond ((null? (cdr body)) (list (converted (car body) k)))
        ((serious? (car body)) (list (converted (car body) (cons 'lambda (cons '(ignored) (steps (cdr body) k))))))
        (else (cons (car body) (steps (cdr body) k)))))

;; A procedure of no parameters is one that a primitive calls for a field of a lazy pair, and it is given a K too.
(define (simple form)
  (cond ((or (not (pair? form)) (is? form 'quote)) form)
        ((and (is? form 'lambda) (null? (cadr form))) (cons 'lambda (cons '(k) (steps (cddr form) 'k))))
        (else (map simple form))))

(define (with-continuation definition)
  (cond ((or (null? serious) (is? definition 'define-structure)) definition)
        ((memq (name-of definition) serious)
         (cons 'define (cons (append (cadr definition) '(k)) (steps (cddr definition) 'k))))
        ((eq? (name-of definition) 'run) (cons 'define (cons (cadr definition) (steps (cddr definition) #f))))
        (else (simple definition))))

;;; The page

(cons (list '("Programs are read and printed as in this dialect, which also supplies the primitives, and the DESUGAR that turns IF, LET and the like into the forms below.")
            (list 'define 'like (list 'quote like)))
      (append-map (lambda (paragraph)
                    (cond ((null? (cdr paragraph)) (list paragraph))
                          ((memq (key-of (cadr paragraph)) needed)
                           (list (list (car paragraph) (with-continuation (with-fluids (cadr paragraph))))))
                          (else '())))
                  page))
