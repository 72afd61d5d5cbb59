;;; Hash tables. tables.rs finds the bucket for a key, which is a list of entries, and these search it.

(define (make-hash-table . options)
  "A new table, whose keys are compared by equal?, or else by eq?, eqv?, = or string=?."
  #:takes [same?] [hash] #:effectful
  (let ((same? (%optional options #f)))
    (cond ((memq same? (map %visible '(eq? eqv?))) (make-eqv-hash-table))
          ((eq? same? (%visible '=)) (%make-numeric-table))
          ((or (not (procedure? same?)) (memq same? (map %visible '(equal? string=?)))) (make-equal-hash-table))
          (else (%wrong-type 'make-hash-table "eq?, eqv?, equal?, = or string=?" same?)))))

(define (%forced-key key)
  (cond ((pair? key) (cons (%forced-key (car key)) (%forced-key (cdr key))))
        ((%transparent? key) (apply %instance-of (map %forced-key (%instance key))))
        ((vector? key) (vector-map %forced-key key))
        (else key)))

(define (%entry who table key)
  (let ((bucket (if (hash-table? table)
                    (%table-bucket table key)
                    (%wrong-type who "a hash table" table))))
    (if bucket
        (case (%sameness table)
          ((0) (if (number? key) (assv key bucket) (assq key bucket)))
          ((1) (assoc key bucket))
          (else (if (number? key)
                    (find (lambda (entry) (= key (car entry))) bucket)
                    (%wrong-type who "a number" key))))
        (%entry who table (%forced-key key)))))

(define (hash-table-set! table key x)
  "Files x under the key."
  #:also hash-table/put! #:quiet
  (let ((entry (%entry 'hash-table-set! table key)))
    (if entry
        (set-car! (cdr entry) x)
        (or (%add-entry! table key x) (%add-entry! table (%forced-key key) x)))))

(define (hash-table-delete! table key)
  "Takes the key out of the table."
  #:also hash-table/remove! #:quiet
  (let ((entry (%entry 'hash-table-delete! table key)))
    (when entry (%remove-entry! table entry))))

(define (hash-table-ref table key . options)
  "What is filed under the key, or else what fail gives."
  #:takes table key [fail] [succeed] #:effectful
  (let ((entry (%entry 'hash-table-ref table key)))
    (cond (entry (if (= (length options) 2) ((cadr options) (cadr entry)) (cadr entry)))
          ((%optional options #f) ((car options)))
          (else (%wrong-type 'hash-table-ref "a key that is in the table" key)))))

(define (hash-table-ref/default table key default)
  "What is filed under the key, or else the default."
  #:also hash-table/get #:effectful
  (let ((entry (%entry 'hash-table-ref/default table key))) (if entry (cadr entry) default)))

(define (hash-table-contains? table key)
  "Whether the key is in the table."
  #:also hash-table-exists? #:effectful
  (pair? (%entry 'hash-table-contains? table key)))

(define (hash-table-update! table key f . fail)
  "Files what f gives for the key's value, or else for what fail gives."
  #:takes table key f [fail] #:quiet
  (hash-table-set! table key (f (apply hash-table-ref table key fail))))

(define (hash-table-update!/default table key f default)
  "Files what f gives for the key's value, or else for the default."
  #:quiet
  (hash-table-set! table key (f (hash-table-ref/default table key default))))

(define (hash-table-keys table)
  "A list of its keys."
  #:also hash-table/key-list #:effectful
  (map car (hash-table->alist table)))

(define (hash-table-values table)
  "A list of its values."
  #:also hash-table/datum-list #:effectful
  (map cdr (hash-table->alist table)))

(define (hash-table-walk table f)
  "Calls f on each key and its value, for its effect."
  #:also hash-table-for-each #:quiet
  (for-each (lambda (entry) (f (car entry) (cdr entry))) (hash-table->alist table)))
