"""Sums, multiples, convolutions and compositions of maps, and the unit that they need."""

from functools import cached_property, reduce
from itertools import groupby, product
from typing import Any, TypeVar

from sympy import Add, Expr, Mul, Pow, S, Sum, Symbol, cancel, default_sort_key, factor_terms

from ...kernel import power_series as series
from ...kernel.words.letters import Letters
from ...kernel.words.vectors import Vector, add_into
from ...printing.spelling import BRACKETS, Binding, Speller, Spelling, spell_sum
from ...printing.sympy_internals import after_construction, simultaneous_placeholder, substituted
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ..scalars.coefficients import Scalar, to_scalar, to_sympy
from ..scalars.exact import as_expression, as_scalar, holds_non_scalar
from .endomorphism import Endomorphism, misplaced_map_error
from .evaluation import Evaluation

Named = TypeVar("Named", bound="NamedMap")


class NamedMap(Endomorphism):
    """A map without arguments."""

    is_Atom = True
    _remembers = False
    _spelling: Spelling

    def __new__(cls: type[Named]) -> Named:
        return Expr.__new__(cls)

    def doit(self, **hints: Any) -> Any:
        return self

    def _spell(self, speller: Speller) -> str:
        return speller.fill(self._spelling)


class DiagonalMap(Endomorphism):
    """A map that multiplies each word by a number."""

    _is_diagonal = True
    _remembers = False

    def _multiplier(self, word: Letters) -> int:
        raise NotImplementedError

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        multiplier = self._multiplier(word)
        return dict.fromkeys(evaluation.whole(word), multiplier) if multiplier else {}


class Unit(NamedMap, DiagonalMap):
    """ν: the unit of convolution. It keeps the empty word and sends the others to 0.

    Examples
    --------
    >>> from shufflealg import Word, unit
    >>> unit(3 + Word("12"))
    3
    """

    _spelling = Spelling("unit", "ν", r"\nu")
    _is_character = True
    _rank = 0

    def _multiplier(self, word: Letters) -> int:
        return int(not word)

    def _j_series(self, order: int) -> list[Scalar]:
        return series.constant(1, order)


unit = Unit()


class _Awaited(Endomorphism):
    """Keeps the place of a map while ``subs(simultaneous=True)`` exchanges the others."""

    _has_unknowns = True

    def __new__(cls, value: Expr) -> Any:
        return Expr.__new__(cls, value) if value.is_Dummy else as_map(value)


def as_map(value: object) -> Endomorphism:
    """A map, or a scalar as that multiple of the unit."""
    if isinstance(value, Endomorphism):
        return value
    expr = as_expression(value, "a map, such as identity or sinhlog(identity)")
    if not expr.is_commutative and (dummy := simultaneous_placeholder(expr)) is not None:
        return _Awaited(dummy)
    if not holds_non_scalar(expr):
        return Scaled(expr, unit)
    if not is_map(expr):
        raise misplaced_map_error(expr)
    if isinstance(expr, Sum):
        return reduce(Endomorphism._build.series, expr.limits, expr.function)
    if expr.is_Pow:
        return as_map(expr.base) ** expr.exp
    return MapSum(*expr.args) if expr.is_Add else product_of(*expr.args)


def is_map(value: object) -> bool:
    """Whether it is a map, a SymPy ``Sum`` of maps, or arithmetic that SymPy did on such sums."""
    if isinstance(value, Endomorphism):
        return True
    return isinstance(value, Sum | Add | Mul | Pow) and any(
        map(is_map, value.args if value.is_Add or value.is_Mul else value.args[:1])
    )


def linear_terms(endomorphism: Endomorphism) -> dict[Endomorphism, Expr]:
    """{map: scalar} for a sum of multiples."""
    return endomorphism._linear_terms()


class _LinearCombination(Endomorphism):
    """What multiples and sums share."""

    @cached_property
    def _in_cuts(self) -> bool:
        return all(part._in_cuts for part in self._parts)

    @cached_property
    def _weighted(self) -> list[tuple[Endomorphism, Scalar]]:
        return [(core, to_scalar(scalar)) for core, scalar in linear_terms(self).items()]

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        total: Vector = {}
        for core, scalar in self._weighted:
            add_into(total, evaluation.on_word(core, word), scalar)
        return total

    def _vector_image(self, vector: Vector, evaluation: Evaluation) -> Vector:
        if self._is_convolved and self._in_cuts and not evaluation.formal:
            return evaluation.word_by_word(self, vector)
        total: Vector = {}
        for core, scalar in self._weighted:
            add_into(total, evaluation.on_vector(core, vector), scalar)
        return total

    def _j_series(self, order: int) -> list[Scalar] | None:
        rows = [series.constant(0, order)]
        for core, scalar in self._weighted:
            if (row := core._j_series(order)) is None:
                return None
            rows.append([scalar * value for value in row])
        return series.add(rows)

    def _eval_derivative(self, symbol: Symbol) -> Endomorphism:
        terms = linear_terms(self).items()
        return MapSum(*(c.diff(symbol) * core + c * core.diff(symbol) for core, c in terms))


