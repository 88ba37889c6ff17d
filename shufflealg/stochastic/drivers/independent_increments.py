"""What Brownian motion shares with other Lévy processes: all moments come from cumulants."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from math import factorial

from ...algebra.scalars.coefficients import Scalar, T, divide, size_of, total
from ...kernel.moments.jumps import Growth, PairMoments, jump_mean
from ...kernel.moments.states import FactorSum, HeldProduct, factor_letters
from ...kernel.moments.table import IntegerVector
from ...kernel.words.letters import Letter, Letters, has_named, odd_letters
from ...kernel.words.vectors import add_into
from ...runtime.errors import InvalidValueError
from ..facts import Fact
from .driver import Driver, require_noises

# A state has a field for each prefix of each factor, so very many factors go in several runs.
_MOST_FACTORS_IN_A_RUN = 2000


class IndependentIncrements(Driver):
    """A subclass gives the cumulants of its ``noises``, and may say what keeps their law."""

    #: The most letters that a Stratonovich integral can lose in one peeling, if that is bounded.
    longest_ending: int | None = None

    @abstractmethod
    def noise_cumulant(self, noises: Letters) -> Scalar:
        """The joint cumulant of one or more noises, given in increasing order."""

    def peeled_mean(self, polynomial: Mapping[HeldProduct, int]) -> Scalar:
        """``rational_mean``, for products of two factors or more."""
        return polynomial_in_t(
            jump_mean(polynomial, self.noise_cumulant, self.is_dead_end, size_of)
        )

    def is_dead_end(self, noises: Letters) -> bool:
        """Whether it is known that these noises have cumulant 0, whichever others join them."""
        return False

    def is_kept_by(self, renaming: Mapping[Letter, Letter], negated: Letters) -> bool:
        """Whether it is proved that renaming some noises, or negating some, keeps the law."""
        return False

    @cached_property
    def facts(self) -> frozenset[Fact]:
        noises = self.noises
        # A swap and a cycle generate every renaming.
        renamings = (noises[1::-1] + noises[2:], noises[1:] + noises[:1])
        computed = {
            Fact.EVEN: self._is_even,
            Fact.SIGN_SYMMETRIC: all(map(self._is_symmetric, noises)),
            Fact.EXCHANGEABLE: all(
                self.is_kept_by(dict(zip(noises, new, strict=True)), ()) for new in renamings
            ),
        }
        # E = exp⋆(tξ), where ξ(w) is a cumulant over |w|! and so ignores the order of letters.
        always = {Fact.INDEPENDENT_INCREMENTS, Fact.REVERSIBLE}
        return frozenset(always.union(self.own_facts(), (f for f, x in computed.items() if x)))

    def own_facts(self) -> Iterable[Fact]:
        """The facts that are not symmetries."""
        return ()

    @cached_property
    def _is_even(self) -> bool:
        return self.is_kept_by({}, self.noises)

    @cached_property
    def _is_symmetric(self) -> Callable[[Letter], bool]:
        return cache(lambda a: self.is_kept_by({}, (a,)))

    def block(self, word: Letters) -> Hashable:
        odd = odd_letters(word)
        return frozenset(filter(self._is_symmetric, odd)), len(odd) % 2 == 1 and self._is_even

    def require_known(self, letters: Iterable[Letter]) -> None:
        require_noises(letters, self.noises)

    def cumulant(self, letters: Letters) -> Scalar:
        self.require_known(letters)
        if not letters or 0 in letters:
            return int(letters == (0,))
        return self.noise_cumulant(letters if has_named(letters) else tuple(sorted(letters)))

    def mean(self, word: Letters, ito: bool = False) -> Scalar:
        return self.linear_mean({word: 1}, ito)

    def linear_mean(self, vector: IntegerVector, ito: bool) -> Scalar:
        """The mean of a combination of integrals."""
        self.require_known(set().union(*vector))
        table = PairMoments(self.noise_cumulant, 1 if ito else self.longest_ending)
        growth: Growth = {}
        for word, coefficient in vector.items():
            add_into(growth, table(word, ()), coefficient)
        return polynomial_in_t(growth)

    def rational_mean(self, polynomial: Mapping[HeldProduct, int]) -> Scalar:
        linear: dict[bool, dict[Letters, int]] = {}
        runs: list[dict[HeldProduct, int]] = [{}]
        factors: set[object] = set()
        for product, coefficient in polynomial.items():
            factor, power = product[0] if product else (((), False), 1)
            if len(product) <= 1 and power == 1 and not isinstance(factor, FactorSum):
                linear.setdefault(factor[1], {})[factor[0]] = coefficient
            elif self.may_have_mean(product):
                if len(factors) > _MOST_FACTORS_IN_A_RUN:
                    runs.append({})
                    factors.clear()
                factors.update(factor for factor, _ in product)
                runs[-1][product] = coefficient
        means = [self.linear_mean(vector, ito) for ito, vector in linear.items()]
        means += [self.peeled_mean(run) for run in runs if run]
        return means[0] if len(means) == 1 else total(means)

    def may_have_mean(self, product: HeldProduct) -> bool:
        letters = tuple(
            a for factor, power in product for a in factor_letters(factor) * (2 - power % 2)
        )
        self.require_known(letters)
        return has_named(letters) or self.block(letters) == self.block(())

    def moments(
        self, left: Sequence[Letters], right: Sequence[Letters], ito: bool = False
    ) -> Iterator[dict[int, Scalar]]:
        letters = set().union(*left, *right)
        self.require_known(letters)
        if has_named(letters):
            raise named_letters_error()
        table = PairMoments(self.noise_cumulant, 1 if ito else self.longest_ending)
        partners = self.by_block(right)
        for u in left:
            row = {j: table(u, right[j]) for j in partners.get(self.block(u), ())}
            yield {j: polynomial_in_t(growth) for j, growth in row.items() if growth}


def polynomial_in_t(growth: Growth) -> Scalar:
    return total(divide(value, factorial(n)) * T**n for n, value in growth.items())


def named_letters_error() -> Exception:
    return InvalidValueError(
        "A matrix of moments depends on whether named letters are equal. Use numbered letters, "
        "or Alphabet(d) with a Symbol d in verify."
    )
