"""Check a shufflealg certificate from the definitions. It needs Python 3.10 and nothing else.

    python THIS_FILE certificate.json [limit]

Exit status: 0 confirmed, 1 refused, 2 not checked. The certificate is only ever read as data.
A larger ``limit`` (default 3000000 terms) lets a larger certificate be checked.

A word is a tuple of letters: 0 is time, and 1, 2, ... are independent standard Brownian motions.
J_w is the iterated Stratonovich integral over [0, t], with the first letter of w innermost. A map
sends each word to a sum of words. For a list of words, called the space, a certificate claims:

  X = Y        the two maps agree on every word of the space; or
  A = B, A <= B, A < B   for every t > 0 and every positive semidefinite matrix V, where A and B
               are linear in entries of V and in <X, Y>, the sum of E[J_X(u) J_Y(v)] V[u, v] over
               the words u, v of the space;

or it claims that one of these fails. A chain is a list of such claims on one space, each of which
starts where the last ended. All numbers must be rational, and t is the only symbol.
"""

import json
import os
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cache, reduce
from hashlib import sha256
from itertools import pairwise
from math import comb, factorial, prod
from typing import Any

Word = tuple[int, ...]
Json = Any
# {(key, k): c} stands for the sum of c t**k key. A key is a word, or a pair (u, v) with u <= v for
# V[u, v]. The key () is the number 1.
Sum = dict[tuple[Any, Fraction | int], Fraction]
Map = Callable[[Word], Sum]
Series = list[Fraction]  # Taylor coefficients, all cut off at one order

TERMS, FILE_BYTES, DEEPEST, MOST_DIGITS, HIGHEST_POWER = 3 * 10**6, 10**8, 80, 10**5, 200
STANDARD_SETTING = {"calculus": "stratonovich", "driver": ["brownian"], "fields": "free"}
ONE: Sum = {((), 0): Fraction(1)}


class Refused(Exception):
    """The file is damaged, or does not prove its claim."""


class NotChecked(Exception):
    """The file is too large, or is of a kind that this checker does not cover."""


def require(condition: object, failure: str, kind: type[Exception] = Refused) -> None:
    if not condition:
        raise kind(failure)


def outside(tree: Json) -> NotChecked:
    name = text if len(text := show(tree)) <= 60 else text[:60].partition("(")[0] + "(...)"
    return NotChecked(f"it holds {name}, which this checker does not cover")


def show(tree: Json) -> str:
    if not isinstance(tree, list) or not tree or not isinstance(tree[0], str):
        return re.sub(r"[^ -~]", "?", str(tree))
    if tree[0] in ("symbol", "text"):
        return show(tree[1])
    return show(tree[0]) + (f"({', '.join(map(show, tree[1:]))})" if tree[1:] else "")


# ---- Numbers and Taylor series


def rational(text: Json) -> Fraction:
    if isinstance(text, list):
        raise outside(text)
    require(re.fullmatch(r"-?[0-9]+(/[1-9][0-9]*)?", text), f"{show(text)[:40]} is not a fraction")
    require(len(text) <= MOST_DIGITS, "a number in it is too long", NotChecked)
    return Fraction(*(int(Decimal(part)) for part in text.split("/")))


def power(base: Fraction, exponent: Fraction | int) -> Fraction:
    exponent = Fraction(exponent)
    bits = max(abs(base.numerator), base.denominator).bit_length() - 1
    require(bits * abs(exponent) <= MOST_DIGITS, "a power in it is too large", NotChecked)
    if (n := exponent.denominator) > 1:
        require(base > 0 and bits < 100 and n < HIGHEST_POWER, "it holds a root", NotChecked)
        root = Fraction(*(round(part ** (1 / n)) for part in base.as_integer_ratio()))
        require(root**n == base, f"it holds an irrational root of {base}", NotChecked)
        base = root
    return base**exponent.numerator


def multiply(f: Series, g: Series) -> Series:
    return [sum((f[i] * g[n - i] for i in range(n + 1)), Fraction()) for n in range(len(f))]


