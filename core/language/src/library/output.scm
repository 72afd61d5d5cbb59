;;; The twins of the printers in output.rs. Each first settles its value, by forcing as much of it as will be shown.

(define (%print-forcing x)
  (%print-settled x (%settle x)))

(define (%display-forcing x)
  (%display-settled x (%settle x)))

(define (%write-forcing x)
  (%write-settled x (%settle x)))

(define (%error-forcing . parts)
  #:takes x ...
  (%error-settled parts (%settle parts)))

(define (%settle x)
  (define (settle memo)
    (let ((promise (%next-suspension x memo)))
      (if promise
          (settle (%strict-cons (%strict-cons promise (force promise)) memo))
          memo)))
  (settle '()))
