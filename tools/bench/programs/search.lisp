; DO loops over a vector, left early by CALL/CC. Prints 4148526.
; Needs the library.
(define size 60)
(define table (make-vector size 0))
(do ((i 0 (+ i 1))) ((= i size)) (vector-set! table i (modulo (* i 37) 61)))
(define (position wanted)
  (call-with-current-continuation
   (lambda (found)
     (do ((i 0 (+ i 1))) ((= i size) 0)
       (if (= (vector-ref table i) wanted) (found i))))))
(define (total n sum) (if (= n 0) sum (total (- n 1) (+ sum (position (modulo n 64))))))
(display (total 150000 0))