class Scaled(_LinearCombination):
    """c*X."""

    def __new__(cls, scalar: object, endomorphism: Endomorphism) -> Any:
        scalar = as_scalar(scalar)
        return _from_terms({X: scalar * c for X, c in linear_terms(endomorphism).items()})

    def _linear_terms(self) -> dict[Endomorphism, Expr]:
        return {self.args[1]: self.args[0]}

    @property
    def _binding(self) -> Binding:  # type: ignore[override]
        return Binding.SUM if self.args[0].could_extract_minus_sign() else Binding.PRODUCT

    def _spell(self, speller: Speller) -> str:
        scalar, core = self.args
        negative = scalar.could_extract_minus_sign()
        scalar = -scalar if negative else scalar
        # Python reads 2*X @ Y as (2*X) @ Y, which is the same map.
        text = speller.operand(core, Binding.PRODUCT)
        return ("-" if negative else "") + _spell_multiple(speller, scalar, text)


def _spell_multiple(speller: Speller, scalar: Expr, text: str) -> str:
    if speller.dialect == "latex":
        return text if scalar == 1 else rf"{speller.operand(scalar, Binding.PRODUCT)}\,{text}"
    is_quotient = scalar.is_Mul or scalar.is_Rational or (scalar.is_Pow and scalar.exp == -1)
    top, bottom = scalar.as_numer_denom() if is_quotient else (scalar, 1)
    if top != 1:
        sign = "⋅" if speller.dialect == "pretty" else "*"
        text = speller.operand(top, Binding.PRODUCT) + sign + text
    return text if bottom == 1 else f"{text}/{speller.operand(bottom, Binding.ATOM)}"


class MapSum(_LinearCombination):
    """X + Y. With no terms it is the zero map."""

    def __new__(cls, *summands: object) -> Any:
        total: dict[Endomorphism, Expr] = {}
        for summand in summands:
            add_into(total, linear_terms(as_map(summand)))
        return _from_terms(total)

    @property
    def _binding(self) -> Binding:  # type: ignore[override]
        return Binding.SUM if self._common_factor() == 1 else Binding.PRODUCT

    def _linear_terms(self) -> dict[Endomorphism, Expr]:
        return {core: c for term in self.args for core, c in term._linear_terms().items()}

    def _with_run_replaced(self, old: Endomorphism, new: Endomorphism) -> Any:
        own, wanted = linear_terms(self), linear_terms(old)
        shares = {cancel(own.get(core, 0) / scalar) for core, scalar in wanted.items()}
        if len(wanted) < 2 or len(shares) > 1 or (share := shares.pop()) == 0:
            return None
        if share.as_numer_denom()[1].free_symbols:  # that would add a pole
            return None
        rest = MapSum(*(c * core for core, c in own.items() if core not in wanted))
        return substituted(rest, old, new) + share * new

    def _common_factor(self) -> Expr:
        sizes = {-c if c.could_extract_minus_sign() else c for c in linear_terms(self).values()}
        return sizes.pop() if len(sizes) == 1 else S.One

    def _spell(self, speller: Speller) -> str:
        if not self.args:
            return "0*unit" if speller.dialect == "python" else "0"
        if (common := self._common_factor()) != 1:
            inside = speller.fill(BRACKETS, speller.show(self / common))
            return _spell_multiple(speller, common, inside)
        terms = list(self.args)
        if self._has_unknowns and speller.dialect != "python":  # X − id, rather than −id + X
            terms.insert(0, terms.pop(min(range(len(terms)), key=lambda k: _is_negated(terms[k]))))
        return spell_sum(map(speller.show, terms))


def _is_negated(X: Endomorphism) -> bool:
    return isinstance(X, Scaled) and X.args[0].could_extract_minus_sign()


def _from_terms(terms: dict[Endomorphism, Expr]) -> Endomorphism:
    summands = []
    for core in sorted(terms, key=place_in_sum):
        value = to_scalar(terms[core])
        if value != 0:
            scalar = factor_terms(to_sympy(value))
            summands.append(core if value == 1 else Expr.__new__(Scaled, scalar, core))
    return summands[0] if len(summands) == 1 else Expr.__new__(MapSum, *summands)


def place_in_sum(core: Endomorphism) -> tuple[Any, ...]:
    return core._rank, default_sort_key(core)


