;;; What some special forms stand for, in the notation of derived.scm. The compiler has shorter ways with them, so
;;; these rules are only for `%%expand` to show.

((let)
 ((_ ((name value) ...) body ...) ((lambda (name ...) body ...) value ...))
 ((_ procedure ((name value) ...) first body ...)
  ((letrec ((procedure (lambda (name ...) first body ...))) procedure) value ...)))

((let*)
 ((_ () body ...) (let () body ...))
 ((_ (binding) body ...) (let (binding) body ...))
 ((_ (binding more ...) body ...) (let (binding) (let* (more ...) body ...))))

((and)
 ((_) #t)
 ((_ last) last)
 ((_ test more ...) (if test (and more ...) #f)))

((or)
 ((_) #f)
 ((_ last) last)
 ((_ test more ...) (let ((value test)) (if value value (or more ...)))))

((when)
 ((_ test body ...) (if test (begin body ...))))

((unless)
 ((_ test body ...) (if (not test) (begin body ...))))

((cond else =>)
 ((_) (if #f #f))
 ((_ (else result)) result)
 ((_ (else first body ...)) (let () first body ...))
 ((_ (test => receiver) clause ...) (let ((value test)) (if value (receiver value) (cond clause ...))))
 ((_ (test) clause ...) (or test (cond clause ...)))
 ((_ (test result)) (if test result))
 ((_ (test result) clause ...) (if test result (cond clause ...)))
 ((_ (test body ...) clause ...) (cond (test (begin body ...)) clause ...)))

((case else =>)
 ((_ (operator operand ...) clause ...) (let ((key (operator operand ...))) (case key clause ...)))
 ((_ key) (if #f #f))
 ((_ key (else => receiver)) (receiver key))
 ((_ key (else body ...)) (cond (else body ...)))
 ((_ key ((datum ...) => receiver) clause ...) (if (memv key '(datum ...)) (receiver key) (case key clause ...)))
 ((_ key ((datum ...) body ...) clause ...) (if (memv key '(datum ...)) (begin body ...) (case key clause ...))))

((do)
 ((_ ((name first next) ...) (test result))
  (letrec ((again (lambda (name ...) (if test result (again next ...))))) (again first ...)))
 ((_ ((name first next) ...) (test result ...) command ...)
  (letrec ((again (lambda (name ...) (if test (begin result ...) (begin command ... (again next ...))))))
    (again first ...)))
 ((_ ((name first next ...) ...) exit command ...) (do ((name first (begin name next ...)) ...) exit command ...)))
