"""Letters with names, such as i and j, which stand for any noises, equal or not."""

from collections.abc import Callable, Iterator
from itertools import count

from sympy import Basic, Expr, Integer, KroneckerDelta, Symbol

from ...algebra.words.indexed_symbols import Lettered
from ...kernel.words.letters import Letter, is_named
from ...runtime.progress import progress
from ..statements.assumptions import admits


def letters_in(expr: Basic) -> set[Letter]:
    return {a for node in expr.atoms(Lettered) for word in node._index_words() for a in word}


def names_in(expr: Basic) -> list[Symbol]:
    return sorted(filter(is_named, letters_in(expr)), key=str)


def vanishes_in_each_case(
    expr: Expr, names: list[Symbol], vanishes: Callable[[Expr], bool | None]
) -> tuple[bool | None, dict[Symbol, Expr]]:
    """Whether a sum is zero for all noises that its names may stand for; if not, for which."""
    answer = vanishes(expr)
    if answer or not names or not _scalar_symbols(expr, KroneckerDelta).intersection(names):
        return answer, {}
    indices = [index for delta in expr.atoms(KroneckerDelta) for index in delta.args[:2]]
    numbers = {int(x) for x in indices if x.is_Integer} | letters_in(expr) - set(names)
    # The cases cover everything only if no coefficient asks more of a name than whom it equals.
    only_compared = all(x.is_Integer or x in names or not x.has(*names) for x in indices)
    answer = only_compared and not _scalar_symbols(expr).intersection(names) or None
    for case in progress(_cases(names, sorted(n for n in numbers if n > 0)), "named letters"):
        found = vanishes(expr.subs(case))
        if found is False and all(admits(name, number) for name, number in case.items()):
            return False, case
        answer = answer if found else None
    return answer, {}


def _scalar_symbols(expr: Basic, *entered: type) -> set[Basic]:
    """The symbols outside words and, unless that class is listed, outside Kronecker deltas."""
    if isinstance(expr, Lettered | KroneckerDelta) and not isinstance(expr, entered):
        return set()
    return (
        {expr}
        if expr.is_Symbol
        else set().union(*(_scalar_symbols(x, *entered) for x in expr.args))
    )


def _cases(names: list[Symbol], taken: list[int]) -> Iterator[dict[Symbol, Expr]]:
    """Each name is a noise that has occurred, or the least new one."""
    if not names:
        yield {}
        return
    new = next(n for n in count(1) if n not in taken)
    for number in (new, *taken):
        for rest in _cases(names[1:], sorted({*taken, number})):
            yield {names[0]: Integer(number), **rest}
