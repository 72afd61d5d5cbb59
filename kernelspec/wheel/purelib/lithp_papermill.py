"""Teaches papermill to write a notebook's parameters as definitions. Papermill imports this as it starts."""

import math
import re
from typing import Any

from papermill.engines import NBClientEngine
from papermill.exceptions import PapermillException
from papermill.models import Parameter
from papermill.translators import Translator, papermill_translators

NAME = re.compile(r"[^\s()\[\]{}'`,\";|\\#%][^\s()\[\]{}'`,\";|\\]*")
DEFINITION = (
    rf"""^\(define \s+ ({NAME.pattern}) \s+ ((?:"(?:\\.|[^"\\])*"|[^;"\n])*) \) [ \t]* (?:;+[ \t]*(.*))?$"""
)


class Engine(NBClientEngine):
    """The usual engine. It is here so that the entry point has something to name."""


def datum(value: object) -> str:
    """A value from JSON or YAML, as text to read. A mapping is an association list, and null is false."""
    if value is None or isinstance(value, bool):
        return "#t" if value else "#f"
    if isinstance(value, float) and not math.isfinite(value):
        return f"{value:+}.0"
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, list | tuple):
        return f"({' '.join(map(datum, value))})"
    if isinstance(value, dict):
        pairs = (f"({datum(key)} . {datum(item)})" for key, item in value.items())
        return f"({' '.join(pairs)})"
    return '"' + "".join(map(escaped, str(value))) + '"'


def escaped(character: str) -> str:
    """The reader tidies pasted text, so an invisible character or a ligature is written as its code."""
    if character in '"\\':
        return f"\\{character}"
    is_safe = character.isprintable() and not "\ufb00" <= character <= "\ufb06"
    return character if is_safe else f"\\x{ord(character):X};"


class LithpTranslator(Translator):
    letter_case = re.IGNORECASE

    @classmethod
    def translate(cls, val: object) -> str:
        text = datum(val)
        return f"'{text}" if text.startswith("(") else text

    @classmethod
    def comment(cls, cmt_str: str) -> str:
        return f"; {cmt_str}".strip()

    @classmethod
    def assign(cls, name: str, str_val: str) -> str:
        if not NAME.fullmatch(str(name)):
            raise PapermillException(f"The parameter {name!r} is not a name that Lithp can define.")
        return f"(define {name} {str_val})"

    @classmethod
    def inspect(cls, parameters_cell: Any) -> list[Parameter]:
        """Each `(define name value)  ; help` that has a line of its own."""
        found = re.findall(DEFINITION, parameters_cell.source, re.VERBOSE | re.MULTILINE | cls.letter_case)
        return [Parameter(name, "None", default.strip(), remark) for name, default, remark in found]


class SchemeTranslator(LithpTranslator):
    letter_case = re.NOFLAG


papermill_translators.register("lithp", LithpTranslator)
papermill_translators.register("lithp-scheme", SchemeTranslator)
