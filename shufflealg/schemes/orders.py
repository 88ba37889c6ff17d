"""What follows from an integrator's remainder and series: its order, and the integrals it needs."""

from itertools import count
from typing import Any

from sympy import Dummy, Expr, Rational, S, exp

from ..algebra.arguments import as_count
from ..algebra.decisions import decide_zero
from ..algebra.expansions import Expansion
from ..algebra.maps.base import bind
from ..algebra.words import Word, word_sum
from ..kernel.letters import GRADINGS, sorted_words
from ..runtime.errors import InvalidValueError
from ..stochastic.conversions import lyndon_form
from ..stochastic.integrals import to_polynomial
from ..stochastic.means import expectation, variance
from ..stochastic.spaces import Alphabet, WordSpace


def strong_order(method: Any, alphabet: Alphabet) -> Expr:
    """Milstein's theorem: a local error of size t**p with a mean of size t**q gives the global
    order min(p − 1/2, q − 1). The remainder on a word of variance grade g has size t**(g/2)."""
    depth = as_count(method.depth, "The depth")
    if len(alphabet.letters) == 1 and _is_exact_on_one_letter(method, alphabet):
        return S.Infinity
    remainder = bind(method.remainder, alphabet)
    grade_of, order = GRADINGS[method.grading], S.Infinity
    for grade in count(1):
        if Rational(grade, 2) - 1 >= order:
            break
        if grade > 4 * depth + 40:
            raise InvalidValueError(
                f"The remainder of {method} vanishes through grade {grade - 1}, and it cannot be "
                "shown to vanish on all. Use an alphabet with two letters or more."
            )
        for word in WordSpace(alphabet, grade, "variance").letter_tuples:
            if (value := word_sum(remainder.on_word(word))) == 0:
                continue
            mean_is_added = grade_of(word) <= depth + method.mean_grades
            if not mean_is_added and not decide_zero(expectation(value)):
                return Rational(grade, 2) - 1
            if order is S.Infinity and not decide_zero(variance(value)):
                order = Rational(grade - 1, 2)
    return order


def _is_exact_on_one_letter(method: Any, alphabet: Alphabet) -> bool:
    """With one letter the flow is exp(z), and nothing is cut if f(exp(z)) is a short polynomial."""
    if method.f is None:
        return False
    z = Dummy("z", real=True)
    polynomial = method.f(exp(z)).simplify().as_poly(z)
    letter_grade = GRADINGS[method.grading](alphabet.letters)
    return polynomial is not None and polynomial.degree() * letter_grade <= method.depth


def required_integrals(series: Expansion) -> list[Expr]:
    needed = {
        word
        for _, value in series.items()
        for product in lyndon_form(to_polynomial(value))
        for (word, _), _ in product
    }
    return [Word.from_letters(word) for word in sorted_words(needed)]
