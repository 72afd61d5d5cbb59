;;; MIT Scheme's ways to cut, pad and search strings.

(define (symbol . parts)
  "The symbol whose name joins the xs."
  #:takes x ...
  (string->symbol (apply string parts)))

(define (string-head string end)
  "The characters before end."
  (substring string 0 end))

(define (string-reverse string)
  "The characters, last first."
  (list->string (reverse (string->list string))))

(define (string-pad-left string n . pad)
  "The last n characters, with spaces before them if there are too few."
  #:takes string n [character]
  (let ((extra (- (string-length string) n)))
    (if (< extra 0)
        (string-append (make-string (- extra) (%optional pad #\space)) string)
        (substring string extra))))

(define (string-pad-right string n . pad)
  "The first n characters, with spaces after them if there are too few."
  #:takes string n [character]
  (let ((extra (- (string-length string) n)))
    (if (< extra 0)
        (string-append string (make-string (- extra) (%optional pad #\space)))
        (substring string 0 n))))

(define (string-index string test)
  "The index of the first character that passes the test, or is that character; or false."
  (let next ((index 0))
    (cond ((= index (string-length string)) #f)
          ((if (char? test) (char=? test (string-ref string index)) (test (string-ref string index))) index)
          (else (next (+ index 1))))))

(define (substring? part string)
  "Whether the part appears in the string."
  (number? (string-contains string part)))
