"""A function of id, written as its series in J."""

from sympy import Expr, Lambda, Poly, S

from ..algebra.maps.arithmetic import MapSum, as_map
from ..algebra.maps.endomorphism import Endomorphism
from ..algebra.maps.functions_of_id import as_function_of_id
from ..algebra.maps.named import augmentation
from ..algebra.scalars.arguments import as_count
from ..algebra.scalars.coefficients import to_sympy
from ..algebra.scalars.decisions import decide_zero
from ..algebra.scalars.exact import brief
from ..algebra.scalars.taylor import VARIABLE, taylor_coefficients
from ..printing.spelling import DOTS, Spelled, Speller, spell_sum
from ..printing.typed_bases import TypedPrintable
from ..runtime.errors import InvalidValueError
from ..runtime.size_limits import require


class SeriesInJ(Spelled, TypedPrintable):
    """``coefficients[k]`` multiplies J**k. ``truncated`` is the sum of these terms, as a map."""

    def __init__(self, coefficients: tuple[Expr, ...], tail: str) -> None:
        self.coefficients = coefficients
        # The sign in front of the dots, or "" if the series ends here.
        self._tail = tail

    def _terms(self) -> list[Endomorphism]:
        return [c * augmentation**k for k, c in enumerate(self.coefficients) if c != 0]

    @property
    def truncated(self) -> Endomorphism:
        return MapSum(*self._terms())

    def _spell(self, speller: Speller) -> str:
        text = spell_sum([speller.show(term) for term in self._terms()] or ["0"])
        return f"{text} {self._tail} {speller.fill(DOTS)}" if self._tail else text


def series_in_J(X: Endomorphism, order: int = 4) -> SeriesInJ:
    """A function of id as its series in J = id − ν, for display and export.

    Parameters
    ----------
    X : Endomorphism
        A map that is built from ``identity``, ``unit``, ``augmentation`` and ``antipode``.
    order : int
        The highest power of J.

    Returns
    -------
    SeriesInJ
        It prints as the series. Its ``coefficients`` are those of J**0 to J**order, and
        ``truncated`` is the sum of these terms, as a map.

    Examples
    --------
    >>> from shufflealg import identity, sinhlog
    >>> series_in_J(sinhlog(identity), 3)
    augmentation - augmentation**2/2 + augmentation**3/2 - ...
    >>> series_in_J(identity * identity).coefficients
    (1, 2, 1, 0, 0)
    """
    X, order = as_map(X), as_count(order, "The order")
    require(order, f"A series to order {order}")
    body = as_function_of_id(X, VARIABLE)
    if body is None or X._has_symbolic_grade:
        raise InvalidValueError(
            f"{brief(X)} is not a definite function of id, so it has no series in J. Build the map "
            "from identity, unit, augmentation and antipode, with numbers as powers of J."
        )
    found = taylor_coefficients(Lambda(VARIABLE, body), 1, order + 2)
    values = [S.Zero if decide_zero(c) else to_sympy(c) for c in found]
    following = next((c for c in values[order + 1 :] if c != 0), None)
    if following is not None:
        tail = "-" if following.could_extract_minus_sign() else "+"
    else:
        tail = "" if _ends_by(body, order) else "+"
    return SeriesInJ(tuple(values[: order + 1]), tail)


def _ends_by(body: Expr, order: int) -> bool:
    body = body.cancel() if body.is_rational_function(VARIABLE) else body
    return bool(body.is_polynomial(VARIABLE) and Poly(body, VARIABLE).degree() <= order)