def substitute(f: Series, g: Series) -> Series:
    """f(g - g[0]), by Horner's rule."""
    total = [Fraction()] * len(g)
    for coefficient in reversed(f):
        total = [coefficient, *multiply(total, [Fraction(), *g[1:]])[1:]]
    return total


def raise_series(f: Series, exponent: Fraction) -> Series:
    if f[0] == 0:
        require(exponent in range(HIGHEST_POWER), "it holds a singular power", NotChecked)
        return substitute([Fraction(k == exponent) for k in range(len(f))], f)
    binomials = [power(f[0], exponent)]
    for k in range(1, len(f)):
        binomials.append(binomials[-1] * (exponent - k + 1) / (k * f[0]))
    return substitute(binomials, f)


def invert(f: Series) -> Series:
    """The series g with g(f(1 + z) - f(1)) = 1 + z, given that of f(1 + z)."""
    require(f[1], "it inverts a function whose derivative is 0")
    g = [Fraction(1), 1 / f[1]] + [Fraction()] * (len(f) - 2)
    for n in range(2, len(f)):
        g[n] = -substitute(g, f)[n] / f[1] ** n
    return g


# The coefficient of z**k in each function of z; for log, in log(1 + z).
TAYLOR: dict[str, Callable[[int], Fraction]] = {
    "exp": lambda k: Fraction(1, factorial(k)),
    "log": lambda k: Fraction((-1) ** (k + 1), k) if k else Fraction(),
    "sinh": lambda k: Fraction(k % 2, factorial(k)),
    "cosh": lambda k: Fraction(1 - k % 2, factorial(k)),
    "atanh": lambda k: Fraction(k % 2, k or 1),
    "asin": lambda k: Fraction(comb(k - 1, k // 2), 2 ** (k - 1) * k) if k % 2 else Fraction(),
}
# The same, with every second coefficient that is not 0 negated.
ALTERNATING = {"sin": "sinh", "cos": "cosh", "atan": "atanh", "asinh": "asin"}


def series(tree: Json, x: Series) -> Series:
    """A formula in x, where x is itself a series."""
    match tree:
        case ["x"]:
            return x
        case str():
            return [rational(tree)] + [Fraction()] * (len(x) - 1)
        case ["add", *parts]:
            return [sum(c, Fraction()) for c in zip(*(series(p, x) for p in parts), strict=True)]
        case ["mul", *parts]:
            return reduce(multiply, (series(part, x) for part in parts))
        case ["pow", base, exponent]:
            return raise_series(series(base, x), rational(exponent))
        case ["tan" | "tanh" as name, inner]:
            sine, cosine = ([name.replace("tan", part), inner] for part in ("sin", "cos"))
            return series(["mul", sine, ["pow", cosine, "-1"]], x)
        case [str(name), inner] if name in TAYLOR or name in ALTERNATING:
            if (g := series(inner, x))[0] == (1 if name == "log" else 0):
                sign, plain = (-1, ALTERNATING[name]) if name in ALTERNATING else (1, name)
                return substitute([sign ** (k // 2) * TAYLOR[plain](k) for k in range(len(x))], g)
    raise outside(tree)


# ---- Words and their moments


def lone(key: Word | tuple[Word, ...]) -> Sum:
    return {(key, 0): Fraction(1)}


def pair(*words: Word) -> tuple[Word, ...]:
    return tuple(sorted(words))


def weight(word: Word) -> int:
    """J_w scales as t**(weight/2)."""
    return len(word) + word.count(0)


@cache
def shuffle(u: Word, v: Word) -> Counter[Word]:
    """J_u J_v as a sum of words: all interleavings."""
    if not u or not v:
        return Counter([u + v])
    total = Counter({w + u[-1:]: n for w, n in shuffle(u[:-1], v).items()})
    total.update({w + v[-1:]: n for w, n in shuffle(u, v[:-1]).items()})
    return total


@cache
def in_ito(word: Word) -> tuple[tuple[Word, Fraction], ...]:
    """J_w as a sum of Ito integrals: J_uaa = (integral of J_ua dW_a) + (integral of J_u dt)/2."""
    if not word:
        return (((), Fraction(1)),)
    total = [(w + word[-1:], c) for w, c in in_ito(word[:-1])]
    if len(word) > 1 and word[-1] == word[-2] != 0:
        total += [((*w, 0), c / 2) for w, c in in_ito(word[:-2])]
    return tuple(total)


@cache
def isometry(u: Word, v: Word) -> Fraction:
    """E[I_u I_v] at t = 1, for Ito integrals. By Ito's formula its derivative in t has three terms.

    Noises leave u and v only in equal pairs, so it is 0 unless both have the same list of noises.
    """
    if not u and not v:
        return Fraction(1)
    rate = isometry(u[:-1], v) if u[-1:] == (0,) else Fraction()
    rate += isometry(u, v[:-1]) if v[-1:] == (0,) else 0
    rate += isometry(u[:-1], v[:-1]) if u and u[-1:] == v[-1:] != (0,) else 0
    return rate * 2 / (weight(u) + weight(v))


def bracket(word: Word) -> list[tuple[Word, int]]:
    """[...[[a, b], c], ...] multiplied out."""
    if len(word) < 2:
        return [(word, 1)] if word else []
    last, inner = word[-1:], bracket(word[:-1])
    return [(w + last, c) for w, c in inner] + [(last + w, -c) for w, c in inner]


GRADES: dict[str, Callable[[Word], int]] = {"length": len, "variance": weight}
# The maps that take no arguments, apart from the expectation.
NAMED: dict[str, Callable[[Word], list[tuple[Word, int]]]] = {
    "identity": lambda w: [(w, 1)],
    "unit": lambda w: [] if w else [(w, 1)],
    "augmentation": lambda w: [(w, 1)] if w else [],
    "antipode": lambda w: [(w[::-1], (-1) ** len(w))],
    "reversal": lambda w: [(w[::-1], 1)],
    "parity": lambda w: [(w, (-1) ** len(w))],
    "dynkin": bracket,
}
CONVOLVING = {"convolve", "power", "function", "inverse", "projected"}
MAPS = {*NAMED, *CONVOLVING, "expectation", "projection", "truncation", "scaled", "sum", "compose"}


def tags(tree: Json) -> set[str]:
    if not isinstance(tree, list) or not tree:
        return set()
    return {str(tree[0])}.union(*map(tags, tree[1:]))


class Space:
    """The words of a claim, and the value of each part of a statement on them."""

    def __init__(self, letters: Word, grades: Word, grading: str, terms: int) -> None:
        self.letters, self.terms = letters, terms
        self.words = self.listed(letters, grades, grading)
        self.order = max([1, *map(len, self.words)])
        self.maps: dict[str, Map] = {}

    def allow(self, terms: int) -> None:
        require(terms <= self.terms, f"it needs over {self.terms:,} terms, the limit", NotChecked)

    def listed(self, letters: Word, grades: Iterable[int], grading: str) -> list[Word]:
        grade = GRADES[grading]
        wanted, found, level = set(grades), list[Word](), list[Word]([()])
        while level:
            found += [word for word in level if grade(word) in wanted]
            level = [word for word in level if grade(word) < max(wanted)]
            self.allow(len(level) * len(letters) * (1 + len(level[0]) ** 2 // 32) if level else 0)
            level = [(*word, letter) for word in level for letter in letters]
        return found

    def collect(self, terms: Iterable[tuple[Any, Fraction | int, Fraction | int]]) -> Sum:
        """Add up (key, power of t, coefficient). Every sum is made here."""
        total: Sum = {}
        for key, k, c in terms:
            total[key, k] = total[key, k] + c if (key, k) in total else Fraction(c)
            if len(total) > self.terms:
                self.allow(len(total))
        return {place: c for place, c in total.items() if c}

    def combine(self, parts: Iterable[tuple[Fraction | int, Sum]]) -> Sum:
        return self.collect((key, k, a * c) for a, x in parts for (key, k), c in x.items())

    def product(self, pairs: Iterable[tuple[Sum, Sum]]) -> Sum:
        """The sum of the shuffle products of the pairs. A number multiplies any key."""
        return self.collect(
            (w, j + k, a * b * n)
            for x, y in pairs
            for (u, j), a in x.items()
            for (v, k), b in y.items()
            for w, n in shuffle(u, v).items()
        )

    def moments(self, left: list[Sum], right: list[Sum]) -> list[Sum]:
        """For each x on the left, E[x y] keyed by the place of y on the right."""
        with_noises = defaultdict(list)
        for place, y in enumerate(right):
            for (v, k), c in self.ito(y).items():
                with_noises[tuple(filter(None, v))].append((place, v, k, c))
        return [
            self.collect(
                (place, j + k + (weight(u) + weight(v)) // 2, a * c * isometry(u, v))
                for (u, j), a in self.ito(x).items()
                for place, v, k, c in with_noises[tuple(filter(None, u))]
            )
            for x in left
        ]

    def ito(self, x: Sum) -> Sum:
        return self.collect((u, k, a * c) for (w, k), a in x.items() for u, c in in_ito(w))

    def mean(self, x: Sum, y: Sum = ONE) -> Sum:
        return {((), k): c for (_, k), c in self.moments([x], [y])[0].items()}

    # ---- Maps

    def map(self, tree: Json) -> Map:
        if (name := json.dumps(tree)) not in self.maps:
            self.maps[name] = cache(self.define(tree))
        return self.maps[name]

    def define(self, tree: Json) -> Map:  # noqa: C901
        match tree:
            case [str(name)] if name in NAMED:
                return lambda w: self.collect((u, 0, c) for u, c in NAMED[name](w))
            case ["expectation"]:
                return lambda w: self.mean(lone(w))
            case ["projection" | "truncation" as name, grade, ["text", grading]]:
                high = rational(grade)
                low = high if name == "projection" else 0
                return lambda w: lone(w) if low <= GRADES[grading](w) <= high else {}
            case ["scaled", scalar, inner]:
                c, X = self.number(scalar), self.map(inner)
                return lambda w: self.product([(c, X(w))])
            case ["sum", *parts]:
                summands = [self.map(part) for part in parts]
                return lambda w: self.combine((1, X(w)) for X in summands)
            case ["compose", *parts] if "projected" not in tags(["", *parts[1:]]):
                return reduce(self.compose, (self.map(part) for part in parts))
            case ["convolve", *parts]:
                return reduce(self.convolve, (self.map(part) for part in parts))
            case ["power", inner, exponent]:
                return self.map(["function", ["lambda", ["pow", ["x"], exponent]], inner])
            case ["function", ["lambda", body], inner]:
                X = self.map(inner)
                return self.of_series(self.expand(body, self.centre(X)), X)
            case ["inverse", ["lambda", body], inner]:
                X, f = self.map(inner), self.expand(body, Fraction(1))
                require(self.centre(X) == f[0], "it inverts a function away from its value at 1")
                return self.of_series(invert(f), X)
            case ["projected", depth, ["tuple", *letters]]:
                own = tuple(int(rational(letter)) for letter in letters)
                return self.best_guess(int(rational(depth)), own or self.letters)
        raise outside(tree)

    def compose(self, X: Map, Y: Map) -> Map:
        return lambda w: self.product(({((), k): c}, X(u)) for (u, k), c in Y(w).items())

    def convolve(self, X: Map, Y: Map) -> Map:
        return cache(lambda w: self.product((X(w[:n]), Y(w[n:])) for n in range(len(w) + 1)))

    def centre(self, X: Map) -> Fraction:
        require(X(()).keys() <= ONE.keys(), "it expands about a value that holds t", NotChecked)
        return X(()).get(((), 0), Fraction())

    def expand(self, body: Json, centre: Fraction) -> Series:
        self.allow(self.order**2)
        return series(body, [centre, Fraction(1)] + [Fraction()] * (self.order - 1))

    def of_series(self, f: Series, X: Map) -> Map:
        """The sum of f[k] Z**k under convolution, where Z is X, but 0 on the empty word."""
        powers = [self.map(["unit"])]
        for _ in f[1:]:
            powers.append(self.convolve(powers[-1], lambda w: X(w) if w else {}))
        return lambda w: self.combine((f[k], powers[k](w)) for k in range(len(w) + 1) if f[k])

    def best_guess(self, n: int, letters: Word) -> Map:
        """On length n + 1, the L2 projection onto shorter words and their products of that length.

        It is found by Gram and Schmidt's method, and is only fixed as a random variable.
        """
        shorter = self.listed(letters, range(n + 1), "length")
        factors: list[tuple[Word, Word]] = [(u, ()) for u in shorter]
        factors += [(u, v) for u in shorter for v in shorter if len(u + v) == n + 1 and u <= v]

        def projection(x: Sum, basis: list[tuple[Sum, Sum]]) -> Sum:
            means = self.moments([x], [dual for _, dual in basis])[0]
            return self.product(({((), k): c}, basis[i][0]) for (i, k), c in means.items())

        @cache
        def basis(odd: frozenset[int]) -> list[tuple[Sum, Sum]]:
            """Orthogonal vectors x, each with x/E[x x]. Other parities are orthogonal to all."""
            found: list[tuple[Sum, Sum]] = []
            for u, v in ((u, v) for u, v in factors if odd_noises(u + v) == odd):
                x = self.collect((w, 0, c) for w, c in shuffle(u, v).items())
                x = self.combine([(1, x), (-1, projection(x, found))])
                for (_, k), c in self.mean(x, x).items():  # one power of t, or none
                    found.append((x, self.product([({((), -k): 1 / c}, x)])))
            return found

        return lambda w: projection(lone(w), basis(odd_noises(w))) if len(w) == n + 1 else {}

    # ---- Numbers, and sums of entries of V

    def number(self, tree: Json) -> Sum:
        value = self.linear(tree)
        require(not any(key for key, _ in value), "it is not linear in V", NotChecked)
        return value

    def linear(self, tree: Json) -> Sum:
        match tree:
            case str():
                return self.collect([((), 0, rational(tree))])
            case ["symbol", "t", assumptions] if not assumptions:
                return {((), 1): Fraction(1)}
            case ["gram", u, v]:
                return lone(pair(read_word(u), read_word(v)))
            case ["add", *parts]:
                return self.combine((1, self.linear(part)) for part in parts)
            case ["mul", *parts]:
                factors = [self.linear(part) for part in parts]
                in_v = [x for x in factors if any(key for key, _ in x)]
                require(len(in_v) < 2, "it is not linear in V", NotChecked)
                return reduce(lambda x, y: self.product([(x, y)]), factors)
            case ["pow", base, exponent]:
                x, n = self.number(base), rational(exponent)
                if len(x) == 1:
                    return {((), k * n): power(c, n) for (_, k), c in x.items()}
                if n in range(HIGHEST_POWER):
                    for c in x.values():
                        power(c, n)  # refuses a power that is too large
                    return reduce(lambda y, _: self.product([(x, y)]), range(int(n)), ONE)
            case ["inner", X, Y, ["true" | "false" as centred]]:
                return self.inner(self.map(X), self.map(Y), centred == "true")
        raise outside(tree)

    def inner(self, X: Map, Y: Map, centred: bool) -> Sum:
        left, right = [X(w) for w in self.words], [Y(w) for w in self.words]
        if centred:  # E[(x - E x) y] is the covariance
            left = [self.combine([(1, x), (-1, self.mean(x))]) for x in left]
        return self.collect(
            (pair(u, self.words[place]), k, c)
            for u, row in zip(self.words, self.moments(left, right), strict=True)
            for (place, k), c in row.items()
        )


def odd_noises(word: Word) -> frozenset[int]:
    return frozenset(letter for letter in word if letter and word.count(letter) % 2)


# ---- Claims and their evidence


def read_word(letters: Json) -> Word:
    require(isinstance(letters, list), "its evidence is not indexed by words", NotChecked)
    require(all(type(a) is int and a >= 0 for a in letters), "a word is not a list of letters")
    return tuple(letters)


def check_maps(space: Space, sides: list[Json], holds: bool, failing: list[Word]) -> None:
    require("projected" not in tags(["", *sides]), "it compares a projection by words", NotChecked)
    X, Y = (space.map(side if tags(side) & MAPS else ["scaled", side, ["unit"]]) for side in sides)
    if holds:
        for word in space.words:
            require(X(word) == Y(word), f"the two maps differ on the word {list(word)}")
    else:
        require(len(failing) == 1 and failing[0] in space.words, "its witness is not in the space")
        require(X(failing[0]) != Y(failing[0]), "the maps agree on its witness")


def require_positive(number: Sum, strictly: bool, name: str) -> None:
    """For every t > 0."""
    signs = {c > 0 for c in number.values()}
    require(len(signs) < 2, f"{name} has terms of both signs", NotChecked)
    require(signs == {True} or not (signs or strictly), f"{name} is not positive")


def check_squares(space: Space, margin: Sum, content: Json, words: dict[int, Word]) -> None:
    """The margin must be the scale times a sum of c x^T V x, where no c is negative."""
    scale = space.number(content["scale"])
    require_positive(scale, False, "its scale")
    powers = {words[place]: rational(str(p)) / 2 for place, p in content["powers"]}
    squares = [
        (rational(c), [(words[i], rational(a)) for i, a in x]) for c, x in content["squares"]
    ]
    require(all(c >= 0 for c, _ in squares), "a weight is negative")
    total = space.collect(
        (pair(u, v), powers[u] + powers[v], c * a * b)
        for c, x in squares
        for u, a in x
        for v, b in x
    )
    in_v = {(key, k): c for (key, k), c in margin.items() if key}
    require(space.product([(scale, total)]) == in_v, "its squares do not sum to the margin")


def check_witness(margin: Sum, content: Json, words: dict[int, Word], strictly: bool) -> None:
    """The margin must fail at V = v v^T and the given t."""
    time, v = rational(content["time"]), {words[i]: rational(a) for i, a in content["witness"]}
    require(time > 0, "its witness is not at a positive t")
    shares = ((k, c * prod(v.get(word, 0) for word in key)) for (key, k), c in margin.items())
    value = sum(c * power(time, k) for k, c in shares if c)
    require(value < 0 or (strictly and value == 0), "the inequality holds at its witness")


def check_content(content: Json, terms: int) -> None:
    setting = content.get("setting", STANDARD_SETTING)
    require(setting == STANDARD_SETTING, "its setting is not standard Brownian motion", NotChecked)
    require(not content.get("values"), "its witness gives values to parameters", NotChecked)
    relation, *sides = statement = content["statement"]
    require(relation in ("==", "<=", ">=", "<", ">"), f"it states {show(relation)}", NotChecked)
    require(len(json.dumps(statement)) < 10**6, "its statement is too long", NotChecked)
    holds, words = content["holds"], dict(enumerate(map(read_word, content["words"])))
    require(type(holds) is bool and len(sides) == 2, "its claim is malformed")
    letters, failing = read_word(content["letters"]), [words[i] for i in content["failing"]]
    require(len(set(letters)) == len(letters), "it repeats a letter")
    space = Space(letters, read_word(content["lengths"]), content["grading"], terms)
    if tags(statement) & CONVOLVING:  # a map's value may hold every rearrangement of its word
        alike = Counter(tuple(sorted(word)) for word in space.words)
        space.allow(sum((count * len(word)) ** 2 for word, count in alike.items()))
    if relation == "==" and any(isinstance(side, list) and side[0] in MAPS for side in sides):
        return check_maps(space, sides, holds, failing)
    larger, smaller = sides[::-1] if "<" in relation else sides
    margin = space.combine([(1, space.linear(larger)), (-1, space.linear(smaller))])
    if relation == "==" and holds:
        require(not margin, "the two sides differ")
    elif relation == "==":
        require(any(key == pair(*failing) for key, _ in margin), "the sides agree at its witness")
    elif holds:
        at_zero = {(key, k): c for (key, k), c in margin.items() if not key}
        require_positive(at_zero, "=" not in relation, "the margin at V = 0")
        check_squares(space, margin, content, words)
    else:
        check_witness(margin, content, words, "=" not in relation)


def check_chain(claims: list[Json]) -> None:
    require(claims, "it has no links")
    for first, second in pairwise(claims):
        require(first["statement"][2] == second["statement"][1], "its links do not meet")
        same = all(first[key] == second[key] for key in ("letters", "lengths", "grading"))
        require(same, "its links differ in space")
    require(not {"<", ">"} <= {claim["statement"][0][0] for claim in claims}, "it mixes < and >")


# ---- The file


def without_repeats(pairs: list[tuple[str, Json]]) -> dict[str, Json]:
    require(len(dict(pairs)) == len(pairs), "a key occurs twice")
    return dict(pairs)


def depth_of(node: Json) -> int:
    parts = node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    return 1 + max((depth_of(part) for part in parts if isinstance(part, list | dict)), default=0)


def read(path: str, terms: int, file_bytes: int) -> Json:
    require(os.path.isfile(path), "there is no such file", NotChecked)
    require(os.path.getsize(path) <= file_bytes, f"it has over {file_bytes:,} bytes", NotChecked)
    with open(path, "rb") as file:
        data = file.read()
    parts = sum(map(data.count, (b"[", b"{", b","))) // 4
    require(parts <= terms, f"it has over {terms:,} terms, the limit", NotChecked)
    content = json.loads(data, object_pairs_hook=without_repeats)
    is_certificate = isinstance(content, dict) and content.get("format") == "shufflealg-certificate"
    require(is_certificate, "it is not a shufflealg certificate")
    require(depth_of(content) <= DEEPEST, "it is nested too deeply", NotChecked)
    require(repr(content["version"]) in ("1", "2", "3"), "its format is not 1 to 3", NotChecked)
    checksum = content.pop("sha256")
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    require(checksum == sha256(text.encode()).hexdigest(), "it was changed after it was saved")
    return content


def check(path: str, terms: int = TERMS, file_bytes: int = FILE_BYTES) -> str:
    """The claim that the file proves. Otherwise it raises Refused or NotChecked."""
    try:
        content = read(path, terms, file_bytes)
        claims = content["links"] if content["version"] == 3 else [content]
        check_chain(claims)
        for claim in claims:
            check_content(claim, terms)
    except (OSError, RecursionError) as error:
        raise NotChecked(f"it cannot be read, or is nested too deeply ({error})") from error
    except (json.JSONDecodeError, UnicodeError) as error:
        raise Refused(f"it is cut short, or is not JSON ({error})") from error
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise Refused(f"a field is missing or malformed ({ascii(error)[:100]})") from error
    finally:
        for table in (shuffle, in_ito, isometry):
            table.cache_clear()
    return "\n".join(map(described, claims))


def described(content: Json) -> str:
    relation, left, right = content["statement"]
    return (
        f"on the words in the letters {content['letters']} whose {content['grading']} is in "
        f"{content['lengths']}, this is {'true' if content['holds'] else 'false'}:\n"
        f"     {show(left)}\n  {relation:2} {show(right)}"
    )


def main(arguments: list[str]) -> int:
    is_limit = all(map(str.isdecimal, arguments[1:]))
    if len(arguments) not in (1, 2) or arguments[0] in ("-h", "--help") or not is_limit:
        print(__doc__)
        return 2
    try:
        print("confirmed:", check(arguments[0], *map(int, arguments[1:])))
    except Refused as reason:
        print(f"REFUSED: {reason}.")
        return 1
    except NotChecked as reason:
        print(f"NOT CHECKED: {reason}.")
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
