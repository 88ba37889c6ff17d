"""The driver that a result remembers. An Expansion and a step do, and a plain expression cannot."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol, runtime_checkable

from sympy import Expr, Matrix, MatrixBase, Sum

from ..algebra.expansions.context import Context
from ..algebra.expansions.field_series import Expansion
from ..algebra.words.index_sums import has_index_sums, needs_a_number
from ..runtime.errors import InvalidValueError
from .alphabets import Alphabet, setting_of
from .calculus import STRATONOVICH


@runtime_checkable
class StepResult(Protocol):
    """A Matrix that remembers its driver, where it was cut, and the user's names for integrals."""

    def _in_integrals(self) -> Matrix: ...

    def _averaged(self, function: Callable[[Expr], Expr]) -> Any: ...

    def _rewritten(self, function: Callable[[Expr], Expr]) -> Any: ...

    def _derived(self, result: Any, operands: Sequence[object] = ()) -> Any: ...


def setting_for(alphabet: object, *results: object) -> Alphabet:
    """The setting in which to read some results, given the caller's optional ``alphabet``.

    A result gives only its driver. A Word is a Stratonovich integral unless the caller says not.
    """
    known = [] if alphabet is None else [setting_of(alphabet)]
    for result in results:
        try:
            own = _alphabet_of(result)
        except InvalidValueError:  # it was made from several drivers
            if alphabet is None:
                raise
            continue
        # The caller may give another driver to a result of the standard one.
        if own is not None and (alphabet is None or not own._has_standard_driver):
            known.append(own)
    for other in known[1:]:
        if other._driver != known[0]._driver:
            raise InvalidValueError(
                f"This result came from {other}, and cannot be read in {known[0]}, which has "
                "another driver. Leave alphabet= out, or compute everything with one alphabet."
            )
    if alphabet is not None:
        return known[0]
    is_standard = not known or known[0]._has_standard_driver
    return setting_of(None) if is_standard else known[0]._replace(calculus=STRATONOVICH)


def _alphabet_of(result: object) -> Alphabet | None:
    if isinstance(result, Expansion):
        return result.alphabet
    return getattr(result, "_alphabet", None) if isinstance(result, MatrixBase) else None


def require_no_index_sums(x: Any, work: str) -> None:
    """Refuse a formula for every number of noises."""
    if isinstance(x, Expansion) and x._context.is_summed:
        raise needs_a_number(work, x.alphabet.noises)
    for entry in x if isinstance(x, MatrixBase) else [x]:
        if has_index_sums(entry):
            for bound in (limit[2] for held in entry.atoms(Sum) for limit in held.limits):
                if not bound.is_Integer:
                    raise needs_a_number(work, bound)


def averaged(mean: Callable[[object], Expr], x: Any) -> Any:
    """The mean of x, or of each entry of a Matrix or an Expansion. A cut step keeps its O(·)."""
    if not isinstance(x, MatrixBase | Expansion):
        return mean(x)
    return x._averaged(mean) if isinstance(x, StepResult) else x.applyfunc(mean)


def rewritten(function: Callable[[object], Expr], x: Any, setting: Alphabet) -> Any:
    """Like ``averaged``, for a function that keeps each value under the driver of this setting."""
    if isinstance(x, MatrixBase):
        return x._rewritten(function) if isinstance(x, StepResult) else x.applyfunc(function)
    if not isinstance(x, Expansion):
        return function(x)
    if x.alphabet is None and not setting._has_standard_driver:
        x = x._within(Context.of(setting, x._context.is_whole))
    return x.applyfunc(function)
