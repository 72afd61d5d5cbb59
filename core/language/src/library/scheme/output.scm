;;; Writing values that may hold suspensions, and FORMAT.

(define (%display-to x . port)
  #:takes x [port] #:quiet
  (apply %display-forced x (apply %settle-for x port) port))

(define (%write-to x . port)
  #:takes x [port] #:quiet
  (apply %write-forced x (apply %settle-for x port) port))

(define (print x)
  "Prints x on a line of its own, on the current port, and returns it."
  #:effectful
  (fresh-line)
  (%display-to x)
  (%newline)
  x)

(define (princ x)
  "Prints x as display does, and returns it."
  #:effectful
  (%display-to x)
  x)

(define (prin1 x)
  "Prints x as write does, and returns it."
  #:effectful
  (%write-to x)
  x)

(define (write-shared x . port)
  "Prints x as it would be typed, with labels for all that it shares."
  #:takes x [port] #:quiet
  (apply %write-shared-forced x (apply %settle-for x port) port))

(define (write-line x . port)
  "Prints x as it would be typed, and ends the line."
  #:takes x [port] #:quiet
  (apply %write-to x port)
  (apply %newline port))

(define (pp x . port)
  "Prints x, or the text of a procedure, indented and on lines of its own."
  #:also pretty-print #:takes x [port] #:quiet
  (let ((x (%text-of x)))
    (apply fresh-line port)
    (apply %pretty-forced x (apply %settle-for x port) port)
    (apply %newline port)))

;; The console shows the start of a suspended list. Any other port gets all of it.
(define (%settle-for x . port)
  #:takes x [port]
  (if (apply %console? port) (%settle x) (%settle-all x)))

(define (%settle-all x)
  (let next ((promises (%suspensions x)) (memo '()))
    (if (null? promises)
        memo
        (let ((value (force (car promises))))
          (next (append (%suspensions value) (cdr promises)) (cons (cons (car promises) value) memo))))))

(define (format first . rest)
  "The text, with ~a displaying and ~s writing each x, and ~% ending a line. It goes to a port, or the output for #t, or else is the value."
  #:takes [destination] text x ... #:effectful
  (cond ((string? first)
         (call-with-output-string (lambda (port) (%format (string->list first) rest port))))
        ((not (and (pair? rest) (string? (car rest))))
         (%wrong-type 'format "a string after its destination" rest))
        ((not first) (apply format rest))
        (else (%format (string->list (car rest))
                       (cdr rest)
                       (if (eq? first #t) (current-output-port) first)))))

(define (%format characters xs port)
  (define (refuse wanted) (%wrong-type 'format wanted (list->string characters)))
  (define (show how)
    (when (null? xs) (refuse "a value for each ~a and ~s"))
    (how (car xs) port)
    (%format (cddr characters) (cdr xs) port))
  (define (put character rest) (write-char character port) (%format rest xs port))
  (cond ((null? characters)
         (unless (null? xs) (%wrong-type 'format "a ~a or ~s for each value" (car xs)))
         (write-string "" port))
        ((not (char=? (car characters) #\~)) (put (car characters) (cdr characters)))
        (else (case (and (pair? (cdr characters)) (char-downcase (cadr characters)))
                ((#\a) (show %display-to))
                ((#\s) (show %write-to))
                ((#\% #\n) (put #\newline (cddr characters)))
                ((#\~) (put #\~ (cddr characters)))
                (else (refuse "~a, ~s, ~% or ~~"))))))
