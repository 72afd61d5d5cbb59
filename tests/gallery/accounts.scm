; An object with several methods: two purses, and a message to each.
%%diagram
(define (make-purse coins)
  (define (spend price)
    (if (> price coins)
        'too-dear
        (begin (set! coins (- coins price)) coins)))
  (define (earn wage)
    (set! coins (+ coins wage))
    coins)
  (define (purse message)
    (cond ((eq? message 'spend) spend)
          ((eq? message 'earn) earn)
          (else (error "A purse cannot" message))))
  purse)
(define ann (make-purse 50))
(define bob (make-purse 20))
((ann 'spend) 15)
((bob 'earn) 30)
