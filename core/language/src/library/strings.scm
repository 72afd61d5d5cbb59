;;; Strings from lists, which may be suspended.

(define (list->string list)
  "A string of the characters in the list."
  #:quick ListToString
  (define (checked x) (if (char? x) x (%wrong-type 'list->string "a character for each element" x)))
  (%characters->string (map checked (%plain 'list->string list))))
