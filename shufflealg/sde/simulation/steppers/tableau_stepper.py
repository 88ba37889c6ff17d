"""The stepper for Runge–Kutta tableaux."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from ....kernel.words.letters import weight
from ....schemes.kinds.stages import Stages
from ....stochastic.polynomials import Polynomial, linear_combination
from ..fields.float_fields import FloatFields
from ..fields.functions import Components, added
from ..fields.known_functions import Value
from ..noise.batches import Grid
from ..noise.draws import in_floats
from ..polynomials import FloatPolynomial, Polynomials, integrals_in
from . import newton
from .implicit_stages import Coupling, ImplicitStages
from .stepper import StepInput, Stepper

# Stands for the stage of a field that is constant.
_ANYWHERE = -1


class Term(NamedTuple):
    """A letter's field at a stage, times the polynomial with the place ``entry``."""

    letter: int
    stage: int
    entry: int


class TableauStepper(Stepper):
    """Stage by stage. The result is one more stage, whose row holds the weights.

    Stages that need each other are solved together. A stage is left out unless a field that reads
    the state is evaluated there.
    """

    def __init__(self, fields: FloatFields, stages: Stages, name: str, grid: Grid) -> None:
        super().__init__(fields, name, grid)
        self.fields = {a: fields.column(a, stages.calculus) for a in stages.weights}
        entries: list[FloatPolynomial] = []

        def place(entry: Polynomial, letter: int) -> int:
            entries.append(in_floats(entry, weight((letter,)), grid.h))
            return len(entries) - 1

        self.terms: dict[int, list[Term]] = {}
        #: For each stage whose time is read, the place of that time.
        self.times: dict[int, int] = {}
        waiting = {stages.size}
        while waiting:
            merged = self._merged(stages, stage := waiting.pop())
            self.terms[stage] = [Term(a, j, place(x, a)) for (a, j), x in merged.items()]
            for letter, j in merged:
                if self.fields[letter].reads_state and j not in self.terms:
                    waiting.add(j)
                if self.fields[letter].reads_time and j not in self.times:
                    self.times[j] = place(stages.time(j), 0)
        self._order_stages(fields, stages)
        self.entries = Polynomials.of(entries)
        rows = (
            row for i in chain([stages.size], *stages.blocks) for row in stages.rows(i).values()
        )
        named = [m for row in rows for entry in row for m in in_floats(entry, 0, 1)]
        self._read_variables([*named, *self.entries.monomials])
        self.needs_only_increments = all(len(w) == 1 for w in integrals_in(self.entries.monomials))

    def _order_stages(self, fields: FloatFields, stages: Stages) -> None:
        # A result that is one of the stages is not summed again, which on a stiff equation would
        # lose digits.
        weights = stages.rows(stages.size)
        self.result = min(i for i in self.terms if stages.rows(i) == weights)
        blocks = [*stages.blocks, *([(stages.size,)] if self.result == stages.size else [])]
        #: Each group of stages, with the terms by which they need each other.
        self.blocks: list[tuple[list[int], list[tuple[int, Term]]]] = []
        for block in blocks:
            own = [stage for stage in block if stage in self.terms]
            inner = [
                (row, term)
                for row, stage in enumerate(own)
                for term in self.terms[stage]
                if term.stage in own and self.fields[term.letter].reads_state
            ]
            for row, term in inner:
                self.terms[own[row]].remove(term)
            self.blocks.append((own, inner))
        implicit = {term.letter for _, inner in self.blocks for _, term in inner}
        self.linearisations = {a: fields.linearisation(a, stages.calculus) for a in implicit}

    def _merged(self, stages: Stages, stage: int) -> dict[tuple[int, int], Polynomial]:
        """The entries of a row by (letter, stage). Those of a constant field are added up."""
        found: dict[tuple[int, int], Polynomial] = {}
        for letter, row in stages.rows(stage).items():
            field = self.fields[letter]
            if field.reads_state or field.reads_time:
                found |= {(letter, j): entry for j, entry in enumerate(row)}
            elif not field.is_zero:
                found[letter, _ANYWHERE] = linear_combination((entry, 1) for entry in row)
        return {key: entry for key, entry in found.items() if entry}

    def move(self, y: np.ndarray, step: StepInput) -> np.ndarray:
        entries: list[Value] = self.entries.at(self._sample(step, y.shape[1]), y.shape[1])
        times = {stage: step.time + entries[place] for stage, place in self.times.items()}
        points: dict[int, np.ndarray] = {}
        slopes: dict[tuple[int, int], Components] = {}

        def explicit_part(stage: int) -> np.ndarray:
            parts = []
            for letter, j, entry in self.terms[stage]:
                if (letter, j) not in slopes:
                    slopes[letter, j] = self.fields[letter](points.get(j, y), times.get(j))
                parts += [(place, entries[entry] * value) for place, value in slopes[letter, j]]
            return added(y, parts) if parts else y

        for block, inner in self.blocks:
            found = list(map(explicit_part, block))
            if inner:
                couplings = [
                    Coupling(row, block.index(j), letter, entries[entry], times.get(j))
                    for row, (letter, j, entry) in inner
                ]
                system = ImplicitStages(self.fields, self.linearisations, couplings, found, y)
                found = list(newton.solve(system).reshape(system.shape))
                slopes |= {(a, block[column]): x for (a, column), x in system.slopes.items()}
            points.update(zip(block, found, strict=True))
        return points[self.result]
