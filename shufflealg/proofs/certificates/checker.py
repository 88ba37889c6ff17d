"""Checking a certificate by multiplying out. It uses nothing that searched for the evidence."""

import os
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import gcd, lcm
from typing import Any

from sympy import Expr, Rational, S, Symbol

from ...algebra.scalars.coefficients import Scalar, divide, to_scalar, to_sympy
from ...algebra.scalars.decisions import decide_zero, sign_of
from ...algebra.scalars.exact import t
from ...runtime.errors import ShuffleAlgError, TooLargeError
from ...runtime.files import FileError
from ...runtime.progress import progress
from ...stochastic.facts import Fact
from ..statements.claims import Claim, Subject, conclusion_of, read_claim
from ..statements.margins import margin_matrix, value_at
from ..statements.parameters import AllowedValues
from ..statements.quadratic_terms import Index, index_order
from ..statements.real_line import is_never_negative
from ..statements.residuals import is_zero, residuals
from ..statements.square_sums import flaw_in_squares
from .evidence import Certificate, ChainCertificate, load_certificate
from .standalone_use import standalone_obstacle
from .statement_json import CertificateError

# {(u, v) in the order of ``index_order``: the coefficient of Gram(u, v)}
Coefficients = Mapping[tuple[Index, Index], Expr]

_SQUARES_AT_A_TIME = 8


def check_certificate(path: str | os.PathLike[str]) -> Certificate | ChainCertificate:
    """Check a file that ``verdict.save`` wrote.

    Parameters
    ----------
    path : str or Path
        The file. No text in it is evaluated.

    Returns
    -------
    Certificate
        Its content: ``statement``, ``space``, ``assumes``, ``holds``, and in ``checks`` the names
        of the checks that it passed. A chain has ``links`` too. Unless the evidence proves the
        file's verdict, a ShuffleAlgError gives the reason.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from shufflealg import Integrator
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "sinhlog.json")
    ...     Integrator.sinhlog(2).efficiency([1, 2]).save(path)
    ...     check_certificate(path).holds
    True
    """
    try:
        certificate = load_certificate(path)
        if isinstance(certificate, ChainCertificate):
            _check_chain(certificate)
        else:
            _check(certificate)
        obstacle = standalone_obstacle(path)
    except (TooLargeError, FileError):
        raise
    except ShuffleAlgError as error:
        raise CertificateError(f"{path} is refused: {str(error).rstrip('.')}.") from error
    checks = ["the package's checker"] + ([] if obstacle else ["the stand-alone checker"])
    return replace(certificate, checks=tuple(checks), standalone_obstacle=obstacle)


def _require(condition: object, failure: str) -> None:
    if not condition:
        raise CertificateError(failure)


def _check_chain(chain: ChainCertificate) -> None:
    _require(all(link.space == chain.space for link in chain.links), "its links differ in space")
    conclusion_of([link.statement for link in chain.links])
    for place, link in enumerate(chain.links, 1):
        try:
            _check(link)
        except CertificateError as error:
            raise CertificateError(f"in link {place}, {error}") from error


def _check(certificate: Certificate) -> None:
    claim = read_claim(certificate.statement)
    _require(
        claim.subject is not Subject.VALUES and claim.difference is not None,
        "its statement is of a kind that has no certificates",
    )
    if claim.subject is Subject.MAPS:
        _check_maps(certificate, claim)
    elif claim.relation == "==":
        _check_equation(certificate, _coefficients(certificate, claim))
    elif certificate.holds:
        _check_squares(certificate, claim)
    else:
        _check_witness(certificate, claim)


def _coefficients(certificate: Certificate, claim: Claim) -> Coefficients:
    form = margin_matrix(claim.difference, certificate.space)
    order = list(map(index_order, form.words))
    return {
        (form.words[i], form.words[j])
        if order[i] <= order[j]
        else (form.words[j], form.words[i]): c
        for (i, j), c in form.values().items()
    }


def _check_maps(certificate: Certificate, claim: Claim) -> None:
    alphabet, words = certificate.space.alphabet, certificate.space._letter_tuples
    if certificate.holds:
        for word, residual in residuals(claim.difference, alphabet, words):
            _require(is_zero(residual), f"the two maps differ on the word {list(word)}")
        return
    _require(len(certificate.words) == 1, "it names no failing word")
    if Fact.FREE_FIELDS in alphabet._facts:
        words = [word for word in words if word in certificate.words]
        _require(words, "its witness is not in the space")
    residual = dict(residuals(claim.difference, alphabet, words)).get(certificate.words[0], {})
    _require(is_zero(residual) is False, "the maps agree on its witness")


