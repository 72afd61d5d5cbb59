;;; Racket's procedures on lists and vectors, where `scheme` lacks them or means something else by the name.

(define (%list who x)
  (if (list? x) x (%wrong-type who "a list" x)))

(define (list* . xs)
  "A list of the xs, whose tail is the last of them."
  (apply cons* xs))

(define (build-list n f)
  "A list of f of each number from 0 up to n."
  (map f (iota n)))

(define (range a [b #f] [step 1])
  "A list of the numbers from 0 up to a, or from a up to b."
  (sequence->list (in-range a b step)))

;;; Elements by their places. To be quick on a long list, these look only one pair beyond the element.

(define-syntax %begins-list?
  (syntax-rules ()
    [(_ x) (and (pair? x) (or (pair? (cdr x)) (null? (cdr x))))]))

(define (first items)
  "The first element of a list."
  #:quick First
  (if (%begins-list? items) (car items) (%wrong-type 'first "a list that is not empty" items)))

(define (rest items)
  "A list without its first element."
  #:quick Rest
  (if (%begins-list? items) (cdr items) (%wrong-type 'rest "a list that is not empty" items)))

(define (%nth who items tail place)
  (cond [(not (%begins-list? tail)) (%wrong-type who (if (null? tail) "a longer list" "a list") items)]
        [(= place 0) (car tail)]
        [else (%nth who items (cdr tail) (- place 1))]))

(define (second items)
  "The second element of a list."
  (%nth 'second items items 1))

(define (third items)
  "The third element of a list."
  (%nth 'third items items 2))

(define (fourth items)
  "The fourth element of a list."
  (%nth 'fourth items items 3))

(define (fifth items)
  "The fifth element of a list."
  (%nth 'fifth items items 4))

(define (sixth items)
  "The sixth element of a list."
  (%nth 'sixth items items 5))

(define (seventh items)
  "The seventh element of a list."
  (%nth 'seventh items items 6))

(define (eighth items)
  "The eighth element of a list."
  (%nth 'eighth items items 7))

(define (ninth items)
  "The ninth element of a list."
  (%nth 'ninth items items 8))

(define (tenth items)
  "The tenth element of a list."
  (%nth 'tenth items items 9))

(define (last items)
  "The last element of a list."
  (scheme:last (%list 'last items)))

;;; Folding and searching

;; The other lists, each of which must be as long as the first.
(define (%as-long who items others)
  (for ([other others])
    (unless (= (length (%list who items)) (length (%list who other))) (%uneven who)))
  others)

(define (%uneven who)
  (%refuse (format "~a: all lists must have same size" who)))

(define (filter-map f items . others)
  "What f gives along lists of one length, but for false."
  #:takes f list more ...
  (apply scheme:filter-map f items (%as-long 'filter-map items others)))

(define (append-map f items . others)
  "Maps f, which must give lists, along lists of one length, and appends them."
  #:takes f list more ...
  (apply scheme:append-map f items (%as-long 'append-map items others)))

(define (foldl f result items . others)
  "Calls f on each element and the result so far, from the left."
  #:pending f => (say "go on folding" f "over" (cdr items))
  (cond [(pair? others)
         (foldl (lambda (row result) (apply f (append row (list result))))
                result
                (apply map list items (%as-long 'foldl items others)))]
        [(pair? items) (foldl f (f (car items) result) (cdr items))]
        [(null? items) result]
        [else (%not-a-list 'foldl items)]))

(define (foldr f result items . others)
  "Calls f on each element and the result so far, from the right."
  #:takes f result list list ...
  (apply foldl f result (map (lambda (items) (reverse (%list 'foldr items))) (cons items (%as-long 'foldr items others)))))

(define (andmap f items . others)
  "False at the first element for which f is false, and otherwise the last value of f."
  (apply every f (%list 'andmap items) (%as-long 'andmap items others)))

(define (ormap f items . others)
  "The first value of f on an element that is true."
  (apply any f (%list 'ormap items) (%as-long 'ormap items others)))

(define (count test? items . others)
  "How many elements pass the test."
  #:takes test? list list ...
  (length (filter identity (apply map test? items (%as-long 'count items others)))))

(define (memf test? items)
  "The list from the first element that passes the test, or false."
  (find-tail test? items))

(define (findf test? items)
  "The first element that passes the test, or false."
  (find test? items))

(define (assf test? pairs)
  "The first pair whose car passes the test, or false."
  (find (lambda (pair) (test? (car pair))) pairs))

(define (index-of items x [same? equal?])
  "The place of the first element that is the same as x, or false."
  (list-index (lambda (item) (same? item x)) items))

(define (index-where items test?)
  "The place of the first element that passes the test, or false."
  (list-index test? items))

(define (argmin f items)
  "The first element for which f is least."
  (%best 'argmin < f items))

(define (argmax f items)
  "The first element for which f is greatest."
  (%best 'argmax > f items))

(define (%best who better? f items)
  (unless (pair? items) (%wrong-type who "a list that is not empty" items))
  (let ([scored (map (lambda (item) (cons (f item) item)) items)])
    (cdr (foldl (lambda (next best) (if (better? (car next) (car best)) next best)) (car scored) (cdr scored)))))

(define (sort items less? #:key [key #f] #:cache-keys? [cache? #f])
  "A new list of the elements in order. Those that tie stay as they were."
  (scheme:sort (%list 'sort items) (if key (lambda (a b) (less? (key a) (key b))) less?)))

;;; Leaving elements out

(define (filter-not test? items)
  "The elements that fail the test."
  (scheme:remove test? items))

(define (remove x items [same? equal?])
  "The list without the first element that is the same as x."
  (remf (lambda (item) (same? x item)) (%list 'remove items)))

(define (remq x items)
  "The list without the first element that is eq? to x."
  (remove x items eq?))

(define (remv x items)
  "The list without the first element that is eqv? to x."
  (remove x items eqv?))

(define (remf test? items)
  "The list without the first element that passes the test."
  (let ([place (list-index test? items)])
    (if place (append (take items place) (drop items (+ place 1))) items)))

(define (remove* xs items [same? equal?])
  "The list without any element that is the same as one of the xs."
  (filter-not (lambda (item) (member item xs same?)) items))

(define (remq* xs items)
  "The list without any element that is eq? to one of the xs."
  (remove* xs items eq?))

(define (remv* xs items)
  "The list without any element that is eqv? to one of the xs."
  (remove* xs items eqv?))

(define (remove-duplicates items [same? equal?] #:key [key identity])
  "The list with only the first of any elements that are the same."
  (filter-not (%seen-before same? key) items))

(define (check-duplicates items [same? equal?] #:key [key identity])
  "The first element that is the same as an earlier one, or false."
  (findf (%seen-before same? key) items))

;; A predicate that remembers what it has been asked about.
(define (%seen-before same? key)
  (define seen '())
  (lambda (item)
    (let ([k (key item)])
      (or (member k seen same?) (begin (set! seen (cons k seen)) #f)))))

;;; Cutting and joining

(define (split-at items n)
  "Two values: the first n elements, and the rest."
  (values (take items n) (drop items n)))

(define (take-right items n)
  "The last n elements."
  (reverse (take (reverse items) n)))

(define (drop-right items n)
  "All but the last n elements."
  (reverse (drop (reverse items) n)))

(define (takef items test?)
  "The elements before the first that fails the test."
  (if (and (pair? items) (test? (car items))) (cons (car items) (takef (cdr items) test?)) '()))

(define (dropf items test?)
  "The list from the first element that fails the test."
  (if (and (pair? items) (test? (car items))) (dropf (cdr items) test?) items))

(define (splitf-at items test?)
  "Two values: what takef gives, and what dropf gives."
  (let ([front (takef items test?)])
    (values front (drop items (length front)))))

(define (list-set items place x)
  "A new list with x at this place."
  (list-update items place (const x)))

(define (list-update items place f)
  "A new list with f of the element at this place."
  (append (take items place) (cons (f (list-ref items place)) (drop items (+ place 1)))))

(define (append* . xs)
  "Appends the lists, of which the last argument is a list."
  (apply append (apply list* xs)))

(define (flatten tree)
  "A list of the tree's leaves."
  (let onto ([tree tree] [leaves '()])
    (cond [(null? tree) leaves]
          [(pair? tree) (onto (car tree) (onto (cdr tree) leaves))]
          [else (cons tree leaves)])))

(define (add-between items x)
  "The list with x between each two elements."
  (if (null? items) '() (cdr (append-map (lambda (item) (list x item)) items))))

(define (group-by key items [same? equal?])
  "Lists of the elements that have the same key, in the order that the keys first come."
  (for/list ([k (remove-duplicates (map key items) same?)])
    (filter (lambda (item) (same? k (key item))) items)))

(define (cartesian-product . lists)
  "Every list that has one element from each of the lists."
  (foldr (lambda (items tails) (for*/list ([item items] [tail tails]) (cons item tail))) '(()) lists))

(define (permutations items)
  "Every list that has these elements in some order."
  (let arrange ([left (reverse (%list 'permutations items))] [tail '()])
    (if (null? left)
        (list tail)
        (append* (for/list ([item left] [place (in-naturals)])
                   (arrange (append (take left place) (drop left (+ place 1))) (cons item tail)))))))

(define (shuffle items)
  "The elements in a random order."
  #:effectful
  (map cdr (sort (map (lambda (item) (cons (random) item)) items) < #:key car)))

;;; Vectors

(define (make-vector size . fill)
  "A new vector, of zeros unless another element is given."
  #:takes size [x] #:effectful
  (scheme:make-vector size (%optional fill 0)))

(define (build-vector n f)
  "A vector of f of each number from 0 up to n."
  (list->vector (build-list n f)))

(define (vector-immutable . xs)
  "A vector of the xs."
  (list->vector xs))

(define (vector-filter test? v)
  "A vector of the elements that pass the test."
  (list->vector (filter test? (vector->list v))))

(define (vector-member x v)
  "The place of the first element that is equal? to x, or false."
  (index-of (vector->list v) x))

(define (vector-take v n)
  "A vector of the first n elements."
  (vector-copy v 0 n))

(define (vector-drop v n)
  "A vector of all but the first n elements."
  (vector-copy v n))