class _Associative(Endomorphism):
    """An associative, bilinear operation. Scalars move to the front."""

    _binding = Binding.PRODUCT
    sign: Spelling

    def __new__(cls, *operands: Endomorphism) -> Any:
        scalar, factors = S.One, list[Endomorphism]()
        for operand in operands:
            if isinstance(operand, Scaled):
                scalar, operand = scalar * operand.args[0], operand.args[1]
            if operand == MapSum():
                return operand
            factors += operand.args if isinstance(operand, cls) else [operand]
        factors = cls._merged(factors)
        return Scaled(scalar, factors[0] if len(factors) == 1 else Expr.__new__(cls, *factors))

    @classmethod
    def _merged(cls, factors: list[Endomorphism]) -> list[Endomorphism]:
        return factors

    @cached_property
    def halves(self) -> tuple[Endomorphism, Endomorphism]:
        """The first operand and the rest."""
        return self.args[0], self.func(*self.args[1:])

    def _eval_derivative(self, symbol: Symbol) -> Endomorphism:
        first, rest = self.halves
        return self.func(first.diff(symbol), rest) + self.func(first, rest.diff(symbol))

    def _with_run_replaced(self, old: Endomorphism, new: Endomorphism) -> Any:
        size = len(old.args)
        for k in range(len(self.args) if isinstance(old, self.func) else 0):
            if self.args[k : k + size] == old.args:
                before = [substituted(X, old, new) for X in self.args[:k]]
                rest = self.args[k + size :]
                after = [substituted(self.func(*rest), old, new)] if rest else []
                return self.func(*before, new, *after)
        return None

    def _eval_expand_mul(self, **hints: Any) -> Any:
        choices = product(*(linear_terms(operand).items() for operand in self.args))
        return MapSum(*(self.func(*(c * X for X, c in choice)) for choice in choices))

    def _spell(self, speller: Speller) -> str:
        # Python gives * and @ one precedence, and readers give them none: always bracket.
        return speller.join(self.sign, [speller.operand(X, Binding.POWER) for X in self.args])


class Convolution(_Associative):
    """X ⋆ Y."""

    sign = Spelling("*", " ⋆ ", r" \star ")
    _is_convolved = True

    @classmethod
    def _merged(cls, factors: list[Endomorphism]) -> list[Endomorphism]:
        """Only whole positive powers merge, so that X * X**-1 is left for ``verify`` to test."""
        # SymPy's collect puts dummies in the place of maps for a moment.
        powers = [X._as_whole_power if isinstance(X, Endomorphism) else (X, 1) for X in factors]
        runs = groupby(powers, key=lambda power: power[0])
        return [base ** sum(count for _, count in run) for base, run in runs]

    @cached_property
    def _in_cuts(self) -> bool:
        return all(part._in_cuts for part in self._parts)

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        return evaluation.convolve(*self.halves, word)

    def _j_series(self, order: int) -> list[Scalar] | None:
        left, right = (half._j_series(order) for half in self.halves)
        return None if left is None or right is None else series.multiply(left, right)


class Composition(_Associative):
    """X ∘ Y."""

    sign = Spelling(" @ ", " ∘ ", r" \circ ")

    def __new__(cls, *operands: Any) -> Any:
        for operand in operands:
            if not is_map(operand):
                raise InvalidTypeError(
                    "@ composes two maps. Apply a map to a word with X(w), and scale it with c*X."
                )
        return super().__new__(cls, *map(as_map, operands))

    @cached_property
    def _in_cuts(self) -> bool:
        moving = [part for part in self._parts if not part._is_diagonal]
        return len(moving) < 2 and all(part._in_cuts for part in moving)

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        if not (self._in_cuts and evaluation.algebra.keeps_letters):
            outer, inner = self.halves
            return evaluation.on_vector(outer, evaluation.on_word(inner, word))
        # The letters stay the same, so the diagonal maps can read them off the input.
        scale, moving = 1, None
        for part in self.args:
            if part._is_diagonal:
                scale *= part._multiplier(word)
            else:
                moving = part
        if not scale:
            return {}
        value = evaluation.whole(word) if moving is None else evaluation.on_word(moving, word)
        return {key: scale * part for key, part in value.items()}

    def _vector_image(self, vector: Vector, evaluation: Evaluation) -> Vector:
        if self._in_cuts and not evaluation.formal:
            return evaluation.word_by_word(self, vector)
        return reduce(lambda x, part: evaluation.on_vector(part, x), reversed(self.args), vector)


def product_of(*factors: object) -> Endomorphism:
    """Scalars scale, and maps convolve."""
    scalar, maps = S.One, []
    for factor in factors:
        if is_map(factor):
            maps.append(as_map(factor))
            continue
        expr = as_expression(factor, "a map or a scalar (to apply a map, call it: X(w))")
        if holds_non_scalar(expr):
            raise misplaced_map_error(expr)
        scalar *= as_scalar(expr)
    return Scaled(scalar, Convolution(*maps) if len(maps) > 1 else maps[0])


def quotient_of(top: Endomorphism, bottom: object) -> Endomorphism:
    if is_map(bottom):
        raise InvalidTypeError(
            "Convolution does not commute, so there is no dividing by a map. Write X * Y**-1 or "
            "Y**-1 * X. If SymPy's doit led here, use simplify(identity @ Sum(...)) for the sum."
        )
    divisor = as_scalar(bottom, "A divisor")
    if to_scalar(divisor) == 0:
        raise InvalidValueError("A map is divided by zero. Check the scalar that divides it.")
    return Scaled(1 / divisor, top)


def _closing(build: Any, kind: Any) -> Any:
    """Turns an Add or Mul of maps that SymPy made into a member of the closed family."""
    return lambda expr: build(*expr.args) if isinstance(expr, kind) else expr


after_construction(Endomorphism, Add=_closing(MapSum, Add), Mul=_closing(product_of, Mul))
