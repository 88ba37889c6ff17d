"""The benchmark's work, once for each library.

A task returns the call to time and a function that turns its result into {key: "p/q"}. Setting
up and converting are not timed.
"""

import random
from functools import cache, reduce
from itertools import product
from math import factorial

from harness import plain

DISTINCT = tuple(range(1, 9)), tuple(range(9, 17))
BINARY = tuple(tuple(random.Random(seed).choices((1, 2), k=9)) for seed in (1, 2))
SEVEN = tuple(range(1, 8))
S_4 = list(product(range(3), repeat=4))


class Ours:
    def __init__(self):
        import sympy

        import shufflealg

        sympy.Symbol("x") + 1  # SymPy's first sum finishes importing SymPy
        self.lib = shufflealg

    def _words(self, call):
        return call, lambda result: plain(self.lib.terms(result).items())

    def distinct(self):
        return self._words(lambda: self.lib.Word(DISTINCT[0]) * self.lib.Word(DISTINCT[1]))

    def binary(self):
        return self._words(lambda: self.lib.Word(BINARY[0]) * self.lib.Word(BINARY[1]))

    def logarithm(self):
        return self._words(lambda: self.lib.log_star(self.lib.identity)(self.lib.Word(SEVEN)))

    def table(self):
        lib = self.lib

        def entries(matrix):
            pairs = matrix.todok().items()
            return plain((S_4[i] + S_4[j], value.subs(lib.t, 1)) for (i, j), value in pairs)

        return lambda: lib.gram(lib.identity, lib.identity, lib.WordSpace([0, 1, 2], 4)), entries

    def bch(self):
        lib = self.lib
        return lambda: lib.bch(lib.Word(1), lib.Word(2), depth=14), lambda e: plain(e.items())


class Sage:
    def __init__(self):
        import sage.all__sagemath_combinat
        import sage.all__sagemath_modules  # noqa: F401

        # isort: split
        from sage.algebras.shuffle_algebra import ShuffleAlgebra
        from sage.rings.rational_field import QQ

        self.QQ = QQ
        self.algebra = lambda letters: ShuffleAlgebra(QQ, [chr(97 + a) for a in letters])

    @staticmethod
    def _word(algebra, letters):
        return algebra.monomial(algebra.basis().keys()([chr(97 + a) for a in letters]))

    @staticmethod
    def _terms(element):
        return [(tuple(ord(a) - 97 for a in word), value) for word, value in element]

    def _shuffle(self, u, v):
        algebra = self.algebra(sorted({*u, *v}))
        x, y = self._word(algebra, u), self._word(algebra, v)
        return lambda: x * y, lambda result: plain(self._terms(result))

    def distinct(self):
        return self._shuffle(*DISTINCT)

    def binary(self):
        return self._shuffle(*BINARY)

    def logarithm(self):
        algebra = self.algebra(SEVEN)

        @cache
        def power(k, word):
            if k == 1:
                return self._word(algebra, word)
            cuts = range(k - 1, len(word))
            return algebra.sum(power(k - 1, word[:i]) * power(1, word[i:]) for i in cuts)

        def call():
            return algebra.sum(self.QQ((-1) ** (k + 1)) / k * power(k, SEVEN) for k in range(1, 8))

        return call, lambda result: plain(self._terms(result))

    def table(self):
        algebra = self.algebra(range(3))
        words = {letters: self._word(algebra, letters) for letters in S_4}

        @cache
        def mean(word):
            text = "".join(word)
            pieces = text.replace("bb", "p").replace("cc", "p")
            if set(pieces) - {"a", "p"}:
                return 0
            return self.QQ(1) / (2 ** pieces.count("p") * factorial(len(pieces)))

        def call():
            return [
                (u + v, sum(value * mean(word) for word, value in words[u] * words[v]))
                for u in S_4
                for v in S_4
            ]

        return call, plain

    def bch(self):
        """Varadarajan's recursion on Sage's Lyndon basis.

        Sage's own bch_iterator uses the same recursion, but in passagemath 10.8.13 it takes the
        wrong Bernoulli numbers, and its result is wrong from degree 6 on.
        """
        from sage.algebras.lie_algebras.lie_algebra import LieAlgebra
        from sage.arith.misc import bernoulli
        from sage.combinat.composition import Compositions

        x, y = LieAlgebra(self.QQ, "x,y").Lyndon().gens()

        def call():
            found = [x + y]
            for n in range(1, 14):
                total = (x - y).bracket(found[-1]) / 2
                for count in range(2, n + 1, 2):
                    for sizes in Compositions(n, length=count):
                        nested = reduce(lambda z, k: found[k - 1].bracket(z), sizes, x + y)
                        total += bernoulli(count) / factorial(count) * nested
                found.append(total / (n + 1))
            return found

        def entries(degrees):
            pairs = (pair for degree in degrees for pair in degree)
            return plain((["xy".index(a) + 1 for a in tree.to_word()], c) for tree, c in pairs)

        return call, entries


class RoughPy:
    def __init__(self):
        import roughpy

        self.lib = roughpy

    def binary(self):
        rp = self.lib
        context = rp.get_context(width=2, depth=18, coeffs=rp.Rational)
        x, y = (
            rp.ShuffleTensor({rp.TensorKey(list(word), width=2, depth=18): 1}, ctx=context)
            for word in BINARY
        )
        return lambda: x * y, lambda z: plain((item.key().to_letters(), item.value()) for item in z)


LIBRARIES = {"shufflealg": Ours, "Sage": Sage, "RoughPy": RoughPy}
