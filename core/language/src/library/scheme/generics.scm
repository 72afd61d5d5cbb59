;;; Choosing among the methods of a generic procedure.

;; Each class comes before those that contain it.
(define (%classes)
  (map cons
       '(<integer> <exact> <inexact> <real> <number> <null> <pair> <list>
         <boolean> <char> <symbol> <string> <vector> <procedure> <object>)
       (list exact-integer?
             (lambda (x) (and (number? x) (exact? x)))
             (lambda (x) (and (number? x) (inexact? x)))
             real? number? null? pair? (lambda (x) (or (null? x) (pair? x)))
             boolean? char? symbol? string? vector? procedure? (lambda (x) #t))))

(define (%add-method! generic classes method)
  #:quiet
  (let ((methods (or (%methods generic) (%wrong-type 'define-method "a generic procedure" generic))))
    (define (rank class)
      (or (list-index (lambda (entry) (eq? (car entry) class)) (%classes))
          (%wrong-type 'define-method "a built-in class, such as <number> or <pair>" class)))
    (let* ((ranks (map rank classes))
           (others (remove (lambda (old) (equal? (car old) ranks)) (cdr methods))))
      (set-cdr! methods (cons (cons ranks method) others))
      (%note-methods generic (cdr methods)))))

(define (%dispatch generic . arguments)
  #:is Dispatch #:tail #:effectful
  (define tests (map cdr (%classes)))
  (define (fits? method)
    (and (= (length (car method)) (length arguments))
         (every identity (map (lambda (rank x) ((list-ref tests rank) x)) (car method) arguments))))
  (define (narrower? a b)
    (and (pair? a) (or (< (car a) (car b)) (and (= (car a) (car b)) (narrower? (cdr a) (cdr b))))))
  (let ((best (reduce (lambda (method best) (if (narrower? (car method) (car best)) method best))
                      #f
                      (filter fits? (cdr (%methods generic))))))
    (if best
        (apply (cdr best) arguments)
        (%wrong-type (car (%methods generic)) "arguments that fit one of its methods" arguments))))
