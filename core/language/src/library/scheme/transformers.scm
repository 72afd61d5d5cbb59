;;; MIT Scheme's macros that are procedures. transformers.rs does the renaming, and says what an environment is.

(define (er-macro-transformer f . name)
  "For a top-level define-syntax: a macro that calls (f form rename compare)."
  #:takes f [name] #:is Transformer(0) #:effectful
  (%transformer f name (lambda (form aliases) (f form (lambda (name) (%renamed name aliases #t)) %same-name?))))

(define (sc-macro-transformer f . name)
  "Likewise, calling (f form environment-of-use). What f does not close there means what it does at top level."
  #:takes f [name] #:is Transformer(1) #:effectful
  (%transformer f name
                (lambda (form aliases)
                  (%renamed (f form (lambda (part free) (%wrapped (%renamed part aliases free))))
                            aliases
                            #t))))

(define (rsc-macro-transformer f . name)
  "Likewise, calling (f form top-level). What f does not close there means what it does at the use."
  #:takes f [name] #:is Transformer(2) #:effectful
  (%transformer f name (lambda (form aliases) (f form (lambda (part free) (%renamed part aliases #t))))))

(define (%transformer f name expand)
  (%procedure 'define-syntax f)
  (%macro (lambda operands (expand (cons (%optional name '_) operands) (cons '() (%optional name '_))))))

(define (close-syntax form environment)
  "The form, with its names meaning what they do in a transformer's environment."
  #:effectful
  ((%procedure 'close-syntax environment) (%forced-form form) '()))

(define (make-syntactic-closure environment free form)
  "The same, but sc-macro-transformer's expansion can bind the free names."
  #:effectful
  ((%procedure 'make-syntactic-closure environment) (%forced-form form) (%forced-form free)))

(define (%same-name? a b)
  (eq? (%as-written a) (%as-written b)))

(define (%renamed form aliases which)
  (%rename (%forced-form form) aliases which))
