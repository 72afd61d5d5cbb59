;;; Calling a procedure with a port, or with another port or folder as the current one.

(define (with-working-directory-pathname folder thunk)
  "Calls the thunk, with files named from the folder, itself named from the one that Lithp started in."
  #:effectful
  (unless (string? folder) (%wrong-type 'with-working-directory-pathname "a string" folder))
  (%within 2 (cons (cons pwd folder) (%part (%extent) 2)) thunk))

(define (call-with-port port f)
  "Calls f with the port, and then closes it."
  #:effectful
  (let ((result (f port))) (close-port port) result))

(define (call-with-input-file name f)
  "Calls f with a port that reads the file."
  #:effectful
  (call-with-port (open-input-file name) f))

(define (call-with-output-file name f)
  "Calls f with a port that writes the file."
  #:effectful
  (call-with-port (open-output-file name) f))

(define (call-with-output-string f)
  "The characters that f writes to the port that it is given."
  #:also with-string-output-port #:effectful
  (let ((port (open-output-string))) (f port) (get-output-string port)))

(define (%with-port parameter thunk)
  (lambda (port) (%parameterize (list parameter) (list port) thunk)))

(define (with-input-from-file name thunk)
  "Calls the thunk, with the file as its input."
  #:effectful
  (call-with-input-file name (%with-port current-input-port thunk)))

(define (with-output-to-file name thunk)
  "Calls the thunk, with its output going to the file."
  #:effectful
  (call-with-output-file name (%with-port current-output-port thunk)))

(define (with-input-from-string string thunk)
  "Calls the thunk, with the string as its input."
  #:effectful
  ((%with-port current-input-port thunk) (open-input-string string)))

(define (with-output-to-string thunk)
  "The characters that the thunk writes."
  #:effectful
  (call-with-output-string (%with-port current-output-port thunk)))
