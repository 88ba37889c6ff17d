"""Equations that realise the witness of a false inequality."""

from typing import NamedTuple

from sympy import Add, Basic, Dummy, Expr, Lambda, Matrix, Mul, Symbol, symbols, zeros

from ..algebra.scalars.coefficients import to_sympy
from ..algebra.scalars.exact import brief, t
from ..algebra.words.bridge import to_vector
from ..kernel.words import trees
from ..proofs.verdicts import Verdict
from ..runtime.errors import InvalidTypeError, InvalidValueError
from ..schemes.analysis.nilpotent_equations import (
    nilpotent_equation,
    on_all_words,
    survives_on_linear_fields,
)
from ..schemes.analysis.scheme_terms import SchemeTerm
from ..schemes.series.basis import constant_letters, noise_covariance
from ..schemes.series.differentials import Tree
from ..stochastic.alphabets import Alphabet
from ..stochastic.calculus import ITO
from ..stochastic.facts import Fact


class Counterexample(NamedTuple):
    """``columns`` are the drift and the noises' fields. ``options`` are keywords of ``SDE``."""

    state: tuple[Symbol, ...]
    columns: Matrix
    calculus: str
    options: dict[str, Basic]
    y0: Matrix


def realise(verdict: object) -> Counterexample:
    """At y0, each word or tree of the witness gives its coefficient in the last component."""
    if not isinstance(verdict, Verdict):
        raise InvalidTypeError(
            "A Verdict is needed, such as Integrator.lie(2).efficiency([1, 2]), not "
            f"{brief(verdict)}."
        )
    alphabet = _witness_alphabet(verdict)
    terms = verdict.statement.atoms(SchemeTerm)
    calculus = min((term.calculus for term in terms), default=alphabet.calculus)
    if verdict.witness.has(Tree):
        state, columns, y0 = _on_trees(verdict.witness, alphabet)
        return Counterexample(state, columns, calculus, _driver(alphabet), y0)
    output = on_all_words(to_vector(verdict.witness), alphabet)
    if not all(survives_on_linear_fields(word, alphabet) for word in output):
        raise _not_built(alphabet)
    matrices, y0, _ = nilpotent_equation(output, alphabet)
    state = symbols(f"y_1:{len(y0) + 1}")
    columns = Matrix.hstack(*(matrix * Matrix(state) for matrix in matrices))
    options = _driver(alphabet, needs_algebra=alphabet.calculus is ITO)
    return Counterexample(state, columns, calculus, options, y0)


def _on_trees(witness: Expr, alphabet: Alphabet) -> tuple[tuple[Symbol, ...], Matrix, Matrix]:
    """A component for each subtree, whose rate is the product of its children's components."""
    if alphabet._relations.vanishing(alphabet.letters) and not constant_letters(alphabet):
        raise _not_built(alphabet)
    values = {x._tree: witness.coeff(x) for x in witness.atoms(Tree)}
    subtrees = sorted({part for tree in values for part in _proper_subtrees(tree)})
    state = symbols(f"y_1:{len(subtrees) + 2}")
    component = dict(zip(subtrees, state, strict=False))
    columns = zeros(len(state), max(alphabet.noises, 1) + 1)
    for row, (letter, children) in enumerate(subtrees):
        columns[row, letter] = Mul(*map(component.__getitem__, children))
    for (letter, children), value in values.items():
        rate = Mul(*map(component.__getitem__, children))
        columns[-1, letter] += value * rate / trees.symmetry((letter, children))
    return state, columns, zeros(len(state), 1)


def _proper_subtrees(tree: trees.Tree) -> list[trees.Tree]:
    return [part for child in tree[1] for part in (child, *_proper_subtrees(child))]


def _driver(alphabet: Alphabet, needs_algebra: bool = False) -> dict[str, Basic]:
    """An equation builds its integrators on Itô words if its noise is given by cumulants."""
    options = {
        name: x for name, x in alphabet._options.items() if name not in ("fields", "calculus")
    }
    if "means" in options:
        raise InvalidValueError(
            "An equation cannot be driven by means=. Take a verdict on a Brownian or Lévy alphabet."
        )
    if not needs_algebra or Fact.BROWNIAN not in alphabet._facts:
        return options
    u = [Dummy(f"u{a}") for a in alphabet._noise_letters]
    terms = (to_sympy(c) * u[a - 1] * u[b - 1] for (a, b), c in noise_covariance(alphabet).items())
    return {"cumulants": Lambda(tuple(u), Add(*terms) / 2)}


def _not_built(alphabet: Alphabet) -> InvalidValueError:
    return InvalidValueError(
        f"This witness needs a nonlinear equation over {alphabet.describe()}, which is not built "
        'here. Take the verdict with fields="free", or read the equation off verdict.witness.'
    )


def _witness_alphabet(verdict: Verdict) -> Alphabet:
    space = verdict.instance or verdict.space
    if verdict.holds is not False or verdict.sides is None or space is None or not verdict.witness:
        raise InvalidValueError(
            "Only a false inequality has vector fields as its witness, and this verdict is "
            f'"{verdict.outcome}: {verdict.scope}". Pass an efficiency verdict that fails.'
        )
    has_one_grade = space._single_grade or verdict.statement.has(SchemeTerm)
    if not space._is_finite or not has_one_grade or not space.alphabet._has_no_gaps():
        raise InvalidValueError(
            f"This verdict is on {space.describe()}. An equation needs one grade and noises "
            "numbered from 1: take the efficiency at a numbered depth, on Alphabet(2), say."
        )
    known = space.alphabet._parameters
    return space.alphabet.subs({x: v for x, v in verdict.values.items() if x in known and x != t})
