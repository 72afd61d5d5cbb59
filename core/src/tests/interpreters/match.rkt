#lang racket
(struct closure (parameters body env))

(define (value-of exp env)
  (match exp
    [(? number?) exp]
    [(? symbol?) (cdr (assq exp env))]
    [`(lambda (,xs ...) ,body) (closure xs body env)]
    [`(let ([,x ,e]) ,body) (value-of body (cons (cons x (value-of e env)) env))]
    [`(+ ,a ,b) (+ (value-of a env) (value-of b env))]
    [`(,f ,args ...)
     (match-define (closure xs body saved) (value-of f env))
     (value-of body (append (for/list ([x xs] [arg args]) (cons x (value-of arg env))) saved))]))

(define (run exp) (value-of exp '()))
%dialect mine by run eval=value-of