def _check_equation(certificate: Certificate, entries: Coefficients) -> None:
    constant = certificate.constant
    if certificate.holds:
        _require(all(map(decide_zero, {constant, *entries.values()})), "the two sides differ")
        return
    value = constant
    if len(certificate.words) == 2:
        u, v = sorted(certificate.words, key=index_order)
        value = entries.get((u, v), S.Zero)
    _require(decide_zero(value) is False, "the two sides agree at its witness")


def _check_witness(certificate: Certificate, claim: Claim) -> None:
    values = {**dict(certificate.values), t: to_sympy(certificate.time)}
    _require(certificate.vector is not None, "it has no witness")
    _require(
        all(isinstance(symbol, Symbol) and x.is_number for symbol, x in values.items()),
        "its values are not numbers for symbols",
    )
    margin = value_at(claim.difference, certificate.space, certificate.vector or {})
    _require(
        AllowedValues(claim.statement, certificate.space, [margin]).contains(values),
        "its witness lies at a t, or at values, about which the statement says nothing",
    )
    margin = margin.subs(values)
    zero, sign = decide_zero(margin), sign_of(margin)
    _require(
        claim.relation == ">" if zero else zero is False and sign is not None and sign[0] < 0,
        f"its witness gives the margin {margin}, which is not negative",
    )


def _check_squares(certificate: Certificate, claim: Claim) -> None:
    domain, squares = AllowedValues(claim.statement, certificate.space), certificate.raw_squares
    _require(
        is_never_negative(certificate.constant, domain.conditions, claim.relation == ">"),
        "the statement fails at V = 0",
    )
    if (flaw := flaw_in_squares(certificate.scale, squares, domain)) is not None:
        raise CertificateError(flaw)
    powers = dict(certificate.powers)
    _require(
        all(index in powers for _, vector in squares for index in vector)
        and all(-(10**4) < power < 10**4 for power in powers.values()),
        "a word has no usable power of t",
    )
    entries, sums = _coefficients(certificate, claim), _sum_of_squares(certificate)
    agreed: set[tuple[object, ...]] = set()
    for u, v in sums.keys() | entries.keys():
        # Gram(u, v) and Gram(v, u) are one indeterminate.
        claimed = sums.get((u, v), 0) * (1 if u == v else 2)
        found, power = entries.get((u, v), S.Zero), powers.get(u, 0) + powers.get(v, 0)
        if (found, claimed, power) not in agreed:
            expected = certificate.scale * to_sympy(claimed) * t ** (Rational(power) / 2)
            _require(
                found == expected or decide_zero(found - expected),
                f"its squares do not sum to the matrix at the words {_shown(u)}, {_shown(v)}",
            )
            agreed.add((found, claimed, power))


def _shown(index: Index) -> object:
    return list(index) if isinstance(index, tuple) else index


def _sum_of_squares(certificate: Certificate) -> dict[tuple[Index, Index], Scalar]:
    indices = sorted(dict(certificate.powers), key=index_order)
    places = {index: place for place, index in enumerate(indices)}
    through: dict[int, list[tuple[Scalar, dict[int, Scalar]]]] = {}
    # Short squares were eliminated last. Added in that order, the denominators stay small.
    for weight, named in sorted(certificate.raw_squares, key=lambda square: len(square[1])):
        vector = {places[index]: value for index, value in named.items()}
        for i, value in vector.items():
            through.setdefault(i, []).append((weight * value, vector))
    return {
        (indices[i], indices[j]): value
        for i, multiples in progress(through.items(), "checking")
        for j, value in _sum_of_multiples(multiples, i).items()
    }


def _sum_of_multiples(
    multiples: list[tuple[Scalar, dict[int, Scalar]]], first: int
) -> dict[int, Scalar]:
    """From the place ``first`` on. One common denominator keeps the work in integers."""
    row: dict[int, Any] = {}
    divisor = 1
    for start in range(0, len(multiples), _SQUARES_AT_A_TIME):
        some = multiples[start : start + _SQUARES_AT_A_TIME]
        larger = lcm(divisor, *(x.denominator for x, _ in some if isinstance(x, Fraction)))
        growth, divisor = larger // divisor, larger
        row = {j: x * growth for j, x in row.items()}
        for share, vector in some:
            factor = to_scalar(share * divisor)
            for j, value in vector.items():
                if first <= j:
                    row[j] = row.get(j, 0) + factor * value
        if all(type(x) is int for x in row.values()):
            common = gcd(divisor, *row.values())
            row, divisor = {j: x // common for j, x in row.items()}, divisor // common
    return {j: divide(x, divisor) for j, x in row.items() if x}
