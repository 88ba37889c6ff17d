"""The exponential and the powers of a linear map, in closed form.

f(M) v is the sum of the residues of f(s) (s − M)⁻¹ v. The vector is split among the irreducible
factors of the characteristic polynomial, so that roots appear only in the last, scalar, step.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from math import factorial
from typing import TypeVar

from sympy import (
    Add,
    Dummy,
    Expr,
    I,
    KroneckerDelta,
    Lambda,
    Matrix,
    Mul,
    Poly,
    Pow,
    RootSum,
    S,
    atan2,
    exp,
    factor,
    factor_list,
    sin,
    sinh,
    sqrt,
)

from ....algebra.scalars.coefficients import Scalar, divide, to_scalar, to_sympy
from ....kernel.words.vectors import add_into, without_zeros
from ....runtime.progress import progress
from ....runtime.size_limits import require

Key = TypeVar("Key", bound=Hashable)
#: The image of each vector of a basis.
LinearMap = Mapping[Key, Mapping[Key, Scalar]]
# Σ of the residues of s**j f(s) / F(s)**m, from F, m and j. It is a function of _ARGUMENT.
_Residues = Callable[[Poly, int, int], Expr]

_S, _ARGUMENT = Dummy("s"), Dummy("x", positive=True)


def exponential(
    images: LinearMap[Key], vector: Mapping[Key, Scalar], time: Expr
) -> dict[Expr, dict[Key, Scalar]]:
    """exp(time M) vector, as {function of time: the vector that it multiplies}."""
    return _function_of(images, vector, _exponential_residues, time)


def power(
    images: LinearMap[Key], vector: Mapping[Key, Scalar], exponent: Expr
) -> dict[Expr, dict[Key, Scalar]]:
    """M**exponent vector, in the same form."""
    return _function_of(images, vector, _power_residues, exponent)


def as_matrix(images: LinearMap[Key], keys: Sequence[Key]) -> Matrix:
    """Row i holds the image of key i, without its parts outside the keys."""
    require(len(keys) ** 2, "The matrix of these moments")
    return Matrix([[to_sympy(images[row].get(column, 0)) for column in keys] for row in keys])


def characteristic_factors(matrix: Matrix) -> dict[Poly, int]:
    """The monic coprime factors of the characteristic polynomial, with their powers."""
    found: dict[Poly, int] = {}
    # Polynomials over expressions are slow, but only they know that √a² = a.
    has_roots = not all(x.exp.is_Integer for x in matrix.atoms(Pow))
    domain = {"domain": "EX"} if has_roots else {"field": True}
    for block in matrix.strongly_connected_components():
        polynomial = matrix[block, block].charpoly(_S)
        top = polynomial.as_expr(_S).as_numer_denom()[0]
        options = {"extension": True} if top.free_symbols == {_S} else {}
        for part, count in factor_list(top, **options)[1]:
            for simple, n in Poly(part, _S, **domain).sqf_list()[1]:
                _add_factor(found, simple, int(count * n))
    return found


def _add_factor(factors: dict[Poly, int], new: Poly, count: int) -> None:
    """Factoring takes √a and a for independent, so two factors may still share a root."""
    if new.degree() < 1:
        return
    for old in list(factors):
        if (shared := old.gcd(new)).degree() > 0:
            own = factors.pop(old)
            for part, n in (
                (shared, own + count),
                (old.quo(shared), own),
                (new.quo(shared), count),
            ):
                _add_factor(factors, part, n)
            return
    terms = list(map(to_scalar, new.all_coeffs()))
    factors[Poly([to_sympy(divide(x, terms[0])) for x in terms], _S, domain=new.domain)] = count


def _function_of(
    images: LinearMap[Key], vector: Mapping[Key, Scalar], residues: _Residues, argument: Expr
) -> dict[Expr, dict[Key, Scalar]]:
    factors = characteristic_factors(as_matrix(images, list(images)))
    found: dict[Expr, dict[Key, Scalar]] = {}
    for own, count in progress(factors.items(), "eigenvalues"):
        modulus, part = own**count, dict(vector)
        others = [other for other, n in factors.items() if other != own for _ in range(n)]
        for other in others:
            part = _horner(images, other, part)[-1]
        for other in others if part else ():
            part = _horner(images, other.invert(modulus), part)[-1]
        for j, summand in enumerate(reversed(_horner(images, modulus, part)[:-1])):
            for term in Add.make_args(residues(own, count, j)) if summand else ():
                fixed, function = term.as_independent(_ARGUMENT, as_Add=False)
                function = function.subs(_ARGUMENT, argument)
                add_into(found.setdefault(function, {}), summand, to_scalar(fixed))
    return {function: without_zeros(part) for function, part in found.items()}


def _horner(
    images: LinearMap[Key], polynomial: Poly, vector: Mapping[Key, Scalar]
) -> list[dict[Key, Scalar]]:
    """The partial sums of Horner's rule for polynomial(M) vector."""
    sums: list[dict[Key, Scalar]] = [{}]
    for coefficient in polynomial.all_coeffs():
        following: dict[Key, Scalar] = {}
        for key, value in sums[-1].items():
            add_into(following, images[key], value)
        add_into(following, vector, to_scalar(coefficient))
        sums.append(without_zeros(following))
    return sums[1:]


