"""Compositions of flows of Lie polynomials with random coefficients."""

from collections.abc import Mapping, Sequence, Sized
from fractions import Fraction

from sympy import Expr, Tuple

from ...algebra.expansions.field_series import spell_field
from ...algebra.scalars.exact import brief
from ...algebra.words.word import Word
from ...kernel.lie.brackets import Brackets
from ...kernel.lie.lyndon import is_lyndon
from ...kernel.words.letters import Letters, sorted_words, weight
from ...kernel.words.vectors import Vector, add_into, linear, without_zeros
from ...printing.parts import Equations, Line, Part
from ...printing.spelling import Binding, Spelled, Speller, Spelling, spell_sum
from ...printing.texts import Text
from ...proofs.certificates.statement_json import saved_as
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...runtime.size_limits import require
from ...stochastic.alphabets import Alphabet
from ...stochastic.laws import described_draws
from ...stochastic.polynomials import ONE, Polynomial, linear_combination, multiply
from ..series.basis import STRATONOVICH_WORDS, Basis, fields_commute, noise_covariance, rewritten
from ..series.branches import Branch, gathered, summed
from ..series.exact_flows import ExactFlow
from ..series.step_series import StepSeries
from ..series.symmetry import FieldSum
from .coefficient_input import CoefficientReader, as_coefficient, as_key, require_coefficients
from .definition import Definition, Result, Runner, spell_key, words_in
from .flows import Flows


@saved_as("splitting")
class Splitting(Definition):
    """Each argument is a flow: pairs of a Lyndon word and the coefficient of its bracket."""

    family = "splitting"

    def __new__(cls, *flows: object) -> "Splitting":
        if not flows:
            raise InvalidValueError(
                'A splitting needs a flow, as in Scheme.splitting({"0": t}, {"1": W}).'
            )
        require_coefficients(sum(len(flow) for flow in flows if isinstance(flow, Sized)))
        return cls.holding(*(_as_flow(flow, k) for k, flow in enumerate(flows, 1)))

    @property
    def field_letters(self) -> set[int]:
        return {letter for flow in self.args for key, _ in flow for letter in key.letters}

    def run(self, runner: Runner[Result]) -> Result:
        return runner.flows(self, self._flows(runner.alphabet))

    def _flows(self, alphabet: Alphabet) -> Flows:
        self.require_fit(alphabet)
        read = CoefficientReader(alphabet)
        return Flows(tuple({key.letters: read(value) for key, value in flow} for flow in self.args))

    def step_series(self, alphabet: Alphabet, keep: int | None = None) -> StepSeries:
        flows = self._flows(alphabet).flows
        exact = ExactFlow(alphabet, STRATONOVICH_WORDS)
        branch = _Composition(exact, [_in_words(flow) for flow in flows])
        # Flows that commute merge into one, which is exact if it is so on single letters.
        deciding_grade = 2 if fields_commute(alphabet) else None
        series = StepSeries(exact, [branch], self.parameters, deciding_grade)
        return series.in_basis(Basis(False, alphabet.calculus))

    def required_words(self, alphabet: Alphabet) -> set[Letters]:
        own, covariance = Basis(False, alphabet.calculus), noise_covariance(alphabet)

        def reduce(word: Letters) -> Vector:
            return linear(
                alphabet._relations.reduce,
                rewritten({word: 1}, STRATONOVICH_WORDS, own, covariance),
            )

        fields = map(_in_words, self._flows(alphabet).flows)
        return words_in(
            summed(field.__getitem__, sources)
            for field in fields
            for sources in gathered(field, reduce).values()
        )

    def _spell(self, speller: Speller) -> str:
        if speller.dialect != "python":
            exponentials = [
                speller.fill(_EXPONENTIAL, _Field(f)._spell(speller)) for f in self.args
            ]
            return " ".join(exponentials)
        flows = (
            ", ".join(f"{spell_key(key)}: {speller.show(value)}" for key, value in flow)
            for flow in self.args
        )
        return f"Scheme.splitting({', '.join('{' + flow + '}' for flow in flows)})"

    def _display_parts(self) -> Sequence[Part]:
        lines = [Line(Text("$F_%s$", k), "=", _Field(flow)) for k, flow in enumerate(self.args, 1)]
        which = "this field" if len(lines) == 1 else "each of these fields in turn"
        lead = f"A step follows {which} for unit time:"
        return [lead, Equations(lines, "."), *described_draws(self.draws)]


