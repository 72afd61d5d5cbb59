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
  (unless (symbol? symbol) (%wrong-type 'remprop "a symbol" symbol))
  (let* ((buckets (list 0 (%eq-hash indicator)))
         (entry (any (lambda (bucket) (assq indicator (%bucket symbol bucket))) buckets))
         (tail (%from-key indicator (%bucket symbol %listed))))
    (for-each (lambda (bucket) (%set-bucket symbol bucket (delq entry (%bucket symbol bucket)))) buckets)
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

;; A list of indicators and values from this key on, or false.
(define (%from-key key rest)
  (and (pair? rest) (pair? (cdr rest)) (if (eq? (car rest) key) rest (%from-key key (cddr rest)))))

(define (%get who lookup hash symbol key)
  #:effectful
  (cond ((not (symbol? symbol)) (%wrong-type who "a symbol" symbol))
        ((lookup key (%bucket symbol 0)) => cdr)
        (else (let ((rest (%other-buckets symbol)))
                (cond ((null? rest) #f)
                      ((%from-key key (car rest)) => cadr)
                      ((and (cdr rest) (lookup key (%bucket symbol (hash key)))) => cdr)
                      (else #f))))))

(define (%put who lookup hash symbol key value)
  #:effectful
  (unless (symbol? symbol) (%wrong-type who "a symbol" symbol))
  (let* ((first (%bucket symbol 0))
         (near (lookup key first))
         (rest (if near '() (%other-buckets symbol)))
         (tail (and (pair? rest) (%from-key key (car rest))))
         (entry (or near (and (pair? rest) (cdr rest) (lookup key (%bucket symbol (hash key)))))))
    (cond (entry (set-cdr! entry value))
          (tail (set-car! (cdr tail) value))
          (else (let ((bucket (if (< (length first) 32) 0 (hash key))))
                  (%set-bucket symbol bucket (cons (cons key value) (%bucket symbol bucket)))))))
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
