;;; Racket's `trace`, which prints calls as they are made. `%%trace` shows them with no change to the program.

(define-syntax trace
  "Has each procedure print its calls and their values."
  #:takes name ...
  (syntax-rules ()
    [(_ name ...) (begin (set! name (%traced 'name name)) ... (void))]))

(define-syntax untrace
  "Undoes trace."
  #:takes name ...
  (syntax-rules ()
    [(_ name ...) (begin (set! name (hash-ref (%originals) name (const name))) ... (void))]))

(define-syntax trace-define
  "Defines a procedure, and traces it."
  #:takes (name parameter ...) body
  (syntax-rules ()
    [(_ (name . parameters) . body) (begin (define (name . parameters) . body) (trace name))]
    [(_ name value) (begin (define name value) (trace name))]))

(define-syntax trace-let
  "A named let that is traced."
  #:takes name ([variable value] ...) body
  (syntax-rules ()
    [(_ name ([x value] ...) . body) ((letrec ([name (%traced 'name (λ (x ...) . body))]) name) value ...)]))

(define (%originals)
  (%once 'originals make-hasheq))

;; The parameter has the level of the innermost traced call, and how deep the stack is in a call that it makes last.
(define (%traced name f)
  (define innermost (%once 'traced (lambda () (make-parameter (cons -1 #f)))))
  (define (call xs)
    (set-cdr! (innermost) (%stack-depth))
    (apply f xs))
  (define (traced . xs)
    (let* ([is-tail-call (eqv? (%stack-depth) (cdr (innermost)))]
           [level (+ (car (innermost)) (if is-tail-call 0 1))])
      (printf "~a(~a)\n" (%margin ">" level) (string-join (cons (~s name) (map ~v xs))))
      (if is-tail-call
          (apply f xs)
          (let ([value (parameterize ([innermost (cons level #f)]) (call xs))])
            (printf "~a~v\n" (%margin "<" level) value)
            value))))
  (cond [(hash-has-key? (%originals) f) f]
        [else (hash-set! (%originals) traced (%procedure 'trace f)) traced]))

(define (%margin mark level)
  (if (< level 10)
      (build-string (+ level 1) (lambda (place) (if (even? place) (string-ref mark 0) #\space)))
      (format "~a[~a] " (%margin mark 6) level)))
