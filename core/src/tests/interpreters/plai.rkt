#lang plai
(define-type FAE
  [num (n number?)]
  [add (lhs FAE?) (rhs FAE?)]
  [id (name symbol?)]
  [fun (param symbol?) (body FAE?)]
  [app (fun-expr FAE?) (arg-expr FAE?)])
(define-type Value
  [numV (n number?)]
  [closureV (param symbol?) (body FAE?) (env Env?)])
(define-type Env
  [mtSub]
  [aSub (name symbol?) (value Value?) (rest Env?)])

(define (parse sexp)
  (match sexp
    [(? number?) (num sexp)]
    [(? symbol?) (id sexp)]
    [(list '+ l r) (add (parse l) (parse r))]
    [(list 'let (list (list x e)) body) (app (fun x (parse body)) (parse e))]
    [(list 'lambda (list x) body) (fun x (parse body))]
    [(list f a) (app (parse f) (parse a))]))

(define (lookup wanted env)
  (type-case Env env
    [mtSub () (error 'lookup "free identifier: ~a" wanted)]
    [aSub (name value rest) (if (symbol=? name wanted) value (lookup wanted rest))]))

(define (interp expr env)
  (type-case FAE expr
    [num (n) (numV n)]
    [add (l r) (numV (+ (numV-n (interp l env)) (numV-n (interp r env))))]
    [id (name) (lookup name env)]
    [fun (param body) (closureV param body env)]
    [app (f a)
         (local [(define callee (interp f env)) (define saved (closureV-env callee))]
           (interp (closureV-body callee) (aSub (closureV-param callee) (interp a env) saved)))]))

(define (run sexp)
  (type-case Value (interp (parse sexp) (mtSub)) [numV (n) n] [else 'procedure]))
%dialect mine by run eval=interp
