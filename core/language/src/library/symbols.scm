;;; Symbols as lists of their letters.

(define (explode symbol)
  "The list of a symbol's characters, each a symbol of one letter."
  #:in maclisp
  (unless (symbol? symbol) (%wrong-type 'explode "a symbol" symbol))
  (map (lambda (letter) (string->symbol (string letter))) (string->list (symbol->string symbol))))

(define (implode symbols)
  "The symbol whose name joins those in the list."
  #:in maclisp
  (apply symbol-append symbols))
