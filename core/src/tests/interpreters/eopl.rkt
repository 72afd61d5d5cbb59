#lang eopl
(define-datatype expression expression?
  (const-exp (n number?))
  (var-exp (var symbol?))
  (sum-exp (a expression?) (b expression?))
  (let-exp (var symbol?) (exp expression?) (body expression?))
  (proc-exp (var symbol?) (body expression?))
  (call-exp (rator expression?) (rand expression?)))
(define-datatype environment environment?
  (empty-env)
  (extend-env (var symbol?) (val expval?) (saved-env environment?)))
(define-datatype proc proc?
  (procedure (var symbol?) (body expression?) (saved-env environment?)))
(define-datatype expval expval?
  (num-val (n number?))
  (proc-val (p proc?)))

(define (is? word size e) (and (eq? (car e) word) (= (length e) size)))
(define (only items) (if (null? (cdr items)) (car items) (eopl:error 'parse "too many in ~s" items)))
(define (parse e)
  (cond ((number? e) (const-exp e))
        ((symbol? e) (var-exp e))
        ((is? '+ 3 e) (sum-exp (parse (cadr e)) (parse (caddr e))))
        ((is? 'let 3 e) (let-exp (car (only (cadr e))) (parse (cadr (only (cadr e)))) (parse (caddr e))))
        ((is? 'lambda 3 e) (proc-exp (only (cadr e)) (parse (caddr e))))
        (else (call-exp (parse (car e)) (parse (only (cdr e)))))))

(define (apply-env env wanted)
  (cases environment env
    (empty-env () (eopl:error 'apply-env "no binding for ~s" wanted))
    (extend-env (var val saved) (if (eq? var wanted) val (apply-env saved wanted)))))
(define (inside value) (cases expval value (num-val (n) n) (proc-val (p) p)))

(define (value-of exp env)
  (cases expression exp
    (const-exp (n) (num-val n))
    (var-exp (var) (apply-env env var))
    (sum-exp (a b) (num-val (+ (inside (value-of a env)) (inside (value-of b env)))))
    (let-exp (var exp body) (value-of body (extend-env var (value-of exp env) env)))
    (proc-exp (var body) (proc-val (procedure var body env)))
    (call-exp (rator rand)
      (cases proc (inside (value-of rator env))
        (procedure (var body saved) (value-of body (extend-env var (value-of rand env) saved)))))))

(define (run e) (inside (value-of (parse e) (empty-env))))
%dialect mine by run eval=value-of
