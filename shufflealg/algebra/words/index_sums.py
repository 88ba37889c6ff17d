"""Sums over named letters from 1 to d, as SymPy's ``Sum``, and their normal form.

In normal form a term is a scalar times one Sum of a product. No Kronecker delta joins two of its
indices, and the indices are renamed in one fixed way, so equal sums are the same expression.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, count, groupby, permutations, product
from math import factorial, prod

from sympy import Add, Dummy, Expr, KroneckerDelta, Mul, S, Sum, Symbol, default_sort_key
from sympy import preorder_traversal as nodes_of

from ...runtime.errors import InvalidValueError
from ...runtime.progress import progress
from ...runtime.size_limits import require
from ..scalars.exact import brief
from .indexed_symbols import Lettered, LetteredPair

_NAMES = "ijklmpqrsuv"
# Fixed, so that the results of two calls, or of two processes, are equal.
_DUMMY_INDEX = 2

# A summand, and the indices over which it is summed.
_Term = tuple[Expr, tuple[Dummy, ...]]


def indices(number: int, avoiding: Iterable[Symbol] = ()) -> list[Dummy]:
    """i, j, k, ... They are Dummies, so none equals a user's Symbol, and none has such a name."""
    taken = {str(getattr(symbol, "name", symbol)) for symbol in avoiding}
    names = (name for name in chain(_NAMES, (f"i{k}" for k in count(1))) if name not in taken)
    return [Dummy(next(names), dummy_index=_DUMMY_INDEX) for _ in range(number)]


def needs_a_number(work: str, noises: object) -> InvalidValueError:
    return InvalidValueError(
        f"{work} cannot be done for a symbolic number of noises, {noises}. Use a numbered "
        f"alphabet such as Alphabet(2), or put a number into the result: .subs({noises}, 2)."
    )


def has_index_sums(x: object) -> bool:
    return isinstance(x, Expr) and any(map(_is_index_sum, x.atoms(Sum)))


def _is_index_sum(x: Expr) -> bool:
    """Whether it is a Sum over something that serves as a letter."""
    if not isinstance(x, Sum):
        return False
    symbols = x.function.atoms(Lettered)
    return any(symbol.free_symbols & set(x.variables) for symbol in symbols)


def through_index_sums(x: Expr, linear: Callable[[Expr], Expr] = lambda summand: summand) -> Expr:
    """A linear function of x, in normal form. The function sees no Sum, only named letters."""
    bounds: set[Expr] = set()
    terms = _pulled_out(x, bounds)
    if len(bounds) > 1:
        raise needs_a_number("A sum with several bounds", min(bounds, key=default_sort_key))
    noises = bounds.pop() if bounds else S.Zero
    return Add(*(summed(linear(f), bound, noises) for f, bound in progress(terms, "sums")))


def _pulled_out(x: Expr, bounds: set[Expr]) -> list[_Term]:
    """Every Sum moved to the front, over indices of its own that run from 1."""
    if not has_index_sums(x):
        return [(x, ())]
    if x.is_Add:
        return [term for part in x.args for term in _pulled_out(part, bounds)]
    if _is_index_sum(x):
        return _opened(x, bounds)
    if isinstance(x, Sum) and (done := x.doit(deep=False)) != x:
        return _pulled_out(done, bounds)
    if not (x.is_Mul or (x.is_Pow and x.exp.is_Integer and x.exp > 0)):
        raise needs_a_number(f"Reading {brief(x)}, which is no polynomial in its sums,", _bound(x))
    terms: list[_Term] = [(S.One, ())]
    for factor in x.args if x.is_Mul else (x.base for _ in range(x.exp)):
        others = _pulled_out(factor, bounds)
        require(len(terms) * len(others), "This product of sums")
        terms = [(f * g, (*ours, *theirs)) for f, ours in terms for g, theirs in others]
    return terms


def _bound(x: Expr) -> Expr:
    return max((limit[2] for s in x.atoms(Sum) for limit in s.limits), key=default_sort_key)


