;;; The procedures that call a procedure along vectors and strings.

(define (%vectors->lists who vectors)
  (map (lambda (one) (%vector->list who one)) vectors))

(define (vector-map f vector . more)
  "A new vector of what f gives for the elements at each position."
  #:stores 1
  #:pending %map => (list->vector □)
  #:pending apply => (list->vector □)
  (list->vector (if (null? more)
                    (%map f (%vector->list 'vector-map vector))
                    (apply map f (%vectors->lists 'vector-map (cons vector more))))))

(define (vector-for-each f . vectors)
  "Calls f on the elements at each position in turn, for its effect."
  #:takes f vector more ... #:quiet
  (if (null? (cdr vectors))
      (vector-for-each f (car vectors))
      (%each-index 'vector-for-each "a vector" vector? vector-length vector-ref f vectors)))

(define (string-map f . strings)
  "A new string of what f gives for the characters at each position."
  #:takes f string more ...
  (list->string (apply map f (map string->list strings))))

(define (string-for-each f . strings)
  "Calls f on the characters at each position in turn, for its effect."
  #:takes f string more ... #:quiet
  (%each-index 'string-for-each "a string" string? string-length string-ref f strings))

(define (%each-index who wanted is? length ref f sequences)
  #:quiet
  (%procedure who f)
  (let ((end (%shortest who wanted is? length sequences)) (first (car sequences)) (more (cdr sequences)))
    (do ((index 0 (+ index 1))) ((= index end))
      (cond ((null? more) (f (ref first index)))
            ((null? (cdr more)) (f (ref first index) (ref (car more) index)))
            (else (apply f (map (lambda (one) (ref one index)) sequences)))))))

(define (%shortest who wanted is? length sequences)
  (let ((own (if (is? (car sequences)) (length (car sequences)) (%wrong-type who wanted (car sequences)))))
    (if (null? (cdr sequences)) own (min own (%shortest who wanted is? length (cdr sequences))))))

(define (make-initialized-vector n f)
  "A new vector of what f gives for each index below n."
  #:also vector-tabulate
  (list->vector (map f (iota n))))

(define (vector-grow vector n)
  "A new vector of n elements, which starts with those of the old."
  #:stores 0
  (let ((longer (make-vector n #f))) (vector-copy! longer 0 vector) longer))
