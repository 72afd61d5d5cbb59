;;; Six garbage collectors, after section 4 of Wise's "Interpreters for Functional Programming" and section 3.6 of
;;; Queinnec's "Lisp, Almost a Whole Truth". Each takes time in proportion to the heap.
;;;
;;; This is given COLLECTOR, the name of one; CONTENTS, a vector with a vector of fields for each cell, of which the
;;; numbers are addresses; PAIRS, which says of each cell whether it is a pair; ROOTS, a vector of addresses; and SHOWN,
;;; how many cells of a space to keep for a picture. It gives the counts of live and of leaked pairs, and the phases.

;;; The heap

;; The cells in use end at SIZE. A copying collector's to-space lies past them.
(define size (vector-length contents))
(define room (if (memq collector '(copy incremental)) (+ size size 1) size))

;; A cell has a state, a number that goes with some states, the address that it had at first, and its fields.
(define states (make-vector room 'free))
(define notes (make-vector room #f))
(define origins (make-vector room #f))
(define bodies (make-vector room '#()))

(define (state at) (vector-ref states at))
(define (note at) (vector-ref notes at))
(define (origin at) (vector-ref origins at))
(define (fields at) (vector-ref bodies at))
(define (is? at wanted) (eq? (state at) wanted))
(define (pair-at? at) (and (origin at) (vector-ref pairs (origin at))))

(define (label! at state note)
  (vector-set! states at state)
  (vector-set! notes at note))

(define (fill! at state origin fields)
  (label! at state #f)
  (vector-set! origins at origin)
  (vector-set! bodies at fields))

(define (vacate! at state note)
  (fill! at state #f '#())
  (label! at state note))

(define (each from end visit)
  (do ((at from (+ at 1))) ((>= at end)) (visit at)))

(define (each-downwards visit)
  (do ((at (- size 1) (- at 1))) ((< at 0)) (visit at)))

;; Visits the index and the target of each pointer, among the roots or among a cell's fields.
(define (each-pointer holder visit)
  (do ((index 0 (+ index 1))) ((= index (vector-length holder)))
    (when (vector-ref holder index) (visit index (vector-ref holder index)))))

(define (addresses-where wanted?)
  (let ((found '()))
    (each-downwards (lambda (at) (when (wanted? at) (set! found (cons at found)))))
    found))

(define (how-many wanted?)
  (do ((at 0 (+ at 1)) (count 0 (if (wanted? at) (+ count 1) count))) ((= at size) count)))

;;; Phases

(define phases '())

;; A register is a name and an address, or false if it points nowhere.
(define (record-spaces! spaces title caption registers)
  (set! phases (cons (list title caption registers (vector-copy roots) spaces) phases)))

(define (record! title caption . registers)
  (record-spaces! (list (space #f 0 size)) title caption registers))

;; Its name and its start, copies of its first cells, and an account of the others.
(define (space name start end)
  (define (snapshot at) (list (state at) (note at) (origin at) (vector-copy (fields at))))
  (let ((cut (min end (+ start shown))))
    (list name start (map snapshot (iota (- cut start) start)) (and (< cut end) (account cut end)))))

(define (account from end)
  (let ((tally (map (lambda (state) (cons state 0)) '(marked free moved scanned copied stuck leaked))))
    (define (phrase entry)
      (string-append (number->string (cdr entry)) " " (string-downcase (symbol->string (car entry)))))
    (each from end
          (lambda (at)
            (let ((entry (assq (if (or (marked? at) (is? at 'bound)) 'marked (state at)) tally)))
              (when entry (set-cdr! entry (+ (cdr entry) 1))))))
    (fold (lambda (entry text) (string-append text (if (string-contains text ":") ", " ": ") (phrase entry)))
          (string-append "… and " (cells (- end from)) " not shown")
          (filter (lambda (entry) (> (cdr entry) 0)) tally))))

(define (cells count) (string-append (number->string count) (if (= count 1) " cell" " cells")))

;;; Marking by pointer reversal (Deutsch, Schorr and Waite), and the sweep

(define (marked? at) (or (is? at 'marked) (is? at 'reversed)))

;; The marker has two registers, HERE and BACK. The rest of its path is kept in the cells themselves, each of which
;; notes the field that points back. DEPTH is kept only for the picture.
(define (mark! on-descent)
  (define (advance here back index depth)
    (if (< index (vector-length (fields here)))
        (let ((child (vector-ref (fields here) index)))
          (cond ((and child (not (marked? child)))
                 (vector-set! (fields here) index back)
                 (label! here 'reversed index)
                 (label! child 'marked #f)
                 (on-descent child here (+ depth 1))
                 (advance child here 0 (+ depth 1)))
                (else (advance here back (+ index 1) depth))))
        (when back (retreat here back (note back) depth))))
  (define (retreat child parent index depth)
    (let ((back (vector-ref (fields parent) index)))
      (vector-set! (fields parent) index child)
      (label! parent 'marked #f)
      (advance parent back (+ index 1) (- depth 1))))
  (each-pointer roots
                (lambda (index root)
                  (unless (marked? root)
                    (label! root 'marked #f)
                    (advance root #f 0 0)))))

(define (mark-unwatched!) (mark! (lambda (here back depth) #f)))

;; Gives the head of the free list.
(define (sweep!)
  (let ((free #f))
    (each-downwards (lambda (at)
                      (cond ((marked? at) (label! at 'blank #f))
                            (else (vacate! at 'free free) (set! free at)))))
    free))

(define (mark-and-sweep)
  (record! "Before" "Every cell is presumed free until a root is found to reach it.")
  ;; A rehearsal finds the moment that is worth a picture.
  (let ((deepest 0))
    (mark! (lambda (here back depth) (when (> depth deepest) (set! deepest depth))))
    (each 0 size (lambda (at) (label! at 'blank #f)))
    (mark! (lambda (here back depth)
             (when (eqv? depth deepest)
               (set! deepest #f)
               (record! "Reverse"
                        (string-append "The marker has no stack. It is " (cells depth)
                                       " down, and each pointer that it followed now points back.")
                        (cons "here" here) (cons "back" back))))))
  (record! "Mark" "All that the roots reach is marked, and each pointer was put right on the way back.")
  (let ((free (sweep!)))
    (record! "Sweep" "One pass over the heap clears the marks, and chains the unmarked cells into a free list."
             (cons "free" free))))

;;; Sliding compaction (Morris): two passes, and no table of new addresses

;; A pass cannot correct a pointer until it reaches the cell pointed at. So it threads the pointer onto a chain that
;; hangs from that cell, and corrects the whole chain when it gets there. Morris keeps the links in the pointers' own
;; places. Here they are beside the heap, so that a field is always a value.
(define (mark-and-compact)
  (define threads (make-vector size '()))
  (define (thread! holder wanted?)
    (each-pointer holder
                  (lambda (index target)
                    (when (wanted? target)
                      (vector-set! threads target (cons (cons holder index) (vector-ref threads target)))))))
  (define (unthread! old new)
    (for-each (lambda (place) (vector-set! (car place) (cdr place) new)) (vector-ref threads old))
    (vector-set! threads old '()))
  (record! "Before" "Live cells and garbage lie mixed together.")
  (mark-unwatched!)
  (record! "Mark" "All that the roots reach is marked.")
  (let* ((live (how-many marked?)) (new live))
    (each-downwards (lambda (old)
                      (when (marked? old)
                        (set! new (- new 1))
                        (label! old 'bound new)
                        (thread! (fields old) (lambda (target) (<= target old)))
                        (unthread! old new))))
    (record! "Plan" "From the right: each marked cell learns its new address, and so do pointers that point left.")
    (thread! roots (lambda (target) #t))
    (each 0 size
          (lambda (old)
            (let ((new (and (is? old 'bound) (note old))) (first (origin old)) (body (fields old)))
              (vacate! old 'free #f)
              (when new
                (fill! new 'blank first body)
                (unthread! old new)
                (thread! (fields new) (lambda (target) (> target old)))))))
    (record! "Slide"
             "From the left: cells slide down in order, and the other pointers follow. Free space is one block."
             (cons "free" live))))

;;; Copying between two half-spaces: all at once (Cheney), or a little at each access (Baker)

;; The to-space begins at BOUNDARY, so an address tells by its size which half it is in. SIZE is its free pointer.
(define boundary size)
(define scan size)

(define (record-halves! title caption walker)
  ;; The next free cell is shown too, if there is room.
  (record-spaces! (list (space "from-space" 0 boundary)
                        (space "to-space" boundary (if (< (- size boundary) shown) (+ size 1) size)))
                  title caption (list (cons "scan" scan) (cons "free" size) (cons "P" walker))))

;; A cell's address in the to-space, where it is copied unless it is there already.
(define (forward! at)
  (cond ((>= at boundary) at)
        ((is? at 'moved) (note at))
        (else (fill! size 'copied (origin at) (fields at))
              (vacate! at 'moved size)
              (set! size (+ size 1))
              (note at))))

(define (forward-all! holder)
  (each-pointer holder (lambda (index target) (vector-set! holder index (forward! target)))))

(define (scan-one!)
  (when (< scan size)
    (forward-all! (fields scan))
    (label! scan 'scanned #f)
    (set! scan (+ scan 1))))

(define (flip!)
  (record-halves! "Before" "The from-space is full, and the to-space is empty." #f)
  (forward-all! roots))

(define (finish-copying!)
  (do () ((= scan size)) (scan-one!))
  (record-halves! "Done"
                  (string-append "Scan has caught up with free, after " (cells (- size boundary))
                                 ". The garbage was never looked at.")
                  #f)
  (each 0 boundary (lambda (at) (vacate! at 'free #f)))
  (each boundary size (lambda (at) (label! at 'blank #f)))
  (set! scan #f)
  (record-halves! "Release" "The from-space is freed whole. Next time the halves change roles." #f))

(define (stop-and-copy)
  (flip!)
  (record-halves!
   "Roots" "What the roots point at is copied first. Each cell leaves its new address behind: a broken heart." #f)
  (scan-one!)
  (when (< scan size)
    (record-halves! "Scan" "Scanning a copy moves what it points at. The cells from scan to free are the queue." #f))
  (finish-copying!))

;; The program is played by a pointer P that walks the live data, by cdr where it can and else by car. Its first two
;; reads get a picture each.
(define (copy-incrementally)
  (define (walk at reads)
    (when (< scan size)
      (let ((index 0) (old #f) (before size))
        (each-pointer (fields at) (lambda (last target) (set! index last) (set! old target)))
        ;; The read barrier: the program never gets an address in the from-space.
        (let* ((new (and old (forward! old)))
               (part (cond ((not (pair-at? at)) "a part") ((= index 0) "the car") (else "the cdr")))
               (found (cond ((> size before) "an old address, so that cell is copied first")
                            (new "a new address")
                            (else "an atom"))))
          (when new (vector-set! (fields at) index new))
          (scan-one!)
          (when (and (< reads 2) (< scan size))
            (record-halves! "Read"
                            (string-append "P reads " part " of @" (number->string at) " and finds " found
                                           ". Each read also scans one cell.")
                            (or new at)))
          (walk (or new at) (+ reads 1))))))
  (flip!)
  (let ((start (and (< scan size) (vector-ref roots 0))))
    (record-halves!
     "Flip" "Only what the roots point at is copied, and the program goes on at once, with a pointer P." start)
    (walk start 0))
  (finish-copying!))

;;; Reference counting (Collins), alone and in front of a tracer (Deutsch and Bobrow)

(define (count-references! sticks-at)
  (define (add-one! index target)
    (when (is? target 'count)
      (let ((count (+ (note target) 1)))
        (label! target (if (eqv? count sticks-at) 'stuck 'count) count))))
  (each 0 size (lambda (at) (unless (is? at 'free) (label! at 'count 0))))
  (each-pointer roots add-one!)
  (each 0 size (lambda (at) (each-pointer (fields at) add-one!))))

(define (dead? at) (and (is? at 'count) (= (note at) 0)))

;; Frees some cells, and gives those that nothing else held.
(define (release! dead)
  (let ((orphans '()))
    (define (let-go! index target)
      (when (is? target 'count)
        (label! target 'count (- (note target) 1))
        (when (dead? target) (set! orphans (cons target orphans)))))
    (for-each (lambda (at) (each-pointer (fields at) let-go!) (vacate! at 'free #f)) dead)
    orphans))

;; Frees every cell whose count is zero, or then falls to zero. The first two waves and the last get a picture each.
(define (cascade!)
  (define (wave dead number unreported)
    (let* ((orphans (release! dead)) (freed (+ unreported (length dead))) (shown? (or (<= number 2) (null? orphans))))
      (when shown?
        (record! (if (= number 1) "Release" "Cascade")
                 (if (null? orphans)
                     (string-append (cells freed) " freed. No count is 0 now, so counting has done all it can.")
                     (string-append (cells freed) " freed. A freed cell lets go of its fields: "
                                    (number->string (length orphans)) " more at 0."))))
      (unless (null? orphans) (wave orphans (+ number 1) (if shown? 0 freed)))))
  (let ((dead (addresses-where dead?)))
    (if (null? dead) (record! "Release" "No count is 0, so counting frees nothing.") (wave dead 1 0))))

(define (count-alone)
  (count-references! #f)
  (record! "Count" "Each cell counts the pointers to it. A count of 0 means that the program has let go.")
  (cascade!))

;; Two bits hold the counts 0, 1 and 2, and one pattern for "too many".
(define (count-then-trace)
  (count-references! 3)
  (record! "Count" "Each cell counts the pointers to it, in two bits: at 3 the count sticks for good.")
  (cascade!)
  (mark-unwatched!)
  (record! "Mark" "Counts cannot free a cycle or a stuck cell, so a tracer marks all that the roots reach.")
  (let* ((missed (how-many (lambda (at) (not (or (marked? at) (is? at 'free)))))) (free (sweep!)))
    (count-references! 3)
    (record! "Sweep"
             (if (= missed 0)
                 "The sweep finds that counting missed nothing, and counts the survivors afresh."
                 (string-append "The sweep frees the " (cells missed)
                                " that counting missed, and counts the survivors afresh."))
             (cons "free" free))))

;;; Judging a collector's work, by a walk that none of them uses

(define (label-leaks!)
  (let ((reached (make-vector size #f)) (waiting '()))
    (define (reach! index target)
      (unless (vector-ref reached target)
        (vector-set! reached target #t)
        (set! waiting (cons target waiting))))
    (each-pointer roots reach!)
    (do () ((null? waiting))
      (let ((at (car waiting)))
        (set! waiting (cdr waiting))
        (each-pointer (fields at) reach!)))
    (each 0 size (lambda (at) (unless (or (vector-ref reached at) (is? at 'free)) (label! at 'leaked #f))))))

(each 0 size (lambda (at) (fill! at 'blank at (vector-ref contents at))))

(when (> size 0)
  (case collector
    ((refcount) (count-alone))
    ((mark-sweep) (mark-and-sweep))
    ((compact) (mark-and-compact))
    ((copy) (stop-and-copy))
    ((incremental) (copy-incrementally))
    ((hybrid) (count-then-trace))))

(label-leaks!)

(let ((leaked (how-many (lambda (at) (and (is? at 'leaked) (pair-at? at))))))
  (when (> leaked 0)
    (record! "Leak" "No root reaches these cells, but a cycle keeps their counts above 0 for ever."))
  (list (- (how-many pair-at?) leaked) leaked (reverse phases)))
