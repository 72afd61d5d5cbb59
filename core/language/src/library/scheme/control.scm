;;; Several values, promises, and the search of AMB.

(define (call-with-values producer consumer)
  "Calls the consumer with the values that the producer returns."
  #:also with-values #:tail #:effectful
  #:pending producer => (say "give the values to" consumer)
  (apply consumer (%values->list (producer))))

(define (%pass-values values consumer)
  #:tail
  (apply consumer (%values->list values)))

(define (make-promise x)
  "A promise that has the value x already, or x itself if it is a promise."
  (if (promise? x) x (let ((promise (delay x))) (force promise) promise)))

;; Forcing takes over the work of each promise in the chain, which is then left to share the answer.
(define (%delay-force next)
  (let ((link (list next)))
    (define promise (%with-link (delay (%follow promise link)) link))
    promise))

(define (%follow promise link)
  (let* ((next ((car link))) (inner (%take-over! next promise)))
    (cond (inner (set-car! link (car inner)) (%follow promise link))
          (else (force next)))))

;; The first choice of a search has one more option, which reports that the search has failed.
(define (%amb . options)
  #:takes option ... #:tail
  (let ((earlier (%own-choice)))
    (%try (if earlier options (append options (list %no-more-choices))) earlier)))

;; The last option leaves nothing to come back to, so a recursion through it takes no space.
(define (%try options earlier)
  (cond ((null? (cdr options)) (%choose! earlier) ((car options)))
        (else ((call/cc (lambda (back)
                          (%choose! (lambda () (back (lambda () (%try (cdr options) earlier)))))
                          (car options)))))))

(define (%fail)
  ((or (%last-choice) %no-more-choices)))

(define (%no-more-choices)
  (error "There are no more choices for amb to try."))
