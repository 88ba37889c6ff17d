"""Steps of schemes on polynomial vector fields, taken as their definitions say.

Nothing of shufflealg is imported. A field is a list of polynomials in y, and ``size`` marks powers
of sqrt(t), so that a step is cut at a grade by dropping its higher powers.
"""

import random
from math import factorial

from sympy import QQ, ring

R, size, *Y = ring("size, y1, y2", QQ)


def random_field(seed):
    rng, (x, y) = random.Random(seed), Y
    return [sum(rng.randint(-2, 2) * m for m in (R.one, x, y, x * y, y * y, x**3)) for _ in Y]


def added(*parts):
    """The sum of factor times vector over the parts."""
    return [sum((factor * vector[k] for factor, vector in parts), R.zero) for k in range(len(Y))]


def along(field, vector):
    """The derivative of a vector of functions along a field."""
    return [sum(f * entry.diff(y) for f, y in zip(field, Y, strict=True)) for entry in vector]


def word_image(word, fields):
    image = list(Y)
    for letter in reversed(word):
        image = along(fields[letter], image)
    return image


def elementary_differential(tree, fields):
    letter, children = tree

    def applied(vector, directions):
        if not directions:
            return vector
        first, *rest = directions
        partials = ([entry.diff(y) for entry in vector] for y in Y)
        return added(*((f, applied(p, rest)) for f, p in zip(first, partials, strict=True)))

    return applied(fields[letter], [elementary_differential(child, fields) for child in children])


def ito_fields(fields, covariance):
    """The same equation with its Itô drift."""
    corrections = [(c / 2, along(fields[i], fields[j])) for (i, j), c in covariance.items()]
    return {**fields, 0: added((1, fields[0]), *corrections)}


def cut(vector, grade):
    return [R({m: c for m, c in entry.items() if m[0] <= grade}) for entry in vector]


def of_grade(vector, grade):
    return [entry.coeff_wrt(size, grade) for entry in vector]


def evaluated(vector, point, grade):
    def value(entry):
        total = R.zero
        for (own, *powers), number in entry.items():
            term = number * size**own
            for coordinate, power in zip(point, powers, strict=True):
                for _ in range(power):
                    (term,) = cut([term * coordinate], grade)
            total += term
        return total

    return list(map(value, vector))


def runge_kutta_step(tableau, fields, start, grade):
    """Each round of the fixed-point iteration gains a grade, so implicit stages come out too."""

    def combined(rows, stages):
        parts = [
            (entry * size ** (1 if a else 2), evaluated(fields[a], stage, grade))
            for a, row in rows.items()
            for entry, stage in zip(row, stages, strict=True)
        ]
        return cut(added((1, start), *parts), grade)

    stages = [start] * len(tableau[0][1])
    for _ in range(grade):
        stages = [
            combined({a: matrix[i] for a, (matrix, _) in tableau.items()}, stages)
            for i in range(len(stages))
        ]
    return combined({a: weights for a, (_, weights) in tableau.items()}, stages)


def flow_step(field, start, grade):
    """The Taylor series of the solution at time 1."""
    terms = [list(Y)]
    for _ in range(grade):
        terms.append(cut(along(field, terms[-1]), grade))
    solution = added(*((QQ(1, factorial(k)), term) for k, term in enumerate(terms)))
    return evaluated(solution, start, grade)


def bracket(first, second):
    return added((1, along(first, second)), (-1, along(second, first)))
