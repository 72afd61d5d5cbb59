;;; What MacLISP has beyond what the first Scheme borrowed from it. A function here may be a symbol or a LAMBDA list.

(define (subrcall type f . arguments)
  "Calls the value of a SUBR property with the xs."
  #:takes type f x ... #:tail #:effectful
  (apply f arguments))

(define (%call-label label . arguments)
  #:is CallLabel #:effectful
  (eval (cons label (map (lambda (x) (list 'quote x)) arguments))))

(define (prog1 first . others)
  "Its first operand."
  #:takes x y ... #:effectful
  first)

(define (prog2 first second . others)
  "Its second operand."
  #:takes x y z ... #:effectful
  second)

(define (getl symbol indicators)
  "The symbol's property list from the first of the indicators on, or NIL."
  #:effectful
  (%from-any-key indicators (and (or (pair? symbol) (symbol? symbol)) (plist symbol))))

(define (%from-any-key indicators rest)
  (cond ((atom rest) '())
        ((memq (car rest) indicators) rest)
        (else (%from-any-key indicators (cddr rest)))))

(define (get symbol indicator)
  "The symbol's property, or NIL. Its function is one, under EXPR, FEXPR, MACRO or SUBR."
  #:effectful
  (if (or (pair? symbol) (memq indicator '(expr fexpr macro defmacro subr lsubr fsubr)))
      (cadr (getl symbol (list indicator)))
      (and (or (symbol? symbol) (null? symbol)) (%get 'get assq %eq-hash (or symbol '%nil) indicator))))

(define (%putprop symbol value indicator)
  #:is PutProperty #:effectful
  (%put 'putprop assq %eq-hash (or symbol '%nil) indicator value))

(define (remprop symbol indicator)
  "Takes a property from the symbol, and tells whether it had it."
  #:effectful
  (if (memq indicator '(expr fexpr macro))
      (and (getl symbol (list indicator)) (%forget symbol))
      (remprop (or symbol '%nil) indicator)))

(define (%along who f select lists)
  #:effectful
  (let walk ((lists lists) (results '()))
    (if (%all-pairs? who lists)
        (let ((result (apply f (select lists)))) (walk (%cdrs lists) (cons result results)))
        (reverse results))))

(define (mapcar f . lists)
  "The list of what f gives for the elements at each position."
  #:takes f list more ... #:effectful
  (%along 'mapcar f %cars lists))

(define (maplist f . lists)
  "The list of what f gives for the lists, for their cdrs, and so on."
  #:takes f list more ... #:effectful
  (%along 'maplist f identity lists))

(define (mapc f . lists)
  "Calls f as MAPCAR does, for its effect, and returns the first list."
  #:takes f list more ... #:effectful
  (%along 'mapc f %cars lists)
  (car lists))

(define (map f . lists)
  "Calls f as MAPLIST does, for its effect, and returns the first list."
  #:takes f list more ... #:effectful
  (%along 'map f identity lists)
  (car lists))

(define (mapcan f . lists)
  "Calls f as MAPCAR does, and joins the results as NCONC does."
  #:takes f list more ... #:effectful
  (%splice-all 'mapcan (%along 'mapcan f %cars lists)))

(define (mapcon f . lists)
  "Calls f as MAPLIST does, and joins the results as NCONC does."
  #:takes f list more ... #:effectful
  (%splice-all 'mapcon (%along 'mapcon f identity lists)))

(define (%unlink who same? x list most)
  #:effectful
  (let ((head (cons '() list)))
    (let walk ((before head) (left (if (pair? most) (%count who (car most)) -1)))
      (cond ((or (null? (cdr before)) (= left 0)) (cdr head))
            ((atom (cdr before)) (%not-a-list who (cdr before)))
            ((same? x (cadr before)) (set-cdr! before (cddr before)) (walk before (- left 1)))
            (else (walk (cdr before) left))))))

(define (delq x list . most)
  "Takes the elements that are EQ to x out of the list itself, and returns what is left."
  #:takes x list [most] #:in maclisp-proper first-scheme #:effectful
  (%unlink 'delq eq? x list most))

(define (delete x list . most)
  "The same for those that are EQUAL to x."
  #:takes x list [most] #:in maclisp-proper first-scheme #:effectful
  (%unlink 'delete equal? x list most))

(define (sublis pairs tree)
  "The tree, with each symbol that starts one of the pairs replaced by the rest of that pair."
  #:effectful
  (let walk ((tree tree))
    (cond ((pair? tree) (cons (walk (car tree)) (walk (cdr tree))))
          ((assq tree pairs) => cdr)
          (else tree))))

(define (print x)
  "Prints a new line, x as it would be typed, and a space. Returns x."
  #:effectful
  (terpri)
  (prin1 x)
  (princ " ")
  x)

(define (error . parts)
  "Fails, with the message and the datum. The channel is not used."
  #:takes [message] [datum] [channel] #:effectful
  (apply error (if (cddr parts) (list (car parts) (cadr parts)) parts)))
