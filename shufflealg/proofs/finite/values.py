"""Deciding equations between sums of words, random variables and expansions."""

from dataclasses import dataclass

from sympy import Add, Basic, Expr, Mul, S

from ...algebra.expansions.field_series import Expansion
from ...algebra.scalars.coefficients import to_sympy
from ...algebra.scalars.decisions import decide_zero
from ...algebra.words.products import shuffle
from ...algebra.words.word import Word
from ...kernel.words.letters import Letters, sorted_words, word_order
from ...printing.texts import Text
from ...stochastic.alphabets import Alphabet
from ...stochastic.calculus import CALCULI
from ...stochastic.context import setting_for
from ...stochastic.conversions import to_lyndon, to_stratonovich
from ...stochastic.facts import Fact
from ...stochastic.integrals import (
    IteratedIntegral,
    to_polynomial,
)
from ..statements.claims import Claim
from ..statements.residuals import UNSETTLED, is_zero
from ..statements.scopes import equalities
from ..verdicts import Verdict, revised
from .named_letters import names_in, vanishes_in_each_case


def check_values(claim: Claim, alphabet: Alphabet | None, as_variables: bool) -> Verdict:
    """They are compared as random variables if asked to, or if an integral occurs."""
    if alphabet is None and isinstance(claim.difference, Expansion):
        alphabet = claim.difference.alphabet
    alphabet = setting_for(alphabet, *claim.statement.args)
    as_variables = as_variables or claim.statement.has(IteratedIntegral)
    verdict = _Comparison(alphabet, as_variables).decide(claim)
    if verdict.holds is not False or as_variables:
        return verdict
    if Fact.STANDARD not in alphabet._facts or not _Comparison(alphabet, True).decide(claim).holds:
        return verdict
    advice = Text(
        "; as random variables they are equal, since $J_0 = t$, and "
        "verify(..., random_variables=True) compares them that way"
    )
    return revised(verdict, scope=verdict.scope + advice)


@dataclass
class _Comparison:
    alphabet: Alphabet
    as_variables: bool

    def decide(self, claim: Claim) -> Verdict:
        is_series = isinstance(claim.difference, Expansion)
        normal = self._normal
        residual = claim.difference.applyfunc(normal) if is_series else normal(claim.difference)
        kind = "random variables" if self.as_variables else "sums of words"
        sides = [side for side in claim.statement.args if isinstance(side, Expansion)]
        sides = [side for side in sides if not side._context.is_whole]
        names, doubt = names_in(claim.statement), None
        for word, part in self._coefficients(residual) if is_series else [((), residual)]:
            answer, case = vanishes_in_each_case(part, names, self._vanishes)
            if answer is None:
                doubt = UNSETTLED
            elif not answer and not all(word in side._extent for side in sides):
                doubt = Text("they agree as far as both are known, and one goes further")
            elif not answer:
                witness = Word._from_letters(word) if is_series else self._term(part.subs(case))
                scope = Text("compared as %s", kind)
                scope += Text(", with %s", equalities(case)) if case else ""
                return Verdict(False, scope, claim.statement, None, witness, residual, values=case)
        if doubt is not None:
            return Verdict(None, doubt, claim.statement, residual=residual)
        scope = Text("compared as %s", kind)
        if sides:
            scope += Text(", through %s", (sides[0]._extent & sides[-1]._extent).describe())
        return Verdict(True, scope, claim.statement, residual=residual)

    @property
    def _is_standard(self) -> bool:
        return {Fact.STANDARD, Fact.SHUFFLE} <= self.alphabet._facts

    def _normal(self, x: Expr) -> Expr:
        if not self.as_variables:
            return shuffle(x)
        return to_lyndon(to_stratonovich(x)) if self._is_standard else x

    def _vanishes(self, x: Expr) -> bool | None:
        if self._is_standard or not self.as_variables:
            return is_zero(to_polynomial(self._normal(x)))
        # Lyndon integrals need not be independent: a singular covariance makes two noises equal.
        polynomial = to_polynomial(x, self.alphabet)
        if is_zero(polynomial):
            return True
        answer = self.alphabet._driver.vanishes(polynomial)
        return None if answer and Fact.POSITIVE not in self.alphabet._facts else answer

    def _term(self, x: Expr) -> Basic:
        """The shortest word, or product of integrals, whose coefficient is not zero."""
        polynomial = to_polynomial(self._normal(x), self.alphabet if self.as_variables else None)
        least = min(
            (product for product, value in polynomial.items() if decide_zero(value) is not True),
            key=lambda product: word_order(sum((word * n for (word, _), n in product), ())),
        )
        if not self.as_variables:
            return Word._from_letters(least[0][0][0]) if least else S.One
        return Mul(*(CALCULI[flag].integral._from_letters(word) ** n for (word, flag), n in least))

    def _coefficients(self, series: Expansion) -> list[tuple[Letters, Expr]]:
        if Fact.FREE_FIELDS in self.alphabet._facts:
            return series.items()
        parts: dict[Letters, list[Expr]] = {}
        for word, value in series.in_words().items():
            for basis_word, share in self.alphabet._relations.reduce(word).items():
                parts.setdefault(basis_word, []).append(to_sympy(share) * value)
        return [(word, Add(*parts[word])) for word in sorted_words(parts)]
