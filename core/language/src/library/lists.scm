;;; First-order procedures on lists. They are in Lisp because any list may be suspended, cyclic or huge.
;;;
;;; A loop that may run far down an endless list is a procedure of its own, not an inner one, whose
;;; environment would keep the head of the list alive.

;; Folds f over the pairs of a list. A mark is moved up at each power of two, so a ring must meet it.
(define (%fold-pairs who f result list)
  (%fold-marking who f result list '() 1 1))

(define (%fold-marking who f result rest mark step lap)
  (cond ((null? rest) result)
        ((atom rest) (%not-a-list who rest))
        ((eq? rest mark) (%wrong-type who "a list that ends" rest))
        ((= step lap) (%fold-marking who f (f result rest) (cdr rest) rest 1 (+ lap lap)))
        (else (%fold-marking who f (f result rest) (cdr rest) mark (+ step 1) lap))))

(define (%reverse-onto who list tail)
  #:quick ReverseOnto
  (%fold-pairs who (lambda (result pair) (%with-cdr pair result)) tail list))

;; A copy with no suspension in it, which Rust may walk.
(define (%plain who list)
  #:quick Plain
  (reverse (%fold-pairs who (lambda (result pair) (cons (car pair) result)) '() list)))

;; A last splice is the list's tail, and like the last argument of APPEND it may be anything.
(define (%splice list tail)
  #:is Splice
  (if (and (null? tail) (not (list? list))) list (append (%plain 'unquote-splicing list) tail)))

(define (length list)
  "How many elements the list has."
  #:in common #:quick Length
  (%fold-pairs 'length (lambda (n pair) (+ n 1)) 0 list))

(define (reverse list)
  "A new list of the elements, last first."
  #:in common #:quick Reverse #:stores 0
  (%reverse-onto 'reverse list '()))

(define (append . lists)
  "The elements of all the lists in one, which shares the last."
  #:takes list ... #:in common #:quick Append #:stores 0 #:lazy
  (if (null? lists) '() (%join (car lists) (cdr lists))))

(define (%join list others)
  #:lazy
  (cond ((null? others) list)
        ((pair? list) (cons (car list) (%join (cdr list) others)))
        ((null? list) (%join (car others) (cdr others)))
        (else (%not-a-list 'append list))))

(define (%find-member who same? x list)
  (cond ((null? list) #f)
        ((atom list) (%not-a-list who list))
        ((same? x (car list)) list)
        (else (%find-member who same? x (cdr list)))))

(define (memq x list)
  "The tail of the list that starts with something EQ to x, or false."
  #:in common #:quick Memq
  (%find-member 'memq eq? x list))

(define (member x list)
  "The tail of the list that starts with something EQUAL to x, or false."
  #:in common #:quick Member
  (%find-member 'member equal? x list))

(define (memv x list)
  "The tail of the list that starts with something EQV? to x, or false."
  #:quick Memq
  (%find-member 'memv eqv? x list))

(define (member? x list)
  "Whether some element of the list is EQUAL to x."
  #:in wise
  (pair? (%find-member 'member? equal? x list)))

(define (%find-entry who same? key list)
  (%find-marking who same? key list '() 1 1))

;; By need, (set! table (cons entry table)) makes a ring, so a search looks out for one as %fold-marking does.
(define (%find-marking who same? key list mark step lap)
  (cond ((null? list) #f)
        ((atom list) (%not-a-list who list))
        ((eq? list mark) (%wrong-type who "a list that ends" list))
        (else (let ((entry (car list)))
                (cond ((atom entry) (%wrong-type who "a pair for each element" entry))
                      ((same? key (car entry)) entry)
                      ((= step lap) (%find-marking who same? key (cdr list) list 1 (+ lap lap)))
                      (else (%find-marking who same? key (cdr list) mark (+ step 1) lap)))))))

(define (assq key alist)
  "The first pair in the list whose car is EQ to the key, or false."
  #:in common #:quick Assq
  (%find-entry 'assq eq? key alist))

(define (assoc key alist)
  "The first pair in the list whose car is EQUAL to the key, or false."
  #:in common #:quick Assoc
  (%find-entry 'assoc equal? key alist))

(define (assv key alist)
  "The first pair in the list whose car is EQV? to the key, or false."
  #:quick Assq
  (%find-entry 'assv eqv? key alist))

(define (%drop who list left index)
  (cond ((= left 0) list)
        ((pair? list) (%drop who (cdr list) (- left 1) index))
        (else (%ran-out who list index))))

(define (%take who list left index)
  (cond ((= left 0) '())
        ((atom list) (%ran-out who list index))
        ((= left 1) (%with-cdr list '()))
        (else (%with-cdr list (%take who (cdr list) (- left 1) index)))))

(define (%element list left index)
  (cond ((atom list) (%ran-out 'list-ref list index))
        ((= left 0) (car list))
        (else (%element (cdr list) (- left 1) index))))

(define (%ran-out who end index)
  (if (null? end) (%too-short who index) (%not-a-list who end)))

(define (list-ref list index)
  "The element at that index, counting from 0."
  #:quick ListRef
  (%element list (%count 'list-ref index) index))

(define (list-tail list n)
  "What is left of the list after n elements."
  #:quick ListTail
  (%drop 'list-tail list (%count 'list-tail n) n))

(define (drop list n)
  "What is left of the list after n elements."
  (%drop 'drop list (%count 'drop n) n))

(define (list-head list n)
  "A new list of the first n elements."
  #:stores 0
  (%take 'list-head list (%count 'list-head n) n))

(define (take list n)
  "A new list of the first n elements."
  #:stores 0
  (%take 'take list (%count 'take n) n))

(define (%last-pair who list)
  #:quick LastPair
  (let walk ((pair list) (mark '()) (step 1) (lap 1))
    (cond ((atom pair) (%wrong-type who "a pair" pair))
          ((eq? pair mark) (%wrong-type who "a list that ends" list))
          ((atom (cdr pair)) pair)
          ((= step lap) (walk (cdr pair) pair 1 (+ lap lap)))
          (else (walk (cdr pair) mark (+ step 1) lap)))))

(define (last-pair list)
  "The last pair of the list."
  (%last-pair 'last-pair list))

(define (last list)
  "The last element of the list."
  (car (%last-pair 'last list)))

(define (last list)
  "The last pair of the list, or NIL if it has none."
  #:in maclisp
  (and list (%last-pair 'last list)))

(define (%splice-all who lists)
  #:effectful
  (cond ((null? lists) '())
        ((null? (cdr lists)) (car lists))
        ((null? (car lists)) (%splice-all who (cdr lists)))
        (else (let ((end (%last-pair who (car lists))))
                (set-cdr! end (%splice-all who (cdr lists)))
                (car lists)))))

(define (nconc . lists)
  "Joins the lists by changing the last cdr of each."
  #:takes list ... #:in maclisp #:stores 1 #:effectful
  (%splice-all 'nconc lists))

(define (append! . lists)
  "Joins the lists by changing the last cdr of each."
  #:takes list ... #:stores 1 #:effectful
  (%splice-all 'append! lists))

(define (nreverse list)
  "Reverses the list by changing its cdrs."
  #:in maclisp #:effectful
  (let turn ((rest list) (left (length list)) (result '()))
    (if (= left 0)
        result
        (let ((next (cdr rest))) (turn next (- left 1) (rplacd rest result))))))

(define (list? x)
  "Whether x is a chain of pairs that ends in the empty list."
  #:quick IsList
  (let race ((slow x) (fast x))
    (cond ((atom fast) (null? fast))
          ((atom (cdr fast)) (null? (cdr fast)))
          ((eq? (cddr fast) (cdr slow)) #f)
          (else (race (cdr slow) (cddr fast))))))

(define (list-copy list)
  "A new list of the same elements."
  #:quick ListCopy #:stores 0
  (reverse (%reverse-onto 'list-copy list '())))

(define (cons* . parts)
  "The xs in front of the tail."
  #:takes x ... tail #:stores 0
  (let build ((parts parts))
    (if (null? (cdr parts)) (car parts) (cons (car parts) (build (cdr parts))))))

(define (make-list n . fill)
  "A list of n elements, each of them x."
  #:takes n [x] #:stores 1
  (%repeat (and (pair? fill) (car fill)) (%count 'make-list n) '()))

(define (%repeat x n result)
  (if (= n 0) result (%repeat x (- n 1) (cons x result))))

(define (iota n . options)
  "A list of n numbers, from start (or 0) in steps of step (or 1)."
  #:takes n [start] [step]
  (define (checked x) (if (number? x) x (%wrong-type 'iota "a number" x)))
  (if (null? options)
      (%below (%count 'iota n) '())
      (let ((start (checked (car options))) (step (if (pair? (cdr options)) (checked (cadr options)) 1)))
        (let build ((n (%count 'iota n)) (result '()))
          (if (= n 0) result (build (- n 1) (cons (+ start (* (- n 1) step)) result)))))))

(define (%below n result)
  (if (= n 0) result (%below (- n 1) (cons (- n 1) result))))

(define (delete x list)
  "A new list without the elements that are EQUAL to x."
  (%keep 'delete (lambda (y) (not (equal? x y))) list))

(define (delq x list)
  "A new list without the elements that are EQ to x."
  (%keep 'delq (lambda (y) (not (eq? x y))) list))

(define (subst new old tree)
  "A copy of the tree, with new for each part that is EQUAL to old."
  #:in maclisp
  (cond ((equal? old tree) new)
        ((atom tree) tree)
        (else (cons (subst new old (car tree)) (subst new old (cdr tree))))))
