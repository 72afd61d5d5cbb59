"""The WebAssembly module, under Node."""

import nbformat
import pytest

from tools import module, notebooks

pytestmark = [pytest.mark.wasm, pytest.mark.timeout(1800)]
CAP = 256 << 20
DEEPEST = 200

RUNAWAYS = [
    "(let grow ((l '())) (grow (cons 1 l)))",
    "(let dive ((n 0)) (+ 1 (dive (+ n 1))))",
    "(let both ((l '())) (cons 1 (both (cons 1 l))))",
    "(let grow ((l '())) (grow (cons (make-vector 1000000 0) l)))",
    "(let grow ((l '())) (grow (cons (make-vector 7000000 0) l)))",
    "(let grow ((l '())) (grow (cons (gensym) l)))",
    "(let grow ((l '())) (grow (cons (make-string 1000000) l)))",
    "(let dive () (+ 1 (call/cc (lambda (k) (dive)))))",
    "(let grow ((l '())) (grow (cons (eval (list 'lambda (list (gensym)) 1)) l)))",
    "%%diagram\n(let dive ((n 0)) (+ 1 (dive (+ n 1))))",
    "%%need\n(let wait ((l '())) (wait (append l l)))",
]


def saved_outputs(runs):
    """What a notebook would hold for each run, once live outputs have been replaced."""
    live, cells = {}, []
    for run in runs:
        outputs = []
        for message in run.published:
            kind, content = message["kind"], message["content"]
            display_id = content.get("transient", {}).get("display_id")
            if kind == "update_display_data":
                live[display_id].data = content["data"]
            elif kind != "execute_input":
                outputs.append(
                    nbformat.v4.output_from_msg({"header": {"msg_type": kind}, "content": content})
                )
                live[display_id] = outputs[-1]
        cells.append(notebooks.with_streams_joined(outputs))
    return cells


@pytest.mark.parametrize("path", notebooks.course(), ids=lambda path: path.stem)
def test_the_course_gives_the_outputs_that_the_native_kernel_saved(path):
    notebook = notebooks.read(path)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    dialect = "scheme" if notebooks.kernel_of(notebook) == "lithp-scheme" else ""
    runs = module.run([cell.source for cell in cells], dialect)
    for cell, outputs in zip(cells, saved_outputs(runs), strict=True):
        fresh = nbformat.from_dict({"source": cell.source, "outputs": outputs})
        assert notebooks.steady_outputs(fresh) == notebooks.steady_outputs(cell), cell.source


def test_runaways_are_ordinary_errors_within_twice_the_cap():
    compared = f"%%compare lithp dynamic\n{RUNAWAYS[2]}"
    _, *runaways, _, last = module.run(["(define kept 7)", *RUNAWAYS, *RUNAWAYS[:3], compared, "kept"])
    assert {run.outcome for run in runaways} <= {"OutOfMemory", "TooLarge"}
    assert last.outcome == "7"
    assert last.bytes <= 2 * CAP


@pytest.mark.parametrize("view", ["", "%%diagram\n", "%%step\n", "%%reduce\n", "%%trace\n", "%%need\n"])
def test_no_depth_of_source_overflows_the_engines_stack(view):
    shapes = [
        ("(+ 1 ", ")"),
        ("(let ((x 1)) ", ")"),
        ("(if #t ", " 2)"),
        ("((lambda () ", "))"),
        ("`(,", ")"),
    ]
    shapes += [
        ("(do ((i 0 (+ i 1))) ((= i 1) ", "))"),
        ("(cond (#f 1) (else ", "))"),
        ("(guard (e (#t 1)) ", ")"),
    ]
    depths = [DEEPEST // 4 - 2, DEEPEST // 2 - 2, DEEPEST - 4]
    cells = [f"{view}{before * depth}1{after * depth}" for before, after in shapes for depth in depths]
    made = [
        "(define (nest n x) (if (= n 0) x (nest (- n 1) (list 'let '((x 1)) x)))) (eval (nest 5000 1))",
        "(define-syntax deeper (syntax-rules () ((_ x) (let ((y x)) (deeper (y)))))) (deeper 1)",
        "(" * (DEEPEST + 1),
    ]
    runs = module.run(cells + [view + cell for cell in made], "scheme")
    assert runs[0].outcome == str(depths[0] + 1)
    assert runs[-1].outcome == "ReadError"


def test_counts_past_32_bits_and_the_order_of_a_table_are_as_they_are_natively(kernel):
    cells = [
        "%dialect scheme",
        "(vector-ref (vector 1) 4294967296)",
        "(make-vector 4294967297)",
        "(make-string 4294967297)",
        "(list-tail '(1) 4294967296)",
        "(expt 2 4294967297)",
        "(define t (make-equal-hash-table))",
        """(for-each (lambda (k) (hash-table-set! t k 1)) '(1 22 333 "a" "twelve bytes" (1 2) 1.5))""",
        "(hash-table-keys t)",
    ]
    for cell, run in zip(cells, module.run(cells), strict=True):
        native = kernel.run(cell)
        assert run.outcome == native.reply.get("ename", native.value), cell
