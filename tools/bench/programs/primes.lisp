; A sieve over streams whose tails are closures. Prints 22343.
; Needs closures.
(define (from n) (cons n (lambda () (from (+ n 1)))))
(define (rest stream) ((cdr stream)))
(define (keep wanted? stream)
  (if (wanted? (car stream))
      (cons (car stream) (lambda () (keep wanted? (rest stream))))
      (keep wanted? (rest stream))))
(define (sieve stream)
  (let ((prime (car stream)))
    (cons prime (lambda () (sieve (keep (lambda (n) (> (remainder n prime) 0)) (rest stream)))))))
(define (nth n stream) (if (= n 0) (car stream) (nth (- n 1) (rest stream))))
(display (nth 2500 (sieve (from 2))))
