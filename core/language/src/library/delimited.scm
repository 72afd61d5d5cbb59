;;; SHIFT and RESET.
;;;
;;; A reset notes its own continuation, the *prompt*, as part 5 of the dynamic extent. A shift copies the calls that wait
;;; above the prompt, and its continuation puts them on top of whoever calls it. Neither looks at the calls below.
;;;
;;; The calls may be inside winds, handlers and parameters of their own, which must be entered again in the caller's
;;; extent. So a delimited continuation is a list of *layers*, outermost first. Each is some calls, or a pair of a part
;;; of the extent and a change to it. No layer refers to anything outside the reset, so that can be freed.

;; A reset that has nothing to do but return to another takes no space.
(define (%reset body)
  #:is Reset #:tail
  (call/cc (lambda (k) (if (%same-calls? k (%prompt)) (body) (%delimit body)))))

(define (%delimit body)
  #:is Delimit #:pending call/cc => (reset □)
  (let ((prompt (list #f)))
    (%enter! (%extent-with 5 prompt))
    (let ((result (call/cc (lambda (k) (set-car! prompt k) (body)))))
      (%leave!)
      result)))

(define (%prompt)
  (let ((prompt (%part (%extent) 5))) (and (pair? prompt) (car prompt))))

(define (%shift body)
  #:is Shift
  (call/cc
    (lambda (k)
      (let* ((prompt (%prompt))
             (calls (%cut k prompt))
             (continuation (%delimited calls (%layers (%extent) k prompt calls '() '()))))
        (%travel-to (%extent-of prompt))
        (%shift-to prompt body continuation)))))

;; The calls are cut in two at each guard, which will need a new way out. Until then they are all in `calls`.
(define (%layers extent k prompt calls changes inner)
  (if (or (eq? extent (%extent-of prompt)) (null? extent))
      (append changes (cons (or calls (%cut k prompt)) inner))
      (let* ((outer (%part extent 6)) (change (%change extent outer 0)))
        (if (eq? (cadr change) 'guard)
            (let ((leave (caar (%part extent 1))))
              (%layers outer leave prompt #f '() (cons change (append changes (cons (%cut k leave) inner)))))
            (%layers outer k prompt calls (cons change changes) inner)))))

(define (%change extent outer part)
  (let ((new (%part extent part)) (old (%part outer part)))
    (cond ((eq? new old) (if (< part 4) (%change extent outer (+ part 1)) (list part 'add)))
          ((= part 0) (cons part (cons 'wind (cddar new))))
          ((and (pair? old) (eq? new (cdr old))) (list part 'drop))
          ((not (and (pair? new) (eq? (cdr new) old))) (cons part (cons 'add (remove (lambda (x) (memq x old)) new))))
          ((and (= part 1) (pair? (car new))) (list part 'guard (cdar new)))
          (else (list part 'add (car new))))))

(define (%resume layers value)
  #:is Resume #:tail
  (%reset (lambda () (%replay layers value))))

(define (%replay layers value)
  (let ((layer (car layers)) (inner (cdr layers)))
    (define (go-on) (%replay inner value))
    (define (go-on-with entries) (%enter! (%extent-with (car layer) entries)) (go-on))
    (if (pair? layer)
        (let ((entries (%part (%extent) (car layer))) (operands (cddr layer)))
          (case (cadr layer)
            ((wind) ((car operands)) (%wind! (car operands) (cadr operands)) (go-on))
            ((guard) (call/cc (lambda (leave) (go-on-with (cons (cons leave (car operands)) entries)))))
            ((drop) (go-on-with (if (pair? entries) (cdr entries) entries)))
            (else (go-on-with (append operands entries)))))
        (%restore layer value (and (pair? inner) go-on)))))

;; Of many calls, only the innermost few are put back at once. So the next shift has few to copy.
(define (%restore calls value then)
  #:pending %graft => (say "the outer calls of a delimited continuation")
  (let ((outer (%outer-calls calls)))
    (if outer
        (%restore outer (%graft calls outer value then) #f)
        (%graft calls #f value then))))
