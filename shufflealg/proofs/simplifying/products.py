"""The linear relations that the rules find among inner products on one space.

The orthogonal parts of an inner product are a combination of products of simple maps. That
combination serves as its coordinates: two expressions with the same coordinates are equal.
"""

from collections.abc import Iterable, Iterator, Set
from itertools import product

from sympy import Basic, Expr, S, cancel, default_sort_key, denom

from ...algebra.maps.arithmetic import Composition, linear_terms, place_in_sum
from ...algebra.maps.endomorphism import Endomorphism
from ...algebra.maps.functions import StarFunction
from ...algebra.maps.named import reversal
from ...kernel.words.vectors import add_into
from ...stochastic.facts import Fact
from ...stochastic.inner_products import InnerProduct, in_order, multiplied_out
from ...stochastic.means import expectation
from ..all_orders.attempts import Attempt, readable
from ..all_orders.given import NOTHING, Given
from ..all_orders.rewriting import Reason, Rewriter, compose, needs_of
from ..all_orders.rulebook import LAST_RESORT, RULES
from ..all_orders.squares import finest_parts, mapped, matrix_of, tidy
from ..all_orders.word_sets import WordSet
from ..statements.claims import Linear, from_linear
from .maps import by_name, size


class Products:
    """It remembers its work, so keep one for one job only."""

    def __init__(
        self, domain: WordSet, facts: frozenset[Fact], given: Given = NOTHING, expands: bool = False
    ) -> None:
        """With ``expands``, a function of id on short words becomes a polynomial."""
        self.domain, self.facts, self.given = domain, facts, given
        rules = [*given.rules(domain, facts), *RULES, *(LAST_RESORT if expands else ())]
        self._rewriter = Rewriter(rules, facts)
        self._coordinates: dict[Expr, Linear] = {}
        #: For each product of the basis: a coordinate, coordinates in which it is 1, and their sum.
        self._rows: list[tuple[Expr, Linear, Linear]] = []
        self._in_basis: dict[Expr, Linear] = {}

    def _normal(self, X: Endomorphism) -> Endomorphism:
        return self._rewriter.normal(X, self.domain)

    def _reversed(self, X: Endomorphism) -> Endomorphism:
        return self._normal(compose(reversal, X))

    def simple(self, linear: Linear) -> Linear:
        """In products of maps in normal form, with no sum inside. Other keys are left alone."""
        pairs = {key: c for key, c in linear.items() if isinstance(key, InnerProduct)}
        others = {key: c for key, c in linear.items() if key not in pairs}
        return combined([(others, 1), (multiplied_out(mapped(pairs, self._normal)), 1)])

    def coordinates(self, linear: Linear) -> Linear:
        return combined((self._of_simple(key), c) for key, c in self.simple(linear).items())

    def _of_simple(self, key: Expr) -> Linear:
        if not isinstance(key, InnerProduct):
            return {key: S.One}
        if key not in self._coordinates:
            parts = finest_parts({key: S.One}, self.domain, self._rewriter)
            self._coordinates[key] = combined(
                ({in_order(u, v, centered): c}, 1)
                for part, centered in product(parts, (False, True))
                for (u, v), c in matrix_of(part, centered).items()
            )
        return self._coordinates[key]

    def reduced(self, linear: Linear) -> Linear:
        """In a basis of simple products. Those that came first, or are shortest, are in it."""
        simple = self.simple(linear)
        self.choose_basis(simple)
        return combined((self._in_basis[key], c) for key, c in simple.items())

    def choose_basis(self, simple: Iterable[Expr]) -> None:
        keys = set(simple) - self._in_basis.keys()
        mirrored = mapped({x: S.One for x in keys if isinstance(x, InnerProduct)}, self._reversed)
        keys |= multiplied_out(mirrored).keys() - self._in_basis.keys()
        for key in sorted(keys, key=_simplicity):
            rest, known = self._of_simple(key), Linear()
            for pivot, row, meaning in self._rows:
                if (weight := rest.get(pivot)) is not None:
                    rest = combined([(rest, 1), (row, -weight)])
                    known = combined([(known, 1), (meaning, weight)])
            self._in_basis[key] = {key: S.One} if rest else known
            # Dividing by anything but a number could lose a case, such as an even length.
            if (pivot := next((x for x, c in rest.items() if c.is_Rational), None)) is not None:
                meaning = combined([({key: S.One}, 1 / rest[pivot]), (known, -1 / rest[pivot])])
                self._rows.append((pivot, combined([(rest, 1 / rest[pivot])]), meaning))

    def shortest(self, linear: Linear) -> Expr:
        """Reduced, with products that differ only by a reversal or a mean joined where they can."""
        groups: dict[object, Linear] = {}
        for key, scalar in self.reduced(linear).items():
            is_product = isinstance(key, InnerProduct)
            label = frozenset(map(self._mirror_images, key.args[:2])) if is_product else key
            groups.setdefault(label, {})[key] = scalar
        found = (min([from_linear(g), *self._as_one(g)], key=size) for g in groups.values())
        return readable(sum(map(_with_names, found), S.Zero), self.domain)

    def _mirror_images(self, X: Endomorphism) -> frozenset[Endomorphism]:
        """The map without a mean in front, and its reversal if that is as simple."""
        if isinstance(X, Composition) and X.args[0] == expectation:
            X = X.halves[1]
        images = linear_terms(self._reversed(X))
        return frozenset({X, *images} if len(images) == 1 else {X})

    def _as_one(self, group: Linear) -> Iterator[Expr]:
        """Multiples of one product that are equal to the group."""
        key = next(iter(group))
        if not isinstance(key, InnerProduct):
            return
        target = self.coordinates(group)
        left, right = (_halves(self._mirror_images(side)) for side in key.args[:2])
        pairs = dict.fromkeys([*product(left, right), *((X, X) for X in (*left, *right))])
        for (X, Y), centered in product(pairs, (key.centered, not key.centered)):
            one = InnerProduct(X, Y, centered)
            own = self.coordinates({one: S.One})
            if own.keys() != target.keys():
                continue
            place = next(iter(own))
            weight = tidy(cancel(target[place] / own[place]))
            has_new_pole = denom(cancel(weight * denom(target[place]))).free_symbols
            if not has_new_pole and not combined([(target, 1), (own, -weight)]):
                yield weight * one

    def reasons(self, difference: Endomorphism | Linear) -> tuple[list[Reason], Set[Fact]]:
        """Why a difference that was found to be 0 is so, and the facts behind that."""
        attempt = Attempt(difference, self.domain, self.facts, self.given)
        if attempt.reaches("=="):
            return attempt.reasons, attempt.needs
        return self._rewriter.used, needs_of(self._rewriter.used)


