"""Deciding inequalities between inner products, for every positive semidefinite V and every t."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from itertools import chain

from sympy import Expr, S, Symbol, factor

from ...algebra.scalars.coefficients import to_scalar
from ...algebra.scalars.decisions import decide_zero, sign_of
from ...algebra.scalars.exact import t
from ...printing.texts import Text, listed
from ...runtime.collector import collection_paused
from ...stochastic.spaces import WordSpace
from ..certificates.evidence import Certificate
from ..statements.assumptions import phrases_for, symbols_in
from ..statements.claims import Claim, linear_form
from ..statements.margins import facts_behind, margin_matrix, value_at
from ..statements.parameters import AllowedValues, Values
from ..statements.quadratic_terms import Index, index_sum
from ..statements.real_line import is_never_negative
from ..statements.scopes import equalities, on_all, on_some
from ..statements.square_sums import flaw_in_squares
from ..verdicts import Verdict, revised
from .factoring import MOST_TERMS_IN_AN_ENTRY, GrowingEntries
from .regions import Region, region_of, without_signed_time
from .renaming import can_rename, leading_words, probing_words
from .semidefinite import Margin
from .true_certificates import certificate_of

_LEAST_WORTH_PROBING = 500


def check_inequality(
    claim: Claim,
    space: WordSpace | None,
    executor: Executor | None,
    otherwise: Callable[[], Verdict | None] = lambda: None,
    finds_region: bool = True,
) -> Verdict:
    """``otherwise`` may decide the claim in place of a factoring whose entries grow large."""
    verdict = _Inequality(claim, space, executor, finds_region).decide(otherwise)
    if verdict.steps:
        return verdict
    return revised(verdict, assumes=(*verdict.assumes, *facts_behind(claim.difference, space)))


class _Inequality:
    """The margin is a constant plus a quadratic form, and each by itself must not be negative."""

    def __init__(
        self, claim: Claim, space: WordSpace | None, executor: Executor | None, finds_region: bool
    ) -> None:
        self.claim, self.space, self.executor = claim, space, executor
        self.finds_region = finds_region
        self.statement, self.linear = claim.statement, claim.difference
        self.constant = self.linear.get(S.One, S.Zero)
        self.strict = claim.relation == ">"
        self.renames = space is not None and can_rename(self.linear, space)

    def decide(self, otherwise: Callable[[], Verdict | None]) -> Verdict:
        space, words = self.space, None
        symbols = set(symbols_in(self.statement, None)).union(
            space.alphabet._parameters if space else ()
        )
        is_plain = not symbols and not self.constant.has(t)
        if is_plain and (at_zero := self._refuted({}, {t: S.One})) is not None:
            return at_zero
        if space is not None and self.renames:
            words = leading_words(space)
            if is_plain and (early := self._probe(space)) is not None:
                return early
        with collection_paused():
            form = margin_matrix(self.linear, space, self.executor, words)
            margin = Margin(form, self.executor, may_pause=True)
        scalars = [*map(without_signed_time, (margin.scale, self.constant)), *margin.monomials]
        symbols |= {s for x in scalars for s in x.free_symbols if isinstance(s, Symbol)}
        domain = AllowedValues(self.statement, space, scalars)
        try:
            verdict = self._decide(margin, symbols, domain)
        except GrowingEntries:
            found = self._without_region(margin, symbols, domain)
            if found is None and (found := otherwise()) is not None:
                return found
            verdict = self._decide(margin, symbols, domain) if found is None else found
        # A user's function may hold symbols that the statement does not show.
        return revised(verdict, assumes=tuple(phrases_for(sorted(symbols - {t}, key=str))))

    def _decide(self, margin: Margin, symbols: set[Symbol], domain: AllowedValues) -> Verdict:
        region = None
        if len(symbols) == 1 and self.finds_region:
            (symbol,) = symbols
            region = region_of(margin, self.constant, self.strict, symbol, domain)
        verdict = self._settle(margin, symbols, domain, region)
        if region is None:
            return verdict
        return revised(verdict, region=region.true_on, parameter=region.symbol)

    def _without_region(
        self, margin: Margin, symbols: set[Symbol], domain: AllowedValues
    ) -> Verdict | None:
        if (refuted := self._refute(margin, domain.samples(symbols))) is None:
            return None
        stop = f"; the search for its region stopped at entries of {MOST_TERMS_IN_AN_ENTRY} terms"
        return revised(refuted, scope=refuted.scope + stop)

    def _settle(
        self, margin: Margin, symbols: set[Symbol], domain: AllowedValues, region: Region | None
    ) -> Verdict:
        if region is None or (region.failing and not region.covers_symbol()):
            exact = filter(domain.contains, region.counterexamples()) if region else ()
            if (refuted := self._refute(margin, chain(domain.samples(symbols), exact))) is not None:
                return refuted
        scope = Text("checked for every positive semidefinite $V$") + on_all(self.claim, self.space)
        if is_never_negative(self.constant, domain.conditions, self.strict):
            squares = margin.squares()
            if squares and flaw_in_squares(squares.scale, squares.terms, domain) is None:
                proof = certificate_of(self.statement, self.space, margin, squares, self.renames)
                return Verdict(True, scope, self.statement, self.space, certificate=proof)
        if region is not None and region.covers_symbol():
            return Verdict(True, scope, self.statement, self.space)
        return Verdict(None, _why_undecided(symbols), self.statement, self.space)

    def _probe(self, space: WordSpace) -> Verdict | None:
        """In a large space, a few words are tried before the whole matrix is built."""
        if space.dimension < _LEAST_WORTH_PROBING:
            return None
        for words in probing_words(space):
            margin = Margin(margin_matrix(self.linear, space, words=words))
            is_plain = margin.is_rational and not margin.scale.free_symbols
            if is_plain and (refuted := self._refute(margin, [{}])) is not None:
                return refuted
        return None

    def _refute(self, margin: Margin, points: Iterable[Values]) -> Verdict | None:
        for point in points:
            values = {t: S.One, **point}
            if (refuted := self._refuted({}, values)) is not None:
                return refuted
            vector = margin.at(values).witness()
            if vector and (refuted := self._refuted(vector, values)) is not None:
                return refuted
        return None

    def _breaks(self, margin: Expr) -> bool:
        return sign_of(margin) == (-1, True) or (self.strict and bool(decide_zero(margin)))

    def _refuted(self, vector: dict[Index, int], values: Values) -> Verdict | None:
        """Both sides are worked out afresh, so a wrong search cannot give a verdict."""
        if not vector and not self._breaks(self.constant.subs(values)):
            return None
        forms = [form for form in map(linear_form, self.statement.args) if form is not None]
        if len(forms) < 2:  # what is not linear cancels
            return None
        constants = [form.get(S.One, S.Zero) for form in forms]
        quadratic = [
            value_at(form, self.space, vector) - constant if vector else S.Zero
            for form, constant in zip(forms, constants, strict=True)
        ]
        flip = -1 if "<" in self.statement.rel_op else 1
        for size in (2 ** (2**k - 1) for k in range(12)):  # to outgrow a constant term
            general = [c + size**2 * q for c, q in zip(constants, quadratic, strict=True)]
            # Symbols stay if the witness serves for all their values.
            for chosen in ({t: values[t]}, values):
                left, right = (factor(side.subs(chosen)) for side in general)
                if self._breaks(margin := factor(flip * (left - right))):
                    grown = {index: size * value for index, value in vector.items()}
                    return self._false(grown, chosen, margin, (left, right))
        return None

    def _false(
        self, vector: dict[Index, int], values: Values, margin: Expr, sides: tuple[Expr, Expr]
    ) -> Verdict:
        others = tuple((symbol, value) for symbol, value in values.items() if symbol != t)
        space, time, proof = self.space, to_scalar(values[t]), None
        if space is not None and space._is_finite:
            proof = Certificate(
                self.statement, space, False, vector=vector, time=time, values=others
            )
        where = on_some(self.claim, self.space)
        scope = Text("false%s for $V = v v^T$ at %s", where, equalities(values))
        witness = index_sum(vector)
        return Verdict(
            False, scope, self.statement, self.space, witness, margin, sides, proof, values=values
        )


def _why_undecided(symbols: set[Symbol]) -> Text:
    unknown = sorted((s for s in symbols - {t} if not s.is_real), key=str)
    if unknown:
        return Text(
            "no real values that were tried break it, but nothing says that %s %s real",
            listed(unknown),
            "is" if len(unknown) == 1 else "are",
        )
    if symbols:
        names = listed(sorted(symbols, key=str))
        return Text("no values of %s that were tried break it, and its sign is not proved", names)
    return Text("its matrix is not known to be real, or the sign of a number in it is not proved")