_EXPONENTIAL = Spelling("", "exp(%s)", r"\exp\left(%s\right)")


def _as_flow(flow: object, number: int) -> Tuple:
    if not isinstance(flow, Mapping | Tuple):
        raise InvalidTypeError(
            f"Flow {number} is {brief(flow)}. Give each flow as an argument of its own, and as a "
            'dict, as in Scheme.splitting({"0": t}, {"1": W}).'
        )
    terms = {}
    for key, value in flow.items() if isinstance(flow, Mapping) else flow:
        word = as_key(key)
        if word in terms:
            raise InvalidValueError(f"Flow {number} has the key {key!r} twice. Add up its values.")
        if not is_lyndon(word):
            raise InvalidValueError(
                f"The key {key!r} of flow {number} is not a Lyndon word, so it names no bracket. "
                'Write [V_1, V_0] as {"01": -c}; lyndon_words lists the keys, and standard_bracket '
                "shows what each stands for."
            )
        place = f"The coefficient of {key!r} in flow {number}"
        terms[word] = as_coefficient(value, weight(word), place)
    return Tuple(*(Tuple(Word._from_letters(word), terms[word]) for word in sorted_words(terms)))


def _in_words(flow: Mapping[Letters, Polynomial]) -> dict[Letters, Polynomial]:
    """The brackets multiplied out."""
    sources = gathered(flow, Brackets())
    return {word: summed(flow.__getitem__, keys) for word, keys in sources.items()}


class _Composition(Branch):
    """The product of the exponentials. The flow that runs first is the leftmost factor."""

    may_be_rounded = True

    def __init__(self, exact: ExactFlow, fields: list[dict[Letters, Polynomial]]) -> None:
        super().__init__(exact)
        self._fields, self._held = fields, 0
        self._terms: dict[Letters, list[list[Polynomial]]] = {}
        self._totals: dict[Letters, list[Polynomial]] = {}

    def field_sums(self) -> Sequence[FieldSum]:
        return self._fields

    def find_coefficient(self, index: Letters) -> Polynomial:
        for end in range(len(index) + 1):
            if index[:end] not in self._terms:
                self._add_word(index[:end])
        return self._totals[index][-1]

    def _add_word(self, word: Letters) -> None:
        """Term n of flow k is the product of the earlier exponentials with field**n/n!."""
        before: Polynomial = {} if word else {ONE: 1}
        self._terms[word], self._totals[word] = [], []
        for k, field in enumerate(self._fields):
            terms = [before]
            for cut in (cut for cut in range(len(word)) if word[cut:] in field):
                for n, term in enumerate(self._terms[word[:cut]][k], 1):
                    if n == len(terms):
                        terms.append({})
                    add_into(terms[n], multiply(term, field[word[cut:]]), Fraction(1, n))
            if terms[1:]:  # in a long composition, most flows leave a word as it is
                terms = list(map(without_zeros, terms))
                before = linear_combination((term, 1) for term in terms)
                self._held += sum(1 + len(term) for term in (before, *terms))
            self._held += 1
            require(self._held, "Expanding this scheme")
            self._terms[word].append(terms)
            self._totals[word].append(before)


class _Field(Spelled, Expr):
    """One flow's vector field, for display."""

    _binding = Binding.SUM

    def _spell(self, speller: Speller) -> str:
        terms = []
        for key, value in self.args[0]:
            sign = "-" if value.could_extract_minus_sign() and not value.is_Add else ""
            factor = speller.operand(-value if sign else value, Binding.PRODUCT)
            space = r"\, " if speller.dialect == "latex" else " "
            terms.append(sign + factor + space + spell_field(speller, key.letters, "brackets"))
        return spell_sum(terms or ["0"])
