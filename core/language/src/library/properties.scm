;;; Property lists, and the tables of SICP, over the buckets that properties.rs keeps for each symbol.

(define (get symbol indicator)
  "The symbol's property, or NIL."
  #:in maclisp #:effectful
  (and symbol (%get 'get assq %eq-hash symbol indicator)))

(define (putprop symbol value indicator)
  "Gives the symbol a property, and returns the value."
  #:in maclisp #:effectful
  (%put 'putprop assq %eq-hash symbol indicator value))

(define (remprop symbol indicator)
  "Takes a property from the symbol, and tells whether it had it."
  #:in maclisp #:effectful
  (let* ((entry (%property 'remprop assq %eq-hash symbol indicator)) (tail (%listed-property symbol indicator)))
    (for-each (lambda (bucket) (%set-bucket symbol bucket (delq entry (%bucket symbol bucket))))
              (list 0 (%eq-hash indicator)))
    (when tail (%unlist symbol tail))
    (pair? (or entry tail))))

;; Takes a property out of the symbol's real list.
(define (%unlist symbol tail)
  #:effectful
  (let ((head (cons #f (%bucket symbol %listed))))
    (let walk ((before head))
      (if (eq? (cdr before) tail) (set-cdr! before (cddr tail)) (walk (cddr before))))
    (%set-bucket symbol %listed (cdr head))))

;; SICP uses these tables a chapter before it shows how to build them.
(define (get operation type)
  "What PUT filed under the two keys, or false."
  #:effectful
  (%get 'get assoc %equal-hash '%operations (cons operation type)))

(define (put operation type item)
  "Files the item under two keys, which are compared by EQUAL?."
  #:quiet
  (%put 'put assoc %equal-hash '%operations (cons operation type) item))

(define (get-coercion from to)
  "What PUT-COERCION filed under the two types, or false."
  #:effectful
  (%get 'get-coercion assoc %equal-hash '%coercions (cons from to)))

(define (put-coercion from to item)
  "Files the item under two types, in a table apart from that of PUT."
  #:quiet
  (%put 'put-coercion assoc %equal-hash '%coercions (cons from to) item))

(define (%property who lookup hash symbol key)
  #:effectful
  (unless (symbol? symbol) (%wrong-type who "a symbol" symbol))
  (or (lookup key (%bucket symbol 0))
      (and (%is-table symbol) (lookup key (%bucket symbol (hash key))))))

;; The symbol's real list from this key on, or false.
(define (%listed-property symbol key)
  #:effectful
  (let walk ((rest (%bucket symbol %listed)))
    (and (pair? rest) (pair? (cdr rest)) (if (eq? (car rest) key) rest (walk (cddr rest))))))

(define (%get who lookup hash symbol key)
  #:effectful
  (cond ((not (symbol? symbol)) (%wrong-type who "a symbol" symbol))
        ((lookup key (%bucket symbol 0)) => cdr)
        ((not (%is-table symbol)) #f)
        ((lookup key (%bucket symbol (hash key))) => cdr)
        ((%listed-property symbol key) => cadr)
        (else #f)))

(define (%put who lookup hash symbol key value)
  #:effectful
  (cond ((%property who lookup hash symbol key) => (lambda (entry) (set-cdr! entry value)))
        ((%listed-property symbol key) => (lambda (tail) (set-car! (cdr tail) value)))
        (else (let ((bucket (if (< (length (%bucket symbol 0)) 32) 0 (hash key))))
                (%set-bucket symbol bucket (cons (cons key value) (%bucket symbol bucket))))))
  value)

;; It is in Lisp so that it forces what it looks at. A key may be endless, so it looks only so far.
(define (%equal-hash key)
  #:takes x
  (let walk ((x key) (later '()) (parts 100000) (hash 1))
    (cond ((= parts 0) hash)
          ((pair? x) (walk (car x) (cons (cdr x) later) (- parts 1) hash))
          ((vector? x) (walk (vector->list x) later (- parts 1) hash))
          ((null? later) (%mix hash x))
          (else (walk (car later) (cdr later) (- parts 1) (%mix hash x))))))
