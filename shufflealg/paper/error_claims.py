"""The last section's claims on the local and global errors of concrete equations."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from sympy import Expr, Matrix, Rational, Symbol, diag, exp, eye

from ..algebra import t
from ..printing.texts import Text
from ..proofs import Verdict
from ..schemes import Integrator
from ..sde import SDE
from ..stochastic import Alphabet, Gram
from .extensions import RIVALS
from .findings import Correction, Finding, Scope
from .sections import Section, at_depths, d, n

# So many steps that the global error is its leading term to about 12 digits.
_STEPS = 10**12

_Family = Callable[..., Integrator]


def findings(scope: Scope) -> Iterator[Finding]:
    section = Section("Section 5: errors of concrete equations", scope)
    yield _two_matrices(section)
    yield _witness(section)
    yield _globally(
        Section("Beyond the paper: the global error, with the means of length $n + 2$", scope),
        "projection, globally",
        "the projected integrator is no worse than Taylor, Lie and sinhlog",
        Integrator.projected,
        RIVALS,
    )


def corrections(scope: Scope) -> Iterator[Correction]:
    section = Section("Statements that fail as printed", scope)
    growth = SDE.linear(0, [1], calculus="stratonovich")
    yield _local(section, growth)
    yield _global(section, growth)


def _from_inner_product(method: Integrator, matrices: dict[int, Matrix], y0: Matrix) -> Expr:
    """The leading error by a second route: the centred ‖R‖² at Gram(u, v) = V_u y0 · V_v y0."""

    def image(word: tuple[int, ...]) -> Matrix:
        product = eye(len(y0))
        for letter in word:
            product = matrices[letter] * product
        return product * y0

    error = method.error.on(method.space(list(matrices)))
    return error.xreplace({g: image(g.pair[0]).dot(image(g.pair[1])) for g in error.atoms(Gram)})


def _two_matrices(section: Section) -> Finding:
    matrices, y0 = {1: diag(-2, 4), 2: Matrix([[0, -8], [1, 0]])}, Matrix([1, 0])
    sde = SDE.linear(0, list(matrices.values()), calculus="stratonovich")
    methods = Integrator.sinhlog(2), Integrator.taylor(2), Integrator.lie(2)
    errors = [sde.local_error(method, y0, 3) for method in methods]
    agree = errors == [_from_inner_product(method, matrices, y0) for method in methods]
    sinhlog, taylor, lie = (error.coeff(t, 3) for error in errors)
    return section.computed(
        "same series, other inverse",
        Text(
            "at $n = 2$ sinhlog and the Lie series differ only in the inverse, which can put them "
            "on either side of Taylor: the $t³$ coefficients are sinhlog %s, Taylor %s, Lie %s",
            sinhlog,
            taylor,
            lie,
        ),
        agree and sinhlog < taylor < lie and _share_their_series(methods[0], methods[2]),
        "$A_1 = diag(−2, 4)$, $A_2 = [[0, −8], [1, 0]]$, $y_0 = (1, 0)$",
    )


def _share_their_series(first: Integrator, second: Integrator) -> bool:
    return bool(first.series_expansion([1, 2]) == second.series_expansion([1, 2]))


def _witness(section: Section) -> Finding:
    lie, taylor = Integrator.lie(2), Integrator.taylor(2)
    verdict = lie.efficiency([1, 2])
    sde, y0 = SDE.from_witness(verdict)
    errors = [sde.local_error(method, y0, 5) for method in (lie, taylor)]
    sides = tuple(error.subs(t, 1) for error in errors)
    return section.computed(
        "an equation against the Lie series",
        Text(
            "the witness against the Lie series is a linear equation with the local errors "
            "%s for Lie and %s for Taylor",
            *errors,
        ),
        sides == verdict.sides and sides[0] > sides[1],
        Text("two nilpotent $%s × %s$ matrices", len(y0), len(y0)),
    )


def _local(section: Section, growth: SDE) -> Correction:
    methods = Integrator.taylor(2), Integrator.sinhlog(2)
    taylor, sinhlog = (growth.local_error(method, [1], 4) for method in methods)
    alphabet = section.scope.alphabet
    return Correction(
        "guaranteed accuracy",
        "the order-2 sinhlog step is guaranteed to be more accurate than Taylor's",
        Text("for $dy = y∘dW$ the local errors are Taylor %s, sinhlog %s", taylor, sinhlog),
        bool((sinhlog - taylor).as_leading_term(t).subs(t, 1) > 0),
        section.verified(
            "guaranteed accuracy",
            "the $t³$ coefficient of its local error is no larger",
            [(methods[1].error <= methods[0].error, methods[0].space(alphabet))],
            at_depths([2], alphabet.describe()),
        ),
    )


def _limit_of_growth(growth: SDE, method: Integrator) -> Expr | None:
    """error/(h² exp(2T)) as aT + bT², fitted at T = 1 and 2. None unless T = 3 confirms it."""
    T = Symbol("T")
    one, two, three = (
        growth.global_error(method, [1], end, _STEPS) * (_STEPS / (end * exp(end))).evalf() ** 2
        for end in map(Rational, (1, 2, 3))
    )
    a, b = (Rational(x).limit_denominator(1000) for x in (2 * one - two / 2, two / 2 - one))
    limit = a * T + b * T**2
    return limit if abs(limit.subs(T, 3) - three) < 1e-8 else None


def _global(section: Section, growth: SDE) -> Correction:
    methods = Integrator.taylor(2), Integrator.sinhlog(2)
    taylor, sinhlog = (_limit_of_growth(growth, method) for method in methods)
    is_larger = taylor and sinhlog and (sinhlog - taylor).subs(Symbol("T"), 1) > 0
    return Correction(
        "global error",
        "the comparison of local errors transfers to the global error",
        Text(
            "for $dy = y∘dW$ at $n = 2$, the error over $h² exp(2T)$ tends to %s for Taylor and %s "
            "for sinhlog",
            taylor,
            sinhlog,
        ),
        bool(is_larger) and methods[1].efficiency([1], error="global").holds is False,
        _globally(
            section,
            "global error",
            "it does once both steps also add the means of length $n + 2$",
            Integrator.sinhlog,
            [Integrator.taylor],
        ),
    )


def _globally(
    section: Section, name: str, text: str, family: _Family, rivals: Sequence[_Family]
) -> Finding:
    """The global comparison of methods that add the means of two more lengths.

    It is checked with two noises. With one, some methods gain an order.
    """
    scope = replace(section.scope, noises=2)._at_most(4)

    def verdicts(depth: int | Symbol, alphabet: Alphabet) -> list[Verdict]:
        method, *others = (build(depth, mean_grades=2) for build in (family, *rivals))
        return [method.efficiency(alphabet, over=other, error="global") for other in others]

    return section.judged(
        name,
        text,
        [verdict for k in scope._depths for verdict in verdicts(k, scope.alphabet)],
        at_depths(scope._depths, scope.alphabet.describe()),
        verdicts(n, Alphabet(d, scope.drift)),
    )
