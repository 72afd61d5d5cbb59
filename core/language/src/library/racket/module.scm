;;; Modules, which share the one top level but not its names.
;;;
;;; A module's text is run with each name replaced by one of the module's own, spelled the same. `require` makes a
;;; name stand for another module's. So what a module defines are definitions like any others, to every view.
;;;
;;; A *namespace* is any one of its names, and the top level is that of the plain names. A list of *bindings* pairs
;;; names as they are spelled with the names that they stand for.

;; A module is a table. It has its `name`, `language`, `text` and `parent` from the start, and the rest once it has run.
(define (%module name language text parent)
  (make-hasheq `((name . ,name) (language . ,language) (text . ,text) (parent . ,parent) (submodules . ,(make-hasheq)))))

;; A parameter: the modules that are being run, innermost first, and then the top level.
(define (%running)
  (%once 'running
         (lambda ()
           (let ([top (%module "the top level" 'racket '() #f)])
             (hash-set! top 'namespace 'top)
             (make-parameter (list top))))))

(define (%this-module)
  (car ((%running))))

(define (%add! module key x)
  (hash-update! module key (lambda (xs) (cons x xs)) '()))

(define (%lacks what)
  (%refuse (format "Racket has ~a, and Lithp does not. The manual's page on racket says what there is." what)))

;;; Languages and libraries that are built in

(define (#lang name)
  "A #lang line. It chooses how values are shown."
  #:quiet
  (hash-set! (%this-module) 'file (current-load-pathname))
  (%write-values! (eq? (%language (string->symbol name)) 'eopl)))

(define (%language name)
  (match name
    [(or 'racket 'racket/base 'scheme 'scheme/base 'mzscheme) 'racket]
    [(or 'eopl 'eopl/eopl `(lib "eopl.ss" "eopl")) 'eopl]
    ['plai 'plai]
    [(or 'sicp 'r5rs 'r7rs '|planet neil/sicp|) 'scheme]
    [_ (%lacks (format "languages such as ~a" name))]))

