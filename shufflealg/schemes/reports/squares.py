"""A mean-square error as papers write it: a sum of squared norms, such as t³‖[V₀, V₁]y‖²/12."""

from collections.abc import Iterator
from functools import partial
from operator import truediv
from typing import Any

from sympy import Add, Expr, Float, S, construct_domain, factor

from ...algebra.scalars.exact import t
from ...algebra.words.arranged_sums import Arranged, arranged
from ...kernel.linear.ldl import blocks
from ...kernel.linear.ldl_fields import factor_over_field
from ...kernel.words.vectors import add_into
from ...printing.sympy_internals import unsorted_product
from ...proofs.certificates.statement_json import saved_through
from ...proofs.statements.quadratic_terms import Index, index_order
from ...proofs.statements.summed_entries import numbered_forms
from ...stochastic.alphabets import Alphabet
from .norms import Fields, Side, SummedFields, is_always_finite

# The squares of a larger block are no easier to read than its entries.
_LARGEST_BLOCK = 60

_Entries = dict[tuple[Index, Index], Expr]


def shown_as_squares(error: Expr, alphabet: Alphabet, is_rounded: bool = False) -> Expr:
    """The same sum of Gram entries. The alphabet says which sums of words are brackets."""
    return arranged(error, partial(in_norms, alphabet=alphabet, is_rounded=is_rounded))


saved_through(lambda node: node._plain() if isinstance(node, Arranged) else None)


def in_norms(error: Expr, alphabet: Alphabet, is_rounded: bool = False) -> Expr:
    """For display only. What is not an exact linear form in Gram entries is given back."""
    if error.has(Float) or (found := numbered_forms(error)) is None:
        return error
    (bound, forms), shown = found, []
    for shared in sorted(forms):
        fields = (
            Fields(alphabet, is_rounded)
            if bound is None
            else SummedFields(shared, bound, error.free_symbols)
        )
        weights: dict[Expr, Expr] = {}
        for weight, sides in _squares(forms[shared]):
            scale, norm = fields.norm(sides)
            add_into(weights, {norm: weight * scale})
        shown += [
            unsorted_product([*_factors(fields.number(c)), norm]) for norm, c in weights.items()
        ]
    return Add(*shown, evaluate=False)


def _factors(weight: Expr) -> list[Expr]:
    """A minus sign goes into a bracket if it can: 15 - 8√3, and 1 - ρ."""
    number, factors = (weight if weight.has(Float) else factor(weight)).as_coeff_mul(rational=False)
    brackets = [x for x in factors if number < 0 and x.is_Add and x.as_coeff_Add()[0] < 0][:1]
    signed = [-number if brackets else number, *(-x if x in brackets else x for x in factors)]
    return [x for x in signed if x != 1]


def _squares(entries: _Entries) -> Iterator[tuple[Expr, list[Side]]]:
    """Weights, each with one vector to be squared or two to be multiplied."""
    values = list(set(entries.values()))
    domain, elements = construct_domain(values, field=True, extension=True)
    element, to_expr = dict(zip(values, elements, strict=True)), domain.to_sympy
    indices = sorted({u for u, _ in entries}, key=index_order)
    place = {index: k for k, index in enumerate(indices)}
    matrix: dict[int, dict[int, Any]] = {k: {} for k in place.values()}
    for (u, v), value in entries.items():
        matrix[place[u]] |= {place[v]: element[value]} if element[value] else {}
    # Numbers are the first pivots, since dividing by a symbol may exclude some of its values.
    pivots = (lambda x: to_expr(x).free_symbols <= {t}, bool)
    for block in blocks(matrix):
        rest = {k: matrix[k] for k in block}
        for is_pivot in pivots if len(block) <= _LARGEST_BLOCK else ():
            found = factor_over_field(rest, truediv, is_pivot, lambda row: None)
            numbers = {x for weight, vector in found.squares for x in (weight, *vector.values())}
            if all(is_always_finite(to_expr(x)) for x in numbers):
                rest = found.rest
                for weight, vector in found.squares:
                    yield to_expr(weight), [{indices[k]: to_expr(x) for k, x in vector.items()}]
        for i, j in [(k, m) for k in rest for m in rest[k] if m >= k]:
            yield to_expr(rest[i][j]) * len({i, j}), [{indices[k]: S.One} for k in sorted({i, j})]
