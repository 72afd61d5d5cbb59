;;; Racket's procedures on numbers, where `scheme` lacks them or means something else by the name.

(define pi
  "The ratio of a circle's circumference to its diameter."
  3.141592653589793)

(define (sqr x)
  "The square of x."
  (* x x))

(define (sgn x)
  "The sign of x: -1, 0 or 1."
  (if (zero? x) x (/ x (abs x))))

(define (integer-sqrt n)
  "The square root of n, rounded down."
  (receive (root rest) (exact-integer-sqrt n) root))

(define (quotient/remainder n d)
  "Two values: the quotient and the remainder."
  (truncate/ n d))

(define (exact-truncate x)
  "The exact integer that x is without its fraction."
  (exact (truncate x)))

(define (natural? x)
  "Whether x is an exact integer that is not negative."
  #:also natural-number/c
  (exact-nonnegative-integer? x))

(define (exact-positive-integer? x)
  "Whether x is an exact integer above zero."
  (and (exact-integer? x) (> x 0)))

(define (fixnum? x)
  "Whether x is a small exact integer."
  (and (exact-integer? x) (<= (- (expt 2 60)) x (- (expt 2 60) 1))))

(define (flonum? x)
  "Whether x is an inexact real number."
  #:also inexact-real?
  (and (real? x) (inexact? x)))

(define (degrees->radians x)
  "The angle in radians."
  (* x (/ pi 180)))

(define (radians->degrees x)
  "The angle in degrees."
  (* x (/ 180 pi)))

(define (random [a #f] [b #f])
  "A random integer below a, or from a up to b. With no arguments, a fraction."
  #:effectful
  (cond [b (+ a (random (- b a)))]
        [(not a) (scheme:random 1.0)]
        [(exact-positive-integer? a) (scheme:random a)]
        [else (%wrong-type 'random "an integer above zero" a)]))

(define (current-seconds)
  "The whole seconds since the start of 1970."
  #:effectful
  (current-time))

(define (current-milliseconds)
  "A clock's reading in whole milliseconds."
  #:also current-process-milliseconds #:effectful
  (real-time-clock))
