"""Two drivers that the package does not know, written from docs/new-driver.md alone."""

from sympy import factorial

from shufflealg import t
from shufflealg.algebra.scalars.coefficients import to_scalar
from shufflealg.printing.texts import Text
from shufflealg.stochastic.drivers.driver import Driver
from shufflealg.stochastic.drivers.independent_increments import IndependentIncrements
from shufflealg.stochastic.facts import Fact


class CoinLine(Driver, saved_as="coin line"):
    """Each noise is a straight line, which a coin of its own sends up or down."""

    facts = frozenset({Fact.POSITIVE, Fact.REVERSIBLE})

    def description(self):
        return Text("lines with slopes ±%s", self.arguments[0])

    def word_mean(self, word):
        if any(word.count(noise) % 2 for noise in self.noises):
            return 0
        slopes = self.arguments[0] ** (len(word) - word.count(0))
        return slopes * t ** len(word) / factorial(len(word))


class CoinJumps(IndependentIncrements):
    """Independent noises that jump by ±1. It has no saved form."""

    def description(self):
        return Text("jumps of ±1 at the rate %s", self.arguments[0])

    def own_facts(self):
        return [Fact.POSITIVE]

    def noise_cumulant(self, noises):
        is_even_power = len(set(noises)) == 1 and len(noises) % 2 == 0
        return to_scalar(self.arguments[0]) if is_even_power else 0