;; The files of this folder that hold a library of Racket's. "base" is all that the dialect has.
(define (%files-of library)
  (case library
    [(racket racket/base scheme scheme/base mzscheme) '("base")]
    [(racket/list racket/vector scheme/list) '("list")]
    [(racket/match scheme/match) '("match")]
    [(racket/string) '("string")]
    [(racket/math) '("math")]
    [(racket/set) '("set")]
    [(racket/stream) '("stream")]
    [(racket/sequence) '("for")]
    [(racket/trace mzlib/trace) '("trace")]
    [(racket/format racket/pretty racket/port racket/file scheme/pretty mzlib/pretty mzlib/string) '("format")]
    [(racket/function racket/local racket/bool racket/promise) '("control")]
    [(racket/mpair scheme/mpair compatibility/mlist) '("struct")]
    [(eopl eopl/eopl eopl/datatype) '("eopl" "sllgen")]
    [(plai plai/datatype plai/test-harness racket/contract) '("plai")]
    [(rackunit rackunit/text-ui) '("rackunit")]
    [(sicp sicp-pict racket/include test-engine/racket-tests srfi/1 srfi/9 srfi/23 srfi/69) '()]
    [else (%lacks (format "libraries such as ~a" library))]))

;;; Running a module

(define-syntax module
  "Declares a module, which is run when it is first required. One named main is run at the end of its file or cell."
  #:takes name language form ...
  (syntax-rules ()
    [(_ name:id language form ...) (%declare '(name:id language) '(form ...) (current-load-pathname))]))

(define-syntax module*
  "Declares a module that may require the one around it. With #f for its language, it sees all of that one."
  #:takes name language form ...
  (syntax-rules ()
    [(_ name:id language form ...) (%declare '(name:id language) '(form ...) (current-load-pathname))]))

(define-syntax module+
  "Declares part of a module that sees all of the one around it. main is run at the end of a file or cell, and test at the end of a cell."
  #:takes name form ...
  (syntax-rules ()
    [(_ name:id form ...) (%declare '(name:id #f) '(form ...) (current-load-pathname))]))

(define (%declare heading text file)
  #:quiet
  (match-define (list name language) heading)
  (define parent (%this-module))
  (define earlier (hash-ref (hash-ref parent 'submodules) name #f))
  (define is-at-top (null? (cdr ((%running)))))
  (define is-whole-file (and is-at-top file language (not (equal? file (hash-ref parent 'file #f)))))
  (define is-wanted (and is-at-top (or (eq? name 'main) (and (eq? name 'test) (not file)))))
  (define module
    (cond [(and earlier (not language) (not (hash-ref earlier 'language))) earlier]
          [else (%module name (and language (%language language)) '() parent)]))
  (hash-set! (hash-ref parent 'submodules) name module)
  ;; A definition stands for a module in a cell, so that it becomes a ghost if the cell loses the module.
  (when (and is-at-top language (not file)) (%link! (string->symbol (format "(module ~a)" name)) (%new-namespace)))
  (hash-set! module 'text (if (and is-at-top (or is-wanted (not file))) text (append (hash-ref module 'text) text)))
  (cond [(and is-wanted (not language)) (%run-text module)]
        [(or is-wanted is-whole-file) (%instantiate module)])
  (when is-whole-file
    (let ([main (hash-ref (hash-ref module 'submodules) 'main #f)])
      (when main (%instantiate main)))))

;; Runs a module, unless it has run and nothing that it required has had to run again since.
(define (%instantiate module)
  (define (is-current? use) (eq? (hash-ref (%instantiate (%reread (car use))) 'namespace) (cdr use)))
  (when (memq module ((%running)))
    (%refuse (format "These modules require one another in a circle: ~a."
                     (string-join (for/list ([one (append (memq module (reverse ((%running)))) (list module))])
                                    (~a (hash-ref one 'name)))
                                  ", then "))))
  (unless (and (hash-ref module 'exports #f)
               (parameterize ([(%running) (cons module ((%running)))]) (andmap is-current? (hash-ref module 'uses '()))))
    (for ([key '(namespace exports uses provided)]) (hash-remove! module key))
    (when (hash-ref module 'language) (hash-clear! (hash-ref module 'submodules)))
    (%run-text module))
  module)

(define (%run-text module)
  (define namespace (hash-ref! module 'namespace %new-namespace))
  (define language (hash-ref module 'language))
  (define parent (hash-ref module 'parent))
  (define text (%in-namespace (hash-ref module 'text) namespace))
  (define (shows-values? module)
    (match (hash-ref module 'language)
      [#f (shows-values? (hash-ref module 'parent))]
      [language (not (eq? language 'eopl))]))
  ;; The value of a definition is the module's own name for it, which no expression can give.
  (define (show value)
    (when (and (shows-values? module) (not (void? value)) (eq? value (%as-written value))) (println value)))
  ;; What a module requires is run before the rest of it, wherever it says so.
  (define (run forms early?)
    (when (pair? forms)
      (let ([word (and (pair? (car forms)) (%as-written (caar forms)))])
        (cond [(eq? word 'begin) (run (cdar forms) early?)]
              [(eq? early? (and (memq word '(require #%require module)) #t))
               (for-each show (%values->list (%evaluate-first forms)))]))
      (run (cdr forms) early?)))
  (for ([name (%names-in namespace)] #:unless (%defined? name))
    (let ([outer (%in-namespace name (if language 'top (hash-ref parent 'namespace)))])
      (cond [(and (not language) (%defined? outer)) (%link! name (%meaning outer))]
            [(not (eq? language 'scheme)) (%link! name (%built-in outer))])))
  (parameterize ([(%running) (cons module ((%running)))])
    (run text #t)
    (run text #f)
    (when (eq? language 'plai) (%add! module 'provided '(all-defined-out)))
    (hash-set! module 'exports (append-map (lambda (spec) (%exports spec module)) (hash-ref module 'provided '())))))

;;; Finding a module

(define (%file-module name beside-the-asker?)
  (match-define (cons path forms) (%read-module name beside-the-asker?))
  (define-values (language text)
    (match forms
      [(cons (list '|#lang| language) text) (values (string->symbol language) text)]
      [(list (list* 'module _ language text)) (values language text)]
      [_ (%refuse (format "~a is not a module, since it does not start with a #lang line. A plain file is run by load." name))]))
  (define files (%once 'files make-hash))
  (define known (hash-ref files path #f))
  (unless (and known (equal? (hash-ref known 'text) text) (eq? (hash-ref known 'language) (%language language)))
    (hash-set! files path (%module path (%language language) text #f)))
  (hash-set! (%read-already) path (hash-ref files path))
  (hash-ref files path))

;; The files that have been read since the top level last said `require`.
(define (%read-already)
  (%once 'read-already make-hash))

(define (%reread module)
  (let ([name (hash-ref module 'name)])
    (cond [(string? name) (hash-ref (%read-already) name (lambda () (%file-module name #f)))]
          [else (hash-ref (hash-ref (hash-ref module 'parent) 'submodules) name module)])))

;; A module that has been declared, or the name of a library.
(define (%find path)
  (define (inside module name)
    (cond [(equal? name "..") (or (hash-ref module 'parent) (%refuse "There is no module around this one."))]
          [(hash-ref (hash-ref module 'submodules) name #f)]
          [else (%refuse (format "There is no module ~a in ~a." name (hash-ref module 'name)))]))
  (define (nearest module name)
    (if (or (hash-has-key? (hash-ref module 'submodules) name) (not (hash-ref module 'parent)))
        (inside module name)
        (nearest (hash-ref module 'parent) name)))
  (match path
    [(? symbol?) path]
    [(or (? string? name) (list 'file name)) (%file-module name #t)]
    [(list 'quote name) (nearest (%this-module) name)]
    [(list* 'submod "." names) (foldl (lambda (name module) (inside module name)) (%this-module) names)]
    [(list* 'submod ".." names) (%find `(submod "." ".." ,@names))]
    [(list* 'submod outer names) (foldl (lambda (name module) (inside module name)) (%instantiate (%find outer)) names)]
    [(list 'lib file) (%find `(lib ,file "mzlib"))]
    [(list 'lib file folder) (string->symbol (format "~a/~a" folder (regexp-replace "\\.(ss|rkt)$" file "")))]
    [(cons 'planet _) #:when (string-contains? (~a path) "sicp") 'sicp]
    [_ (%lacks (format "ways to require such as ~s" path))]))

;;; require

(define-syntax require
  "Makes visible what each module provides: a \"file\", a 'submodule or a library, or only-in, except-in, rename-in or prefix-in of one."
  #:takes module ...
  (syntax-rules ()
    [(_ spec ...) (%require '(spec ...))]))

(define (%require specs)
  #:quiet
  (when (null? (cdr ((%running)))) (hash-clear! (%read-already)))
  (for* ([spec specs] [binding (%imports spec #f)])
    (%link! (%in-namespace (car binding) (hash-ref (%this-module) 'namespace)) (cdr binding))))

;; Lithp's libraries are not divided just as Racket's are, so a name that is asked for may come from any of them.
(define (%imports spec by-name?)
  (define (named bindings name)
    (or (assq name bindings) (%refuse (format "~s does not provide ~a." (cadr spec) name))))
  (define (chosen inner names)
    (let ([bindings (%imports inner #t)])
      (for/list ([name names])
        (match name
          [(list old new) (cons new (cdr (named bindings old)))]
          [_ (named bindings name)]))))
  (define (without inner names)
    (let ([bindings (%imports inner #t)])
      (remq* (map (lambda (name) (named bindings name)) names) bindings)))
  (match spec
    [(list* (or 'only-in 'only) inner names) (chosen inner names)]
    [(list* (or 'except-in 'all-except) inner names) (without inner names)]
    [(list* 'rename-in inner changes) (append (without inner (map car changes)) (chosen inner changes))]
    [(list 'rename inner new old) (chosen inner `((,old ,new)))]
    [(list (or 'prefix-in 'prefix) prefix inner) (%prefixed prefix (%imports inner #t))]
    [(cons 'combine-in specs) (append-map (lambda (spec) (%imports spec by-name?)) specs)]
    [(cons 'for-syntax _) '()]
    ['srfi/1 (cons (cons 'remove (%built-in 'filter-not)) (if by-name? (alist-delete 'remove (%imports 'racket #t)) '()))]
    [_ (let ([module (%find spec)])
         (cond [(symbol? module)
                (let ([files (%files-of module)])
                  (for/list ([name (append-map %names-of-file (if by-name? '("base") files))])
                    (cons name (%built-in name))))]
               [(eq? module (last ((%running))))
                (append-map (lambda (spec) (%exports spec module)) (hash-ref module 'provided '()))]
               [else (%instantiate module)
                     (%add! (%this-module) 'uses (cons module (hash-ref module 'namespace)))
                     (hash-ref module 'exports)]))]))

(define (%prefixed prefix bindings)
  (for/list ([binding bindings]) (cons (symbol-append prefix (car binding)) (cdr binding))))

;;; provide

(define-syntax provide
  "Says which of a module's names others may require: names, (all-defined-out), (struct-out name), rename-out and the like."
  #:takes name ...
  (syntax-rules ()
    [(_ spec ...) (%provide '(spec ...))]))

(define (%provide specs)
  #:quiet
  (for ([spec specs])
    (match spec
      [(cons 'contract-out _) (%lacks "contracts")]
      [_ (%add! (%this-module) 'provided spec)])))

(define (%exports spec module)
  (define namespace (hash-ref module 'namespace))
  (define (all specs) (append-map (lambda (spec) (%exports spec module)) specs))
  (define (own name) (%in-namespace name namespace))
  (define (meaning name)
    (cond [(%defined? (own name)) (%meaning (own name))]
          [(memq name (%names-of-file "base")) (%built-in name)]
          [else (%refuse (format "~a provides ~a, but does not define it." (hash-ref module 'name) name))]))
  (define (structure name)
    (define fields (%field-names (%visible (meaning (symbol-append 'struct: name)))))
    (filter (lambda (name) (%defined? (own name)))
            `(,name ,(symbol-append 'struct: name) ,(symbol-append 'make- name) ,(symbol-append name '?)
              ,@(for/list ([field fields]) (symbol-append name '- field))
              ,@(for/list ([field fields]) (symbol-append 'set- name '- field '!)))))
  (match spec
    [(? symbol?) (list (cons spec (meaning spec)))]
    [(list (or 'all-defined-out 'all-defined))
     (for/list ([name (%names-in namespace)] #:when (and (%defined? name) (eq? (%meaning name) name)))
       (cons (%as-written name) name))]
    [(cons (or 'all-from-out 'all-from) paths) (append-map (lambda (path) (%imports path #f)) paths)]
    [(cons 'rename-out changes) (for/list ([change changes]) (cons (cadr change) (meaning (car change))))]
    [(list 'rename old new) (list (cons new (meaning old)))]
    [(list* 'except-out inner unwanted)
     (let ([unwanted (all unwanted)])
       (filter-not (lambda (binding) (assq (car binding) unwanted)) (all (list inner))))]
    [(list 'prefix-out prefix inner) (%prefixed prefix (all (list inner)))]
    [(list 'struct-out name) (all (structure name))]
    [(cons 'combine-out specs) (all specs)]
    [_ (%lacks (format "ways to provide such as ~s" spec))]))
