;;; Racket's procedures on strings and symbols, where `scheme` lacks them or means something else by the name.

(define (number->string n [radix 10])
  "The number as text."
  (if (and (number? n) (= radix 10)) (~a n) (scheme:number->string n radix)))

(define (build-string n f)
  "A string of f of each number from 0 up to n."
  (list->string (build-list n f)))

(define (string-append* . xs)
  "Joins the strings, of which the last argument is a list."
  (apply string-append (apply list* xs)))

(define (non-empty-string? x)
  "Whether x is a string with something in it."
  (and (string? x) (> (string-length x) 0)))

(define (string-prefix? text prefix)
  "Whether the text starts with the prefix."
  (scheme:string-prefix? prefix text))

(define (string-suffix? text suffix)
  "Whether the text ends with the suffix."
  (scheme:string-suffix? suffix text))

(define (string-contains? text part)
  "Whether the part is in the text."
  (substring? part text))

(define (string-join strings [between " "] #:before-first [start ""] #:before-last [last-between between] #:after-last [end ""])
  "The strings as one, with something between each two."
  (define (joined strings)
    (match strings
      [(list a b) (list a last-between b)]
      [(list* a (? pair? rest)) (list* a between (joined rest))]
      [_ strings]))
  (string-append start (string-append* (joined (%list 'string-join strings))) end))

(define (string-trim text [edge #f] #:left? [left? #t] #:right? [right? #t])
  "The text without white space at its ends, or without one copy of the edge."
  (define (from-left text)
    (cond [(not edge) (list->string (dropf (string->list text) char-whitespace?))]
          [(string-prefix? text edge) (substring text (string-length edge))]
          [else text]))
  (define (from-right text)
    (cond [(not edge) (string-reverse (from-left (string-reverse text)))]
          [(string-suffix? text edge) (substring text 0 (- (string-length text) (string-length edge)))]
          [else text]))
  ((if right? from-right identity) (if left? (from-left text) text)))

(define (string-split text [between #f] #:trim? [trim? #t])
  "The pieces of the text between its white space, or between copies of a string."
  (let ([text (if (and trim? (not (regexp? between))) (string-trim text between) text)])
    (cond [(string=? text "") '()]
          [(not between) (regexp-split (pregexp "\\s+") text)]
          [(regexp? between) (regexp-split between text)]
          [else (%pieces text between)])))

(define (%pieces text between)
  (define (from start)
    (match (string-search-forward between text start)
      [#f (list (substring text start))]
      [end (cons (substring text start end) (from (+ end (string-length between))))]))
  (if (string=? between "") `("" ,@(map string (string->list text)) "") (from 0)))

(define (string-replace text old new #:all? [all? #t])
  "The text with the new string in the place of each old one."
  (match (if (regexp? old) (regexp-split old text) (%pieces text old))
    [(list* first (? pair? rest)) #:when (not all?) (string-append first new (string-join rest old))]
    [pieces (string-join pieces new)]))

(define (string-normalize-spaces text)
  "The text's words with one space between each two."
  (string-join (string-split text)))

(define (gensym [base 'g])
  "A new symbol that is like no other."
  #:effectful
  (string->uninterned-symbol (~a base (%next-number))))

(define (%next-number)
  (let ([counter (%once 'counter (lambda () (box 0)))])
    (set-box! counter (+ (unbox counter) 1))
    (unbox counter)))

(define (keyword->string key)
  "A keyword's name, without the #:."
  (if (keyword? key) (substring (symbol->string key) 2) (%wrong-type 'keyword->string "a keyword" key)))

(define (string->keyword name)
  "The keyword with this name."
  (string->symbol (string-append "#:" name)))
