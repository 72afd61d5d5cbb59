; An interpreter that %distinguish must find no fault with, in lithp and in scheme.
; An environment is a list of frames, and a frame is a list of bindings behind a header.

(define (evaluate e r)
  (cond ((symbol? e) (cdr (binding e r)))
        ((not (pair? e)) e)
        (else
         (case (car e)
           ((quote) (cadr e))
           ((if) (branch (evaluate (cadr e) r) (cddr e) r))
           ((cond) (choose (cdr e) r))
           ((and) (all (cdr e) r))
           ((or) (some (cdr e) r))
           ((lambda) (closure (cadr e) (cddr e) r))
           ((let) (sequence (cddr e) (extend (map car (cadr e)) (each (map cadr (cadr e)) r) r)))
           ((let*) (sequence (cddr e) (nest (cadr e) r)))
           ((letrec) (recursive (cadr e) (cddr e) (extend '() '() r)))
           ((begin) (sequence (cdr e) r))
           ((set!) (set-cdr! (binding (cadr e) r) (evaluate (caddr e) r)))
           ((define) (definition (cadr e) (cddr e) r))
           (else (let ((f (evaluate (car e) r))) (call f (each (cdr e) r) r)))))))

(define (binding name r)
  (cond ((null? r) (error "Unbound:" name))
        ((assq name (cdar r)))
        (else (binding name (cdr r)))))

(define (pairs names vals)
  (cond ((and (null? names) (null? vals)) '())
        ((null? names) (error "Too many operands"))
        ((symbol? names) (list (cons names vals)))
        ((null? vals) (error "Too few operands"))
        (else (cons (cons (car names) (car vals)) (pairs (cdr names) (cdr vals))))))

(define (extend names vals r) (cons (cons 'frame (pairs names vals)) r))

(define (add! name value r) (set-cdr! (car r) (cons (cons name value) (cdar r))) name)

(define (definition target body r)
  (if (pair? target)
      (add! (car target) (closure (cdr target) body r) r)
      (add! target (evaluate (car body) r) r)))

(define (each es r)
  (if (null? es) '() (let ((v (evaluate (car es) r))) (cons v (each (cdr es) r)))))

(define (sequence es r)
  (if (null? (cdr es)) (evaluate (car es) r) (begin (evaluate (car es) r) (sequence (cdr es) r))))

(define (branch test arms r)
  (cond (test (evaluate (car arms) r))
        ((pair? (cdr arms)) (evaluate (cadr arms) r))
        (else #f)))

(define (choose clauses r)
  (if (null? clauses)
      #f
      (let ((test (or (eq? (caar clauses) 'else) (evaluate (caar clauses) r))))
        (cond ((not test) (choose (cdr clauses) r))
              ((null? (cdar clauses)) test)
              (else (sequence (cdar clauses) r))))))

(define (all es r)
  (cond ((null? es) #t)
        ((null? (cdr es)) (evaluate (car es) r))
        (else (and (evaluate (car es) r) (all (cdr es) r)))))

(define (some es r)
  (and (pair? es) (or (evaluate (car es) r) (some (cdr es) r))))

(define (nest bindings r)
  (if (null? bindings)
      (extend '() '() r)
      (nest (cdr bindings) (extend (list (caar bindings)) (each (cdar bindings) r) r))))

(define (recursive bindings body r)
  (for-each (lambda (b) (add! (car b) (evaluate (cadr b) r) r)) bindings)
  (sequence body r))

(define (closure names body home) (vector names body home))

(define (call f vals caller)
  (if (vector? f)
      (sequence (vector-ref f 1) (extend (vector-ref f 0) vals (vector-ref f 2)))
      (apply f vals)))

(define top
  (extend '(+ - * = < > <= cons car cdr list null? pair? eq? equal? not set-car! display remainder append)
          (list + - * = < > <= cons car cdr list null? pair? eq? equal? not set-car! display remainder append)
          '()))

(define (run e) (evaluate e top))
