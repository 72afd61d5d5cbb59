;;; SLLGEN: a scanner and an LL(1) parser, made from a lexical specification and a grammar.
;;;
;;; A token is a list of its class, its datum and its line. The class of one of the grammar's strings is that string.

(define-syntax sllgen:make-define-datatypes
  "Defines a datatype for each nonterminal of the grammar, with a variant for each production."
  #:takes lexical-specification grammar
  (syntax-rules ()
    [(_ words grammar) (%define-datatypes words grammar (%identifiers grammar))]))

(define-syntax sllgen:make-string-parser
  "A procedure that turns a string into a tree of the grammar's datatypes."
  #:takes lexical-specification grammar
  (syntax-rules ()
    [(_ words grammar) (%string-parser words grammar (%identifiers grammar))]))

(define-syntax sllgen:make-stream-parser
  "A parser for sllgen:make-rep-loop."
  #:takes lexical-specification grammar
  (syntax-rules ()
    [(_ words grammar) (sllgen:make-string-parser words grammar)]))

(define (sllgen:make-rep-loop prompt evaluate parse)
  "A procedure that reads a program from each line of input, and writes its value."
  (lambda ()
    (let again ()
      (display prompt)
      (let ([line (read-line)])
        (unless (eof-object? line)
          (writeln (evaluate (parse line)))
          (again))))))

;;; Datatypes

