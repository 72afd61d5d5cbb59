;;; The special forms that are macros. Every name in a template has its built-in meaning, whatever the user
;;; has defined, and one that starts with % is a primitive that only the library can name.
;;;
;;; Each entry is a list of the keyword and its literals, and then its rules. A string among the operands marks a later stage.
;;; A procedure that the user means is made by λ. One made by LAMBDA only stands for a body, and no scope rule sets it apart.

((import)
 ((_ set ...) (%import '(set ...))))

;; An INCLUDE that is written out is replaced when it is read. This is for one that a macro makes.
((include)
 ((_ file ...) (begin (load file) ...)))

((cond-expand else and or not library)
 ((_) (begin))
 ((_ (else form ...) more ...) (begin form ...))
 ((_ ((and) form ...) more ...) (begin form ...))
 ((_ ((and first . rest) form ...) more ...) (cond-expand (first (cond-expand ((and . rest) form ...) more ...)) more ...))
 ((_ ((or each ...) . forms) more ...) (cond-expand (each . forms) ... more ...))
 ((_ ((not requirement) form ...) more ...) (cond-expand (requirement (cond-expand more ...)) (else form ...)))
 ((_ ((library (part ...)) . forms) more ...) (cond-expand ((%is-here (part ...)) . forms) more ...))
 ((_ (feature:id . forms) more ...) (cond-expand ((%is-here feature:id) . forms) more ...))
 ((_ (#t form ...) more ...) (begin form ...))
 ((_ (#f . forms) more ...) (cond-expand more ...))
 ((_ clause more ...)
  (syntax-error "A cond-expand clause starts with a feature, (library name), and, or, not or else, but here is" clause)))

((define-record-type)
 ((_ "constructor" type #f) (begin))
 ((_ "constructor" type (name field ...))
  (define name (begin (let-values "distinct" () (field ...)) (%record-constructor type 'name (%identifiers (field ...))))))
 ((_ "constructor" type name) (define name (%record-constructor type 'name #f)))
 ((_ "predicate" type #f) (begin))
 ((_ "predicate" type name) (define name (%record-predicate type 'name)))
 ((_ "field" type (field accessor)) (define accessor (%record-accessor type 'accessor (%identifiers field))))
 ((_ "field" type (field accessor modifier))
  (begin (define accessor (%record-accessor type 'accessor (%identifiers field)))
         (define modifier (%record-modifier type 'modifier (%identifiers field)))))
 ((_ "field" type (field accessor modifier . more))
  (syntax-error "A field is written (name accessor modifier), but here is" (field accessor modifier . more)))
 ((_ "field" type field) (begin))
 ((_ (type) . rest) (define-record-type type . rest))
 ((_ type constructor predicate field ...)
  (begin (define type (%record-type 'type (%identifiers (field ...))))
         ;; If it has the type's own name, it stands for the type from here on.
         (define-record-type "constructor" type constructor)
         (define-record-type "predicate" type predicate)
         (define-record-type "field" type field) ...
         'type)))

((define-values)
 ((_ (name ...) expression)
  (begin (let-values "distinct" () (name ...)) (%hold-values '(name ...) expression) (define name (%next-value)) ...))
 ((_ (name ... . rest) expression)
  (begin (let-values "distinct" () (name ...) rest) (%hold-values '(name ... . rest) expression)
         (define name (%next-value)) ... (define rest (%next-value)))))

((let-values)
 ;; LAMBDA refuses a name that is bound twice, so the names of some lists of parameters are gathered into one.
 ((_ "distinct" names) (lambda names #f))
 ((_ "distinct" names () . more) (let-values "distinct" names . more))
 ((_ "distinct" (name ...) (next . rest) . more) (let-values "distinct" (name ... next) rest . more))
 ((_ "distinct" (name ...) rest . more) (let-values "distinct" (name ... rest) . more))
 ((_ () first . body) (let () first . body))
 ((_ ((names expression)) first . body) (receive names expression first . body))
 ((_ ((names expression) (others more) ...) first . body)
  (and (let-values "distinct" () names others ...)
       (receive results expression
         (let-values ((others more) ...) (apply (lambda names first . body) results))))))

((let*-values)
 ((_ () first . body) (let () first . body))
 ((_ ((names expression)) first . body) (receive names expression first . body))
 ((_ ((names expression) more ...) first . body) (receive names expression (let*-values (more ...) first . body))))

((receive)
 ((_ names expression first . body) (%pass-values expression (lambda names first . body))))

((case-lambda)
 ((_ (parameters first . body) ...) (%case-lambda (λ parameters first . body) ...)))

((parameterize)
 ((_ ((parameter value) ...) first . body) (%parameterize (list parameter ...) (list value ...) (lambda () first . body))))

((fluid-let)
 ((_ ((name value) ...) first . body)
  (%fluid-let (vector value ...)
              (vector (lambda (new) (%exchange name new (lambda (new) (set! name new)))) ...)
              (lambda () first . body))))

((guard)
 ((_ (name clause ...) first . body)
  (%guard (lambda () first . body) (lambda (name raise-again) (cond clause ... (else (raise-again)))))))

((delay-force)
 ((_ expression) (%delay-force (lambda () expression))))

((amb)
 ((_) (%fail))
 ((_ expression ...) (%amb (lambda () expression) ...)))

((define-generic)
 ((_ name (parameter ...)) (define name (%generic 'name))))

((define-method)
 ((_ "gather" generic () (name ...) (class ...) . body) (%add-method! generic '(class ...) (λ (name ...) . body)))
 ((_ "gather" generic ((name class) . rest) (names ...) (classes ...) . body)
  (define-method "gather" generic rest (names ... name) (classes ... class) . body))
 ((_ "gather" generic (name . rest) (names ...) (classes ...) . body)
  (define-method "gather" generic rest (names ... name) (classes ... <object>) . body))
 ((_ generic (parameter ...) first . body) (define-method "gather" generic (parameter ...) () () first . body)))

((define-integrable)
 ((_ . rest) (define . rest)))

((declare)
 ((_ . anything) (begin)))

((#%require)
 ((_ spec ...) (%require '(spec ...))))

((#%provide)
 ((_ spec ...) (%provide '(spec ...))))
