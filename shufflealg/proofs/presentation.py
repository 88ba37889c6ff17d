"""How verdicts, derivations and certificates read, in any medium."""

from collections.abc import Iterable, Sequence
from itertools import chain, count
from typing import Protocol

from sympy import Add, Basic, Expr, Mul, default_sort_key, preorder_traversal
from sympy.core.relational import Relational

from ..algebra.expansions.field_series import FieldIndex
from ..algebra.maps.endomorphism import Endomorphism
from ..algebra.maps.functions import StarFunction, StarInverse, spell_lambda
from ..algebra.scalars.taylor import readable
from ..algebra.words.word import Word
from ..printing.one_line import UnicodePrinter, one_line
from ..printing.parts import Equations, Field, Line, Notation, Outcome, Part, Theorem, own_parts
from ..printing.spelling import Spelled, Speller, Spelling
from ..printing.texts import Formula, Text, capitalised, listed
from ..stochastic.inner_products import InnerProduct
from ..stochastic.spaces import WordSpace

#: A sentence without its full stop, and the lines that follow it.
Passage = tuple[str, Sequence[Line]]
# In characters. A chain this short that only prepares the last one goes into its sentence.
_SHORT_CHAIN = 60


class Judged(Protocol):
    """What verdicts and certificates share."""

    @property
    def holds(self) -> bool | None: ...
    @property
    def statement(self) -> Basic | None: ...
    @property
    def space(self) -> WordSpace | None: ...
    @property
    def assumes(self) -> Sequence[str]: ...
    @property
    def _details(self) -> Sequence[tuple[str, object]]: ...


def summary(judged: Judged, scope: str) -> list[Part]:
    """The outcome and its evidence, for a reader who has just typed the statement."""
    return [Outcome(judged.holds, scope), *_assumptions(judged), *_details(judged)]


def report(judged: Judged, scope: str, passages: Sequence[Passage] = ()) -> list[Part]:
    """The outcome, and then the claim with its evidence or with its proof."""
    if judged.statement is None:
        return summary(judged, scope)
    formulas = [judged.statement, *_formulas(passages)]
    notation, definitions = _function_names(formulas)
    claim = Equations([Line(None, "", judged.statement)], ".")
    names, descriptions = _described(judged.statement)
    if passages:
        notation, definitions = _with_centred(formulas, notation, definitions)
        lemma = [_let(definitions) + _hypothesis(judged), claim, *_assumptions(judged)]
        body = [Theorem("lemma", lemma), *_details(judged), _proof(passages, Text())]
    else:
        where = [Text("Here %s.", listed(definitions))] if definitions else []
        body = [Field("statement", ""), claim, *where, *_assumptions(judged), *_details(judged)]
    outcome = Outcome(judged.holds, scope, precedes_lemma=bool(passages) and _is_on_words(judged))
    return [outcome, Notation(body, names | notation), *descriptions]


def proof(passages: Sequence[Passage]) -> list[Part]:
    if not passages:
        return ["There are no steps: the verdict does not rest on a derivation."]
    formulas = _formulas(passages)
    notation, definitions = _with_centred(formulas, *_function_names(formulas))
    return [Notation([_proof(passages, _let(definitions))], notation)]


def sum_of_squares(
    statement: Relational, constant: Expr, scale: Expr, squares: Iterable[tuple[Expr, Expr]]
) -> list[Part]:
    """The margin of an inequality, as ``constant + scale * Σ weight * ‖V_x‖²``."""
    total = Add(*(weight * _SquaredNorm(_as_fields(x)) for weight, x in squares))
    notation = _described(statement)[0] | _function_names([statement])[0]
    line = Line(statement.gts - statement.lts, "=", constant + scale * total)
    parts: list[Part] = ["The margin is a sum of squares:", Equations([line], ".", is_main=False)]
    return [Notation(parts, notation)]


def _assumptions(judged: Judged) -> list[Part]:
    return [Field("assumes", Text("; ").join(judged.assumes))] if judged.assumes else []


def _details(judged: Judged) -> list[Part]:
    return [Field(label, value) for label, value in judged._details]


def _is_on_words(judged: Judged) -> bool:
    """Whether the statement and its space say all that is claimed, without the scope."""
    if judged.space is None or not isinstance(judged.statement, Relational):
        return False
    return bool(judged.statement.has(Endomorphism))


def _hypothesis(judged: Judged) -> Text:
    if judged.space is None or judged.statement is None or not _is_on_words(judged):
        return Text("We have")
    where = Text("On the words of %s", judged.space.describe())
    if not judged.statement.has(InnerProduct):
        return where + ","
    kind = "" if judged.statement.rel_op == "==" else "positive semidefinite "
    return Text("%s, for every %s$V$,", where, kind)


def _let(definitions: list[Text]) -> Text:
    return Text("Let %s. ", listed(definitions)) if definitions else Text()


def _proof(passages: Sequence[Passage], opening: Text) -> Theorem:
    parts: list[Part] = []
    for place, (lead, lines) in enumerate(passages, 1):
        opening += capitalised(lead)
        if place < len(passages) and sum(len(one_line(x.right)) for x in lines) <= _SHORT_CHAIN:
            links = Text(" ").join(Text("$%s %s$", x.relation, x.right) for x in lines)
            reasons = Text("; ").join(dict.fromkeys(x.reason for x in lines))
            opening += Text(" $%s$ %s (%s). ", lines[0].left, links, reasons)
        else:
            parts += [opening, Equations(list(map(_in_brackets, lines)), ".", is_main=False)]
            opening = Text()
    return Theorem("proof", parts)


