"""Random statements about all lengths, and what small cases say of them.

Random equations are almost never true. So many random maps and inner products are worked out on
short words, and an equation joins two whose values there are proportional. Nothing here knows
the rules.

``python tests/statement_generator.py SEED COUNT`` prints how many the rules leave undecided.
"""

import sys
from collections import Counter, defaultdict
from itertools import zip_longest
from random import Random

from sympy import Eq, Ge, Lambda, Range, Rational, S, Symbol

from shufflealg import (
    Alphabet,
    InnerProduct,
    Integrator,
    ShuffleAlgError,
    WordSpace,
    antipode,
    apply_star,
    augmentation,
    coshlog,
    dynkin,
    exp_star,
    expectation,
    gram,
    identity,
    log_star,
    parity,
    projection,
    reversal,
    sinhlog,
    t,
    truncation,
    unit,
    verify,
)
from shufflealg.proofs.all_orders.derivations import derive
from shufflealg.proofs.statements.claims import read_claim

n, d, x = Symbol("n", integer=True, positive=True), Symbol("d"), Symbol("x")
LEAVES = [
    identity,
    unit,
    augmentation,
    antipode,
    reversal,
    parity,
    dynkin,
    expectation,
    identity - expectation,
    sinhlog(identity),
    coshlog(identity),
    log_star(identity),
    identity**2,
    identity**S.Half,
    apply_star(Lambda(x, (x - 1) / (x + 1)), identity),
    augmentation**n,
    projection(1),
    projection(2),
    projection(n),
    truncation(n),
    truncation(n - 1),
    Integrator.lie(n).remainder,
    Integrator.sinhlog(n).remainder,
]
LENGTHS = [n, n + 1, 2 * n, Range(n + 1), S.Naturals0]
_SCALARS = [S(-1), S(2), S.Half, Rational(-1, 3)]
_WORDS = ["", "1", "0", "12", "11", "01", "123", "011", "121", "1234", "1122", "0110", "12312"]


def random_map(random, size):
    """A map with this many leaves, which may be undefined."""
    if size == 1:
        leaf = random.choice(LEAVES)
        if random.random() < 0.85:
            return leaf
        return random.choice([log_star, exp_star, lambda X: X**-1, lambda X: X**2])(leaf)
    first = random.randint(1, size - 1)
    P, Q = random_map(random, first), random_map(random, size - first)
    kind = random.choice("+-@@@**")
    if kind in "+-":
        return P + random.choice(_SCALARS) * Q if kind == "+" else P - Q
    return P @ Q if kind == "@" else P * Q


def random_maps(random, count, largest):
    """Maps that are defined, with at most ``largest`` leaves."""
    maps = {}
    while len(maps) < count:
        try:
            X = random_map(random, random.randint(1, largest))
            for k in (1, 2):
                X.subs(n, k)("")
        except ShuffleAlgError:
            continue
        maps[X] = None
    return list(maps)


def small_spaces(space, longest):
    """(n, the space for that n over two noises), with words up to this length."""
    alphabet = (
        space.alphabet._replace(noises=2) if not space.alphabet._is_finite else space.alphabet
    )
    for k in range(1, longest + 1):
        lengths = Range(longest + 1) if space.lengths == S.Naturals0 else space.lengths
        lengths = lengths if space._has_numbered_lengths else lengths.subs(n, k)
        finite = WordSpace(alphabet, lengths, space.grading)
        if finite.lengths[-1] <= longest:
            yield k, finite


def holds_in_small_cases(statement, space, longest):
    """By the finite checks, which use no rule."""
    for k, finite in small_spaces(space, longest):
        sides = (side.subs(n, k) for side in statement.args)
        if not _check(statement.func(*sides, evaluate=False), finite):
            return False
    return True


def _values_of_map(X, space):
    for k, finite in small_spaces(space, 5):
        instance = X.subs(n, k)
        for word in _WORDS:
            if len(word) in finite.lengths and (space.alphabet.drift or "0" not in word):
                value = instance(word, alphabet=Alphabet(4, **space.alphabet._options))
                yield from (((k, word, w), c) for w, c in _terms(value.subs(t, 3)).items())


def _terms(value):
    return value.expand().as_coefficients_dict()


def _values_of_product(product, space):
    for k, finite in small_spaces(space, 3):
        X, Y = (side.subs(n, k) for side in product.args[:2])
        matrix = gram(X, Y, finite, product.centered)
        entries = (matrix + matrix.T).todok()
        yield from (((k, *place), c.subs(t, 3)) for place, c in entries.items())


def _equations(random, items, values, count):
    """Equations between items with proportional values.

    No item is used twice, and the classes of such items take turns, so that zeros are no majority.
    """
    classes = defaultdict(list)
    for item in items:
        found = {key: c for key, c in values(item) if c != 0}
        scale = found[min(found, key=str)] if found else S.One
        classes[frozenset((key, c / scale) for key, c in found.items())].append(item / scale)
    classes[frozenset()].append(S.Zero)
    for group in classes.values():
        random.shuffle(group)
    rounds = zip_longest(
        *(zip(group[::2], group[1::2], strict=False) for group in classes.values())
    )
    pairs = [pair for pairs in rounds for pair in pairs if pair and pair[0] != pair[1]]
    return [Eq(*pair, evaluate=False) for pair in pairs[:count]]


def statements(seed, count, **setting):
    """About ``count`` pairs of a statement and a space, all on one space."""
    random = Random(seed)
    alphabet = Alphabet(d, drift=random.random() < 0.5, **setting)
    space = WordSpace(alphabet, LENGTHS[seed % len(LENGTHS)])
    share = count // 4
    maps, simple = random_maps(random, 8 * share, 4), random_maps(random, 2 * share, 2)

    def product():
        X = random.choice(simple)
        Y = random.choice([X, random.choice(simple), random.choice(LEAVES[:12]) @ X])
        return InnerProduct(X, Y, random.random() < 0.5)

    found = _equations(random, maps, lambda X: _values_of_map(X, space), 2 * share)
    products = dict.fromkeys(product() for _ in range(5 * share))
    found += _equations(random, products, lambda P: _values_of_product(P, space), share)
    found += [
        Ge(product(), random.choice([0, 1, 1]) * product(), evaluate=False) for _ in range(share)
    ]
    return [(statement, space) for statement in found]


def _check(statement, space):
    verdict = verify(statement, space)
    return verdict.holds is True and not verdict.steps


def judge(statement, space, longest=5):
    """(whether the rules derive it, whether it holds in the small cases)."""
    is_derived = derive(read_claim(statement), space, _check) is not None
    longest -= statement.has(InnerProduct)
    return is_derived, holds_in_small_cases(statement, space, longest)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    counts = Counter()
    for seed in range(first, first + count):
        for statement, space in statements(seed, 40):
            counts[outcome := judge(statement, space)] += 1
            if outcome[0] != outcome[1]:
                print("WRONG" if outcome[0] else "open ", statement, space, flush=True)
    print(f"true in small cases: {counts[True, True] + counts[False, True]}")
    print(f"of those, undecided: {counts[False, True]}")
    print(f"false in a small case: {counts[False, False] + counts[True, False]}")
    print(f"of those, derived: {counts[True, False]}")
