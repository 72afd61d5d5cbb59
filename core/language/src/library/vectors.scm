;;; The procedures on vectors that walk a list or call a procedure.

(define (%vector->list who vector)
  #:quick VectorToList
  (unless (vector? vector) (%wrong-type who "a vector" vector))
  (let build ((n (vector-length vector)) (result '()))
    (if (= n 0) result (build (- n 1) (cons (vector-ref vector (- n 1)) result)))))

(define (vector->list vector)
  "A list of the vector's elements."
  #:stores 0
  (%vector->list 'vector->list vector))

(define (list->vector list)
  "A new vector of the list's elements."
  #:quick ListToVector #:stores 0 #:is ListToVector
  (%plain->vector (%plain 'list->vector list)))

(define (vector-copy vector)
  "A new vector of the same elements."
  #:stores 0
  (%plain->vector (%vector->list 'vector-copy vector)))

(define (vector-map f vector)
  "A new vector of what f gives for each element."
  #:stores 1
  #:pending %map => (list->vector □)
  (list->vector (%map f (%vector->list 'vector-map vector))))

(define (vector-for-each f vector)
  "Calls f on each element in turn, for its effect."
  #:quiet
  (%procedure 'vector-for-each f)
  (unless (vector? vector) (%wrong-type 'vector-for-each "a vector" vector))
  (%each-in-vector f vector 0 (vector-length vector)))

;; Each element is fetched when its turn comes, so f sees what it has stored ahead of itself.
(define (%each-in-vector f vector index end)
  #:quiet
  #:pending f => (begin □ (for-each f (list-tail (vector->list vector) (+ index 1))))
  (when (< index end) (f (vector-ref vector index)) (%each-in-vector f vector (+ index 1) end)))
