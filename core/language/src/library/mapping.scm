;;; Procedures that apply a procedure along lists.

;; Lists are walked in step until the shortest ends.
(define (%all-pairs? who lists)
  (cond ((null? lists) #t)
        ((pair? (car lists)) (%all-pairs? who (cdr lists)))
        ((null? (car lists)) #f)
        (else (%not-a-list who (car lists)))))

(define (%cars lists)
  (if (null? lists) '() (cons (caar lists) (%cars (cdr lists)))))

(define (%cdrs lists)
  (if (null? lists) '() (cons (cdar lists) (%cdrs (cdr lists)))))

(define (%map f list)
  #:lazy
  #:pending f => (cons □ (map f (cdr list)))
  #:pending %map => (cons held □)
  (cond ((pair? list) (cons (f (car list)) (%map f (cdr list))))
        ((null? list) '())
        (else (%not-a-list 'map list))))

(define (%map-across who f select lists)
  #:lazy
  #:pending apply => (cons □ (who f (cdrs lists)))
  #:pending %map-across => (cons held □)
  (if (%all-pairs? who lists)
      (cons (apply f (select lists)) (%map-across who f select (%cdrs lists)))
      '()))

(define (map f list . more)
  "The list of what f gives for each element, or for the elements at each position."
  #:lazy
  (cond ((null? more) (%map f list))
        ((null? (cdr more)) (%map-two f list (car more)))
        (else (%map-across 'map f %cars (%strict-cons list more)))))

(define (%map-two f list other)
  #:lazy
  #:pending f => (cons □ (map f (cdr list) (cdr other)))
  #:pending %map-two => (cons held □)
  (cond ((atom list) (if (null? list) '() (%not-a-list 'map list)))
        ((atom other) (if (null? other) '() (%not-a-list 'map other)))
        (else (cons (f (car list) (car other)) (%map-two f (cdr list) (cdr other))))))

(define (amapcar f . lists)
  "The list of what f gives for the elements at each position."
  #:takes f list more ... #:in first-scheme #:lazy
  (%map-across 'amapcar f %cars lists))

(define (amaplist f . lists)
  "The list of what f gives for the lists, for their cdrs, and so on."
  #:takes f list more ... #:in first-scheme #:lazy
  (%map-across 'amaplist f (lambda (tails) tails) lists))

(define (append-map f . lists)
  "Maps f, which must give lists, and appends them."
  #:takes f list more ...
  #:pending %map-across apply => (cons □ (map f (cdrs lists)))
  #:pending %map-across => (apply append □)
  (reverse (%fold-pairs 'append-map
                        (lambda (result pair) (%reverse-onto 'append-map (car pair) result))
                        '()
                        (%map-across 'append-map f %cars lists))))

(define (for-each f list . more)
  "Calls f on each element in turn, for its effect."
  #:quiet
  (cond ((null? more) (%each f list))
        ((null? (cdr more)) (%each-two f list (car more)))
        (else (%each-across f (cons list more)))))

(define (%each-two f list other)
  #:quiet
  #:pending f => (begin □ (for-each f (cdr list) (cdr other)))
  (cond ((and (pair? list) (pair? other)) (f (car list) (car other)) (%each-two f (cdr list) (cdr other)))
        ((not (null? list)) (%each-across f (cons list (cons other '()))))))

(define (%each f list)
  #:quiet
  #:pending f => (begin □ (for-each f (cdr list)))
  (cond ((pair? list) (f (car list)) (%each f (cdr list)))
        ((not (null? list)) (%not-a-list 'for-each list))))

(define (%each-across f lists)
  #:quiet
  #:pending apply => (begin □ (for-each f (cdrs lists)))
  (when (%all-pairs? 'for-each lists) (apply f (%cars lists)) (%each-across f (%cdrs lists))))

(define (%keep who keep? list)
  #:lazy
  #:pending keep? => (append (if □ (list (car list)) '()) (who keep? (cdr list)))
  #:pending %keep => (cons held □)
  (cond ((atom list) (if (null? list) '() (%not-a-list who list)))
        ((keep? (car list)) (cons (car list) (%keep who keep? (cdr list))))
        (else (%keep who keep? (cdr list)))))

(define (filter keep? list)
  "The elements that pass the test."
  #:stores 1 #:lazy
  #:pending keep? => (append (if □ (list (car list)) '()) (filter keep? (cdr list)))
  #:pending filter => (cons held □)
  (cond ((pair? list) (if (keep? (car list)) (cons (car list) (filter keep? (cdr list))) (filter keep? (cdr list))))
        ((null? list) '())
        (else (%not-a-list 'filter list))))

(define (remove drop? list)
  "The elements that fail the test."
  #:stores 1 #:lazy
  (%keep 'remove (%negation drop?) list))

(define (%negation test)
  #:pending test => (not □)
  (lambda (x) (not (test x))))

(define (find test list)
  "The first element that passes the test, or false."
  #:pending test => (if □ (car list) (find test (cdr list)))
  (cond ((atom list) (if (null? list) #f (%not-a-list 'find list)))
        ((test (car list)) (car list))
        (else (find test (cdr list)))))

(define (any test list . more)
  "The first true value that the test gives along the lists, or false."
  #:pending apply => (or □ (any test (cdrs lists)))
  (if (null? more)
      (%any test list)
      (let try ((lists (cons list more)))
        (and (%all-pairs? 'any lists) (or (apply test (%cars lists)) (try (%cdrs lists)))))))

(define (%any test list)
  #:pending test => (or □ (any test (cdr list)))
  (cond ((pair? list) (or (test (car list)) (%any test (cdr list))))
        ((null? list) #f)
        (else (%not-a-list 'any list))))

(define (every test list . more)
  "False if the test ever gives false along the lists, or else its last value."
  #:pending apply => (at-last □ (and □ (every test (cdrs lists))))
  (if (null? more)
      (%every test list #t)
      (let try ((lists (cons list more)) (last #t))
        (if (and last (%all-pairs? 'every lists)) (try (%cdrs lists) (apply test (%cars lists))) last))))

(define (%every test list last)
  #:pending test => (at-last □ (and □ (every test (cdr list))))
  (cond ((not last) last)
        ((pair? list) (%every test (cdr list) (test (car list))))
        ((null? list) last)
        (else (%not-a-list 'every list))))

(define (count test list)
  "How many elements pass the test."
  #:pending test => (if □ (+ n 1) n)
  #:pending %fold-marking f => (+ □ (count f (cdr rest)))
  (%fold-pairs 'count (lambda (n pair) (if (test (car pair)) (+ n 1) n)) 0 list))

(define (fold-left f initial list)
  "Combines the elements from the left, as (f (f initial a) b)."
  #:pending %fold-marking f => (fold-left f □ (cdr rest))
  (if (%ends? list)
      (%fold-left f initial list)
      (%fold-pairs 'fold-left (lambda (result pair) (f result (car pair))) initial list)))

;; This loop and %fold-list are for a list that is known to end, so they need not look out for a ring.
(define (%fold-left f result list)
  #:pending f => (fold-left f □ (cdr list))
  (cond ((pair? list) (%fold-left f (f result (car list)) (cdr list)))
        ((null? list) result)
        (else (%not-a-list 'fold-left list))))

(define (%fold-list f result list)
  #:pending f => (fold f □ (cdr list))
  (cond ((pair? list) (%fold-list f (f (car list) result) (cdr list)))
        ((null? list) result)
        (else (%not-a-list 'fold list))))

(define (fold-right f initial list)
  "Combines the elements from the right, as (f a (f b initial))."
  (%fold-list f initial (%reverse-onto 'fold-right list '())))

(define (fold f initial list)
  "Combines the elements from the left, as (f b (f a initial))."
  #:pending %fold-marking f => (fold f □ (cdr rest))
  (if (%ends? list)
      (%fold-list f initial list)
      (%fold-pairs 'fold (lambda (result pair) (f (car pair) result)) initial list)))

(define (reduce f default list)
  "Folds f from the first element on, or gives the default for an empty list."
  #:pending %fold-marking f => (fold f □ (cdr rest))
  (cond ((null? list) default)
        ((atom list) (%not-a-list 'reduce list))
        ((%ends? list) (%fold-list f (car list) (cdr list)))
        (else (%fold-pairs 'reduce (lambda (result pair) (f (car pair) result)) (car list) (cdr list)))))

(define (sort sequence less?)
  "A new list or vector in order. Elements that tie keep their order."
  #:stores 0
  (define (merge left right result)
    (cond ((null? left) (%reverse-onto 'sort result right))
          ((null? right) (%reverse-onto 'sort result left))
          ((less? (car right) (car left)) (merge left (cdr right) (cons (car right) result)))
          (else (merge (cdr left) right (cons (car left) result)))))
  (define (sort-first n list)
    (if (= n 1)
        (cons (car list) '())
        (let ((half (quotient n 2)))
          (merge (sort-first half list) (sort-first (- n half) (list-tail list half)) '()))))
  (if (vector? sequence)
      (list->vector (sort (vector->list sequence) less?))
      (let ((list (%plain 'sort sequence))) (if (null? list) list (sort-first (length list) list)))))

(define (identity x)
  "Just x."
  x)