def _residues(function: Expr, polynomial: Poly, count: int, j: int) -> Expr:
    root = Dummy("r")
    rest = (polynomial.as_expr() - polynomial.as_expr(root)).as_poly(_S).quo(Poly(_S - root, _S))
    derivative = (_S**j * function / rest.as_expr() ** count).diff(_S, count - 1)
    residue = derivative.subs(_S, root) / factorial(count - 1)
    if polynomial.degree() > 2:
        top, bottom = residue.as_numer_denom()
        return RootSum(polynomial, Lambda(root, top / factor(bottom)))
    centre, gap = _centre_and_gap(polynomial)
    terms = Add.make_args(residue.expand(power_exp=False)) if count > 1 else [residue]
    return Add(*(term.subs(root, x) for term in terms for x in {centre + gap, centre - gap}))


def _power_residues(polynomial: Poly, count: int, j: int) -> Expr:
    """The root 0 acts only on the first powers. A complex pair gives a sine."""
    if polynomial.as_expr() == _S:
        return KroneckerDelta(_ARGUMENT, count - 1 - j)
    if (polynomial.degree(), count) == (1, 1):
        return (-polynomial.nth(0)).expand() ** _ARGUMENT
    if (polynomial.degree(), count) == (2, 1):
        centre, gap = _centre_and_gap(polynomial)
        if (height := gap / I).is_real:
            n = _ARGUMENT + j
            return polynomial.nth(0) ** (n / 2) * sin(n * atan2(height, centre)) / height
    return _residues(_S**_ARGUMENT, polynomial, count, j)


def _exponential_residues(polynomial: Poly, count: int, j: int) -> Expr:
    """A pair of roots gives a sine, so that the result is real."""
    if polynomial.degree() != 2:
        return _residues(exp(_S * _ARGUMENT), polynomial, count, j)
    centre, gap = _centre_and_gap(polynomial)
    wave = sinh(_S * _ARGUMENT) / _S
    for k in range(1, count):  # derivatives in gap², as the factor is (s − centre)² − gap²
        wave = wave.diff(_S) / (2 * k * _S)
    for _ in range(j):
        wave = wave.diff(_ARGUMENT) + centre * wave
    terms = Add.make_args(wave.expand())
    return Add(*(exp(centre * _ARGUMENT) * term.subs(_S, gap) for term in terms))


def _centre_and_gap(polynomial: Poly) -> tuple[Expr, Expr]:
    """The roots are centre ± gap. Either sign of the gap will do, so squares leave its root."""
    if polynomial.degree() == 1:
        return factor(-polynomial.nth(0)), S.Zero
    centre = factor(-polynomial.nth(1) / 2)
    outside, inside = [], []
    for base, n in factor(centre**2 - polynomial.nth(0)).as_powers_dict().items():
        whole = n // 2 if S(n).is_Integer else 0
        outside.append(base**whole)
        inside.append(base ** (n - 2 * whole))
    square = Mul(*inside).expand()
    return centre, Mul(*outside) * (I * sqrt(-square) if square.is_negative else sqrt(square))
