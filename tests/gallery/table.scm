; A table of tables, as a headed list.
%%diagram
(define (entry! key table)
  (or (assq key (cdr table))
      (let ((new (list key)))
        (set-cdr! table (cons new (cdr table)))
        new)))
(define (store! kind name value)
  (set-cdr! (entry! name (entry! kind prices)) value))
(define prices (list '*table*))
(store! 'fruit 'fig 3)
(store! 'fruit 'lime 2)
(store! 'bread 'rye 5)
