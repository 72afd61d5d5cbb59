; Fluid variables have a chain of their own, beside the lexical one.
%%dialect feval2
(define (digits n) (cond ((< n (fluid base)) (diagram)) (t (cons (remainder n (fluid base)) (digits (quotient n (fluid base)))))))
(define (in-base b n) ((flambda (base) (digits n)) b))
(in-base 2 5)
