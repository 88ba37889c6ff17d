"""A global error is a difference of terms that nearly cancel, so its precision must be found."""

from collections.abc import Callable, Iterable
from math import ceil, log2

from sympy import Expr, Float, S

from .rounded_matrices import Arithmetic, Number, RoundedMatrix

#: The variance grade that a leading error has, as far as a first guess at the precision goes.
USUAL_GRADE = 3

_BITS_IN_A_DIGIT = log2(10)
_GUARD_BITS, _AGREED_BITS = 20, 8
# An error that still drowns in rounding at this many spare digits is zero.
_DIGITS_OF_ZERO = 200


def to_digits(
    run: Callable[[Arithmetic], tuple[RoundedMatrix, float]],
    digits: int,
    steps: int,
    numbers: Iterable[Number],
    held: int,
    grade: int = USUAL_GRADE,
    is_zero: Callable[[], bool] = bool,
) -> Expr:
    """The precision grows until two runs agree.

    A run gives the error, and log₂ of the size of the terms that cancel in it. It reads these
    ``numbers``, and holds ``held`` integers. Rounding errors shrink with the precision. So if a run
    agrees with the next in its first digits, the next is right in as many more as it has spare.
    """
    spare = ceil(digits * _BITS_IN_A_DIGIT) + _GUARD_BITS
    bits = (grade + 1) * steps.bit_length() + 2 * _GUARD_BITS
    sizes = [abs(Arithmetic(_GUARD_BITS).matrix([[x]]).size) for x in numbers if x != 0]
    spread = 4 * (grade + 3) * max(sizes, default=0)  # between two terms of the error
    last = bits + spare + _DIGITS_OF_ZERO * _BITS_IN_A_DIGIT + spread
    previous = None
    while True:
        Arithmetic(bits + spare).require_room(held)
        error, scale = run(Arithmetic(bits))
        if error.size <= scale + steps.bit_length() + _GUARD_BITS // 2 - bits:
            if bits >= last or is_zero():
                return S.Zero
            previous, bits = None, 2 * bits
            continue
        gap = previous and error.arithmetic.sum([(1, error), (-1, previous)])
        if gap is not None and gap.size < error.size - _AGREED_BITS:
            mantissa = Float(error.rows[0][0], digits + 5)
            return Float(mantissa * Float(2, digits + 5) ** error.exponent, digits)
        previous, bits = error, bits + max(spare, bits // 3)
