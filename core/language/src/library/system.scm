;;; What SICP uses for concurrency, in the dialects that have no processes.

(define (without-interrupts thunk)
  "Calls the procedure. No other is running, so none can come between its steps."
  (thunk))

(define (parallel-execute . thunks)
  "Calls the procedures one after another. For real races, see `scheme75`."
  #:takes thunk ... #:quiet
  (for-each (lambda (thunk) (thunk)) thunks))
