;;; Structures, and the two that are built in: boxes and mutable pairs. An instance is an ordinary record.

;; What the libraries keep between calls. Each thing is made when it is first wanted.
(define (%once key make)
  (let ([entry (assq key (car (%kept)))])
    (if entry
        (cdr entry)
        (let ([value (make)])
          (set-car! (%kept) (cons (cons key value) (car (%kept))))
          value))))

(define-syntax struct
  "Defines a type, its constructor, name?, and name-field for each field. The options are #:transparent, #:mutable and #:guard."
  #:takes name [parent] (field ...) option ...
  (syntax-rules ()
    [(_ name:id (field ...) . options) (%struct options (name:id) opaque #f name:id #f (field ...))]
    [(_ name:id parent:id (field ...) . options)
     (%struct options (name:id) opaque #f name:id (%parent parent:id 'parent:id) (field ...))]))

(define-syntax define-struct
  "Like struct, with make-name for a constructor too."
  #:takes name (field ...) option ...
  (syntax-rules ()
    [(_ (name parent) (field ...) . options) (struct name parent (field ...) #:constructor-name (%joined "make-" name) . options)]
    [(_ name (field ...) . options) (struct name (field ...) #:constructor-name (%joined "make-" name) . options)]))

;; Takes the options one by one.
(define-syntax %struct
  (syntax-rules (#:transparent #:prefab #:inspector #:mutable #:guard #:constructor-name #:extra-constructor-name)
    [(_ (#:transparent . options) makers manner . rest) (%struct options makers transparent . rest)]
    [(_ (#:inspector #f . options) makers manner . rest) (%struct options makers transparent . rest)]
    [(_ (#:prefab . options) makers manner . rest) (%struct options makers prefab . rest)]
    [(_ (#:guard guard . options) makers manner none . rest) (%struct options makers manner guard . rest)]
    [(_ (#:constructor-name maker . options) (name . others) . rest) (%struct options (name maker) . rest)]
    [(_ (#:extra-constructor-name . options) . rest) (%struct (#:constructor-name . options) . rest)]
    [(_ (#:mutable . options) makers manner guard name parent (field ...))
     (%struct options makers manner guard name parent ([field #:mutable] ...))]
    [(_ (option . options) . rest) (syntax-error "Racket may have this option of struct, but Lithp does not:" option)]
    [(_ () (maker ...) manner guard name parent (field ...))
     (begin (define (%joined "struct:" name) (%structure 'name parent '(field ...) 'manner guard))
            (define (%joined name "?") (%record-predicate (%joined "struct:" name) '(%joined name "?")))
            (%define-field (%joined "struct:" name) name field) ...
            (define maker (%constructor (%joined "struct:" name) 'maker)) ...
            (void))]))

(define-syntax %define-field
  (syntax-rules (#:mutable)
    [(_ type name field:id) (define (%joined name "-" field:id) (%selector %record-accessor type '(%joined name "-" field:id) 'field:id))]
    [(_ type name [field:id]) (%define-field type name field:id)]
    [(_ type name [field:id #:mutable])
     (begin (%define-field type name field:id)
            (define (%joined "set-" name "-" field:id "!")
              (%selector %record-modifier type '(%joined "set-" name "-" field:id "!") 'field:id)))]
    [(_ type name field) (syntax-error "A field is a name, or [name #:mutable], but here is" field)]))

;; A type's guard is given the name of the type and the list of fields, and gives the list to keep.
(define (%structure name parent fields manner guard)
  (define (field-name field) (if (pair? field) (car field) field))
  (define inherited (if parent (%field-names parent) '()))
  (define parents-guard (and parent (%guard-of parent)))
  (define (guarded name given)
    (let ([kept (if guard (call-with-values (lambda () (apply guard (append given (list name)))) list) given)])
      (if parents-guard
          (append (parents-guard name (take kept (length inherited))) (drop kept (length inherited)))
          kept)))
  (%struct-type name (append inherited (map field-name fields)) parent manner (and (or guard parents-guard) guarded)))

(define (struct? x)
  "Whether x is a structure that shows some of its fields, as a transparent one does."
  (define (shows? type) (and type (or (%transparent? (%instance-of type)) (shows? (third (%parts type))))))
  (and (%structure? x) (not (box? x)) (not (mpair? x)) (shows? (car (%parts x)))))

(define (%field-names type)
  (second (%parts type)))

(define (%guard-of type)
  (fifth (%parts type)))

(define (%parent constructor name)
  (or (%type-of constructor)
      (%exception-type name)
      (%wrong-type 'struct "the name of a structure for a parent" name)))

(define (%constructor type name)
  (if (%guard-of type)
      (%guarded-constructor name type)
      (%record-constructor type name (iota (length (%field-names type))))))

(define (%construct-guarded constructor . given)
  (let* ([name (car (%parts constructor))] [type (%type-of constructor)] [count (length (%field-names type))])
    (unless (= (length given) count) (%wrong-count name count count (length given)))
    (apply %instance-of type ((%guard-of type) (car (%parts type)) given))))

;; A field may have the name of one of its parent's, so the search is from the end.
(define (%place-of who type field)
  (let ([rest (memq field (reverse (%field-names type)))])
    (if rest (length (cdr rest)) (%wrong-type who "one of the structure's fields" field))))

(define (%selector make type name field)
  (make type name (%place-of name type field)))

;; (%with-paths (x ...) record () (next operand ...)) is (next ([x path-to-its-field] ...) operand ...).
(define-syntax %with-paths
  (syntax-rules ()
    [(_ () record paths (next . operands)) (next paths . operands)]
    [(_ (x . more) record (path ...) next) (%with-paths more record (path ... [x (%field record (%how-many path ...))]) next)]))

(define-syntax struct-copy
  "A new structure like the old, but for these fields."
  #:takes name old [field value] ...
  (syntax-rules ()
    [(_ name old [field value] ...) (%copy-structure name old '(field ...) (list value ...))]))

(define (%copy-structure constructor old fields values)
  (unless (%is-a? old constructor #f) (%wrong-type 'struct-copy "a structure of that type" old))
  (let* ([type (%type-of constructor)]
         [parts (list->vector (take (cdr (%parts old)) (length (%field-names type))))])
    (for-each (lambda (field value) (vector-set! parts (%place-of 'struct-copy type field) value)) fields values)
    (apply constructor (vector->list parts))))

;;; Types with variants, for `define-datatype` and `define-type`. Each variant is a structure under the type.

;; `tests` gives a predicate for each field. It is a procedure, since types may refer to one another.
(define (%variant name type fields tests)
  (define (check field test value)
    (if (%fits? test value) value (%refuse (format "~a: bad value for ~a field: ~s" name field value))))
  (%struct-type name fields type 'transparent (and (pair? fields) (lambda (name given) (map check fields (tests) given)))))

;; The first clause that names the variant of v. A clause is [variant (field ...) body].
(define-syntax %variant-clauses
  (syntax-rules (else)
    [(_ who v) (%refuse (format "~a: no clause for ~v" 'who v))]
    [(_ who v [else first . body]) (begin first . body)]
    [(_ who v [variant:id (field ...) first . body] . more)
     (if (%is-a? v 'variant:id (%how-many field ...))
         (%with-paths (field ...) v () (%with first . body))
         (%variant-clauses who v . more))]
    [(_ who v clause . more) (syntax-error "A clause is written [variant (field ...) body], but here is" clause)]))

(define-syntax %variant-case
  (syntax-rules ()
    [(_ who type value . clauses)
     (let ([v value])
       (if (%is-a? v type #f)
           (%variant-clauses who v . clauses)
           (%refuse (format "~a: not a ~a: ~s" 'who 'type v))))]))

;;; Boxes

(define (%box-type)
  (%once 'box (lambda () (%struct-type 'box '(value) #f 'box #f))))

(define (box x)
  "A new box that holds x."
  #:also box-immutable #:effectful
  (%instance-of (%box-type) x))

(define (box? x)
  "Whether x is a box."
  (%is-a? x (%box-type) #f))

(define (unbox b)
  "What the box holds."
  #:effectful
  (if (%is-a? b 'box #f) (%field b 0) (%wrong-type 'unbox "a box" b)))

(define (set-box! b x)
  "Puts x in the box."
  #:quiet
  (if (%is-a? b 'box #f) (%set-field! b 0 x) (%wrong-type 'set-box! "a box" b)))

;;; Mutable pairs

(define (%mpair-type)
  (%once 'mpair (lambda () (%struct-type 'mcons '(mcar mcdr) #f 'mpair #f))))

(define (%mpair who x)
  (if (%is-a? x 'mcons #f) x (%wrong-type who "a mutable pair" x)))

(define (mcons a d)
  "A new mutable pair, which is not a pair to car and cdr."
  #:effectful
  (%instance-of (%mpair-type) a d))

(define (mpair? x)
  "Whether x is a mutable pair."
  (%is-a? x (%mpair-type) #f))

(define (mcar p)
  "The first part of a mutable pair."
  #:effectful
  (%field (%mpair 'mcar p) 0))

(define (mcdr p)
  "The second part of a mutable pair."
  #:effectful
  (%field (%mpair 'mcdr p) 1))

(define (set-mcar! p x)
  "Replaces the first part of a mutable pair."
  #:quiet
  (%set-field! (%mpair 'set-mcar! p) 0 x))

(define (set-mcdr! p x)
  "Replaces the second part of a mutable pair."
  #:quiet
  (%set-field! (%mpair 'set-mcdr! p) 1 x))

(define (mlist . xs)
  "A list of mutable pairs."
  #:effectful
  (list->mlist xs))

(define (list->mlist xs)
  "The same elements in mutable pairs."
  #:effectful
  (foldr mcons '() xs))

(define (mlist->list xs)
  "The same elements in ordinary pairs."
  #:effectful
  (if (null? xs) '() (cons (mcar xs) (mlist->list (mcdr xs)))))
