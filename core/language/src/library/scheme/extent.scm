;;; Entering and leaving dynamic extents: winds and parameters. extent.rs says what an extent is made of.

(define (%within part list thunk)
  #:pending thunk => (pick part □ "put back the outer handlers" "put back the outer parameters" "finish loading the file" "allow interrupts again")
  (%enter! (%extent-with part list))
  (let ((result (thunk)))
    (%leave!)
    result))

;; A wind is a list of its depth, the extent around it, and its two procedures.
(define (dynamic-wind before during after)
  "Calls during, with before each time that control enters it, and after each time that control leaves."
  #:effectful
  #:pending during => (say "on the way out, call" after)
  (%procedure 'dynamic-wind during after)
  (before)
  (%wind! before after)
  (let ((result (during)))
    (%leave!)
    (after)
    result))

(define (%travel from to)
  (cond ((eq? from to) #t)
        ((and (pair? from) (or (null? to) (> (caar from) (caar to))))
         (%enter! (cadar from))
         ((cadddr (car from)))
         (%travel (cdr from) to))
        (else (%travel from (cdr to)) (%enter! (cadar to)) ((caddar to)))))

(define (%travel-to extent)
  #:is Travel
  (%travel (%part (%extent) 0) (%part extent 0))
  (%enter! extent))

;; The machine has left one wind, whose procedure this is. The continuation then sees whether there is further to go.
(define (%unwind after continuation value)
  #:is Unwind
  (after)
  (continuation value))

(define (%rewind extent continuation value)
  #:is Rewind
  (%travel-to extent)
  (continuation value))

;; The form has failed, so no handler of its own may hear of an error in unwinding, and take the form up again.
(define (%abandon)
  #:is Abandon
  (let ((winds (%part (%extent) 0)))
    (when (pair? winds)
      (%enter! (cadar winds))
      (%enter! (%extent-with 1 '()))
      ((cadddr (car winds)))
      (%abandon))))

(define (%fluid-let values exchanges body)
  (define (exchange)
    (set! values
          (list->vector (map (lambda (f x) (f x)) (vector->list exchanges) (vector->list values)))))
  (dynamic-wind exchange body exchange))

(define (%exchange old new assign)
  (assign new)
  old)

(define (make-parameter value . converter)
  "A procedure that gives the value, or whatever PARAMETERIZE has put in its place."
  #:also make-settable-parameter #:takes value [converter] #:effectful
  (if (null? converter) (%parameter value identity) (%parameter ((car converter) value) (car converter))))

(define (%parameterize parameters values body)
  (define (entry parameter value)
    (let ((converter (%converter parameter)))
      (cond ((eq? parameter standard-error-hook) (cons parameter value))
            ((procedure? converter) (cons parameter (converter value)))
            ((not converter) (%wrong-type 'parameterize "a parameter" parameter))
            ((port? value) (cons parameter value))
            (else (%wrong-type 'parameterize "a port" value)))))
  (define (shadowed? old) (memq (car old) parameters))
  (%within 2 (append (map entry parameters values) (remove shadowed? (%part (%extent) 2))) body))
