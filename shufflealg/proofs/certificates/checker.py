"""Checking a certificate by multiplying out. It uses nothing that searched for the evidence."""

from fractions import Fraction
from math import lcm
from typing import Any

from sympy import Expr, S

from ...algebra.coefficients import to_sympy
from ...algebra.decisions import decide_zero, sign_of
from ...algebra.maps.base import bind
from ...algebra.scalars import t
from ...kernel.letters import Letters
from ...runtime.errors import ShuffleAlgError, TooLargeError
from ...runtime.files import FileError
from ...runtime.progress import progress
from ..statements import Claim, Subject, form_of, read_claim
from .evidence import Certificate, load_certificate
from .statement_json import CertificateError

Coefficients = dict[tuple[Letters, Letters], Expr]


def check_certificate(path: Any) -> Certificate:
    """Check a file that ``verdict.save`` wrote, and return its content.

    Raises a ShuffleAlgError that gives the reason unless the evidence proves the file's verdict.
    """
    try:
        certificate = load_certificate(path)
        _check(certificate)
    except (TooLargeError, FileError):
        raise
    except ShuffleAlgError as error:
        raise CertificateError(f"{path} is refused: {str(error).rstrip('.')}.") from error
    return certificate


def _require(condition: Any, failure: str) -> None:
    if not condition:
        raise CertificateError(failure)


def _check(certificate: Certificate) -> None:
    claim = read_claim(certificate.statement)
    _require(
        claim.subject is not Subject.VALUES and claim.difference is not None,
        "its statement is of a kind that has no certificates",
    )
    if claim.subject is Subject.MAPS:
        _check_maps(certificate, claim)
        return
    form = form_of(claim.difference, certificate.space)
    entries = {
        _pair(form.words[i], form.words[j]): value for (i, j), value in form.values().items()
    }
    constant = claim.difference.get(S.One, S.Zero)
    if claim.relation == "==":
        _check_equation(certificate, entries, constant)
    elif certificate.holds:
        _require(_has_sign(constant, 1, claim.relation == ">"), "the statement fails at V = 0")
        _check_squares(certificate, entries)
    else:
        _check_witness(certificate, entries, constant, claim.relation == ">")


def _pair(u: Letters, v: Letters) -> tuple[Letters, Letters]:
    return (u, v) if u <= v else (v, u)


def _has_sign(value: Expr, sign: int, strictly: bool) -> bool:
    if decide_zero(value):
        return not strictly
    known = sign_of(value)
    return known is not None and known[0] == sign and (known[1] or not strictly)


def _check_maps(certificate: Certificate, claim: Claim) -> None:
    space = certificate.space
    difference = bind(claim.difference, space.alphabet)
    if certificate.holds:
        for word in progress(space.letter_tuples, "checking"):
            values = difference.on_word(word).values()
            _require(all(map(decide_zero, values)), f"the two maps differ on the word {list(word)}")
        return
    words = certificate.words
    _require(len(words) == 1 and words[0] in space.letter_tuples, "its witness is not in the space")
    values = difference.on_word(words[0]).values()
    _require(any(decide_zero(value) is False for value in values), "the maps agree on its witness")


def _check_equation(certificate: Certificate, entries: Coefficients, constant: Expr) -> None:
    if certificate.holds:
        _require(all(map(decide_zero, {constant, *entries.values()})), "the two sides differ")
        return
    words = certificate.words
    value = entries.get(_pair(*words), S.Zero) if len(words) == 2 else constant
    _require(decide_zero(value) is False, "the two sides agree at its witness")


def _check_witness(
    certificate: Certificate, entries: Coefficients, constant: Expr, strict: bool
) -> None:
    vector = certificate.vector
    _require(vector is not None and certificate.time > 0, "it has no witness at a positive t")
    weights: dict[Expr, int] = {constant: 1}
    for (u, v), value in entries.items():
        weights[value] = weights.get(value, 0) + (vector or {}).get(u, 0) * (vector or {}).get(v, 0)
    margin = sum(value * weight for value, weight in weights.items() if weight)
    margin = to_sympy(margin).subs(t, to_sympy(certificate.time))
    is_zero = decide_zero(margin)
    _require(
        _has_sign(margin, -1, False) and (strict or is_zero is False),
        f"its witness gives the margin {margin}, which is not negative",
    )


def _check_squares(certificate: Certificate, entries: Coefficients) -> None:
    _require(_has_sign(certificate.scale, 1, False), "its scale may be negative")
    _require(all(weight >= 0 for weight, _ in certificate.raw_squares), "a weight is negative")
    powers = dict(certificate.powers)
    _require(
        all(word in powers for _, x in certificate.raw_squares for word in x)
        and all(abs(power) < 10**4 for power in powers.values()),
        "a word has no usable power of t",
    )
    sums = _sum_of_squares(certificate)
    agreed: set[tuple[Any, ...]] = set()
    for u, v in sums.keys() | entries.keys():
        # Gram(u, v) and Gram(v, u) are one indeterminate.
        claimed = sums.get((u, v), Fraction(0)) * (1 if u == v else 2)
        case = (entries.get((u, v), S.Zero), claimed, powers.get(u, 0) + powers.get(v, 0))
        if case not in agreed:
            expected = certificate.scale * to_sympy(claimed) * t ** (S(case[2]) / 2)
            _require(
                case[0] == expected or decide_zero(case[0] - expected),
                f"its squares do not sum to the matrix at the words {list(u)}, {list(v)}",
            )
            agreed.add(case)


def _sum_of_squares(certificate: Certificate) -> dict[tuple[Letters, Letters], Fraction]:
    """Each row is summed over its own common denominator, which keeps the work in integers."""
    through: dict[Letters, list[tuple[Fraction, dict[Letters, int]]]] = {}
    for weight, vector in certificate.raw_squares:
        for word, value in vector.items():
            through.setdefault(word, []).append((weight * value, vector))
    sums = {}
    for u, squares in progress(through.items(), "checking"):
        row: dict[Letters, int] = {}
        divisor = lcm(*(share.denominator for share, _ in squares))
        for share, vector in squares:
            factor = share.numerator * (divisor // share.denominator)
            for v, value in vector.items():
                if u <= v:
                    row[v] = row.get(v, 0) + factor * value
        sums.update({(u, v): Fraction(value, divisor) for v, value in row.items() if value})
    return sums
