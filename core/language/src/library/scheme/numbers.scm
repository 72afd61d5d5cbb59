;;; Integer division, and the other procedures on numbers that can be said in terms of simpler ones.

(define (floor-remainder n d)
  "What is left when d divides n, with the sign of d."
  (modulo n d))

(define (truncate-remainder n d)
  "What is left when d divides n, with the sign of n."
  (remainder n d))

(define (floor-quotient n d)
  "n divided by d, rounded down."
  (quotient (- n (modulo n d)) d))

(define (truncate-quotient n d)
  "n divided by d, rounded toward zero."
  (quotient (- n (remainder n d)) d))

(define (floor/ n d)
  "Two values: n divided by d and rounded down, and what is left."
  #:effectful
  (values (floor-quotient n d) (modulo n d)))

(define (truncate/ n d)
  "Two values: n divided by d and rounded toward zero, and what is left."
  #:effectful
  (values (truncate-quotient n d) (remainder n d)))

(define (rationalize x tolerance)
  "The simplest rational number that is within the tolerance of x."
  (define (simplest low high)
    (let ((whole (floor low)))
      (cond ((= whole low) whole)
            ((< whole (floor high)) (+ whole 1))
            (else (+ whole (/ (simplest (/ (- high whole)) (/ (- low whole)))))))))
  (define (between low high)
    (cond ((> low 0) (simplest low high)) ((< high 0) (- (simplest (- high) (- low)))) (else 0)))
  (cond ((not (finite? tolerance)) (if (finite? x) 0.0 (- x x)))
        ((not (finite? x)) x)
        (else (let* ((reach (abs (exact tolerance))) (answer (between (- (exact x) reach) (+ (exact x) reach))))
                (if (and (exact? x) (exact? tolerance)) answer (inexact answer))))))

(define (bitwise-not n)
  "The bits that the integer lacks."
  (bitwise-xor n -1))

(define (arithmetic-shift n places)
  "The integer's bits, moved left, or right if places is negative."
  (define (checked x) (if (exact-integer? x) x (%wrong-type 'arithmetic-shift "an exact integer" x)))
  (if (< (checked places) 0) (floor-quotient (checked n) (expt 2 (- places))) (* (checked n) (expt 2 places))))
