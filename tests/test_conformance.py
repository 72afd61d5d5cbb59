"""Jupyter's own suite for kernels, with a sample for every check that applies."""

import jupyter_kernel_test


class TestKernel(jupyter_kernel_test.KernelTests):
    kernel_name = "lithp"
    language_name = "scheme"
    file_extension = ".scm"
    code_hello_world = '(display "hello, world")'
    completion_samples = (
        {"text": "(remaind", "matches": {"remainder"}},
        {"text": "%dialect froz", "matches": {"frozen"}},
    )
    complete_code_samples = ("1", "(car '(a))", "; a comment", "%dialect frozen")
    incomplete_code_samples = ("(define (f x)", '"open', "'")
    invalid_code_samples = (")", "(a))")
    code_generate_error = "(car 1)"
    code_execute_result = (
        {"code": "(* 6 7)", "result": "42"},
        {"code": "(cons 'a '(b))", "result": "(a b)"},
    )
    code_display_data = (
        {"code": "%dialects", "mime": "text/html"},
        {"code": "(define x '(1 2))\n%diagram x", "mime": "image/svg+xml"},
    )
    code_history_pattern = "(* ? 7*"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "car"

    # No Lithp program can write to standard error, open a pager or clear its output.
    test_execute_stderr = test_pager = test_clear_output = None


class TestWelcome(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "lithp"
    support_iopub_welcome = True
