; Symbolic differentiation: dispatch on symbols, and small lists. Prints 2379000.
(define (derive e)
  (cond ((number? e) 0)
        ((symbol? e) (if (eq? e 'x) 1 0))
        ((eq? (car e) 'sum) (list 'sum (derive (cadr e)) (derive (caddr e))))
        (else (list 'sum
                    (list 'product (cadr e) (derive (caddr e)))
                    (list 'product (derive (cadr e)) (caddr e))))))
(define (size e) (if (pair? e) (+ (size (cadr e)) (size (caddr e))) 1))
(define (derive-times n e) (if (= n 0) e (derive-times (- n 1) (derive e))))
(define (rounds n)
  (if (= n 0)
      0
      (+ (size (derive-times 5 '(product (sum x 3) (product x (sum y x))))) (rounds (- n 1)))))
(display (rounds 3000))
