; Objects made of closures, with assigned variables. Prints 2000000.
; Needs closures and assignment.
(define (make-account balance)
  (lambda (message amount)
    (cond ((eq? message 'put) (begin (set! balance (+ balance amount)) balance))
          ((eq? message 'take) (begin (set! balance (- balance amount)) balance))
          (else balance))))
(define (trade n from to)
  (if (= n 0) (to 'ask 0) (begin (from 'take n) (to 'put n) (trade (- n 1) to from))))
(define (rounds n) (if (= n 0) 0 (+ (trade 1000 (make-account n) (make-account 0)) (rounds (- n 1)))))
(display (rounds 4000))
