;;; Printing and reading, as Racket does them.

(define (print x [port (current-output-port)])
  "Prints x as an expression that would make it."
  #:quiet
  (%print-forced x (%settle-for x port) port))

(define (println x [port (current-output-port)])
  "Prints x as an expression that would make it, and ends the line."
  #:quiet
  (print x port)
  (newline port))

(define (displayln x . port)
  "Displays x, and ends the line."
  #:takes x [port] #:quiet
  (apply display x port)
  (apply newline port))

(define (writeln x . port)
  "Writes x, and ends the line."
  #:takes x [port] #:quiet
  (apply write x port)
  (apply newline port))

(define (write-string text . options)
  "Prints the string's characters, and gives how many there were."
  #:takes string [port] #:effectful
  (apply scheme:write-string text options)
  (string-length text))

(define (format text . xs)
  "The text, with ~a displaying, ~s writing and ~v printing each x, and ~n ending a line."
  (call-with-output-string (lambda (port) (%fill-in 'format text xs port))))

(define (printf text . xs)
  "Displays what format would give."
  #:quiet
  (%fill-in 'printf text xs (current-output-port)))

(define (eprintf text . xs)
  "Displays what format would give, on the error port."
  #:quiet
  (%fill-in 'eprintf text xs (current-error-port)))

(define (fprintf port text . xs)
  "Displays what format would give, on the port."
  #:quiet
  (%fill-in 'fprintf text xs port))

(define (%fill-in who text xs port)
  (let* ([pieces (%directives who (if (string? text) text (%wrong-type who "a format string" text)) 0)]
         [wanted (length (filter procedure? pieces))])
    (unless (= wanted (length xs))
      (%refuse (format "~a: format string requires ~a arguments, given ~a" who wanted (length xs))))
    (let next ([pieces pieces] [xs xs])
      (cond [(null? pieces) (void)]
            [(string? (car pieces)) (display (car pieces) port) (next (cdr pieces) xs)]
            [else ((car pieces) (car xs) port) (next (cdr pieces) (cdr xs))]))))

;; A format string as a list of plain strings, and of procedures that each print a value on a port.
(define (%directives who text start)
  (define tilde (string-search-forward "~" text start))
  (define (then piece) (list* (substring text start tilde) piece (%directives who text (+ tilde 2))))
  (define ((in-radix radix) n port) (display (number->string n radix) port))
  (if tilde
      (case (and (< (+ tilde 1) (string-length text)) (char-downcase (string-ref text (+ tilde 1))))
        [(#\a #\c) (then display)]
        [(#\s) (then write)]
        [(#\v #\e) (then print)]
        [(#\n #\%) (then "\n")]
        [(#\~) (then "~")]
        [(#\b) (then (in-radix 2))]
        [(#\o) (then (in-radix 8))]
        [(#\x) (then (in-radix 16))]
        [(#\space #\newline) (cons (substring text start tilde) (%directives who (string-trim (substring text (+ tilde 1)) #:right? #f) 0))]
        [else (%wrong-type who "~a, ~s, ~v, ~n or ~~ after a tilde" text)])
      (list (substring text start))))

(define (~a #:separator [between ""] #:min-width [least 0] #:width [width #f] #:align [align 'left] #:pad-string [pad " "] . xs)
  "The xs as they are displayed, in one string."
  (let* ([text (%as-text display between xs)]
         [room (max 0 (- (or width least) (string-length text)))]
         [left (case align [(left) 0] [(right) room] [else (quotient room 2)])])
    (string-append (make-string left (string-ref pad 0))
                   (if width (substring text 0 (min width (string-length text))) text)
                   (make-string (- room left) (string-ref pad 0)))))

(define (~s #:separator [between " "] . xs)
  "The xs as they are written, in one string."
  (%as-text write between xs))

(define (~v #:separator [between " "] . xs)
  "The xs as they are printed, in one string."
  #:also ~e
  (%as-text print between xs))

(define (%as-text show between xs)
  (call-with-output-string
    (lambda (port)
      (for ([x xs] [place (in-naturals)])
        (unless (zero? place) (display between port))
        (show x port)))))

(define (real->decimal-string x [places 2])
  "The number with this many digits after its point."
  (let* ([scaled (round (* (abs (exact x)) (expt 10 places)))]
         [digits (~a scaled #:min-width (+ places 1) #:align 'right #:pad-string "0")]
         [point (- (string-length digits) places)])
    (string-append (if (negative? x) "-" "") (substring digits 0 point) "." (substring digits point))))

(define (~r x #:precision [precision 6] #:min-width [least 1] #:pad-string [pad " "])
  "The number with at most this many digits after its point, or exactly n for a precision of '(= n)."
  (define (rounded-half-up places)
    (let* ([whole (floor (abs x))] [scale (expt 10 places)] [part (floor (+ (* (- (abs x) whole) scale) 1/2))])
      (real->decimal-string (+ (exact whole) (/ (exact part) scale)) places)))
  (define digits
    (match precision
      [(list '= places) (rounded-half-up places)]
      [places (regexp-replace "\\.?0*$" (rounded-half-up places) "")]))
  (string-append (if (or (negative? x) (eqv? x -0.0)) "-" "") (~a digits #:min-width least #:align 'right #:pad-string pad)))

(define (pretty-print x [port (current-output-port)])
  "Prints x as an expression that would make it, indented and on lines of its own."
  #:quiet
  (%pretty print x port))

(define (pretty-write x [port (current-output-port)])
  "Writes x, indented and on lines of its own."
  #:quiet
  (%pretty write x port))

(define (pretty-display x [port (current-output-port)])
  "Displays x, indented and on lines of its own."
  #:quiet
  (%pretty display x port))

;; Whatever does not fit on its line has each of its parts on a line of its own. A form such as `define` keeps its
;; heading on the first line.
(define (%pretty show x port)
  (define (lines x show column closers [is-heading? #f])
    (define (aligned opener parts column show)
      (string-append opener
                     (string-join (for/list ([part parts] [left (in-range (length parts) 0 -1)])
                                    (lines part show column (if (= left 1) (+ closers 1) 0)))
                                  (format "\n~a" (make-string column #\space)))))
    (define (below first-line parts indent show)
      (if (null? parts)
          first-line
          (aligned (format "~a\n~a" first-line (make-string (+ column indent) #\space)) parts (+ column indent) show)))
    (define (headed opener heading body)
      (closed (below (string-append opener (lines heading show (+ column (string-length opener)) 0 #t)) body 2 show)))
    (define (closed text) (string-append text ")"))
    (define text (if (eq? show write) (%abbreviated x) (%as-text show "" (list x))))
    (define fields (and (%transparent? x) (not (box? x)) (not (mpair? x)) (cdr (%instance x))))
    (cond [(<= (+ column (string-length text) closers) 79) text]
          [(and (eq? show print) (string-prefix? text "'")) (string-append "'" (lines x write (+ column 1) closers))]
          [(and (pair? fields) (eq? show print)) (closed (below (car (string-split text)) fields 1 show))]
          [(pair? fields) (closed (below (car (string-split text)) fields 2 show))]
          [(and (vector? x) (not (eq? show print))) (closed (aligned "#(" (vector->list x) (+ column 2) show))]
          [(not (and (pair? x) (list? x))) text]
          [(eq? show print) (closed (below "(list" x 1 show))]
          [is-heading? (closed (aligned "(" x (+ column 1) show))]
          [else
           (match x
             [(list 'quote datum) (string-append "'" (lines datum show (+ column 1) closers))]
             [(list* 'let (? symbol? name) heading body) (headed (format "(let ~a " name) heading body)]
             [(list* (and word (or 'define 'lambda 'λ 'let 'let* 'letrec)) heading body) (headed (format "(~a " word) heading body)]
             [(list* (and word (or 'when 'unless 'case 'set!)) first body)
              (closed (below (aligned (format "(~a " word) (list first) (+ column 2 (string-length (~a word))) show) body 2 show))]
             [(list* 'if test (? pair? arms)) (closed (below (aligned "(if " (list test) (+ column 4) show) arms 2 show))]
             [(cons (and word (or 'and 'or)) (? pair? tests))
              (closed (aligned (format "(~a " word) tests (+ column 2 (string-length (~a word))) show))]
             [(cons 'begin (? pair? body)) (closed (below "(begin" body 2 show))]
             [_ (closed (aligned "(" x (+ column 1) show))])]))
  (displayln (lines x (if (and (eq? show print) (equal? (~v 'a) "a")) write show) 0 0) port))

;; A datum as it is written, but with quote marks for the forms that they stand for.
(define (%abbreviated x)
  (let ([printed (~v x)])
    (if (string-prefix? printed "'") (substring printed 1) (~s x))))

(define (print-struct . on?)
  "Structures always print with their fields, if they are transparent. This cannot be turned off."
  #:takes [on?] #:effectful
  (cond [(null? on?) #t] [(car on?) (void)] [else (%lacks "a way to hide the fields of all structures")]))

(define-syntax time
  "Evaluates the body, and prints the milliseconds that it took."
  #:takes body
  (syntax-rules ()
    [(_ first . body) (%timed (lambda () first . body))]))

(define (%timed body)
  (let* ([start (current-milliseconds)] [value (body)] [taken (- (current-milliseconds) start)])
    (printf "cpu time: ~a real time: ~a gc time: 0\n" taken taken)
    value))

(define (read-line [port (current-input-port)] [ending 'linefeed])
  "The next line, without its ending."
  #:effectful
  (scheme:read-line port))

(define (port->list [take read] [port (current-input-port)])
  "A list of all that can be taken from the port."
  #:effectful
  (let ([x (take port)])
    (if (eof-object? x) '() (cons x (port->list take port)))))

(define (port->string [port (current-input-port)])
  "All the text that is left in the port."
  #:effectful
  (list->string (port->list read-char port)))

(define (file->string name)
  "The text of a file."
  #:effectful
  (call-with-input-file name port->string))

(define (file->lines name)
  "A list of a file's lines."
  #:effectful
  (call-with-input-file name (lambda (port) (port->list read-line port))))

(define (file->list name)
  "A list of the data in a file."
  #:effectful
  (call-with-input-file name (lambda (port) (port->list read port))))

(define (read-from-string-all text)
  "A list of the data in the text."
  (port->list read (open-input-string text)))
