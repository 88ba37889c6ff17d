"""The mean of a product of iterated integrals, found without multiplying the product out.

The rate at which the mean grows is a sum of means of products of shorter integrals: some factors
lose letters from their ends. That step is a *peeling*, and the driver says which ones there are
and what they weigh. What is left of the product is a *state*. A way to reach the empty state in
n peelings adds its weight times t**n / n! to the mean.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, count
from typing import Any, NamedTuple

from ...runtime.progress import progress
from ...runtime.size_limits import number_cost, require
from ..words.letters import Letter, Letters, weight

# A number, or a member of any other commutative ring.
Element = Any
# The letters of an integral, and whether it is in Itô's sense.
Factor = tuple[Letters, bool]


class FactorSum(NamedTuple):
    """A sum of integrals whose words have the same letters, kept as one factor of a product.

    A power of it has far fewer states than the power multiplied out.
    """

    terms: tuple[tuple[Factor, int], ...]


# Factors with their powers.
HeldProduct = tuple[tuple[Factor | FactorSum, int], ...]
# For the nodes and powers of a state's factors: each change of the state, with its weight.
Peelings = Callable[[list[tuple[int, int]]], Iterable[tuple[int, Element]]]

# The terms that an Element holds, as the size limit counts them.
Size = Callable[[Element], int]

# States with no more bits are not worth repacking.
_SHORT_STATE = 1024


def factor_letters(factor: Factor | FactorSum) -> Letters:
    """The letters of a factor, in some order."""
    return factor.terms[0][0][0] if isinstance(factor, FactorSum) else factor[0]


def product_weight(product: HeldProduct) -> int:
    """Its variance grade."""
    return sum(weight(factor_letters(factor)) * power for factor, power in product)


def most_factors(products: Iterable[HeldProduct]) -> int:
    return max((sum(power for _, power in product) for product in products), default=0)


class States:
    """Packs each state into one int, with a field of bits for the power of each possible factor.

    A peeling then adds a fixed number to the state. A factor is known by its *node* in the tree of
    prefixes, and gets a field when it is first reached. The empty word has neither.
    """

    def __init__(self, most_factors: int) -> None:
        self._most_factors, self._width = most_factors, most_factors.bit_length() or 1
        self._nodes: dict[object, int] = {}
        self._prefixes: dict[int, tuple[int | None, Letter, bool]] = {}
        self._sums: dict[int, list[tuple[int, int]]] = {}
        self._units: dict[int, int] = {}
        self._fields: list[int] = []

    @property
    def bits(self) -> int:
        """The length of a state."""
        return len(self._fields) * self._width

    def packed(self, polynomial: Mapping[HeldProduct, Element]) -> dict[int, Element]:
        """The polynomial as {state: coefficient}. The empty state is 0."""
        # A high power passes through a weight for each pair of its factors, each a bit longer.
        peelings = max(map(product_weight, polynomial), default=0) // 2
        require(number_cost(self._most_factors // 2, peelings), "This moment")
        states: dict[int, Element] = {}
        for product, coefficient in polynomial.items():
            state = sum(power * self._unit(self._node(factor)) for factor, power in product)
            states[state] = states.get(state, 0) + coefficient
        return states

    def _node(self, factor: Factor | FactorSum) -> int:
        if isinstance(factor, FactorSum):
            terms = [(self._node(term), coefficient) for term, coefficient in factor.terms]
            self._sums[own := self._nodes.setdefault(factor, len(self._nodes))] = terms
            return own
        letters, is_ito = factor
        node = None
        for letter in letters:
            link = (node, letter, is_ito)
            self._prefixes[node := self._nodes.setdefault(link, len(self._nodes))] = link
        assert node is not None, "the empty word is no factor"
        return node

    def _unit(self, node: int) -> int:
        """The state that is this factor alone."""
        if node not in self._units:
            self._units[node] = 1 << self.bits
            self._fields.append(node)
            require(number_cost(len(self._fields), self.bits), "This moment")
        return self._units[node]

    def _repacked(self, states: dict[int, Element]) -> dict[int, Element]:
        """Without the fields of the prefixes that all of them have left behind."""
        listed = [(self.factors(state), value) for state, value in states.items()]
        self._units, self._fields = {}, []
        return {sum(n * self._unit(node) for node, n in own): value for own, value in listed}

    def endings(self, node: int, longest: int | None) -> Iterator[tuple[Letters, int, int]]:
        """What one factor can lose: the letters, the change of the state, and a coefficient.

        An Itô integral loses one letter at a time. Time goes alone, as it has no variation.
        """
        for term, coefficient in self._sums.get(node, [(node, 1)]):
            rest: int | None = term
            lost: Letters = ()
            while rest is not None and len(lost) != longest:
                rest, letter, is_ito = self._prefixes[rest]
                if lost and letter == 0:
                    break
                lost = (letter, *lost)
                yield (
                    lost,
                    (0 if rest is None else self._unit(rest)) - self._unit(node),
                    coefficient,
                )
                if is_ito or letter == 0:
                    break

    def factors(self, state: int) -> list[tuple[int, int]]:
        """The node and the power of each factor."""
        found, width = [], self._width
        while state:
            field = (state.bit_length() - 1) // width
            power = state >> field * width
            found.append((self._fields[field], power))
            state -= power << field * width
        return found

    def require_room(self, weights: Iterable[Element], size: Size) -> None:
        """Each weight is held beside a state."""
        held = sum(map(size, weights))
        require(number_cost(held, self.bits), "This moment")

    def peel(
        self,
        polynomial: Mapping[HeldProduct, Element],
        find_peelings: Callable[[], Peelings],
        size: Size,
    ) -> dict[int, Element]:
        """{n: the total weight of reaching the empty state in n peelings}."""
        states, totals, peelings = self.packed(polynomial), {}, find_peelings()
        longest, checked, unchecked = 4 * self.bits + _SHORT_STATE, 0, 0
        for steps in progress(count(), "moments"):
            if total := states.pop(0, 0):
                totals[steps] = total
            if not states:
                break
            if self.bits > longest:
                states, peelings = self._repacked(states), find_peelings()
                longest = 4 * self.bits + _SHORT_STATE
            following: dict[int, Element] = {}
            for state, value in states.items():
                for change, share in peelings(self.factors(state)) if value else ():
                    change += state
                    added = value * share
                    following[change] = following[change] + added if change in following else added
                # A check reads every weight, so it waits for more states or for a few levels.
                if (unchecked := unchecked + 1) > 2 * checked or len(following) > checked:
                    self.require_room(chain(states.values(), following.values()), size)
                    checked, unchecked = len(states) + 2 * len(following), 0
            states = following
        return totals
