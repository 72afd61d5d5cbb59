;;; Clocks, variables of the environment, and ending.

(define (current-time)
  "The whole seconds since the start of 1970."
  #:effectful
  (floor->exact (current-second)))

(define (current-jiffy)
  "A clock's reading in microseconds."
  #:effectful
  (runtime))

(define (jiffies-per-second)
  "A million."
  1000000)

(define (real-time-clock)
  "A clock's reading in whole milliseconds."
  #:effectful
  (quotient (runtime) 1000))

(define (real-time)
  "A clock's reading in milliseconds."
  #:also current-inexact-milliseconds #:effectful
  (/ (runtime) 1000.0))

(define (get-environment-variable name)
  "The variable's value, or false."
  #:effectful
  (unless (string? name) (%wrong-type 'get-environment-variable "a string" name))
  (cond ((assoc name (get-environment-variables)) => cdr) (else #f)))

(define (exit . status)
  "Leaves each dynamic-wind, and ends the cell, or the whole of `lithp run`."
  #:takes [status] #:quiet
  (%refuse-exit)
  (%travel (%part (%extent) 0) '())
  (apply emergency-exit status))

(define (emergency-exit . status)
  "Ends the cell, or the whole of `lithp run`, at once."
  #:takes [status] #:quiet
  (%refuse-exit)
  (%report-exit (%optional status #t))
  (%end))
