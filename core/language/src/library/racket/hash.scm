;;; Hashes and sets. Each is one of `scheme`'s tables, marked with its kind. An immutable one is changed by copying it.

(define (%filled table entries)
  (for ([entry (%list 'make-hash entries)]) (hash-table-set! table (car entry) (cdr entry)))
  table)

(define (%paired who items)
  (match items
    ['() '()]
    [(list* key value rest) (cons (cons key value) (%paired who rest))]
    [(list key) (%wrong-type who "a value after each key" key)]))

(define (%hash who x)
  (if (hash? x) x (%wrong-type who "a hash" x)))

(define (%mutable who x)
  (if (eq? (%table-kind x) 'mutable-hash) x (%wrong-type who "a mutable hash, such as make-hash makes" x)))

(define (%copy-of who x)
  (if (eq? (%table-kind x) 'hash) (%table-as x 'hash) (%wrong-type who "an immutable hash, such as hash makes" x)))

(define (make-hash [entries '()])
  "A new mutable hash, whose keys are compared by equal?."
  #:also make-weak-hash #:effectful
  (%filled (%table-as (make-equal-hash-table) 'mutable-hash) entries))

(define (make-hasheq [entries '()])
  "A new mutable hash, whose keys are compared by eqv?."
  #:also make-hasheqv make-weak-hasheq #:effectful
  (%filled (%table-as (make-eqv-hash-table) 'mutable-hash) entries))

(define (make-immutable-hash [entries '()])
  "An immutable hash of a list of pairs, whose keys are compared by equal?."
  (%filled (%table-as (make-equal-hash-table) 'hash) entries))

(define (make-immutable-hasheq [entries '()])
  "An immutable hash of a list of pairs, whose keys are compared by eqv?."
  #:also make-immutable-hasheqv
  (%filled (%table-as (make-eqv-hash-table) 'hash) entries))

(define (hash . keys-and-values)
  "An immutable hash, whose keys are compared by equal?."
  (make-immutable-hash (%paired 'hash keys-and-values)))

(define (hasheq . keys-and-values)
  "An immutable hash, whose keys are compared by eqv?."
  #:also hasheqv
  (make-immutable-hasheq (%paired 'hasheq keys-and-values)))

(define (hash? x)
  "Whether x is a hash."
  (and (memq (%table-kind x) '(hash mutable-hash)) #t))

(define (hash-ref table key . failure)
  "What is filed under the key, or else the failure, which is called if it is a procedure."
  #:takes hash key [failure] #:effectful
  (let ([entry (%entry 'hash-ref table key)])
    (cond [entry (cadr entry)]
          [(null? failure) (%refuse (format "hash-ref: no value found for key\n  key: ~v" key))]
          [(procedure? (car failure)) ((car failure))]
          [else (car failure)])))

(define (hash-has-key? table key)
  "Whether the key is in the hash."
  #:effectful
  (pair? (%entry 'hash-has-key? table key)))

(define (hash-count table)
  "How many keys the hash has."
  #:effectful
  (hash-table-count (%hash 'hash-count table)))

(define (hash-empty? table)
  "Whether the hash has no keys."
  #:effectful
  (zero? (hash-count table)))

(define (hash->list table [in-order? #f])
  "A list of pairs, each a key and its value."
  #:effectful
  (let ([entries (hash-table->alist (%hash 'hash->list table))])
    (if in-order? (sort entries %key<? #:key car) entries)))

(define (%key<? a b)
  (if (and (real? a) (real? b)) (< a b) (string<? (~a a) (~a b))))

(define (hash-map table f [in-order? #f])
  "A list of f of each key and its value."
  #:effectful
  (map (lambda (entry) (f (car entry) (cdr entry))) (hash->list table in-order?)))

(define (hash-for-each table f [in-order? #f])
  "Calls f on each key and its value, for its effect."
  #:quiet
  (void (hash-map table f in-order?)))

(define (hash-keys table [in-order? #f])
  "A list of the hash's keys."
  #:also in-hash-keys #:effectful
  (map car (hash->list table in-order?)))

(define (hash-values table [in-order? #f])
  "A list of the hash's values."
  #:also in-hash-values #:effectful
  (map cdr (hash->list table in-order?)))

(define (hash-copy table)
  "A new mutable hash with the same contents."
  #:effectful
  (%table-as (%hash 'hash-copy table) 'mutable-hash))

(define (hash-set! table key x)
  "Files x under the key, in a mutable hash."
  #:quiet
  (hash-table-set! (%mutable 'hash-set! table) key x)
  (void))

(define (hash-remove! table key)
  "Takes the key out of a mutable hash."
  #:quiet
  (hash-table-delete! (%mutable 'hash-remove! table) key)
  (void))

(define (hash-clear! table)
  "Takes every key out of a mutable hash."
  #:quiet
  (hash-table-clear! (%mutable 'hash-clear! table)))

(define (hash-update! table key f . failure)
  "Files f of what hash-ref gives, in a mutable hash."
  #:takes hash key f [failure] #:quiet
  (hash-set! table key (f (apply hash-ref table key failure))))

(define (hash-ref! table key failure)
  "Like hash-ref, but what the failure gives is filed too."
  #:effectful
  (hash-update! table key identity failure)
  (hash-ref table key))

(define (hash-set table key x)
  "An immutable hash like this one, with x under the key."
  (hash-set* table key x))

(define (hash-set* table . keys-and-values)
  "An immutable hash like this one, with each value under its key."
  (%filled (%copy-of 'hash-set table) (%paired 'hash-set* keys-and-values)))

(define (hash-remove table key)
  "An immutable hash like this one, without the key."
  (let ([copy (%copy-of 'hash-remove table)])
    (hash-table-delete! copy key)
    copy))

(define (hash-update table key f . failure)
  "An immutable hash like this one, with f of what hash-ref gives under the key."
  #:takes hash key f [failure]
  (hash-set table key (f (apply hash-ref table key failure))))

(define (%same-entries? table other)
  (and (eq? (%sameness table) (%sameness other))
       (= (hash-table-count table) (hash-table-count other))
       (for/and ([entry (hash-table->alist table)])
         (let ([found (%entry 'equal? other (car entry))])
           (and found (equal? (cdr entry) (cadr found)))))))
