;;; Sets, which are tables of which only the keys matter. Racket lets a list stand for a set, and so do most of these.

(define (%set-of kind table items)
  (%filled (%table-as table kind) (map (lambda (item) (cons item #t)) items)))

;; A set of the same sort as s, with other items.
(define (%set-like s items)
  (if (list? s)
      items
      (let ([empty (%table-as s 'set)])
        (hash-table-clear! empty)
        (%set-of 'set empty items))))

(define (%mutable-set who x)
  (if (eq? (%table-kind x) 'mutable-set) x (%wrong-type who "a mutable set" x)))

(define (list->set items)
  "An immutable set of the list's elements, which are compared by equal?."
  (%set-of 'set (make-equal-hash-table) items))

(define (list->seteq items)
  "An immutable set of the list's elements, which are compared by eqv?."
  #:also list->seteqv
  (%set-of 'set (make-eqv-hash-table) items))

(define (set . xs)
  "An immutable set of the xs, which are compared by equal?."
  (list->set xs))

(define (seteq . xs)
  "An immutable set of the xs, which are compared by eqv?."
  #:also seteqv
  (list->seteq xs))

(define (mutable-set . xs)
  "A new mutable set of the xs."
  #:effectful
  (%set-of 'mutable-set (make-equal-hash-table) xs))

(define (set? x)
  "Whether x is a set."
  (and (memq (%table-kind x) '(set mutable-set)) #t))

(define (set->list s)
  "A list of the set's elements."
  #:also in-set #:effectful
  (cond [(set? s) (hash-table-keys s)]
        [(list? s) s]
        [else (%wrong-type 'set->list "a set" s)]))

(define (set-member? s x)
  "Whether x is in the set."
  #:effectful
  (if (set? s) (hash-table-contains? s x) (and (member x (set->list s)) #t)))

(define (set-count s)
  "How many elements the set has."
  #:effectful
  (if (set? s) (hash-table-count s) (length (set->list s))))

(define (set-empty? s)
  "Whether the set has no elements."
  #:effectful
  (zero? (set-count s)))

(define (set-first s)
  "One of the set's elements."
  #:effectful
  (if (set-empty? s) (%wrong-type 'set-first "a set that is not empty" s) (car (set->list s))))

(define (set-rest s)
  "The set without the element that set-first gives."
  (set-remove s (set-first s)))

(define (set-add s x)
  "A set like this one, with x in it."
  (cond [(set-member? s x) s]
        [(list? s) (cons x s)]
        [else (%set-of 'set s (list x))]))

(define (set-remove s x)
  "A set like this one, without x."
  (cond [(list? s) (remove* (list x) s)]
        [(not (set? s)) (%wrong-type 'set-remove "a set" s)]
        [else (let ([copy (%table-as s 'set)])
                (hash-table-delete! copy x)
                copy)]))

(define (set-add! s x)
  "Puts x in a mutable set."
  #:quiet
  (void (hash-table-set! (%mutable-set 'set-add! s) x #t)))

(define (set-remove! s x)
  "Takes x out of a mutable set."
  #:quiet
  (void (hash-table-delete! (%mutable-set 'set-remove! s) x)))

(define (set-union s . others)
  "A set of what is in any of the sets."
  (let ([more (append-map set->list others)])
    (if (set? s) (%set-of 'set s more) (foldl (lambda (x s) (set-add s x)) s more))))

(define (set-intersect s . others)
  "A set of what is in all of the sets."
  (%those-of s (lambda (x) (andmap (lambda (other) (set-member? other x)) others))))

(define (set-subtract s . others)
  "A set of what is in the first set and in none of the others."
  (%those-of s (lambda (x) (not (ormap (lambda (other) (set-member? other x)) others)))))

;; Racket gives those of a list last first.
(define (%those-of s keep?)
  (%set-like s (filter keep? (if (list? s) (reverse s) (set->list s)))))

(define (subset? s other)
  "Whether all that is in the first set is in the other."
  #:effectful
  (andmap (lambda (x) (set-member? other x)) (set->list s)))

(define (set=? s other)
  "Whether the sets have the same elements."
  #:effectful
  (and (subset? s other) (subset? other s)))

(define (set-map s f)
  "A list of f of each element."
  #:effectful
  (map f (set->list s)))

(define (set-for-each s f)
  "Calls f on each element, for its effect."
  #:quiet
  (for-each f (set->list s)))
