; The downward funarg problem: the wrong N is found.
%%dialect dynamic
%%diagram
(define (twice f n) (f (f n)))
(define (rises n pay) (twice (lambda (p) (+ p n)) pay))
(rises 1 100)
