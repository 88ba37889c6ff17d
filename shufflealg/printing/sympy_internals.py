"""Every use of SymPy's private constructors and hooks. setup.cfg bounds the versions for it."""

from bisect import insort
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cmp_to_key
from typing import Any, ClassVar

from sympy import Add, Basic, Expr, Mul, Rational, S
from sympy.core import basic
from sympy.core._print_helpers import Printable as Printable
from sympy.core.cache import clear_cache
from sympy.printing.latex import LatexPrinter

from ..runtime.caches import on_clear

on_clear(clear_cache)
_canonical = cmp_to_key(Basic.compare)


def after_construction(kind: type, **hooks: Callable[[Expr], Expr]) -> None:
    """Run ``hooks["Mul"]`` on each new Mul with an argument of this kind; likewise Add and Pow."""
    registered = Basic._constructor_postprocessor_mapping.setdefault(kind, {})
    for operation, hook in hooks.items():
        registered.setdefault(operation, []).append(hook)
    for name in ("_get_postprocessors", "_get_postprocessors_for_type"):
        getattr(getattr(basic, name, None), "cache_clear", lambda: None)()


def blank(kind: Any, args: tuple[Any, ...] = ()) -> Any:
    """An instance made as ``Basic.__new__`` would, at a third of the cost."""
    node = object.__new__(kind)
    node._assumptions, node._mhash, node._args = kind.default_assumptions, None, args
    return node


def as_rational(value: Fraction) -> Expr:
    """``Rational(value)`` without reducing it again, at a fifth of the cost."""
    if value.denominator <= 2:  # the integers and 1/2 have classes of their own
        return Rational(value.numerator, value.denominator)
    node = blank(Rational)
    node.p, node.q = int(value.numerator), int(value.denominator)
    return node


def atoms_holding(kind: Any, words: Sequence[Any]) -> list[Any]:
    """``blank`` for each word, without the cost of a call."""
    assumptions, nodes = kind.default_assumptions, list(map(object.__new__, [kind] * len(words)))
    for node, word in zip(nodes, words, strict=True):
        node._assumptions = assumptions
        node._mhash = None
        node._args = ()
        node._flat = word
    return nodes


def sum_of_groups(groups: Mapping[Expr, Sequence[Expr]]) -> Expr:
    """What ``Add(*(c * atom ...))`` gives, at a fiftieth of the cost.

    Each key c is a product without sums in it. Its atoms are distinct, of one class, and sorted
    as ``Basic.compare`` sorts them. No two keys that differ by a rational factor share an atom.
    """
    runs, interleaved = [], False
    for scalar, atoms in groups.items():
        if scalar is S.One:
            runs.append(list(atoms))
            continue
        factors = (scalar, atoms[0]) if scalar.is_Rational else Mul(scalar, atoms[0]).args
        place = factors.index(atoms[0])
        before, after = factors[:place], factors[place + 1 :]
        interleaved = interleaved or bool(after)
        runs.append(_products(before, atoms, after))
    runs.sort(key=lambda run: _canonical(run[0]))
    terms = [term for run in runs for term in run]
    if interleaved:
        terms.sort(key=_canonical)
    return Add._from_args(terms, True)


def _products(
    before: tuple[Expr, ...], atoms: Sequence[Expr], after: tuple[Expr, ...]
) -> list[Any]:
    assumptions, nodes = Mul.default_assumptions, list(map(object.__new__, [Mul] * len(atoms)))
    for node, atom in zip(nodes, atoms, strict=True):
        node._assumptions = assumptions
        node._mhash = None
        node._args = before + (atom,) + after
        node.is_commutative = True
    return nodes


def with_constant(total: Expr, constant: Expr) -> Expr:
    """``total + constant`` where no term of the one is a multiple of a term of the other."""
    if constant is S.Zero or total is S.Zero:
        return constant if total is S.Zero else total
    number, rest = constant.as_coeff_Add(rational=True)
    terms = list(Add.make_args(total))
    for term in Add.make_args(rest) if rest is not S.Zero else ():
        insort(terms, term, key=_canonical)
    return Add._from_args(terms if number is S.Zero else [number, *terms], True)


def same_terms(kind: type[Add] | type[Mul], total: Expr) -> Expr:
    """A sum or a product as an instance of another such class."""
    return Add._from_args.__func__(kind, total.args, total.is_commutative)


class PartsInPlainClass:
    """SymPy builds the parts of a sum or product in the class of the whole. Here it is ``func``."""

    func: ClassVar[Any]

    @classmethod
    def _from_args(cls, args: Any, is_commutative: bool | None = None) -> Any:
        return cls.func._from_args(args, is_commutative)


class ExpandedForSolve:
    """``solve`` hides a held node behind a nameless Dummy, and would then find no solution."""

    __slots__ = ()

    def _subs(self: Any, old: Expr, new: Expr, **hints: object) -> Expr:
        is_hidden = old == self and new.is_Dummy and new.name.startswith("Dummy_")
        if is_hidden and (expanded := self.expand()) != self:
            return expanded
        return Expr._subs(self, old, new, **hints)


def unsorted_product(factors: Sequence[Expr]) -> Expr:
    """A commutative product that keeps the order of its factors."""
    return Mul._from_args(factors, True)


def unsorted_sum(terms: Sequence[Expr]) -> Expr:
    """A commutative sum that keeps its terms as they are, even beside an Order."""
    return Add._from_args(terms, True)


def substituted(node: Basic, old: Basic, new: Basic) -> Any:
    """One replacement, as ``_eval_subs`` must pass it on to a node's parts."""
    return node._subs(old, new)


def latex_of_name(name: str) -> str:
    """How SymPy sets the name of a Symbol, whatever ``init_printing`` has chosen."""
    return str(LatexPrinter()._deal_with_super_sub(name))


def uses_unicode(printer: Any) -> bool:
    return bool(printer._use_unicode)


def simultaneous_placeholder(value: Expr) -> Expr | None:
    """``subs(simultaneous=True)`` first puts in a product of two dummies. This finds the one that
    it later replaces by the real value."""
    factors = {factor.name: factor for factor in Mul.make_args(value) if factor.is_Dummy}
    return factors["subs_d"] if factors.keys() == {"subs_d", "subs_m"} else None


def same_entries(kind: Any, matrix: Any) -> Any:
    """The matrix in another class, without the pass over its zeros that a constructor makes."""
    return kind._fromrep(matrix._rep)
