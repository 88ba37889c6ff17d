"""Sums with the same limits, gathered so that they can be written under one sign."""

from sympy import Add, Basic, Expr, Mul, Sum, Symbol, Tuple

from ..algebra.words.index_sums import indices
from ..printing.sympy_internals import unsorted_product

#: By their limits, the scalar and the summand of each multiple of a Sum.
Gathered = dict[Tuple, list[tuple[Expr, Expr]]]


def gathered_sums(expr: Expr, whole: object) -> tuple[Expr, Gathered]:
    """The other terms, and the Sums, those over fewer indices first, in a ``whole`` formula."""
    others, found = [], list[tuple[Expr, Sum]]()
    for term in Add.make_args(expr):
        held = [x for x in Mul.make_args(term) if isinstance(x, Sum)]
        scalars = [x for x in Mul.make_args(term) if x not in held] if held else []
        if len(held) == 1 and not any(x.has(*held[0].variables) for x in scalars):
            found.append((unsorted_product(scalars), held[0]))
        else:
            others.append(term)
    if not found:
        return expr, {}
    symbols, sums = (whole if isinstance(whole, Basic) else expr).atoms(Symbol), Gathered()
    taken = {x.name for x in symbols if not x.is_Dummy}
    for scalar, inner in sorted(found, key=lambda pair: len(pair[1].limits)):
        if any(x.is_Dummy and x.name in taken for x in inner.variables):  # it would look captured
            fresh = indices(len(inner.variables), symbols)
            inner = inner.xreplace(dict(zip(inner.variables, fresh, strict=True)))
        sums.setdefault(inner.limits, []).append((scalar, inner.function))
    return Add(*others, evaluate=False), sums
