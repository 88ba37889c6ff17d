"""The step of a tableau as a formula, with each stage put into the fields as they were written."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

from sympy import (
    Add,
    Dummy,
    Expr,
    Matrix,
    Mul,
    Symbol,
    cancel,
    factor,
    factor_terms,
    reshape,
    sring,
)
from sympy.polys.matrices import DomainMatrix

from ...kernel.words.letters import weight
from ...kernel.words.vectors import add_into
from ...runtime.size_limits import require
from ...stochastic.polynomials import Polynomial
from .stages import Stages

#: For each stage, {place of a component: (the Dummy that stands for it, its value)}.
NamedPoints = list[dict[int, tuple[Dummy, Expr]]]


class WrittenStages:
    """``columns`` are the fields in the ``variables``, which are the state and then time.

    ``write`` makes an expression of an entry of the tableau, given its grade.
    """

    def __init__(
        self,
        stages: Stages,
        variables: Sequence[Symbol],
        columns: Mapping[int, Sequence[Expr]],
        write: Callable[[Polynomial, int], Expr],
    ) -> None:
        self._stages, self._columns, self._write = stages, columns, write
        *self._state, self._time = variables
        self._points: dict[int, list[Expr]] = {}
        self._slopes: dict[tuple[int, int], list[Expr]] = {}
        # Determinants stay Dummies until the end, as SymPy cannot cancel those that hold roots.
        self._determinants: dict[Dummy, Expr] = {}

    @property
    def is_solvable(self) -> bool:
        """Whether each field that a stage evaluates implicitly is linear in the state."""
        letters = {
            letter
            for block in self._stages.blocks
            for i in block
            for letter, row in self._stages.rows(i).items()
            if any(row[j] for j in block)
        }
        polynomials = (x.as_poly(*self._state) for a in letters for x in self._columns[a])
        return all(p is not None and p.total_degree() <= 1 for p in polynomials)

    def step(self, named: NamedPoints | None = None) -> list[Expr]:
        """The new state. With ``named`` the stages are added to that list, and not written out."""
        self._points, self._slopes = {}, {}
        for block in self._stages.blocks:
            if self._stages.is_implicit(block):
                self._solve(block)
            else:
                point = self._advanced(block[0])
                self._points[block[0]] = (
                    point if named is None else by_name(point, self._state, named)
                )
        found = self._advanced(self._stages.size)
        return found if self._stages.is_explicit else list(map(self._as_fraction, found))

    def _advanced(self, stage: int) -> list[Expr]:
        parts: list[dict[Expr, Expr]] = [{} for _ in self._state]
        for letter, row in self._stages.rows(stage).items():
            for j, entry in enumerate(row):
                if entry:
                    size = self._write(entry, weight((letter,)))
                    for part, slope in zip(parts, self._slope(letter, j), strict=True):
                        add_into(part, {slope: size})
        point = [
            Add(y, *(slope * size for slope, size in part.items()))
            for y, part in zip(self._state, parts, strict=True)
        ]
        require_writable(point)
        return point

    def _slope(self, letter: int, stage: int) -> list[Expr]:
        if (letter, stage) not in self._slopes:
            point = dict(zip(self._state, self._points[stage], strict=True))
            point[self._time] = self._time + self._write(self._stages.time(stage), 2)
            self._slopes[letter, stage] = [at_point(x, point) for x in self._columns[letter]]
        return self._slopes[letter, stage]

    def _solve(self, block: tuple[int, ...]) -> None:
        """By Cramer's rule, which divides by nothing that may vanish but the determinant."""
        self._points |= {stage: [Dummy(real=True) for _ in self._state] for stage in block}
        unknowns = Matrix([x for stage in block for x in self._points[stage]])
        values = Matrix([x for stage in block for x in self._advanced(stage)])
        adjugate, determinant = _adjugate((unknowns - values).jacobian(unknowns))
        self._determinants[below := Dummy(real=True)] = determinant
        solved = iter((adjugate * values.xreplace(dict.fromkeys(unknowns, 0))).expand())
        self._points |= {j: [next(solved) / below for _ in self._state] for j in block}
        self._slopes = {key: slope for key, slope in self._slopes.items() if key[1] not in block}

    def _as_fraction(self, expr: Expr) -> Expr:
        """Each factor below starts with a positive number, as 1 − λt does."""
        top, bottom = cancel(expr).as_numer_denom()
        top, parts = top.xreplace(self._determinants), []
        for name, determinant in self._determinants.items():
            bottom, power = bottom.as_coeff_exponent(name)
            for _ in range(power):
                top, left = cancel(top / determinant).as_numer_denom()
                parts.append(left)
        parts.append(bottom.xreplace(self._determinants))
        below: list[Expr] = []
        for base, power in (x.as_base_exp() for part in parts for x in Mul.make_args(factor(part))):
            sign = -1 if base.as_coeff_Add()[0].is_negative else 1
            top, below = top * sign**power, [*below, (sign * base) ** -power]
        return Mul(factor_terms(top, sign=False), *below)


def _adjugate(matrix: Matrix) -> tuple[Matrix, Expr]:
    """With the determinant. Roots count as unknowns meanwhile, which is far faster."""
    ring, entries = sring([*matrix, Dummy()], field=True)
    rows = reshape(entries[:-1], [matrix.cols])
    adjugate, determinant = DomainMatrix(rows, matrix.shape, ring.to_domain()).adj_det()
    return adjugate.to_Matrix(), determinant.as_expr()


def at_point(expr: Expr, point: Mapping[Symbol, Expr]) -> Expr:
    moved = {y: point[y] for y in expr.free_symbols if point.get(y, y) != y}
    return expr.subs(moved, simultaneous=True) if moved else expr


def by_name(point: Sequence[Expr], before: Sequence[Expr], named: NamedPoints) -> list[Expr]:
    """A Dummy for each component that has moved. They are added to ``named`` as one stage."""
    stage = {i: (Dummy("Y", real=True), x) for i, x in enumerate(point) if x != before[i]}
    named += [stage] if stage else []
    return [stage[i][0] if i in stage else x for i, x in enumerate(point)]


def require_writable(point: Sequence[Expr]) -> None:
    """Written out, a stage holds all those before it, so the length grows exponentially."""

    @cache
    def length(expr: Expr) -> int:
        return 1 + sum(map(length, expr.args))

    require(sum(map(length, point)), "Writing out the stages of this step")
