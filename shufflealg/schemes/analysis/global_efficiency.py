"""Whether one scheme's global error is at most another's on every equation, for small steps."""

from concurrent.futures import Executor

from sympy import Le, S, Symbol

from ...algebra.scalars.coefficients import substitute, to_sympy, total
from ...algebra.scalars.decisions import sign_of
from ...algebra.scalars.exact import t
from ...algebra.words.bridge import to_vector
from ...algebra.words.word import word_sum
from ...printing.texts import Text
from ...proofs.verdicts import Verdict, revised
from ...proofs.verification import verify
from ...runtime.errors import InvalidValueError
from ...stochastic.alphabets import Alphabet
from ...stochastic.facts import Fact
from ...stochastic.spaces import WordSpace, as_space
from ..kinds.definition import Definition
from ..series.step_series import StepSeries
from .global_derivations import for_all_orders, open_symbols
from .global_limits import has_forcing
from .global_terms import GlobalForcing, GlobalLimit
from .leading_errors import common_series
from .nilpotent_equations import nilpotent_equation, on_all_words
from .orders import first_grade

# The search for an equation adds up to this many grades, while the words stay this few.
_MOST_GRADES, _MOST_WORDS = 4, 150
_MOST_DOUBLINGS = 200
# An equation against the claim is looked for among those with this many noises first.
_FEW_NOISES = 2


def global_efficiency(
    method: Definition, rival: Definition, alphabet: Alphabet, executor: Executor | None = None
) -> Verdict:
    """True by a sufficient criterion, false by a linear equation, and else undecided."""
    alphabet._require(Fact.BROWNIAN, "A comparison of global errors")
    if open_symbols(method, rival, alphabet):
        return for_all_orders(method, rival, alphabet, global_efficiency)
    both = common_series(method, rival, alphabet)
    grade = _forced_grade(both)
    if (few := _with_few_noises([method, rival], alphabet)) is not None:
        fewer = common_series(method, rival, few)
        if _forced_grade(fewer) == grade:
            found = _compared(method, rival, fewer[0], grade, alphabet, executor)
            if found.holds is False:
                return found
    return _compared(method, rival, both[0], grade, alphabet, executor)


def _with_few_noises(methods: list[Definition], alphabet: Alphabet) -> Alphabet | None:
    """An equation with these noises is one with all, whose other fields are 0."""
    is_plain = {Fact.STANDARD, Fact.FREE_FIELDS} <= alphabet._facts
    is_kept = all(m.is_the_same_for_all_noises(alphabet) for m in methods)
    if not (is_plain and is_kept and alphabet.noises > _FEW_NOISES):
        return None
    return alphabet._replace(noises=alphabet.letters[: alphabet.drift + _FEW_NOISES])


def _compared(
    method: Definition,
    rival: Definition,
    series: StepSeries,
    grade: int,
    whole: Alphabet,
    executor: Executor | None,
) -> Verdict:
    """On the basis and the letters of the series. A witness is written for the whole alphabet."""
    alphabet, indices = series.alphabet, "trees" if series.on_trees else "words"
    sides = (GlobalForcing(m, grade, indices, series.calculus) for m in (method, rival))
    space = WordSpace(alphabet, [grade, grade + 1], "variance")
    criterion = verify(Le(*sides, evaluate=False), space, executor=executor)
    if criterion.holds:
        scope = Text(
            "as the step $h$ tends to 0, the mean-square error over $h^%s$ has a limit no larger "
            "than the rival's, on every equation over %s and at every time",
            S(grade - 1),
            alphabet.describe(),
        )
        return revised(criterion, scope=scope, region=None, parameter=None)
    # The relations among the fields speak of the drift in the alphabet's calculus.
    calculus = alphabet.calculus if alphabet.drift else series.calculus
    limits = [GlobalLimit(m, grade, indices, calculus) for m in (method, rival)]
    for extra in range(_MOST_GRADES + 1):
        wider = WordSpace(alphabet, range(grade, grade + extra + 1), "variance")
        if extra > 1 and wider.dimension > _MOST_WORDS:
            break
        found = verify(Le(*limits, evaluate=False), wider, executor=executor)
        searched = grade + extra
        if found.holds is False:
            return _with_equation(found, limits, whole)
    reason = Text(
        "the sufficient criterion %s, and no linear equation against the claim was found among "
        "those whose solution ends at the variance grade %s",
        "fails" if criterion.holds is False else Text("is not settled (%s)", criterion.scope),
        S(searched),
    )
    return Verdict(None, reason, criterion.statement, space)


def _forced_grade(both: list[StepSeries]) -> int:
    """p, where the lower of the two strong orders is (p − 1)/2."""
    grade = first_grade(both, has_forcing)
    if grade is not None and grade < 2:
        raise InvalidValueError(
            "One of the two schemes has no positive strong order on this alphabet, so its global "
            "error does not tend to 0. Compare weak schemes by weak_order."
        )
    return grade or 2  # if both are exact, any grade shows it


def _with_equation(found: Verdict, terms: list[GlobalLimit], alphabet: Alphabet) -> Verdict:
    """The other components of the equation have errors too, which the output must outweigh."""
    values = {x: value for x, value in found.values.items() if x != t}
    searched = as_space(found.space)
    limits = [term.limits(searched.alphabet) for term in terms]
    space = WordSpace(alphabet, searched.lengths, searched.grading)
    alphabet = alphabet.subs(values)
    witness = to_vector(found.witness)
    *others, output = nilpotent_equation(on_all_words(witness, alphabet), alphabet).components
    rest, own = (
        [substitute(total(map(limit.mean_square, parts)), values) for limit in limits]
        for parts in (others, [output])
    )
    for scale in (2**k for k in range(_MOST_DOUBLINGS)):
        sides = [a + scale**2 * b for a, b in zip(rest, own, strict=True)]
        if sign_of(sides[0] - sides[1]) == (1, True):
            break
    else:
        reason = "whether the equation that was found refutes the claim depends on a parameter"
        return Verdict(None, reason, found.statement, found.space)
    witness = {word: scale * value for word, value in witness.items()}
    equation = nilpotent_equation(on_all_words(witness, alphabet), alphabet)
    shown = to_sympy(sides[0]), to_sympy(sides[1])
    notes = [("equation", _equation(terms[0].calculus, alphabet)), ("start", equation.y0.T)]
    notes += [(Text("$A_%s$", S(a)), equation.matrices[a]) for a in alphabet.letters]
    notes += [(Text.of(x), value) for x, value in values.items()]
    notes.append(("limits", Text("%s against the rival's %s", *shown)))
    scope = Text(
        "at $T = 1$ on a linear equation with %s components, the mean-square error over $h^%s$ has "
        "a larger limit than the rival's as the step $h$ tends to 0",
        S(len(equation.y0)),
        terms[0].args[1] - 1,
    )
    return revised(
        found,
        scope=scope,
        space=space,
        witness=word_sum(witness),
        residual=to_sympy(sides[1] - sides[0]),
        sides=shown,
        values={**values, Symbol("T"): S.One},
        notes=tuple(notes),
        region=None,
        parameter=None,
    )


def _equation(calculus: str, alphabet: Alphabet) -> Text:
    drift = "A_0 y dt + " if alphabet.drift else ""
    return Text(f"$dy = {drift}Σ A_i y {'' if calculus == 'ito' else '∘ '}dW^i$")
