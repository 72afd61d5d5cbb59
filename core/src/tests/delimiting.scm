;;; An evaluator in continuation-passing style, which uses no control operator of the host's.
;;;
;;; A continuation takes a value, the winds in force, and the resets in progress, each a continuation and its winds.
;;; A wind is a list of its name, and its procedures only print that.

(define (say mark wind) (display mark) (display (car wind)))
(define (outside? outer inner) (or (eq? outer inner) (and (pair? inner) (outside? outer (cdr inner)))))
(define (winds-above base winds) (if (eq? winds base) '() (cons (car winds) (winds-above base (cdr winds)))))

(define (travel from to)
  (cond ((outside? from to) (for-each (lambda (wind) (say "<" wind)) (reverse (winds-above from to))))
        (else (say ">" (car from)) (travel (cdr from) to))))

(define (leave-reset value winds resets) ((caar resets) value winds (cdr resets)))

(define (cps e env k winds resets)
  (define (then e next) (cps e env next winds resets))
  (define (with name procedure) (cons (cons name procedure) env))
  (if (number? e)
      (k e winds resets)
      (case (car e)
        ((note) (then (cadr e) (lambda (v w r) (display v) (display "/") (k v w r))))
        ((-) (then (cadr e) (lambda (a w r) (cps (caddr e) env (lambda (b w r) (k (- a b) w r)) w r))))
        ((deep) (then (caddr (caddr e)) k))
        ((reset) (cps (cadr e) env leave-reset winds (cons (cons k winds) resets)))
        ((wind)
         (let ((inside (cons (list (cadr e)) winds)))
           (travel winds inside)
           (cps (caddr e) env (lambda (v w r) (travel w (cdr w)) (k v (cdr w) r)) inside resets)))
        ((let/cc)
         (cps (caddr e) (with (cadr e) (lambda (v caller w r) (travel w winds) (k v winds resets))) k winds resets))
        ((shift)
         (let* ((base (cdar resets))
                (resume (lambda (v caller w r)
                          (let ((inside (append (winds-above base winds) w)))
                            (travel w inside)
                            (k v inside (cons (cons caller w) r))))))
           (travel winds base)
           (cps (caddr e) (with (cadr e) resume) leave-reset base resets)))
        (else
         (let ((binding (assq (car e) env)))
           (then (cadr e) (if binding (lambda (v w r) ((cdr binding) v k w r)) k)))))))

(define (by-cps e) (cps e '() (lambda (v w r) v) '() '()))

;;; The same language, on the host's own operators. A name that nothing binds stands for the identity.

(define-values (j k c d) (values + + + +))
(define (note v) (display v) (display "/") v)
(define-syntax let/cc (syntax-rules () ((_ name e) (call/cc (lambda (name) e)))))
(define-syntax wind
  (syntax-rules () ((_ name e) (dynamic-wind (lambda () (say "<" '(name))) (lambda () e) (lambda () (say ">" '(name)))))))
(define (deep n thunk) (if (= n 0) (thunk) (+ (deep (- n 1) thunk) 0)))
