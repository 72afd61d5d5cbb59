;;; The picture language of SICP's section 2.2.4.
;;;
;;; The exercises have a reader define vectors, frames and segments, each in a way of their own. So these reach such
;;; things only through whatever the selectors' names mean to the user now.

(define (make-vect x y)
  "The vector from the origin to a point."
  (cons x y))

(define (xcor-vect v)
  "The vector's first coordinate."
  #:also vector-xcor
  (car v))

(define (ycor-vect v)
  "The vector's second coordinate."
  #:also vector-ycor
  (if (pair? (cdr v)) (cadr v) (cdr v)))

(define (%x v)
  ((%visible 'xcor-vect) v))

(define (%y v)
  ((%visible 'ycor-vect) v))

(define (%vect x y)
  ((%visible 'make-vect) x y))

(define (add-vect v w)
  "The sum of two vectors."
  #:also vector-add #:effectful
  (%vect (+ (%x v) (%x w)) (+ (%y v) (%y w))))

(define (sub-vect v w)
  "The difference of two vectors."
  #:also vector-sub #:effectful
  (%vect (- (%x v) (%x w)) (- (%y v) (%y w))))

(define (scale-vect s v)
  "The vector, s times as long."
  #:also vector-scale #:effectful
  (%vect (* s (%x v)) (* s (%y v))))

(define (make-segment start end)
  "The line between the ends of two vectors."
  (cons start end))

(define (start-segment segment)
  "The vector to where it starts."
  #:also segment-start
  (car segment))

(define (end-segment segment)
  "The vector to where it ends."
  #:also segment-end
  (cdr segment))

(define (make-frame origin edge1 edge2)
  "The parallelogram with a corner at the origin, and these two edges from there."
  (list origin edge1 edge2))

(define (origin-frame frame)
  "The vector to its corner."
  #:also frame-origin
  (car frame))

(define (edge1-frame frame)
  "Its first edge."
  #:also frame-edge1
  (cadr frame))

(define (edge2-frame frame)
  "Its second edge."
  #:also frame-edge2
  (caddr frame))

(define (frame-coord-map frame)
  "A procedure that takes a point of the unit square to its place in the frame."
  #:effectful
  (let ((corner ((%visible 'origin-frame) frame))
        (across ((%visible 'edge1-frame) frame))
        (up ((%visible 'edge2-frame) frame)))
    (lambda (v)
      (define (along axis) (+ (axis corner) (* (%x v) (axis across)) (* (%y v) (axis up))))
      (%vect (along %x) (along %y)))))

(define (draw-line start end)
  "Draws a line between the ends of two vectors."
  #:quiet
  (%draw-line (%x start) (%y start) (%x end) (%y end)))

(define (paint painter)
  "Shows what the painter draws in the unit square."
  #:also paint-hires #:quiet
  ((%procedure 'paint painter) ((%visible 'make-frame) (%vect 0 0) (%vect 1 0) (%vect 0 1)))
  (%show-canvas))

(define (segments->painter segments)
  "A painter that draws the segments, which lie in the unit square."
  #:effectful
  (lambda (frame)
    (%draw-paths (map (lambda (one)
                        (list ((%visible 'start-segment) one) ((%visible 'end-segment) one)))
                      segments)
                 frame)))

(define (%draw-paths paths frame)
  (let ((place (frame-coord-map frame)))
    (for-each (lambda (path)
                (let ((points (map place path))) (for-each (%visible 'draw-line) points (cdr points))))
              paths)))

(define (transform-painter painter origin corner1 corner2)
  "A painter that draws in the part of its frame that has these three corners."
  #:effectful
  (%procedure 'transform-painter painter)
  (lambda (frame)
    (let* ((place (frame-coord-map frame)) (start (place origin)))
      (painter ((%visible 'make-frame)
                start
                (sub-vect (place corner1) start)
                (sub-vect (place corner2) start))))))

(define (%turned painter x0 y0 x1 y1 x2 y2)
  (transform-painter painter (%vect x0 y0) (%vect x1 y1) (%vect x2 y2)))

(define (flip-vert painter)
  "The painter, upside down."
  #:effectful
  (%turned painter 0 1 1 1 0 0))

(define (flip-horiz painter)
  "The painter, in a mirror."
  #:effectful
  (%turned painter 1 0 0 0 1 1))

(define (rotate90 painter)
  "The painter, turned a quarter to the left."
  #:effectful
  (%turned painter 1 0 1 1 0 0))

(define (rotate180 painter)
  "The painter, turned half round."
  #:effectful
  (%turned painter 1 1 0 1 1 0))

(define (rotate270 painter)
  "The painter, turned a quarter to the right."
  #:effectful
  (%turned painter 0 1 0 0 1 1))

(define (superpose . painters)
  "A painter that draws them all in the one frame."
  #:takes painter ... #:effectful
  (lambda (frame) (for-each (lambda (painter) (painter frame)) painters)))

(define (beside left right)
  "A painter that draws two, side by side."
  #:effectful
  (superpose (%turned left 0 0 0.5 0 0 1) (%turned right 0.5 0 1 0 0.5 1)))

(define (below lower upper)
  "A painter that draws the first below the second."
  #:effectful
  (superpose (%turned lower 0 0 1 0 0 0.5) (%turned upper 0 0.5 1 0.5 0 1)))

;; Each path is the coordinates of its points in turn, in twentieths of the frame.
(define (%sketch frame paths)
  (define (points path)
    (if (null? path)
        path
        (cons (%vect (/ (car path) 20.0) (/ (cadr path) 20.0)) (points (cddr path)))))
  (%draw-paths (map points paths) frame))

(define (wave frame)
  "A painter of someone who waves."
  #:quiet
  (%sketch frame '((8 20 7 18 7 16 9 14 6 14 3 16 2 19 0 19) (0 17 2 14 7 11 7 7 4 0) (7 0 10 6 13 0)
                   (16 0 13 7 13 11 20 6) (20 8 14 14 11 14 13 16 13 18 12 20))))

(define (sailboat frame)
  "A painter of a boat under sail."
  #:quiet
  (%sketch frame '((2 5 19 5 16 2 5 2 2 5) (10 5 10 19 18 7 10 7) (9 17 3 7 9 7 9 17) (10 19 7 20 10 20 10 19)
                   (0 1 2 2 4 1 6 2) (14 2 16 1 18 2 20 1))))

(define (letter-lambda frame)
  "A painter of the Greek letter."
  #:quiet
  (%sketch frame '((4 19 8 19 15 4 18 4 18 1 13 1 10 8 6 1 2 1 8 12 6 16 4 16 4 19))))
