;;; Evaluating what is in a file, a library or an environment.

(define (%evaluate-each forms)
  (cond ((null? forms) (void))
        ((null? (cdr forms)) (%evaluate-first forms))
        (else (%evaluate-first forms) (%evaluate-each (cdr forms)))))

(define (load name . environment)
  "Evaluates the forms of a file. It adds .scm if need be, and looks beside the file that asks."
  #:takes name [environment] #:effectful
  (let ((loading (%part (%extent) 3)))
    (if (> (length loading) 16)
        (%nested-too-deep name)
        (%within 3 (cons name loading) (lambda () (%evaluate-each (%read-file name)))))))

(define (load-option name)
  "Does nothing: whatever Lithp has of MIT Scheme's options is there already."
  #:quiet
  (void))

(define (environment . sets)
  "An environment for eval, with the names that the sets import."
  #:takes set ... #:effectful
  (%import-sets sets (%visit #t) '())
  (%environment sets))

(define (%eval-in expression environment)
  #:is EvalIn #:tail
  (let* ((sets (%sets-of environment))
         (bindings (and sets (%import-sets sets (%visit #f) '()))))
    (%evaluate-first (%written-here (%with-own-names expression bindings)))))

(define (scheme-report-environment . version)
  "The top level, for eval, but with every built-in name as it is built in."
  #:also null-environment #:takes [version]
  (%environment #f))

;;; Libraries, which share the one top level but not its names.
;;;
;;; Each name in a library's text is replaced by an alias, which either is a top-level name of its own or stands for
;;; what the library has imported. So its procedures are definitions like any others, to every dialect and view.
;;;
;;; A library is defined under a *key*, the symbol that is spelled as its name is. Its value is a list: its text, and
;;; the path of its file or false. Once it has run, its exports and its imports follow. Both are lists of *bindings*,
;;; which pair a name with the top-level name that it stands for. It is run again if its text or its imports change.

(define (%import sets)
  (let* ((visit (%visit #t)) (bindings (%import-sets sets visit '())))
    (when (pair? (cdr visit)) (%forget-dropped-exports (cdr visit)))
    (for-each (lambda (binding) (%make-visible (car binding) (cdr binding) (cdr visit))) bindings)
    (void)))

;; What one import knows: whether to look for changes in files, and then the key and the exports of each library so far.
(define (%visit rereads?)
  (list rereads?))

;; OPEN names the libraries whose imports are being followed. A built-in name is visible everywhere, and needs no binding.
(define (%import-sets sets visit open)
  (define (is-built-in? set) (and (%standard? set) (not (%defined? (%library-key set)))))
  (remove (lambda (binding) (eq? (cdr binding) (%as-built-in (car binding))))
          (append-map (lambda (set) (if (is-built-in? set) '() (%import-set set visit open 0))) (%written-list sets))))

(define (%import-set set visit open depth)
  (define (binding-of name bindings)
    (or (assq name bindings) (%complain "BadForm" (list (cadr set)) " has no " (list name) " to import.")))
  (define (without names bindings)
    (fold (lambda (name bindings) (delq (binding-of name bindings) bindings)) bindings names))
  (define (changed change bindings)
    (unless (= (length (%written-list change)) 2) (%complain "BadForm" "A name is changed by (old new)."))
    (cons (%written-name (cadr change)) (cdr (binding-of (car change) bindings))))
  (if (and (> (length (%written-list set)) 1) (pair? (cadr set)) (< depth 64))
      (let ((bindings (%import-set (cadr set) visit open (+ depth 1))) (word (car set)) (operands (cddr set)))
        (cond ((eq? word 'only) (map (lambda (name) (binding-of name bindings)) operands))
              ((eq? word 'except) (without operands bindings))
              ((and (eq? word 'prefix) (= (length operands) 1)) (%prefixed (%written-name (car operands)) bindings))
              ((eq? word 'rename)
               (let ((renamed (map (lambda (change) (changed change bindings)) operands)))
                 (append (without (delete-duplicates (map car operands)) bindings) renamed)))
              (else (%complain "BadForm" "An import set is the name of a library, or only, except, prefix or rename of a set."))))
      (%library-exports set visit open)))

(define (%written-list x)
  (if (list? x) x (%complain "BadForm" "A list belongs here, but " (list x) " is not one.")))

(define (%written-name x)
  (if (symbol? x) x (%complain "BadForm" "A name belongs here, but " (list x) " is not one.")))

(define (%library-exports name visit open)
  (define key (%library-key name))
  (define known (and (%defined? key) (%visible key)))
  (define (exports-of library)
    (let ((exports (%run-library library visit (cons name open))))
      (set-cdr! visit (cons (cons key exports) (cdr visit)))
      exports))
  (define (bindings meaning names) (map (lambda (name) (cons name (meaning name))) names))
  (define rackets (if (and (eq? (car name) 'racket) (= (length name) 2)) (%names-of-file (%spelled (cadr name))) '()))
  (cond ((assq key (cdr visit)) => cdr)
        ((or (member name open) (> (length open) 64))
         (apply %complain "BadForm" "These libraries import one another in a circle: "
                (append (append-map (lambda (one) (list (list one) ", then ")) (or (member name (reverse open)) '()))
                        (list (list name) "."))))
        (known (exports-of (or (and (car visit) (cadr known) (%library-in-file name (cadr known) known)) known)))
        ((%standard? name) (bindings %as-built-in (%built-in-names)))
        ((pair? rackets) (bindings %built-in rackets))
        (else (exports-of (or (%library-in-file name (%file-of name) #f) (%no-library name))))))

;; The library (a b) may be in the file a/b.sld.
(define (%file-of name)
  (string-append (%spelled (car name)) (if (null? (cdr name)) ".sld" (string-append "/" (%file-of (cdr name))))))

(define (%spelled part)
  (if (symbol? part) (symbol->string part) (number->string part)))

(define (%no-library name)
  (%complain "FileError" "There is no library " (list name) ": none is defined, and none is in a file " (%file-of name) "."))

;; False if there is no such file. A library that is KNOWN stands, unless its text has changed.
(define (%library-in-file name file known)
  (define (is-it? form) (and (pair? form) (pair? (cdr form)) (equal? (cadr form) name)))
  (let* ((found (%read-library file (not known)))
         (text (and found (or (find is-it? (cdr found)) (%no-library name)))))
    (cond ((not found) #f)
          ((and known (equal? text (car known))) known)
          (else (%define! (%library-key name) (list text (car found)))))))

;; A library's declarations, with those of each include and each cond-expand in its place.
(define (%declarations forms)
  (define (opened form)
    (case (and (pair? form) (car form))
      ((import export begin) (list (%written-list form)))
      ((declarations) (%declarations (cdr form)))
      ((cond-expand) (%declarations (%chosen-declarations (cdr form))))
      (else (%complain "BadForm" "A library has export, import, begin, include and cond-expand, but here is " (list form) "."))))
  (append-map opened (%written-list forms)))

(define (%chosen-declarations clauses)
  (define (quoted clause) (if (pair? clause) (list (car clause) (list (%as-built-in 'quote) (cdr clause))) clause))
  (%evaluate-first (%written-here (cons (%as-built-in 'cond-expand) (map quoted (append (%written-list clauses) '((else))))))))

;; Gives the library's exports. It is not run if its last run still holds.
(define (%run-library library visit open)
  (define declarations (%declarations (cddar library)))
  (define (declared word) (map cdr (filter (lambda (form) (eq? (car form) word)) declarations)))
  (define (own-and-outer export)
    (map %written-name (if (and (list? export) (= (length export) 3) (eq? (car export) 'rename)) (cdr export) (list export export))))
  (define imports (%import-sets (apply append (declared 'import)) visit open))
  (unless (and (pair? (cddr library)) (equal? (cadddr library) imports))
    (let* ((exports (map own-and-outer (apply append (declared 'export))))
           (text (%with-own-names (cons (map car exports) (declared 'begin)) imports)))
      (for-each %evaluate-each (cdr text))
      (set-cdr! (cdr library) (list (map cons (map cadr exports) (car text)) imports))))
  (caddr library))

;; A table from each name that the top level has imported to a list: its target, a library's key, and its name there.
(define (%imported)
  (%once 'imported make-hash-table))

(define (%make-visible name target libraries)
  (define (source library)
    (let ((export (find (lambda (export) (eq? (cdr export) target)) (cdr library))))
      (and export (list target (car library) (car export)))))
  (%evaluate-first (%written-here (list (%as-built-in 'define) name (%synonym target))))
  (cond ((any source libraries) => (lambda (source) (hash-table-set! (%imported) name source)))))

;; Forgets the names that were imported from these libraries, and that they no longer export.
(define (%forget-dropped-exports libraries)
  (define (forget-if-dropped name target key export)
    (when (and (assq key libraries) (not (assq export (cdr (assq key libraries)))))
      (hash-table-delete! (%imported) name)
      (when (eq? (%meaning name) (%meaning target)) (%forget name))))
  (for-each (lambda (entry) (apply forget-if-dropped entry)) (hash-table->alist (%imported))))
