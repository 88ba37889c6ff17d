"""The mean-square error of one step, as a series in t."""

from collections.abc import Mapping
from typing import Any

from sympy import Add, Expr, Function, Pow, S, Symbol

from ..algebra.coefficients import Scalar, by_monomial, expanded, to_scalar, total
from ..algebra.decisions import decide_zero
from ..algebra.scalars import NOT_FINITE, t
from ..algebra.taylor import NOT_ANALYTIC
from ..kernel.letters import Letters, weight
from ..kernel.vectors import Vector, add_into
from ..runtime.errors import InvalidValueError
from ..runtime.progress import progress
from .fields import VectorFields
from .step_coefficients import StepCoefficients
from .word_moments import moment_rows

# Per component, Σ remainder(w) V_w y0 over the words of one weight, as rational sums of words that
# each have a symbolic factor.
_Layers = list[dict[Scalar, Vector]]


def local_error(
    fields: VectorFields, scheme: StepCoefficients, point: Mapping[Symbol, Expr], order: int
) -> Expr:
    """The error on the words of weights a and b adds to the power (a + b)/2 of t."""
    values = _Values(fields, point)
    _require_smooth(fields, values)
    lowest = scheme.method.depth + 1
    if order < lowest:
        return S.Zero
    work = f"The local error through t**{order}"
    words = scheme.words_between(lowest, 2 * order - lowest, "variance", work)
    errors = _errors_by_weight(scheme, values, words)
    terms = []
    for power in range(lowest, order + 1):
        pairs = [(a, 2 * power - a) for a in errors if a <= power and 2 * power - a in errors]
        parts = [(1 if a == b else 2) * _mean_product(errors[a], errors[b]) for a, b in pairs]
        terms.append(expanded(total(parts)) * t**power)
    return Add(*terms)


def _require_smooth(fields: VectorFields, values: "_Values") -> None:
    """Finite values of V_w y are not enough: for V = sqrt(y) d/dy they all are, even at 0."""
    for part in fields.columns.atoms(Function, Pow, *NOT_ANALYTIC):
        if not part.has(*fields.variables):
            continue
        is_root = part.is_Pow and not part.exp.is_integer
        if isinstance(part, NOT_ANALYTIC) or (
            is_root and decide_zero(values.of_product(part.base))
        ):
            raise InvalidValueError(
                f"The error is a series in derivatives at y0, and {fields.in_symbols(part)} is "
                "not smooth. Start elsewhere, or write the branch that holds near y0."
            )
        for function in (part, *map(part.diff, fields.variables)):
            values.of_product(function)


class _Values:
    """V_w y at the starting point."""

    def __init__(self, fields: VectorFields, point: Mapping[Symbol, Expr]) -> None:
        self.fields, self.point = fields, point
        self._known: dict[Expr, Any] = {}

    def of_word(self, word: Letters) -> list[Any]:
        return [
            total(number * self.of_product(product) for product, number in part.items())
            for part in self.fields.image(word)
        ]

    def of_product(self, product: Expr) -> Any:
        if product not in self._known:
            value = product.subs(self.point, simultaneous=True).doit()
            if value.has(*NOT_FINITE) or (
                value.has(S.ImaginaryUnit) or value.is_extended_real is False
            ):
                raise InvalidValueError(
                    f"The equation or one of its derivatives holds "
                    f"{self.fields.in_symbols(product)}, which is {value} at y0. Start where the "
                    "equation is real and smooth."
                )
            self._known[product] = to_scalar(value)
        return self._known[product]


def _errors_by_weight(
    scheme: StepCoefficients, values: _Values, words: list[Letters]
) -> dict[int, _Layers]:
    errors: dict[int, list[Vector]] = {}
    for word in progress(words, "local error"):
        image = values.of_word(word)
        if any(value != 0 for value in image) and (remainder := scheme.remainder(word)):
            components = errors.setdefault(weight(word), [{} for _ in image])
            for component, value in zip(components, image, strict=True):
                if value != 0:
                    add_into(component, remainder, value)
    return {
        grade: [by_monomial(part) for part in components] for grade, components in errors.items()
    }


def _mean_product(left: _Layers, right: _Layers) -> Scalar:
    """E[left · right], with the symbols kept out of the inner loops."""
    rows = dict(moment_rows(_words_in(left), _words_in(right)))
    terms = []
    for first, second in zip(left, right, strict=True):
        for a, x in first.items():
            against: Vector = {}
            for u, number in x.items():
                add_into(against, rows.get(u, {}), number)
            for b, y in second.items():
                mean = sum(number * against[v] for v, number in y.items() if v in against)
                terms.append(mean * a * b)
    return total(terms)


def _words_in(layers: _Layers) -> list[Letters]:
    return sorted({word for part in layers for vector in part.values() for word in vector})
