;;; Regular expressions: alternatives, groups, repetition, anchors and ranges. A `pregexp` also has counts in
;;; braces, and the classes \d, \w and \s.
;;;
;;; A pattern is compiled to a *matcher*, which takes the text, a place, the groups so far, and a procedure to go on
;;; with from a later place. It gives what that procedure gives, or false.

(define (%regexp-type)
  (%once 'regexp (lambda () (%struct-type 'regexp '(source matcher groups perl?) #f 'opaque #f))))

(define (regexp? x)
  "Whether x is a regular expression."
  (%is-a? x (%regexp-type) #f))

(define (pregexp? x)
  "Whether x is a regular expression that pregexp made."
  (and (regexp? x) (%field x 3)))

(define (regexp source)
  "The regular expression that the string spells. #rx before a string is short for it."
  (%regexp 'regexp source #f))

(define (pregexp source)
  "Like regexp, with counts in braces and Perl's classes of characters. #px before a string is short for it."
  (%regexp 'pregexp source #t))

(define (%regexp who source perl?)
  (define left (string->list source))
  (define groups 0)
  (define (refuse) (%wrong-type who "a regular expression of the kinds that Lithp has" source))
  (define (next!) (if (null? left) (refuse) (begin0 (car left) (set! left (cdr left)))))
  (define (skip? c) (and (pair? left) (char=? (car left) c) (next!)))
  (define (choice)
    (let ([first (sequence)])
      (if (skip? #\|) (%match-either first (choice)) first)))
  (define (sequence)
    (if (or (null? left) (memv (car left) '(#\| #\))))
        (%match-if (const #t))
        (let* ([first (repetition (single (next!)))] [rest (sequence)])
          (lambda (text at found then) (first text at found (lambda (at found) (rest text at found then)))))))
  (define (repetition one)
    (define (times least most) (%match-many one least most (skip? #\?)))
    (cond [(skip? #\*) (times 0 #f)]
          [(skip? #\+) (times 1 #f)]
          [(skip? #\?) (times 0 1)]
          [(and perl? (skip? #\{))
           (let* ([least (number)] [most (if (skip? #\,) (number) (or least (refuse)))])
             (if (skip? #\}) (times (or least 0) most) (refuse)))]
          [else one]))
  (define (number)
    (receive (digits rest) (splitf-at left char-numeric?)
      (set! left rest)
      (string->number (list->string digits))))
  (define (single c)
    (case c
      [(#\() (group)]
      [(#\[) (%match-character (if (skip? #\^) (negate (members (next!))) (members (next!))))]
      [(#\.) (%match-character char?)]
      [(#\^) (%match-if (lambda (text at) (= at 0)))]
      [(#\$) (%match-if (lambda (text at) (= at (string-length text))))]
      [(#\\) (%match-character ((if perl? escape is) (next!)))]
      [(#\* #\+ #\?) (refuse)]
      [else (%match-character (is c))]))
  (define (group)
    (let* ([number (cond [(not (skip? #\?)) (set! groups (+ groups 1)) groups] [(skip? #\:) #f] [else (refuse)])]
           [inner (choice)])
      (unless (skip? #\)) (refuse))
      (lambda (text start found then)
        (inner text start found (lambda (end found) (then end (cons (list number start end) found)))))))
  (define ((is c) other) (char=? c other))
  (define (escape c)
    (case c
      [(#\d) char-numeric?]
      [(#\w) (disjoin char-alphabetic? char-numeric? (is #\_))]
      [(#\s) char-whitespace?]
      [(#\D #\W #\S) (negate (escape (char-downcase c)))]
      [else (if (or (char-alphabetic? c) (char-numeric? c)) (refuse) (is c))]))
  (define (members c)
    (let ([test? (cond [(and perl? (char=? c #\\)) (escape (next!))]
                       [(and perl? (char=? c #\[) (skip? #\:)) (refuse)]
                       [(match left [(list* #\- (not #\]) _) (next!)] [_ #f])
                        (let ([last (next!)]) (lambda (other) (char<=? c other last)))]
                       [else (is c)])])
      (if (skip? #\]) test? (disjoin test? (members (next!))))))
  (let ([matcher (choice)])
    (if (null? left) (%instance-of (%regexp-type) source matcher groups perl?) (refuse))))

(define (%match-if test?)
  (lambda (text at found then) (and (test? text at) (then at found))))

(define (%match-character test?)
  (lambda (text at found then) (and (< at (string-length text)) (test? (string-ref text at)) (then (+ at 1) found))))

(define (%match-either first second)
  (lambda (text at found then) (or (first text at found then) (second text at found then))))

(define (%match-many one least most prefers-few?)
  (lambda (text at found then)
    (let again ([at at] [found found] [count 0])
      (define (more)
        (and (not (eqv? count most))
             (one text at found (lambda (end found) (and (or (> end at) (< count least)) (again end found (+ count 1)))))))
      (cond [(< count least) (more)]
            [prefers-few? (or (then at found) (more))]
            [else (or (more) (then at found))]))))

;; The first match from a place on, as a list of (start . end) for the whole and for each group; or false.
(define (%search pattern text from)
  (for/or ([start (in-range from (+ (string-length text) 1))])
    ((%field pattern 1) text start '()
      (lambda (end found)
        (cons (cons start end)
              (for/list ([group (in-range 1 (+ (%field pattern 2) 1))])
                (match (assv group found) [(list _ start end) (cons start end)] [#f #f])))))))

(define (%search-all pattern text from)
  (match (%search pattern text from)
    [#f '()]
    [(and places (cons (cons start end) _)) (cons places (%search-all pattern text (max end (+ start 1))))]))

(define (%compiled pattern compile)
  (if (regexp? pattern) pattern (compile pattern)))

(define (%parts-at places text)
  (for/list ([place places]) (and place (substring text (car place) (cdr place)))))

(define (regexp-match pattern text)
  "A list of the first part of the text that matches, and of what each group matched; or false."
  (let ([places (%search (%compiled pattern regexp) text 0)])
    (and places (%parts-at places text))))

(define (regexp-match? pattern text)
  "Whether some part of the text matches."
  (and (regexp-match pattern text) #t))

(define (regexp-match* pattern text)
  "A list of all the parts of the text that match."
  (%parts-at (map car (%search-all (%compiled pattern regexp) text 0)) text))

(define (regexp-split pattern text)
  "A list of the pieces of the text between the parts that match."
  (%between (map car (%search-all (%compiled pattern regexp) text 0)) text))

(define (%between places text)
  (map (lambda (start end) (substring text start end))
       (cons 0 (map cdr places))
       (append (map car places) (list (string-length text)))))

(define (regexp-replace pattern text new)
  "The text with its first match replaced. In the new string, \\1 stands for a group, and & for the whole match."
  (%replaced (filter identity (list (%search (%compiled pattern regexp) text 0))) text new))

(define (regexp-replace* pattern text new)
  "Like regexp-replace, for every match."
  (%replaced (%search-all (%compiled pattern regexp) text 0) text new))

(define (%replaced matches text new)
  (define (fill template parts)
    (match template
      ['() '()]
      [(cons #\& rest) (cons (car parts) (fill rest parts))]
      [(list* #\\ (? char-numeric? digit) rest) (cons (or (list-ref parts (digit-value digit)) "") (fill rest parts))]
      [(or (list* #\\ c rest) (cons c rest)) (cons (string c) (fill rest parts))]))
  (define (replacement places)
    (let ([parts (%parts-at places text)])
      (if (procedure? new) (apply new parts) (string-append* (fill (string->list new) parts)))))
  (string-append* (map string-append (%between (map car matches) text) (append (map replacement matches) '("")))))

(define (regexp-quote text)
  "A pattern that matches just this text."
  (regexp-replace* "[][.*+?|(){}^$\\\\]" text "\\\\&"))