def _opened(x: Sum, bounds: set[Expr]) -> list[_Term]:
    """The outermost index of the Sum is taken out."""
    *inner, (index, low, high) = x.limits
    body = Sum(x.function, *inner) if inner else x.function
    if low.is_Integer and high.is_Integer and low <= high + 1:
        require(int(high - low), "This sum")
        return _pulled_out(Add(*(body.subs(index, k) for k in range(low, high + 1))), bounds)
    if low not in (0, 1) or not high.is_Symbol or isinstance(high, Dummy):
        raise needs_a_number(f"A sum that does not run from 0 or 1 to d, as {brief(x)},", _bound(x))
    bounds.add(high)
    own = Dummy()
    terms = [(f, (own, *others)) for f, others in _pulled_out(body.subs(index, own), bounds)]
    return terms + (_pulled_out(body.subs(index, 0), bounds) if low == 0 else [])


def summed(summand: Expr, bound: Sequence[Symbol], noises: Expr) -> Expr:
    """The sum over these indices from 1 to ``noises``, in normal form."""
    if not bound:
        return summand
    terms = []
    for term, renaming in contractions(summand, bound, onto_free=True):
        left = [index for index in bound if index not in renaming]
        scalar, rest = term.as_independent(*left, as_Add=False) if left else (term, S.One)
        used = rest.free_symbols & set(left)
        terms.append(scalar * noises ** (len(left) - len(used)) * _renamed(rest, used, noises))
    return Add(*terms)


def contractions(
    summand: Expr, bound: Collection[Symbol], onto_free: bool = False
) -> Iterator[tuple[Expr, Mapping[Symbol, Expr]]]:
    """Each term without the deltas between its indices, and what became of those that are gone.

    With ``onto_free`` an index may also become a named letter that is not summed, or the letter 1.
    """
    for term in Add.make_args(summand.expand()):
        renaming: dict[Symbol, Expr] = {}
        while merge := next(_merges(term, bound, onto_free), None):
            renaming = {old: new.xreplace(merge) for old, new in renaming.items()} | merge
            term = term.xreplace(merge)
        yield term, renaming


def _merges(term: Expr, bound: Collection[Symbol], onto_free: bool) -> Iterator[dict[Symbol, Expr]]:
    for delta in Mul.make_args(term):
        if isinstance(delta, KroneckerDelta):
            for old, new in (delta.args[:2], delta.args[1::-1]):
                if old in bound and (new in bound or (onto_free and (new.is_Symbol or new == 1))):
                    yield {old: new}


def _renamed(summand: Expr, bound: set[Symbol], noises: Expr) -> Expr:
    """The least Sum that renaming the indices gives."""
    if not bound:
        return summand
    names = indices(len(bound), (summand.free_symbols - bound) | noises.free_symbols)
    orders = {tuple(dict.fromkeys(chain(*reading))) for reading in _readings(summand, bound)}
    renamed = [summand.xreplace(dict(zip(order, names, strict=True))) for order in orders]
    return Sum(min(renamed, key=default_sort_key), *((index, 1, noises) for index in names))


def _readings(summand: Expr, bound: set[Symbol]) -> Iterator[Sequence[Sequence[Symbol]]]:
    """The indices of each factor, in every order of the factors that their names cannot decide."""
    unnamed = dict.fromkeys(bound, indices(1)[0])

    def shape(factor: Expr) -> tuple[object, ...]:
        base, exponent = factor.as_base_exp()
        known = base.xreplace(unnamed) if isinstance(base, Lettered) else S.One
        return default_sort_key(known), default_sort_key(exponent.xreplace(unnamed))

    groups = [list(group) for _, group in groupby(sorted(Mul.make_args(summand), key=shape), shape)]
    require(prod(factorial(len(group)) for group in groups), "Renaming the indices of this sum")
    for ordered in product(*map(permutations, groups)):
        yield from product(*(_orders_within(factor, bound) for factor in chain(*ordered)))


def _orders_within(factor: Expr, bound: set[Symbol]) -> list[list[Symbol]]:
    base = factor.as_base_exp()[0]
    found = [node for node in nodes_of(factor) if node in bound]
    if isinstance(base, LetteredPair) and base._symmetric:
        return [found, [letter for letter in base.pair[1] if letter in bound] + found]
    return [found]