(define (sllgen:list-define-datatypes words grammar)
  "A list of the define-datatype forms for the grammar."
  (define (fields item)
    (match item
      [(? string?) '()]
      [(? symbol?) (list (list item (%test-for item words)))]
      [_ (for/list ([field (append-map fields (%repeated-items item))])
           (list (symbol-append (car field) 's) `(list-of ,(cadr field))))]))
  (define (numbered fields)
    (for/list ([field fields] [place (in-naturals 1)])
      (define (is-namesake? other) (eq? (car other) (car field)))
      (if (> (count is-namesake? fields) 1)
          (cons (string->symbol (~a (car field) (count is-namesake? (take fields place)))) (cdr field))
          field)))
  (for/list ([productions (group-by car (%checked-grammar grammar))])
    `(define-datatype ,(caar productions) ,(symbol-append (caar productions) '?)
       ,@(for/list ([production productions])
           (cons (third production) (numbered (append-map fields (second production))))))))

(define (sllgen:show-define-datatypes words grammar)
  "Prints the define-datatype forms for the grammar."
  #:quiet
  (for-each pretty-write (sllgen:list-define-datatypes words grammar)))

(define (%test-for name words)
  (match (assq name words)
    [#f (symbol-append name '?)]
    [(list _ _ (or 'symbol 'make-symbol)) 'symbol?]
    [(list _ _ (or 'number 'make-number)) 'number?]
    [_ 'string?]))

(define (%repeated-items item)
  (match item
    [(cons 'arbno items) items]
    [(list 'separated-list items ... (? string?)) items]
    [_ (%refuse (format "In a grammar, an item is a name, a string, an arbno or a separated-list, but here is ~s." item))]))

(define (%checked-grammar grammar)
  (for/list ([production (%list 'sllgen grammar)])
    (match production
      [(list (? symbol?) (? list?) (? symbol?)) production]
      [_ (%refuse (format "A production is written (nonterminal (item ...) name), but here is ~s." production))])))

;; The names of a grammar are those of the module in which this text is written.
(define (%namespace-of text)
  (if (pair? text) (%namespace-of (car text)) text))

(define (%define-datatypes words grammar text)
  #:quiet
  (for ([form (sllgen:list-define-datatypes words grammar)])
    (%evaluate-first (list (cons (%built-in 'define-datatype) (%in-namespace (cdr form) (%namespace-of text)))))))

;;; The scanner

(define (sllgen:make-string-scanner words grammar)
  "A procedure that turns a string into a list of tokens."
  (define rules
    (append (for/list ([literal (remove-duplicates (filter string? (flatten grammar)))])
              (list literal (%lexeme literal) 'string))
            (for/list ([word words])
              (match word
                [(list class (? list? parts) action) (list class (%lexeme (cons 'concat parts)) action)]
                [_ (%refuse (format "A kind of word is written (name (expression ...) action), but here is ~s." word))]))))
  (lambda (text)
    (let scan ([start 0] [line 1])
      ;; The longest match wins, and of those the first.
      (define (longest rules best end)
        (if (null? rules)
            (token best end)
            (let ([ends ((cadar rules) text (list start))])
              (if (and (pair? ends) (> (apply max ends) end))
                  (longest (cdr rules) (car rules) (apply max ends))
                  (longest (cdr rules) best end)))))
      (define (token rule end)
        (unless rule (%refuse (format "scanning: at line ~a: no word begins with ~s" line (substring text start (+ start 1)))))
        (let* ([letters (substring text start end)]
               [rest (scan end (+ line (length (cdr (%pieces letters "\n")))))])
          (case (third rule)
            [(skip) rest]
            [(symbol make-symbol) (cons (list (car rule) (string->symbol letters) line) rest)]
            [(number make-number) (cons (list (car rule) (string->number letters) line) rest)]
            [(string make-string) (cons (list (car rule) letters line) rest)]
            [else (%refuse (format "A word's action is skip, symbol, number or string, but here is ~s." (third rule)))])))
      (if (< start (string-length text)) (longest rules #f start) '()))))

;; A procedure of a text and some places in it, which gives the places where a match from one of those may end.
(define (%lexeme expression)
  (define ((character test?) text starts)
    (let next ([starts starts])
      (cond [(null? starts) '()]
            [(and (< (car starts) (string-length text)) (test? (string-ref text (car starts))))
             (cons (+ (car starts) 1) (next (cdr starts)))]
            [else (next (cdr starts))])))
  (match expression
    ['letter (character char-alphabetic?)]
    ['digit (character char-numeric?)]
    ['whitespace (character char-whitespace?)]
    ['any (character char?)]
    [(? char?) (character (lambda (c) (char=? c expression)))]
    [(list 'not (? char? other)) (character (lambda (c) (not (char=? c other))))]
    [(? string?) (%lexeme (cons 'concat (string->list expression)))]
    [(cons 'concat (app (lambda (parts) (map %lexeme parts)) parts))
     (lambda (text starts)
       (let next ([parts parts] [starts starts])
         (if (or (null? parts) (null? starts)) starts (next (cdr parts) ((car parts) text starts)))))]
    [(cons 'or (app (lambda (parts) (map %lexeme parts)) parts))
     (lambda (text starts) (append-map (lambda (part) (part text starts)) parts))]
    [(cons 'arbno parts)
     (let ([once (%lexeme (cons 'concat parts))])
       (lambda (text starts)
         (let again ([newest starts] [all '()])
           (cond [(null? newest) all]
                 [(memv (car newest) all) (again (cdr newest) all)]
                 [else (again (append (once text (list (car newest))) (cdr newest)) (cons (car newest) all))]))))]
    [_ (%refuse (format "~s is not a regular expression of sllgen's." expression))]))

;;; The parser

;; The grammar with no repetitions. A rule is a list of its nonterminal, its items, and a procedure that turns the
;; list of their values into its own list of values. A repetition becomes a nonterminal, which gives a list for each field.
(define (%plain-rules grammar construct)
  (define rules '())
  (define (rule! name items build)
    (let ([items (map plain items)])
      (set! rules (cons (list name items build) rules))))
  (define (width item)
    (cond [(string? item) 0] [(symbol? item) 1] [else (apply + (map width (%repeated-items item)))]))
  (define (repetition! name items rest fields)
    (rule! name '() (const (make-list fields '())))
    (rule! name (append items (list rest)) (lambda (values) (map cons (take values fields) (drop values fields))))
    name)
  (define (plain item)
    (define (new-name) (string->uninterned-symbol (~s item)))
    (match item
      [(or (? string?) (? symbol?)) item]
      [(cons 'arbno items) (let ([name (new-name)]) (repetition! name items name (width item)))]
      [_ (let ([items (%repeated-items item)] [more (new-name)])
           (repetition! more (cons (last item) items) more (width item))
           (repetition! (new-name) items more (width item)))]))
  (for ([production (%checked-grammar grammar)])
    (rule! (first production) (second production) (lambda (values) (list (construct (third production) values)))))
  (reverse rules))

;; For each nonterminal, a list that pairs each class of token with the rule that it calls for.
(define (%parse-table rules start classes)
  (define firsts (make-hasheq (map (lambda (rule) (list (car rule))) rules)))
  (define follows (hash-copy firsts))
  (define has-grown #t)
  (define (add! table name members)
    (for ([class members] #:unless (member class (hash-ref table name)))
      (set! has-grown #t)
      (hash-set! table name (cons class (hash-ref table name)))))
  ;; The classes that the items may begin with, and those that come after if the items may be empty. False is "empty".
  (define (beginnings items after)
    (cond [(null? items) after]
          [(hash-ref firsts (car items) #f)
           => (lambda (own) (if (memq #f own) (append (delete #f own) (beginnings (cdr items) after)) own))]
          [(or (string? (car items)) (memq (car items) classes)) (list (car items))]
          [else (%refuse (format "The grammar uses ~a, which is neither a nonterminal nor a kind of word." (car items)))]))
  (define (spelled rule) (map (lambda (item) (if (string? item) (~s item) item)) (cadr rule)))
  (add! follows start '(end-marker))
  (let again ()
    (set! has-grown #f)
    (for ([rule rules])
      (add! firsts (car rule) (beginnings (cadr rule) '(#f)))
      (let along ([items (cadr rule)])
        (when (pair? items)
          (when (hash-has-key? follows (car items))
            (add! follows (car items) (beginnings (cdr items) (hash-ref follows (car rule)))))
          (along (cdr items)))))
    (when has-grown (again)))
  (define table (make-hasheq (map (lambda (rule) (list (car rule))) rules)))
  (for* ([rule rules] [class (beginnings (cadr rule) (hash-ref follows (car rule)))])
    (match (assoc class (hash-ref table (car rule)))
      [#f (%add! table (car rule) (cons class rule))]
      [(cons _ other)
       (unless (eq? other rule)
         (%refuse (format "The grammar is not LL(1): in ~a, seeing ~s does not tell ~a from ~a."
                          (car rule) class (spelled other) (spelled rule))))]))
  table)

(define (%string-parser words grammar text)
  (define (construct name values) (apply (%visible (%meaning (%in-namespace name (%namespace-of text)))) values))
  (define scan (sllgen:make-string-scanner words grammar))
  (define table (%parse-table (%plain-rules grammar construct) (caar grammar) (map car words)))
  (lambda (program)
    (define tokens
      (let ([tokens (scan (if (string? program) program (%wrong-type 'sllgen:make-string-parser "a string to parse" program)))])
        (append tokens `((end-marker #f ,(if (null? tokens) 1 (third (last tokens))))))))
    (define (refuse complaint . details)
      (match-let ([(list class datum line) (car tokens)])
        (%refuse (format "parsing: at line ~a: ~a ~a ~s"
                         line (apply format complaint details) (if (string? class) "literal-string" class) datum))))
    (define (parse item)
      (match-define (list class datum _) (car tokens))
      (cond [(hash-ref table item #f)
             => (lambda (choices)
                  (match (assoc class choices)
                    [(list _ _ items build) (build (append* (for/list ([item items]) (parse item))))]
                    [#f (refuse "nonterminal <~a> can't begin with" item)]))]
            [(equal? item class) (set! tokens (cdr tokens)) (if (string? item) '() (list datum))]
            [else (refuse "looking for ~s, found" item)]))
    (let ([tree (car (parse (caar grammar)))])
      (if (null? (cdr tokens)) tree (refuse "symbols left over:")))))
