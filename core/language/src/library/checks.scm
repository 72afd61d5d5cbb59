;;; Assertions, and the judges of checks. The compiler turns a check into calls of the hidden procedures here.

(define (assert test)
  "Fails unless the test is true."
  #:quiet
  (or test (error (%assertion-message))))

(define (%assertion-message)
  (string-append "An assertion failed: " (%this-call)))

(define (%judge-value got expected)
  #:is JudgeValue
  (and (not (%failure got)) (not (%failure expected)) (%alike? got expected)))

(define (%judge-nearness got expected tolerance)
  #:is JudgeNearness
  (cond ((or (%failure got) (%failure expected) (%failure tolerance)) #f)
        ((number? tolerance) (or (%alike? got expected) (%near? got expected tolerance)))
        (else (%wrong-type 'check-within "a number for its tolerance" tolerance))))

(define (%judge-error got . text)
  #:takes got [text] #:is JudgeError
  (let ((failure (%failure got)))
    (cond ((not (and failure (caddr failure))) #f)
          ((null? text) #t)
          ((string? (car text)) (number? (string-contains (car failure) (car text))))
          (else (%wrong-type 'check-error "a string to find in the message" (car text))))))

;; With no tolerance, numbers must be the same.
(define (%near? x y tolerance)
  (cond ((and tolerance (number? x) (number? y)) (or (= x y) (<= (magnitude (- x y)) tolerance)))
        ((and (pair? x) (pair? y)) (and (%near? (car x) (car y) tolerance) (%near? (cdr x) (cdr y) tolerance)))
        ((and (vector? x) (vector? y)) (%near? (vector->list x) (vector->list y) tolerance))
        ((and (%instance x) (%instance y)) (%near? (%instance x) (%instance y) tolerance))
        (else (equal? x y))))