def combined(terms: Iterable[tuple[Linear, Expr | int]]) -> Linear:
    total: Linear = {}
    for linear, weight in terms:
        add_into(total, linear, weight)
    tidied = ((key, S(c) if S(c).is_Rational else tidy(c)) for key, c in total.items())
    return {key: c for key, c in tidied if c != 0}


def _simplicity(key: Basic) -> tuple[object, ...]:
    sides = key.args[:2] if isinstance(key, InnerProduct) else ()
    return size(key), sorted(map(place_in_sum, sides), reverse=True), default_sort_key(key)


def _halves(images: frozenset[Endomorphism]) -> list[Endomorphism]:
    X, *others = sorted(images, key=lambda Y: (size(Y), place_in_sum(Y)))
    return [X, *(X + sign * Y for Y in others for sign in (1, -1))]


def _with_names(expr: Expr) -> Expr:
    """Papers write ‖coshlog(id)‖², but ⟨id − S, Y⟩."""

    def named(norm: InnerProduct) -> Expr:
        X = by_name(norm.args[0])
        return InnerProduct(X, X, norm.centered)._eval_expand_mul() if X.has(StarFunction) else norm

    return expr.xreplace({x: named(x) for x in expr.atoms(InnerProduct) if x.args[0] == x.args[1]})
