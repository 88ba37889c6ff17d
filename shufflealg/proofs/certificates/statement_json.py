"""Statements as JSON trees. Reading builds nodes from a fixed list and evaluates no text."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, TypeVar

import sympy
from sympy import Basic, Lambda, Rational, Symbol
from sympy.core.symbol import Str

from ...algebra.maps import arithmetic, functions, named, series, user
from ...algebra.scalars.taylor import VARIABLE
from ...algebra.words.word import Word
from ...runtime.errors import InvalidValueError
from ...runtime.layers import load_every_layer
from ...stochastic.best_approximation import ProductProjection
from ...stochastic.gram_entries import Gram
from ...stochastic.inner_products import InnerProduct
from ...stochastic.integrals import Ito, Stratonovich
from ...stochastic.means import ExpectationMap
from ..statements.assumptions import stated_facts

_Class = TypeVar("_Class", bound=type)


class CertificateError(InvalidValueError):
    """A certificate is damaged, is of another version, or does not prove its statement."""


_FUNCTIONS = [
    "exp",
    "log",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "asinh",
    "acosh",
    "atanh",
]
_CONSTANTS = {
    "pi": sympy.pi,
    "e": sympy.E,
    "i": sympy.I,
    "infinity": sympy.oo,
    "true": sympy.true,
    "false": sympy.false,
}
# These tags are part of the file format. A class may be renamed; its tag may not.
_NODES: dict[str, Any] = {
    "add": sympy.Add, "mul": sympy.Mul, "pow": sympy.Pow, "tuple": sympy.Tuple,
    "==": sympy.Eq, "<=": sympy.Le, ">=": sympy.Ge, "<": sympy.Lt, ">": sympy.Gt,
    **{name: getattr(sympy, name) for name in _FUNCTIONS},
    "unit": arithmetic.Unit, "scaled": arithmetic.Scaled, "sum": arithmetic.MapSum,
    "convolve": arithmetic.Convolution, "compose": arithmetic.Composition,
    "identity": named.IdentityMap, "augmentation": named.Augmentation,
    "antipode": named.Antipode, "reversal": named.Reversal, "parity": named.Parity,
    "dynkin": named.Dynkin, "projection": named.Projection,
    "truncation": named.Truncation, "expectation": ExpectationMap,
    "power": functions.ConvolutionPower, "function": functions.StarFunction,
    "inverse": functions.StarInverse, "pointwise": user.Pointwise,
    "series": series.MapSeries,
    "projected": ProductProjection, "inner": InnerProduct,
}  # fmt: skip
_LETTERED = {"word": Word, "stratonovich": Stratonovich, "ito": Ito}
_TAGS = {kind: tag for tag, kind in _NODES.items()}
_CONVERSIONS: list[Callable[[Basic], Basic | None]] = []
_RATIONAL = re.compile(r"-?[0-9]+(/[1-9][0-9]*)?")
# Python refuses to convert longer runs of digits at once.
_DIGITS = 4000

_EXPONENT_AT = {"pow": 2, "power": 2, "exp": 1, "sinh": 1, "cosh": 1, "pointwise": 3}
_MOST_NODES = 20_000
_MOST_STATEMENT_DIGITS = 200
_HIGHEST_DEGREE = 200
_MOST_EXPANDED_TERMS = 2000


def saved_as(tag: str) -> Callable[[_Class], _Class]:
    """Let a class of another package into certificates. It is read back as ``cls(*args)``."""

    def register(kind: _Class) -> _Class:
        _NODES[tag], _TAGS[kind] = kind, tag
        return kind

    return register


def saved_through(convert: Callable[[Basic], Basic | None]) -> Callable[[Basic], Basic | None]:
    """Let a foreign node into certificates as another one. ``convert`` gives None for the rest."""
    _CONVERSIONS.append(convert)
    return convert


def write_rational(value: Any) -> str:
    value = Fraction(int(value.numerator), int(value.denominator))
    top = ("-" if value < 0 else "") + _write_digits(abs(value.numerator))
    return top if value.denominator == 1 else f"{top}/{_write_digits(value.denominator)}"


def _write_digits(number: int) -> str:
    high, low = divmod(number, 10**_DIGITS) if number.bit_length() > 3 * _DIGITS else (0, number)
    return _write_digits(high) + str(low).zfill(_DIGITS) if high else str(low)


def read_rational(text: Any, longest: int = 25 * _DIGITS) -> Fraction:
    if not isinstance(text, str) or len(text) > longest or not _RATIONAL.fullmatch(text):
        raise CertificateError(f"{str(text)[:40]!r} is not a fraction of at most {longest} digits")
    top, _, bottom = text.removeprefix("-").partition("/")
    return Fraction(_read_digits(top) * (-1 if text[0] == "-" else 1), _read_digits(bottom or "1"))


def _read_digits(text: str) -> int:
    if len(text) <= _DIGITS:
        return int(text)
    return int(_read_digits(text[:-_DIGITS]) * 10**_DIGITS + int(text[-_DIGITS:]))


def write_tree(node: Basic) -> Any:
    if node.is_Rational:
        return write_rational(node)
    for tag, constant in _CONSTANTS.items():
        if node is constant:
            return [tag]
    if node == VARIABLE:
        return ["x"]
    if type(node) in (Symbol, series.SumIndex):
        return ["symbol", node.name, dict(sorted(stated_facts(node).items()))]
    if isinstance(node, Str):
        return ["text", node.name]
    if isinstance(node, Lambda):
        return ["lambda", write_tree(node(VARIABLE))]
    if isinstance(node, Gram) and not node.args:
        return ["gram", *map(list, node.pair)]
    for tag, kind in _LETTERED.items():
        if type(node) is kind and not node.args:
            return [tag, *map(list, node._index_words())]
    if type(node) not in _TAGS:
        return write_tree(_converted(node))
    return [_TAGS[type(node)], *map(write_tree, node.args)]


def _converted(node: Basic) -> Basic:
    load_every_layer()
    for convert in _CONVERSIONS:
        if (other := convert(node)) is not None:
            return other
    raise InvalidValueError(
        f"{node} cannot go into a certificate, which holds no code. Build the statement from "
        "the package's own maps, plain Symbols and elementary functions."
    )


def read_tree(tree: Any) -> Any:
    if _count_nodes(tree) > _MOST_NODES:
        raise CertificateError(f"its statement has more than {_MOST_NODES:,} parts")
    load_every_layer()
    return _read(tree)


def read_word(letters: Any) -> tuple[int, ...]:
    if not isinstance(letters, list) or any(type(a) is not int or a < 0 for a in letters):
        raise CertificateError(f"{str(letters)[:40]} is not a list of letters")
    return tuple(letters)


def _count_nodes(tree: Any) -> int:
    return 1 + sum(map(_count_nodes, tree)) if isinstance(tree, list) else 1


def _read_symbol(name: Any, facts: Any) -> Symbol:
    if not isinstance(name, str) or any(type(value) is not bool for value in facts.values()):
        raise CertificateError("a symbol is malformed")
    return Symbol(name, **facts)


_LEAVES: dict[str, Callable[..., Any]] = {
    "x": lambda: VARIABLE,
    "symbol": _read_symbol,
    "text": Str,
    "lambda": lambda body: Lambda(VARIABLE, _read(body)),
    "gram": lambda u, v: Gram(read_word(u), read_word(v)),
}


def _read(tree: Any) -> Any:
    if isinstance(tree, str):
        value = read_rational(tree, _MOST_STATEMENT_DIGITS)
        return Rational(value.numerator, value.denominator)
    tag, *rest = tree
    if tag in _CONSTANTS and not rest:
        return _CONSTANTS[tag]
    if tag in _LEAVES:
        return _LEAVES[tag](*rest)
    if tag in _LETTERED:
        return _LETTERED[tag]._from_letters(read_word(*rest))
    if tag not in _NODES:
        raise CertificateError(f"its statement holds the unknown part {str(tag)[:40]!r}")
    _size(tree)
    # Every argument is a SymPy object by now, so no constructor can be handed text to parse.
    args = [_read(part) for part in rest]
    if issubclass(_NODES[tag], sympy.Rel):
        return _NODES[tag](*args, evaluate=False)
    return _NODES[tag](*args)


def _size(tree: Any) -> tuple[int, int]:
    """Bounds on the degree and the terms after expanding, so that a short file stays cheap."""
    if isinstance(tree, str) or tree[0] not in (*_NODES, "lambda"):
        return 1, 1
    tag, sizes = tree[0], [_size(part) for part in tree[1:]] or [(1, 1)]
    degree, terms = max(d for d, _ in sizes), max(n for _, n in sizes)
    if tag in _EXPONENT_AT:
        power = _magnitude(tree[_EXPONENT_AT[tag]])
        degree *= power
        terms = sympy.binomial(terms + power - 1, power) if degree <= _HIGHEST_DEGREE else terms
    elif tag == "series":
        terms *= max(map(_magnitude, tree[2][2:]))
    elif tag == "function":
        degree = sizes[0][0] * sizes[1][0]
    elif tag == "add":
        terms = sum(n for _, n in sizes if n > 1) + min(len(sizes), 8)
    elif tag == "mul":
        degree, terms = sum(d for d, _ in sizes), sympy.prod(n for _, n in sizes)
    if degree > _HIGHEST_DEGREE or terms > _MOST_EXPANDED_TERMS:
        raise CertificateError("its statement holds a power or product too large to expand")
    return degree, int(terms)


def _magnitude(tree: Any) -> int:
    """A bound on the numbers that an exponent can contribute."""
    if isinstance(tree, str):
        value = read_rational(tree, _MOST_STATEMENT_DIGITS)
        return max(abs(value.numerator), 1)
    if tree[0] not in _NODES:
        return 4
    parts = [_magnitude(part) for part in tree[1:]]
    if tree[0] in _EXPONENT_AT:
        return int(max(parts[0] if tree[0] == "pow" else 3, 2) ** min(parts[-1], 64))
    return int(sum(parts) if tree[0] == "add" else sympy.prod(parts))
