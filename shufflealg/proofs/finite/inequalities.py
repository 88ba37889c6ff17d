"""Deciding inequalities between inner products, for every positive semidefinite V and every t."""

from fractions import Fraction
from typing import Any

from sympy import Add, Expr, S, factor

from ...algebra.coefficients import to_scalar, to_sympy
from ...algebra.decisions import decide_zero, sign_of
from ...algebra.scalars import t
from ...algebra.words import word_sum
from ...kernel.ldl import Decomposition, SparseMatrix, blocks, decompose
from ...kernel.letters import Letters
from ...kernel.witnesses import small_witness
from ...runtime.executors import run_jobs
from ...runtime.size_limits import require
from ...stochastic.moment_matrices import MomentMatrix, listed_words, t_exponent
from ...stochastic.spaces import WordSpace
from ..certificates.evidence import Certificate
from ..statements import Claim, form_of, linear_form
from ..verdicts import Verdict

# Where the powers of t do not scale out, a failure is looked for at these values.
_TIMES = [Fraction(1), *(Fraction(4) ** k for n in (1, 2, 4, 8) for k in (n, -n))]


def check_inequality(claim: Claim, space: WordSpace | None, executor: Any) -> Verdict:
    def undecided(reason: str) -> Verdict:
        return Verdict(None, reason, claim.statement, space)

    constant = claim.difference.get(S.One, S.Zero)
    sign, strict = (1, False) if constant == 0 else sign_of(constant) or (0, False)
    if sign < 0 or (constant == 0 and claim.relation == ">"):
        return _refuted(claim, space, {}, Fraction(1))
    if not sign or (claim.relation == ">" and not strict):
        return undecided(f"the assumptions do not fix the sign of {constant}")
    if space and space.alphabet.drift and claim.maps:
        # There are 2**d blocks, and about a quarter of their entries are not zero.
        listed_words(space)
        updates = space.dimension**3 // 4 ** min(space.alphabet.noises + 1, 200)
        require(updates // 4, f"Factoring a matrix on {space}", "entries")
    whole = form_of(claim.difference, space, executor)
    if (factored := whole.factored()) is None:
        if not Add(whole.scale, *whole.layers).free_symbols - {t}:
            return _refute_irrational(claim, space, whole, executor)
        return undecided("a parameter changes the matrix by more than a factor; give it a value")
    scale, form = factored[0] * factored[1].scale / 2, factored[1]
    if (known := sign_of(scale)) is None:
        return undecided(
            f"the margin is {factored[0]} times a rational matrix, and the assumptions do not "
            "fix the sign of that factor"
        )
    powers = _powers_of_t(form)
    for time in _TIMES if powers is None else _TIMES[:1]:
        matrix = symmetric_matrix(form, time, known[0])
        result = _decompose_by_blocks(matrix, executor)
        if result.negative is not None:
            vector = {form.words[i]: value for i, value in result.negative.items()}
            return _refuted(claim, space, vector, time)
    if powers is None:
        return undecided("the powers of t do not scale out, and no value of t that was tried fails")
    return _certified(claim, space, form, scale * known[0], powers, result)


def _refute_irrational(
    claim: Claim, space: WordSpace | None, form: MomentMatrix, executor: Any
) -> Verdict:
    """Rounded constants such as sin(1) only suggest a witness. It is then checked exactly."""
    values = {place: value.subs(t, 1) for place, value in form.values().items()}
    if all(value.is_real for value in set(values.values())):
        rounded = {value: int((value * 10**30).evalf(60)) for value in set(values.values())}
        layer = {place: rounded[value] for place, value in values.items()}
        for i in {i for place in values for i in place}:  # so that rounding creates no witness
            layer[i, i] = layer.get((i, i), 0) + 10**8
        matrix = symmetric_matrix(MomentMatrix(form.words, S.One, {S.One: layer}))
        if (negative := _decompose_by_blocks(matrix, executor).negative) is not None:
            return _refuted(
                claim, space, {form.words[i]: x for i, x in negative.items()}, Fraction(1)
            )
    reason = "the matrix is not a multiple of a rational one, and no witness against it was found"
    return Verdict(None, reason, claim.statement, space)


def symmetric_matrix(
    form: MomentMatrix, time: Fraction = Fraction(1), sign: int = 1
) -> SparseMatrix:
    """A positive multiple of the matrix of a folded form in t alone: twice it, at t = 1."""
    exponents = {monomial: t_exponent(monomial) for monomial in form.layers}
    low, high = min(exponents.values(), default=0), max(exponents.values(), default=0)
    matrix: SparseMatrix = {}
    for monomial, layer in form.layers.items():
        n = exponents[monomial]
        weight = sign * time.numerator ** (n - low) * time.denominator ** (high - n)
        for (i, j), value in layer.items():
            for row, column in ((i, j), (j, i)):
                entries = matrix.setdefault(row, {})
                entries[column] = entries.get(column, 0) + weight * value
    cleaned = {i: {j: value for j, value in row.items() if value} for i, row in matrix.items()}
    return {i: row for i, row in cleaned.items() if row}


def _powers_of_t(form: MomentMatrix) -> dict[int, int] | None:
    """p with entry (i, j) a multiple of t**((p[i] + p[j])/2), if there is one."""
    layers = [(t_exponent(monomial), layer) for monomial, layer in form.layers.items()]
    powers = {i: n for n, layer in layers for i, j in layer if i == j}
    for n, layer in layers:
        if any(
            i not in powers or j not in powers or powers[i] + powers[j] != 2 * n for i, j in layer
        ):
            return None
    return powers


def _decompose_by_blocks(matrix: SparseMatrix, executor: Any) -> Decomposition:
    """Small blocks go first, as they give the shortest witnesses."""
    jobs = [({i: matrix[i] for i in block},) for block in sorted(blocks(matrix), key=len)]
    # Each non-zero entry is updated about once for every four rows of its block.
    updates = sum(len(row) * len(block) for (block,) in jobs for row in block.values())
    require(updates // 4, "Factoring this matrix", "entries")
    squares = []
    for result in run_jobs(_decide_block, jobs, executor, "blocks"):
        if result.negative is not None:
            return result
        squares += result.squares
    return Decomposition(squares, None)


def _decide_block(matrix: SparseMatrix) -> Decomposition:
    result = decompose(matrix)
    if result.negative is None:
        return result
    return Decomposition([], small_witness(matrix, result.negative))


def _certified(
    claim: Claim,
    space: WordSpace | None,
    form: MomentMatrix,
    scale: Expr,
    powers: dict[int, int],
    result: Decomposition,
) -> Verdict:
    number, scale = factor(scale).as_coeff_Mul()
    number, scale = (-number, -scale) if number < 0 else (number, scale)
    squares = tuple(
        (weight * to_scalar(number), {form.words[i]: value for i, value in vector.items()})
        for weight, vector in result.squares
    )
    by_word = tuple((form.words[i], power) for i, power in sorted(powers.items()))
    proof = space and Certificate(claim.statement, space, True, scale, by_word, squares)
    scope = "checked for every positive semidefinite V"
    scope += f" on all {space.dimension:,} words of {space.describe()}" if space else ""
    return Verdict(True, scope, claim.statement, space, certificate=proof)


def _refuted(
    claim: Claim, space: WordSpace | None, vector: dict[Letters, int], time: Fraction
) -> Verdict:
    """Both sides are worked out afresh at the witness, so a wrong search cannot give a verdict."""
    flip = -1 if "<" in claim.statement.rel_op else 1
    for attempt in range(12):
        sides = tuple(_value_at(side, space, vector, time) for side in claim.statement.args)
        margin = factor(flip * (sides[0] - sides[1]))
        sign = sign_of(margin)
        if decide_zero(margin) and claim.relation == ">" or (margin != 0 and sign and sign[0] < 0):
            where = f" on {space.describe()}" if space else ""
            proof = space and Certificate(claim.statement, space, False, vector=vector, time=time)
            return Verdict(
                False,
                f"false{where} for V = v v^T at t = {time}",
                claim.statement,
                space,
                word_sum(vector),
                margin,
                (sides[0], sides[1]),
                proof,
            )
        vector = {
            word: value << 2**attempt for word, value in vector.items()
        }  # outgrow a constant term
    return Verdict(None, "the sign of the margin depends on a parameter", claim.statement, space)


def _value_at(
    side: Expr, space: WordSpace | None, vector: dict[Letters, int], time: Fraction
) -> Expr:
    linear = linear_form(side) or {}
    form = form_of(linear, space, only=vector)
    total = linear.get(S.One, S.Zero)
    for (i, j), value in form.values().items():
        total += value * vector.get(form.words[i], 0) * vector.get(form.words[j], 0)
    return factor(total.subs(t, to_sympy(time)))
