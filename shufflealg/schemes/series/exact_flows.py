"""The coefficients of the exact flow, on words and on trees, under Brownian noise."""

from fractions import Fraction
from functools import reduce

from ...algebra.scalars.coefficients import Scalar
from ...kernel.words import shuffles, trees
from ...kernel.words.letters import Letters
from ...kernel.words.vectors import Vector, add_into, linear, without_zeros
from ...stochastic.alphabets import Alphabet
from ...stochastic.calculus import ITO
from ...stochastic.facts import Fact
from ...stochastic.polynomials import Polynomial, linear_combination, polynomial_of_words
from ...stochastic.unit_step import Moments, of_words
from .basis import Basis, Index
from .remembered import Remembered


class ExactFlow:
    """A word's coefficient is its iterated integral. A tree's is the product of its children's,
    integrated against its root's letter, over the tree's symmetry.

    Integrals are held as sums of Stratonovich words, which multiply by the shuffle.
    """

    def __init__(self, alphabet: Alphabet, basis: Basis, moments: Moments | None = None) -> None:
        alphabet._require(Fact.BROWNIAN, "Expanding a scheme in powers of the step")
        self.alphabet, self.basis = alphabet, basis
        self.moments = moments or Moments(alphabet)
        self._tree_integrals: dict[Index, Vector] = {}
        self._coefficient = Remembered(self._find_coefficient)
        self._lyndon_form = Remembered[Letters](lambda word: of_words({word: 1}))

    def __call__(self, index: Index) -> Polynomial:
        return self._coefficient(index)

    def mean(self, index: Index) -> Scalar:
        """It is found from the words, as their Lyndon forms take far longer."""
        if self.basis.on_trees:
            vector, share = self._tree_integral(index), Fraction(1, trees.symmetry(index))
        else:
            vector, share = self._in_stratonovich({index: 1}), Fraction(1)
        return share * self.moments.mean(polynomial_of_words(vector))

    def of_integrals(self, vector: Vector) -> Polynomial:
        """A sum of iterated integrals in the calculus of the basis."""
        return of_words(self._in_stratonovich(vector))

    def _in_stratonovich(self, vector: Vector) -> Vector:
        if self.basis.calculus == ITO:
            vector = linear(lambda word: reduce(self._integral, word, {(): 1}), vector)
        return without_zeros(vector)

    def _find_coefficient(self, index: Index) -> Polynomial:
        if not self.basis.on_trees:
            return self.of_integrals({index: 1})
        share, parts = Fraction(1, trees.symmetry(index)), self._tree_integral(index).items()
        return linear_combination((self._lyndon_form(word), c * share) for word, c in parts)

    def _tree_integral(self, tree: Index) -> Vector:
        if tree not in self._tree_integrals:
            root, children = tree
            integrand = reduce(shuffles.shuffle, map(self._tree_integral, children), {(): 1})
            self._tree_integrals[tree] = self._integral(integrand, root)
        return self._tree_integrals[tree]

    def _integral(self, integrand: Vector, letter: int) -> Vector:
        """Itô's integral is Stratonovich's less half the covariation of its two parts."""
        if letter == trees.CLOCK:
            return {}
        total = {(*word, letter): value for word, value in integrand.items()}
        for word, value in integrand.items() if letter and self.basis.calculus == ITO else ():
            if word and word[-1] and (rate := self.alphabet._driver.covariance(word[-1], letter)):
                add_into(total, {(*word[:-1], 0): value * rate * Fraction(-1, 2)})
        return total
