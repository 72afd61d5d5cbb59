;;; Racket's words for the errors of built-in procedures, which a program's tests may match. An error that nothing
;;; handles is still reported in Lithp's words, and these are made from those.

;; False if the error is none that Racket has words for.
(define (%as-racket-says error)
  (define kind (%error-kind error))
  (define culprits (match (%parts error) [(list _ _ _ _ culprit) (list culprit)] [_ '()]))
  (define (line label) (if (null? culprits) "" (format "\n  ~a: ~v" label (car culprits))))
  (define (out-of-range who index range)
    (let* ([type (match culprits [(list (? vector?)) "vector"] [(list (? string?)) "string"] [_ #f])]
           [empty (if (or range (not type)) "" (format " for empty ~a" type))])
      (format "~a: index is out of range~a\n  index: ~a~a~a"
              who empty index (if range (format "\n  valid range: [0, ~a]" range) "") (if type (line type) ""))))
  (match (and (not (eq? kind 'Error)) (cons kind (%words (condition/report-string error))))
    [(list* 'DivisionByZero who _) (format "~a: division by zero" who)]
    [(list* 'UnboundName name "is" "not" "bound" _)
     (format "set!: assignment disallowed;\n cannot set variable before its definition\n  variable: ~a" name)]
    [(list* 'UnboundName name _) (format "~a: undefined;\n cannot reference an identifier before its definition" name)]
    [(list* 'Unassigned name _) (format "~a: undefined;\n cannot use before initialization" name)]
    [(cons 'NotAProcedure _)
     (format "application: not a procedure;\n expected a procedure that can be applied to arguments~a" (line "given"))]
    [(list* 'ArgumentCount (or "This" "A") (or "procedure" "continuation") "takes" rest) (%arity-mismatch "" rest)]
    [(list* 'ArgumentCount who "takes" rest) (%arity-mismatch (format "~a: " who) rest)]
    [(list 'OutOfRange who "needs" "an" "index" "from" "0" "to" last "but" "got" index) (out-of-range who index last)]
    [(list* 'OutOfRange who "was" "given" "the" "index" index _) (out-of-range who index #f)]
    [(list* 'OutOfRange who "was" "given" index "but" "the" "list" _) (format "~a: index too large for list\n  index: ~a" who index)]
    [(list* 'WrongType who "needs" "a" "longer" "list" _) (format "~a: list contains too few elements~a" who (line "list"))]
    [(list* 'WrongType who "needs" rest)
     ;; If the procedure "met" or "found" the culprit, that is only a part of what it was given.
     (let* ([end (or (member "but" rest) '())] [wanted (drop-right rest (length end))])
       (format "~a: contract violation\n  expected: ~a~a"
               who (%contract who wanted) (match end [(list* "but" "got" _) (line "given")] [_ ""])))]
    [_ #f]))

;; The words of some sentences, without their commas and full stops.
(define (%words text)
  (string-split (string-replace (string-replace (string-append text " ") ", " " ") ". " " ")))

(define (%arity-mismatch heading words)
  (format "~aarity mismatch;\n the expected number of arguments does not match the given number~a\n  given: ~a"
          heading
          (match words
            [(cons "no" _) "\n  expected: 0"]
            [(list* "at" "least" count _) (format "\n  expected: at least ~a" count)]
            [(list* count (or "argument" "arguments") _) (format "\n  expected: ~a" count)]
            [_ ""])
          (last words)))

;; The contract for what a procedure needs, which is given in words.
(define (%contract who wanted)
  (define (path-contract steps)
    (match steps
      [(list _) "pair?"]
      [(cons #\a rest) (format "(cons/c ~a any/c)" (path-contract rest))]
      [(cons _ rest) (format "(cons/c any/c ~a)" (path-contract rest))]))
  (match wanted
    [(list "a" "pair" "at" "each" "step")
     (if (regexp-match? #rx"^c[ad]+r$" who) (path-contract (cdr (reverse (cdr (string->list who))))) "pair?")]
    [(list "a" "number")
     (cond [(member who '("<" ">" "<=" ">=" "min" "max" "abs" "positive?" "negative?" "floor" "ceiling" "round" "truncate")) "real?"]
           [(member who '("even?" "odd?" "quotient" "remainder" "modulo")) "integer?"]
           [else "number?"])]
    [(list "a" "real" "number") "real?"]
    [(list "a" "character") "char?"]
    [(list "a" "hash" "table") "hash?"]
    [(list "a" "mutable" "pair") "mpair?"]
    [(list "an" "integer" "from" "0" "up") "exact-nonnegative-integer?"]
    [(list "a" "list" "that" "is" "not" "empty") "(and/c list? (not/c empty?))"]
    [(or (list (or "a" "an") type) (list "a" "record" "of" "the" "type" type)) (format "~a?" type)]
    [_ (string-join wanted)]))
