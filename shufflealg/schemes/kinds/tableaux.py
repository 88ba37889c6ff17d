"""Runge-Kutta schemes, explicit or implicit, with a stage matrix and weights for each field."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from sympy import Add, Expr, MatrixBase, S, Tuple
from sympy.core.symbol import Str

from ...algebra.scalars.exact import brief
from ...algebra.words.word import Word
from ...kernel.words import trees
from ...kernel.words.letters import Letters, weight
from ...printing.parts import Part
from ...printing.spelling import Speller, Spelling
from ...proofs.certificates.statement_json import saved_as
from ...runtime.errors import InvalidTypeError, InvalidValueError
from ...stochastic.alphabets import Alphabet
from ...stochastic.calculus import Calculus, as_calculus
from ...stochastic.laws import described_draws
from ...stochastic.polynomials import ONE, Polynomial, linear_combination, multiply
from ..series.basis import Basis, Index, constant_letters
from ..series.branches import Branch
from ..series.exact_flows import ExactFlow
from ..series.remembered import Remembered
from ..series.step_series import StepSeries
from ..series.symmetry import FieldSum
from .coefficient_input import CoefficientReader, as_coefficient, as_key
from .definition import Definition, Result, Runner, spell_key, words_in
from .stage_lines import lead, stage_lines
from .stages import Stages, reached

_EXAMPLE = '{"0": ([[0]], [t]), "1": ([[0]], [W])}'


@saved_as("runge_kutta")
class Tableau(Definition):
    """The arguments are the triples (letter, stage matrix, weights), and the calculus.

    A third lists the times of the stages, unless they are the sums of the drift's rows.
    """

    family = "runge_kutta"

    def __new__(cls, fields: object, calculus: object, times: object = None) -> "Tableau":
        name, triples = Str(str(as_calculus(calculus))), _as_fields(fields)
        return cls.holding(triples, name, *_own_times(times, _row_sums(triples)))

    @property
    def times(self) -> Sequence[Expr]:
        return tuple(self.args[2]) if self.args[2:] else ()

    @property
    def calculus(self) -> Calculus:
        return as_calculus(self.args[1])

    @property
    def field_letters(self) -> set[int]:
        return {key.letters[0] for key, _, _ in self.args[0]}

    @cached_property
    def letters(self) -> Letters:
        """An Itô equation has a Stratonovich drift even if it has none of its own."""
        return tuple(sorted({*super().letters, *([0] if self.calculus == "ito" else [])}))

    def run(self, runner: Runner[Result]) -> Result:
        stages = self._stages(runner.alphabet)
        return runner.stages(self, stages.without_delays() if runner.is_autonomous else stages)

    def _stages(self, alphabet: Alphabet) -> Stages:
        self.require_fit(alphabet)
        read = CoefficientReader(alphabet)
        matrices, weights = {}, {}
        for key, matrix, row in self.args[0]:
            matrices[key.letters[0]] = tuple(tuple(map(read, entries)) for entries in matrix)
            weights[key.letters[0]] = tuple(map(read, row))
        pairs = zip(self.times, _row_sums(self.args[0]), strict=False)
        delays = tuple(read(time - elapsed) for time, elapsed in pairs)
        return Stages(self.calculus, len(row), matrices, weights, delays)

    def step_series(self, alphabet: Alphabet, keep: int | None = None) -> StepSeries:
        stages = self._stages(alphabet)
        exact = ExactFlow(alphabet, Basis(True, self.calculus, any(stages.delays)))
        return StepSeries(exact, [_ElementaryWeights(exact, stages)], self.parameters)

    def required_words(self, alphabet: Alphabet) -> set[Letters]:
        """Only stages that reach the result count. A constant field needs no stage."""
        stages, constant = self._stages(alphabet), constant_letters(alphabet)
        needs = [stages.needs(stage, constant) for stage in range(stages.size + 1)]
        needed: list[Polynomial] = []
        for stage in reached(needs, [stages.size]):
            needed += stages.delays[stage : stage + 1]
            for letter, row in stages.rows(stage).items():
                needed += [linear_combination((x, 1) for x in row)] if letter in constant else row
        return words_in(needed)

    def _spell(self, speller: Speller) -> str:
        def listed(items: Iterable[str]) -> str:
            return speller.fill(Spelling("[%s]", "[%s]", r"\left[%s\right]"), ", ".join(items))

        fields = []
        for key, matrix, weights in self.args[0]:
            rows = listed(listed(map(speller.show, row)) for row in matrix)
            name = spell_key(key) if speller.dialect == "python" else str(key.letters[0])
            fields.append(f"{name}: ({rows}, {listed(map(speller.show, weights))})")
        if speller.dialect == "python":
            times = f", times={listed(map(speller.show, self.times))}" if self.times else ""
            return f'Scheme.runge_kutta({{{", ".join(fields)}}}, calculus="{self.calculus}"{times})'
        title = speller.name(f"{self.calculus.label} tableau")
        return title + listed(fields)

    def _display_parts(self) -> Sequence[Part]:
        lines = stage_lines(self.args[0], self.times)
        first = lead(self.calculus, self.field_letters, bool(self.times))
        return [first, lines, *described_draws(self.draws)]


def _row_sums(fields: Tuple) -> list[Expr]:
    key, matrix, _ = fields[0]
    return [S.Zero if key.letters[0] else Add(*row) for row in matrix]


def _own_times(times: object, sums: list[Expr]) -> list[Tuple]:
    """All the times as one argument, or no argument if they are these sums. None is the sum."""
    given = sums if times is None else _as_list(times, "times")
    if len(given) != len(sums):
        raise InvalidValueError(
            f"There are {len(sums)} stages and {len(given)} times. Give each stage a time, or None "
            "for the sum of its row in the drift's matrix."
        )
    own = [
        elapsed if time is None else as_coefficient(time, 2, f"The time of stage {stage}")
        for stage, (time, elapsed) in enumerate(zip(given, sums, strict=True), 1)
    ]
    return [Tuple(*own)] if any((a - b).expand() for a, b in zip(own, sums, strict=True)) else []


def _as_fields(fields: object) -> Tuple:
    if isinstance(fields, Tuple):
        given = [(key, rest) for key, *rest in fields]
    elif isinstance(fields, Mapping) and fields:
        given = list(fields.items())
    else:
        raise InvalidTypeError(
            f"A tableau is a dict from each letter to its stage matrix and weights, such as "
            f"{_EXAMPLE}, not {brief(fields)}."
        )
    found = {}
    for key, pair in given:
        word = as_key(key)
        if len(word) > 1 or word in found:
            raise InvalidValueError(
                f'The key {key!r} is not a letter of its own. Give each of "0", "1", ... once.'
            )
        found[word] = _as_field(word, pair)
    if len({len(weights) for _, _, weights in found.values()}) != 1:
        sizes = ", ".join(f"{len(field[2])} for {word[0]}" for word, field in found.items())
        raise InvalidValueError(
            f"The shapes do not match: the fields have different numbers of stages ({sizes}). "
            "Fill the smaller ones with zeros."
        )
    return Tuple(*(found[word] for word in sorted(found)))


def _as_field(word: Letters, pair: object) -> Tuple:
    name, grade = f'of the field "{word[0]}"', weight(word)
    parts = _as_list(pair, f"The value {name}")
    if len(parts) != 2:
        raise InvalidValueError(
            f"The value {name} must be a pair of a stage matrix and weights, as in {_EXAMPLE}."
        )
    matrix = parts[0].tolist() if isinstance(parts[0], MatrixBase) else parts[0]
    rows = [_as_list(row, f"A row {name}") for row in _as_list(matrix, f"The matrix {name}")]
    weights = _as_list(parts[1], f"The weights {name}")
    if weights and len(rows) == len(weights):
        rows = _with_zeros(rows)
    if not weights or {len(rows), *map(len, rows)} != {len(weights)}:
        raise InvalidValueError(
            f"The shapes {name} do not match: its matrix has rows of lengths "
            f"{[len(row) for row in rows]}, and it has {len(weights)} weights. For s stages give "
            "s weights, and s rows that are whole or else all end at the diagonal or before it."
        )

    def read(row: list[object], place: str) -> Tuple:
        return Tuple(*(as_coefficient(x, grade, place % j) for j, x in enumerate(row, 1)))

    entries = (read(row, f"Entry ({i}, %d) {name}") for i, row in enumerate(rows, 1))
    return Tuple(Word._from_letters(word), Tuple(*entries), read(weights, f"Weight %d {name}"))


def _with_zeros(rows: list[list[object]]) -> list[list[object]]:
    """A triangle as papers print it. Any other short row may have lost an entry by mistake."""
    if all(len(row) <= place + 1 for place, row in enumerate(rows)):
        return [row + [0] * (len(rows) - len(row)) for row in rows]
    return rows


def _as_list(items: object, role: str) -> list[object]:
    if isinstance(items, MatrixBase):
        return list(items) if 1 in items.shape else items.tolist()
    if isinstance(items, str | Mapping | set) or not isinstance(items, Iterable):
        raise InvalidTypeError(f"{role} must be a list, as in {_EXAMPLE}, not {brief(items)}.")
    return list(items)


class _ElementaryWeights(Branch):
    """Butcher's recursion, which is the same for explicit and implicit stages."""

    may_be_rounded = True

    def __init__(self, exact: ExactFlow, stages: Stages) -> None:
        super().__init__(exact)
        self._stages, self._product = stages, Remembered(self._find_product)
        self._rows = list(map(stages.rows, range(stages.size + 1)))

    def field_sums(self) -> Iterator[FieldSum]:
        for rows in self._rows:
            for j in range(self._stages.size):
                yield {(letter,): row[j] for letter, row in rows.items()}
        yield from ({(0,): delay} for delay in self._stages.delays)

    def find_coefficient(self, index: Index) -> Polynomial:
        weight = self._weight(self._stages.size, index)
        return linear_combination([(weight, Fraction(1, trees.symmetry(index)))])

    def _weight(self, stage: int, tree: Index) -> Polynomial:
        root, children = tree
        if root == trees.CLOCK:
            return self._stages.delays[stage]
        row = enumerate(self._rows[stage].get(root, ()))
        return linear_combination(
            (multiply(entry, self._product((j, children))), 1) for j, entry in row if entry
        )

    def _find_product(self, key: tuple[int, Index]) -> Polynomial:
        """The product of a stage's own weights on these trees."""
        stage, forest = key
        if len(forest) < 2:
            return self._weight(stage, forest[0]) if forest else {ONE: 1}
        return multiply(self._product((stage, forest[:-1])), self._product((stage, forest[-1:])))
