"""The editor's reading and indenting of text, under Node, held to Lithp's own."""

import json
import re
import subprocess

import pytest
from test_editor_wire import ask

from tools import ROOT, notebooks
from tools.kernel import started

SCRIPT = f"""
import {{ readFileSync }} from "node:fs";
import {{ indentation, reindentation }} from "{(ROOT / "web/editor/indent.js").as_uri()}";
import {{ Words, read }} from "{(ROOT / "web/editor/syntax.js").as_uri()}";
const [vocabulary, texts] = JSON.parse(readFileSync(0, "utf8")), words = new Words(vocabulary);
console.log(JSON.stringify(texts.map((text) => {{
    const reading = read(text, () => words);
    const change = (old, {{ from, to, insert }}) => old.slice(0, from) + insert + old.slice(to);
    return {{
        indented: reindentation(reading, 0, text.length).reduceRight(change, text),
        next: indentation(reading, text.length, (at) => at - text.slice(0, at).lastIndexOf("\\n") - 1),
        unmatched: reading.unmatched.map((token) => token.from),
        forms: reading.forms.map(({{ from, to }}) => text.slice(from, to)),
    }};
}})));
"""


@pytest.fixture(scope="module")
def scheme():
    with started("lithp-scheme") as kernel:
        yield kernel


def in_editor(kernel, texts, dialect="scheme"):
    given = json.dumps([ask(kernel, "vocabulary", {"dialect": dialect}), list(texts)])
    command = ["node", "--input-type=module", "--eval", SCRIPT]
    return json.loads(
        subprocess.run(command, input=given, stdout=subprocess.PIPE, text=True, check=True).stdout
    )


def test_it_indents_real_programs_as_lithp_prints_them(scheme):
    programs = [path.read_text() for path in [*ROOT.glob("tests/gallery/*"), *ROOT.glob("core/**/*.scm")]]
    cells = [cell for path in notebooks.course() for cell in notebooks.read(path).cells]
    programs += [cell.source for cell in cells if cell.cell_type == "code"]
    forms = [form for program in in_editor(scheme, programs) for form in program["forms"] if len(form) > 78]
    printed = [
        text for form in forms if "\n" in (text := scheme.run(f"'{form}").value or "") and text.isascii()
    ]
    assert len(printed) > 200
    flattened = in_editor(scheme, (re.sub(r"\n +", "\n", text) for text in printed))
    for text, again in zip(printed, flattened, strict=True):
        assert again["indented"] == text


def test_a_new_line_starts_where_lithp_would_put_it(scheme):
    columns = {
        "(DEFINE (FACT N)": 2,
        "(define-record-type point": 2,
        "(do ((i 0 (+ i 1)))": 4,
        "(do ((i 0 (+ i 1))) ((= i 3))": 2,
        "(case x": 2,
        "(guard (e (#t 1))": 2,
        "(let loop ((a 1)": 11,
        "(cond (a 1)": 6,
        "(+ 1": 3,
        "#(1": 2,
        '(f "open': None,
        "%%predict (1\n(f)": 0,
    }
    assert [found["next"] for found in in_editor(scheme, columns)] == list(columns.values())
    in_racket = in_editor(scheme, ["(for {[i 3]}", "(match x", "(check-equal? 1"], "racket")
    assert [found["next"] for found in in_racket] == [2, 2, 14]


USUAL = [
    "#\\(",
    "#\\)",
    "#\\;",
    '")"',
    '"\\""',
    "|a )|",
    "#;(a)",
    "#| #| ) |# ( |#",
    "; )\n",
    "a\\(",
    "[a]",
    "{a",
]
PIECES = {
    "scheme": USUAL,
    "racket": [*USUAL, "{a}", "#hash((a . 1))", '#rx"("', "#<<END\n(\nEND\n"],
    "femto": ['"(', "[a", "|)", "a\\(", "; )\n"],
}


@pytest.mark.parametrize("dialect", PIECES)
def test_it_finds_a_bracket_unmatched_just_when_the_reader_does(scheme, dialect):
    texts = [f"'(a {piece} b{end}" for piece in PIECES[dialect] for end in [")", "", "))", "]"]]
    for text, found in zip(texts, in_editor(scheme, texts, dialect), strict=True):
        reply = scheme.run(f"%%dialect {dialect}\n{text}").reply
        assert bool(found["unmatched"]) == (reply.get("ename") == "ReadError"), text


def test_only_quartos_options_may_leave_a_comment_open(scheme):
    found = in_editor(scheme, ["#| echo: false\n1", "#| open\n1", "1\n#| echo: false"])
    assert [each["unmatched"] for each in found] == [[], [0], [2]]
