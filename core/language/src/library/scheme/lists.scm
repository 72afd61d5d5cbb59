;;; More procedures on lists and streams: those of R7RS, and those of MIT Scheme that SICP's readers lean on.

(define (false? x)
  "Whether x is #f."
  (not x))

(define (member x list . same?)
  "The tail of the list that starts with something the same as x, or false."
  #:takes x list [same?] #:quick Member
  (%find-member 'member (%optional same? equal?) x list))

(define (assoc key alist . same?)
  "The first pair in the list whose car is the same as the key, or false."
  #:takes key alist [same?] #:quick Assoc
  (%find-entry 'assoc (%optional same? equal?) key alist))

(define (%optional rest default)
  (if (null? rest) default (car rest)))

(define (list-copy x)
  "A new list of the same elements, with the same end. Anything else is itself."
  #:quick ListCopy #:stores 0
  (if (pair? x) (let ((end (%last-pair 'list-copy x))) (%copy-to x (cdr end))) x))

(define (%copy-to list end)
  (if (pair? list) (%with-cdr list (%copy-to (cdr list) end)) end))

(define (list-set! list index x)
  "Makes x the element at that index."
  #:stores 2 #:quiet
  (let ((rest (%drop 'list-set! list (%count 'list-set! index) index)))
    (if (pair? rest) (set-car! rest x) (%ran-out 'list-set! rest index))))

(define (sublist list start end)
  "The elements from start up to, but not including, end."
  #:stores 0
  (%drop 'sublist (%take 'sublist list (%count 'sublist end) end) (%count 'sublist start) start))

(define (except-last-pair list)
  "A new list of all the elements but the last."
  (%last-pair 'except-last-pair list)
  (list-head list (- (length list) 1)))

(define (fifth list)
  "The fifth element of the list."
  (%element list 4 4))

(define (sixth list)
  "The sixth element of the list."
  (%element list 5 5))

(define (seventh list)
  "The seventh element of the list."
  (%element list 6 6))

(define (eighth list)
  "The eighth element of the list."
  (%element list 7 7))

(define (reverse! list)
  "The elements, last first."
  (reverse list))

(define (append-reverse list tail)
  "The elements, last first, in front of the tail."
  #:stores 0
  (%reverse-onto 'append-reverse list tail))

(define (concatenate lists)
  "The elements of all the lists in one."
  (fold-right append '() lists))

(define (list-tabulate n f)
  "The list of what f gives for each index below n."
  #:also make-initialized-list
  (map f (iota n)))

(define (list-index test . lists)
  "The first index at which the elements pass the test, or false."
  #:takes test list more ...
  (let try ((lists lists) (index 0))
    (and (%all-pairs? 'list-index lists) (if (apply test (%cars lists)) index (try (%cdrs lists) (+ index 1))))))

(define (find-tail test list)
  "The first tail whose car passes the test, or false."
  (%find-member 'find-tail (lambda (x y) (test y)) #f list))

(define (list-search-positive list test)
  "The first element that passes the test, or false."
  (find test list))

(define (filter-map f . lists)
  "What f gives along the lists, but for false."
  #:takes f list more ...
  (filter identity (apply map f lists)))

(define (partition test list)
  "Two values: the elements that pass the test, and those that fail."
  #:effectful
  (let ((marked (map (lambda (x) (cons (test x) x)) list)))
    (values (map cdr (filter car marked)) (map cdr (remove car marked)))))

(define (delete-duplicates list . same?)
  "The elements, each only where it first stands."
  #:takes list [same?]
  (let ((same? (%optional same? equal?)))
    (reverse (fold (lambda (x kept) (if (any (lambda (y) (same? y x)) kept) kept (cons x kept))) '() list))))

(define (delete! x list)
  "The list without the elements that are equal to x."
  (delete x list))

(define (fold f initial list . more)
  "Combines the elements from the left, as (f b (f a initial))."
  (if (null? more)
      (fold f initial list)
      (fold (lambda (row result) (apply f (append row (cons result '()))))
            initial
            (%rows 'fold (cons list more)))))

(define (fold-left f initial list . more)
  "Combines the elements from the left, as (f (f initial a) b)."
  (if (null? more)
      (fold-left f initial list)
      (fold-left (lambda (result row) (apply f result row)) initial (%rows 'fold-left (cons list more)))))

(define (fold-right f initial list . more)
  "Combines the elements from the right, as (f a (f b initial))."
  (if (null? more)
      (fold-right f initial list)
      (fold-right (lambda (row result) (apply f (append row (cons result '()))))
                  initial
                  (%rows 'fold-right (cons list more)))))

(define (%rows who lists)
  (%map-across who list %cars lists))

(define (reduce-left f default list)
  "Combines the elements as (f (f a b) c), or gives the default for an empty list."
  (reduce (lambda (x result) (f result x)) default list))

(define (reduce-right f default list)
  "Combines the elements as (f a (f b c)), or gives the default for an empty list."
  (reduce f default (reverse list)))

(define (sort! sequence less?)
  "The list or vector in order. A vector is changed."
  #:also merge-sort #:effectful
  (let ((sorted (sort sequence less?)))
    (cond ((vector? sequence) (vector-copy! sequence 0 sorted) sequence) (else sorted))))

(define (list-sort less? list)
  "A new list in order."
  (sort list less?))

(define (%without-key who same? key alist)
  (%keep who (lambda (entry) (not (same? key (car entry)))) alist))

(define (del-assq key alist)
  "The list without the pairs whose car is eq? to the key."
  #:also del-assq!
  (%without-key 'del-assq eq? key alist))

(define (del-assv key alist)
  "The list without the pairs whose car is eqv? to the key."
  #:also del-assv!
  (%without-key 'del-assv eqv? key alist))

(define (del-assoc key alist)
  "The list without the pairs whose car is equal? to the key."
  #:also del-assoc! alist-delete
  (%without-key 'del-assoc equal? key alist))

(define (association-procedure same? key-of)
  "A procedure like assoc, which takes each element's key by key-of."
  (lambda (key list) (find (lambda (x) (same? key (key-of x))) list)))

(define (alist-copy alist)
  "A new list of new pairs."
  (map (lambda (x) (if (pair? x) (cons (car x) (cdr x)) x)) alist))

(define (tree-copy tree)
  "A copy in which every pair is new."
  (%forced-form tree))

(define (stream-head stream n)
  "A list of the first n elements. A list will do wherever a stream is wanted."
  (stream->list (stream-head stream n)))

(define (stream-append . streams)
  "The elements of each stream in turn."
  #:takes stream ...
  (reduce-right stream-append '() streams))
