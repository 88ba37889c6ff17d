"""How the letters and the options of an ``Alphabet`` are printed."""

from collections.abc import Mapping

from sympy import Expr, MatrixBase

from ..printing.spelling import Speller, Spelling
from .drivers.driver import Driver


def spell_alphabet(speller: Speller, letters: str, options: Mapping[str, object]) -> str:
    """``letters`` is already spelled: as arguments in Python, and as a list otherwise."""
    pieces = [letters, *(_option(speller, name, value) for name, value in options.items())]
    inside = speller.join(Spelling(", ", "; ", r";\, "), pieces)
    return speller.fill(Spelling("Alphabet(%s)", "{%s}", r"\{%s\}"), inside)


def _option(speller: Speller, name: str, value: object) -> str:
    if speller.dialect == "python":
        return f"{name}={_value(speller, value)}"
    if value == "ito":
        return speller.fill(Spelling("", "Itô", r"\mathrm{It\hat{o}}"))
    if isinstance(value, str):
        return speller.name(value)
    return f"{speller.name(name)} = {_value(speller, value)}"


def _value(speller: Speller, value: object) -> str:
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, MatrixBase) and speller.dialect != "latex":
        value = value.tolist()
    if isinstance(value, list | tuple):
        return f"[{', '.join(_value(speller, item) for item in value)}]"
    if isinstance(value, Expr | MatrixBase):
        return speller.show(value)
    if isinstance(value, Driver):
        return repr(value) if speller.dialect == "python" else speller.name(type(value).__name__)
    name = getattr(value, "__name__", "")
    return speller.name(name if name.isidentifier() else "function")
