"""Two kinds of scheme that the package does not know, written from docs/new-scheme.md."""

from shufflealg.algebra.scalars.coefficients import to_scalar
from shufflealg.algebra.scalars.exact import as_scalar
from shufflealg.proofs.certificates.statement_json import saved_as
from shufflealg.schemes.kinds.definition import Definition
from shufflealg.schemes.kinds.flows import Flows
from shufflealg.schemes.series.basis import Basis, fields_commute
from shufflealg.schemes.series.branches import Branch
from shufflealg.schemes.series.exact_flows import ExactFlow
from shufflealg.schemes.series.step_series import StepSeries
from shufflealg.stochastic.polynomials import ONE, linear_combination, multiply


class _Exponential(Branch):
    """exp(Σ J_a V_a), through words of the length ``last``."""

    def __init__(self, exact, last):
        super().__init__(exact)
        self.last = last

    def find_coefficient(self, word):
        if len(word) > self.last:
            return {}
        start = self.coefficient(word[:-1]) if word[1:] else {ONE: 1}
        share = to_scalar(as_scalar(1) / len(word))
        return linear_combination([(multiply(start, self.exact(word[-1:])), share)])


@saved_as("toy series")
class CutExponential(Definition):
    """It gives only its series."""

    family = "cut exponential"

    def __new__(cls, last):
        return cls.holding(as_scalar(last, "The length"))

    def step_series(self, alphabet, keep=None):
        self.require_fit(alphabet)
        exact = ExactFlow(alphabet, Basis(on_trees=False, calculus="stratonovich"))
        return StepSeries(exact, [_Exponential(exact, self.args[0])], self.parameters)

    def required_words(self, alphabet):
        return {(letter,) for letter in alphabet.letters if letter}


@saved_as("toy flow")
class WongZakai(Definition):
    """It also gives its own step, for any number of noises."""

    family = "Wong–Zakai"

    def __new__(cls):
        return cls.holding()

    def run(self, runner):
        exact = self.step_series(runner.alphabet).exact
        flow = {(letter,): exact((letter,)) for letter in runner.alphabet.letters}
        return runner.flows(self, Flows((flow,)))

    def step_series(self, alphabet, keep=None):
        self.require_fit(alphabet)
        exact = ExactFlow(alphabet, Basis(on_trees=False, calculus="stratonovich"))
        last = 2 if fields_commute(alphabet) else None
        return StepSeries(exact, [_Exponential(exact, float("inf"))], deciding_grade=last)
