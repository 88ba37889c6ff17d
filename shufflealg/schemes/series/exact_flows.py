"""The coefficients of the exact flow, on words and on trees, under Brownian noise."""

from fractions import Fraction
from functools import cached_property, reduce

from ...algebra.scalars.coefficients import Scalar
from ...kernel.words import shuffles, trees
from ...kernel.words.letters import Letters, rearrangements
from ...kernel.words.vectors import Vector, add_into, linear, without_zeros
from ...stochastic.alphabets import Alphabet
from ...stochastic.facts import Fact
from .basis import Basis, Index, noise_covariance
from .moments import Moments
from .random_polynomials import RandomPolynomial, linear_combination, of_words


class ExactFlow:
    """A word's coefficient is its iterated integral. A tree's is the product of its children's,
    integrated against its root's letter, over the tree's symmetry.

    Integrals are held as sums of Stratonovich words, which multiply by the shuffle.
    """

    def __init__(self, alphabet: Alphabet, basis: Basis, moments: Moments | None = None) -> None:
        alphabet.require(Fact.BROWNIAN, "Expanding a scheme in powers of the step")
        self.alphabet, self.basis = alphabet, basis
        self.moments = moments or Moments(alphabet)
        self._tree_integrals: dict[Index, Vector] = {}
        self._coefficients: dict[Index, RandomPolynomial] = {}
        self._lyndon_forms: dict[Letters, RandomPolynomial] = {}

    def __call__(self, index: Index) -> RandomPolynomial:
        if index not in self._coefficients:
            if self.basis.on_trees:
                share = Fraction(1, trees.symmetry(index))
                parts = self._tree_integral(index).items()
                found = linear_combination((self._lyndon_form(w), c * share) for w, c in parts)
            else:
                found = self.of_integrals({index: 1})
            self._coefficients[index] = found
        return self._coefficients[index]

    def of_integrals(self, vector: Vector) -> RandomPolynomial:
        """A sum of iterated integrals in the calculus of the basis."""
        if self.basis.is_ito:
            vector = linear(lambda word: reduce(self._integral, word, {(): 1}), vector)
        return self._polynomial(without_zeros(vector))

    def _polynomial(self, vector: Vector) -> RandomPolynomial:
        longest = max(vector, key=lambda word: (len(word), len(set(word))), default=())
        self.moments.spend(len(longest) * (len(vector) + rearrangements(longest)))
        return of_words(vector)

    def _lyndon_form(self, word: Letters) -> RandomPolynomial:
        if word not in self._lyndon_forms:
            self._lyndon_forms[word] = self._polynomial({word: 1})
        self.moments.spend(len(self._lyndon_forms[word]))
        return self._lyndon_forms[word]

    def _tree_integral(self, tree: Index) -> Vector:
        if tree not in self._tree_integrals:
            root, children = tree
            integrand = reduce(shuffles.shuffle, map(self._tree_integral, children), {(): 1})
            self._tree_integrals[tree] = self._integral(integrand, root)
        return self._tree_integrals[tree]

    def _integral(self, integrand: Vector, letter: int) -> Vector:
        """Itô's integral is Stratonovich's less half the covariation of its two parts."""
        total = {(*word, letter): value for word, value in integrand.items()}
        if self.basis.is_ito:
            for word, value in integrand.items():
                if covariance := self._covariance.get((*word[-1:], letter)):
                    add_into(total, {(*word[:-1], 0): value * covariance * Fraction(-1, 2)})
        return total

    @cached_property
    def _covariance(self) -> dict[Letters, Scalar]:
        return noise_covariance(self.alphabet)