def _in_brackets(line: Line) -> Line:
    return line._replace(reason=Text("(%s)", line.reason)) if line.reason else line


def _with_centred(
    formulas: Sequence[Basic], notation: dict[Basic, object], definitions: list[Text]
) -> tuple[dict[Basic, object], list[Text]]:
    """Shortens the inner products that have id − E in front of both maps."""
    products = {x for formula in formulas for x in formula.atoms(InnerProduct) if x.centered}
    if not products:
        return notation, definitions
    meaning = Text("$‖X‖_c = ‖(id − E)∘X‖$")
    if any(x.args[0] != x.args[1] for x in products):
        meaning = Text("$⟨X, Y⟩_c = ⟨(id − E)∘X, (id − E)∘Y⟩$")
    return notation | {x: _Centred(*x.args[:2]) for x in products}, [*definitions, meaning]


def _formulas(passages: Sequence[Passage]) -> list[Basic]:
    sides = (side for _, lines in passages for line in lines for side in (line.left, line.right))
    return [side for side in sides if isinstance(side, Basic)]


def _function_names(formulas: Sequence[Basic]) -> tuple[dict[Basic, object], list[Text]]:
    """Names the functions that have no name, or x ↦ ... would be repeated in every line."""
    nodes = {x for formula in formulas for x in preorder_traversal(formula)}
    calls = [x for x in nodes if isinstance(x, StarFunction | StarInverse)]
    calls = [x for x in calls if _is_unnamed(x.args[0])]
    taken = {one_line(x) for x in nodes if x.is_Atom}
    numbered = (Formula(f"f_{k}", f"f_{{{k}}}") for k in count(1))
    free = (name for name in chain([Formula("f", "f")], numbered) if name.plain not in taken)
    functions = sorted({x.args[0] for x in calls}, key=default_sort_key)
    names = dict(zip(functions, free, strict=False))
    notation: dict[Basic, object] = {
        x: _NamedCall(names[x.args[0]], isinstance(x, StarInverse), x.argument)
        for x in sorted(calls, key=lambda x: len(x.atoms(StarFunction, StarInverse)))
    }
    return notation, [Text("$%s(%s) = %s$", name, *readable(f)) for f, name in names.items()]


def _described(statement: Basic) -> tuple[dict[Basic, object], list[Part]]:
    """Names for what takes more than a formula to show, such as a tableau, and their meanings."""
    found, nodes = {}, preorder_traversal(statement)
    for node in nodes:
        if len(parts := own_parts(node)) > 1:
            found[node] = parts
            nodes.skip()
    names: dict[Basic, object] = {}
    descriptions: list[Part] = []
    for k, (node, parts) in enumerate(found.items(), 1):
        names[node] = Formula(f"M{k}", rf"\mathcal{{M}}_{{{k}}}")
        descriptions += [Text("Here %s is the following.", names[node]), *parts]
    return names, descriptions


def _is_unnamed(f: Basic) -> bool:
    speller = UnicodePrinter().speller
    return spell_lambda(speller, f) == spell_lambda(speller, f, by_name=False)


class _NamedCall(Spelled):
    def __init__(self, name: Formula, is_inverse: bool, argument: Basic) -> None:
        self._name, self._is_inverse, self._argument = name, is_inverse, argument

    def _spell(self, speller: Speller) -> str:
        name = self._name.latex if speller.dialect == "latex" else self._name.plain
        call = _INVERSE_CALL if self._is_inverse else _CALL
        return speller.fill(call, name, speller.show(self._argument))


class _Centred(Spelled):
    def __init__(self, left: Basic, right: Basic) -> None:
        self._left, self._right = left, right

    def _spell(self, speller: Speller) -> str:
        left = speller.show(self._left)
        if self._left == self._right:
            return speller.norm(left) + speller.fill(_INDEX)
        return speller.fill(_PRODUCT, left, speller.show(self._right)) + speller.fill(_INDEX)


_CALL = Spelling("", "%s⋆(%s)", r"%s^{\star}\left(%s\right)")
_INVERSE_CALL = Spelling("", "%s⁻¹(%s)", r"%s^{-1}\left(%s\right)")
_PRODUCT = Spelling("", "⟨%s, %s⟩", r"\left\langle %s, %s\right\rangle")
_INDEX = Spelling("", "_c", "_{c}")


class _SquaredNorm(Spelled, Expr):
    is_commutative = True

    def _spell(self, speller: Speller) -> str:
        return speller.norm(speller.show(self.args[0]))


def _as_fields(x: Expr) -> Expr:
    """V_w in the place of each word w. A constant is a multiple of the empty word."""
    fields = {word: FieldIndex.from_letters(word.letters) for word in x.atoms(Word)}
    terms = []
    for term in Add.make_args(x):
        has_index = any(isinstance(factor, Spelled) for factor in Mul.make_args(term))
        terms.append(term.xreplace(fields) if has_index else term * FieldIndex.from_letters(()))
    return Add(*terms)
