;;; SICP's section 3.4, on the machine's processes. The library's own code is never pre-empted.

;; The processes start inside a wind, so whichever of them leaves the call ends the others.
(define (parallel-execute . thunks)
  "Runs the procedures as processes that take turns, and waits for them all."
  #:takes thunk ... #:quiet
  (let ((parent **process**) (left (length thunks)) (children '()) (shared '()))
    (define (start thunk)
      (%procedure 'parallel-execute thunk)
      (start!process (%spawn (lambda ()
                               (thunk)
                               (set! left (- left 1))
                               (when (= left 0) (start!process parent))))))
    (define (end-others)
      (let ((here (%extent)))
        (%end-process parent)
        (for-each (lambda (extent) (when extent (%travel (%part extent 0) shared)))
                  (map %end-process children))
        (%enter! here)))
    (%wind! void end-others)
    (set! shared (%part (%extent) 0))
    (for-each (lambda (thunk) (set! children (cons (start thunk) children))) thunks)
    (when (> left 0) (stop!process parent))
    (%leave!)
    (void)))

(define (test-and-set! cell)
  "What the car of the cell was. It is true afterwards, and no process can come between."
  #:effectful
  (let ((old (car cell))) (unless old (set-car! cell #t)) old))

;; A process that finds the lock taken stops, so a deadlock is an error and not an endless wait.
(define (make-serializer)
  "A procedure that makes procedures of which only one can be running at a time."
  #:effectful
  (let ((holder #f) (waiting '()))
    (define (acquire)
      (when (and holder (or (eq? holder **process**) (%waits? holder)))
        (set! waiting (append waiting (list **process**)))
        (stop!process **process**))
      (set! holder **process**))
    (define (release)
      (set! waiting (or (find-tail %waits? waiting) '()))
      (set! holder (and (pair? waiting) (start!process (car waiting))))
      (when holder (set! waiting (cdr waiting))))
    (lambda (f)
      (lambda arguments (dynamic-wind acquire (lambda () (apply f arguments)) release)))))

(define (without-interrupts thunk)
  "Calls the procedure, and lets no other process run meanwhile."
  #:effectful
  (%within 4 '(#t) thunk))
