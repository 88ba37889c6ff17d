"""Products of powers of polynomials."""

from collections.abc import Iterable

from ...runtime.size_limits import number_cost, require
from ...stochastic.polynomials import Polynomial, Product, multiply


def times_powers(start: Product, powers: Iterable[tuple[Polynomial, int]]) -> Polynomial:
    """By squaring. The n-th power of a sum has more than n terms, of about n bits each."""
    total: Polynomial = {start: 1}
    for base, exponent in powers:
        require(
            number_cost(exponent if len(base) > 1 else 1, exponent), "This power of an integral"
        )
        while exponent:
            exponent, is_odd = divmod(exponent, 2)
            total = multiply(total, base) if is_odd else total
            base = multiply(base, base) if exponent else base
    return total
