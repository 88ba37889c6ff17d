"""How verdicts, derivations and certificates read, in any medium."""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any, Protocol

from sympy import Add, Basic, Expr, Mul, default_sort_key, preorder_traversal
from sympy.core.relational import Relational

from ..algebra.expansions.field_series import FieldIndex
from ..algebra.maps.endomorphism import Endomorphism
from ..algebra.maps.functions import StarFunction, StarInverse, spell_lambda
from ..algebra.scalars.taylor import readable
from ..algebra.words.word import Word
from ..printing.one_line import RELATIONS, UnicodePrinter, one_line
from ..printing.parts import Equations, Field, Line, Notation, Outcome, Part, Theorem, own_parts
from ..printing.spelling import Spelled, Speller, Spelling
from ..printing.texts import Formula, Text, capitalised, listed
from ..stochastic.inner_products import InnerProduct
from ..stochastic.spaces import WordSpace

#: A sentence without its full stop, and the lines that follow it.
Passage = tuple[str, Sequence[Line]]
_FAILS = Formula("✗ FAILS", r"\boldsymbol{\times}\ \textbf{FAILS}")
_UNDECIDED = Formula("? UNDECIDED", r"\textbf{? Undecided}")


class Judged(Protocol):
    """What verdicts and certificates share."""

    @property
    def _outcome(self) -> Outcome: ...
    @property
    def statement(self) -> Basic | None: ...
    @property
    def space(self) -> WordSpace | None: ...
    @property
    def assumes(self) -> Sequence[str]: ...
    @property
    def _details(self) -> Sequence[tuple[str, object]]: ...


def summary(judged: Judged) -> list[Part]:
    """The outcome and its evidence, for a reader who has just typed the statement."""
    return [judged._outcome, *_assumptions(judged.assumes), *_details(judged)]


def report(judged: Judged, passages: Sequence[Passage] = ()) -> list[Part]:
    """The outcome, and then the claim with its evidence or with its proof."""
    if judged.statement is None:
        return summary(judged)
    formulas = [judged.statement, *_formulas(passages)]
    notation, definitions = _notation(formulas)
    claim = Equations([Line(None, "", judged.statement)], ".")
    names, descriptions = _described(judged.statement)
    if passages:
        given = [x for x in judged.assumes if _is_on_words(judged) and _is_on_maps(x)]
        lead = _let(definitions) + _setting(judged, passages)
        lead += Text(" if %s, then", listed(given)) if given else ""
        others = [x for x in judged.assumes if x not in given]
        lemma = [lead, claim, *_assumptions(others)]
        body = [Theorem("lemma", lemma), *_details(judged), _proof(passages, Text())]
    else:
        body = [Field("statement", ""), claim, *_here(definitions)]
        body += [*_assumptions(judged.assumes), *_details(judged)]
    outcome = judged._outcome._replace(precedes_lemma=bool(passages) and _is_on_words(judged))
    return [outcome, Notation(body, names | notation), *descriptions]


def chain(judged: Judged, links: Sequence[Judged], reasons: Sequence[str]) -> list[Part]:
    """One display, with the user's reasons as text. A link that does not hold is marked in it."""
    statements: list[Any] = [link.statement for link in links]
    lines = [
        Line(None if place else x.lhs, RELATIONS[x.rel_op], x.rhs, _beside(link, reason))
        for place, (x, link, reason) in enumerate(zip(statements, links, reasons, strict=True))
    ]
    notation, definitions = _notation(statements)
    body = [Equations(lines, "."), *_here(definitions)]
    for place, link in enumerate(links, 1):
        if link._outcome.holds is not True:
            body += [Field(f"link {place}", link._outcome.text), *_details(link)]
    body += [*_details(judged), *_assumptions(judged.assumes)]
    return [judged._outcome, Notation(body, notation)]


def _beside(link: Judged, reason: str) -> Text:
    pieces: list[object] = [reason] if reason else []
    if (holds := link._outcome.holds) is None:
        pieces.append(_UNDECIDED)
    elif not holds:
        witness = dict(link._details).get("witness")
        pieces.append(_FAILS if witness is None else Text("%s at %s", _FAILS, witness))
    return Text(" ").join(pieces)


def proof(passages: Sequence[Passage]) -> list[Part]:
    if not passages:
        return ["There are no steps: the verdict does not rest on a derivation."]
    notation, definitions = _notation(_formulas(passages))
    return [Notation([_proof(passages, _let(definitions))], notation)]


def calculation(passages: Sequence[Passage], assumes: Sequence[str]) -> list[Part]:
    notation, definitions = _notation(_formulas(passages))
    return [
        Notation([*_proof(passages, _let(definitions)).parts], notation),
        *_assumptions(assumes),
    ]


def sum_of_squares(
    statement: Relational, constant: Expr, scale: Expr, squares: Iterable[tuple[Expr, Expr]]
) -> list[Part]:
    """The margin of an inequality, as ``constant + scale * Σ weight * ‖V_x‖²``."""
    total = Add(*(weight * _SquaredNorm(_as_fields(x)) for weight, x in squares))
    notation = _described(statement)[0] | _function_names([statement])[0]
    line = Line(statement.gts - statement.lts, "=", constant + scale * total)
    parts: list[Part] = ["The margin is a sum of squares:", Equations([line], ".", is_main=False)]
    return [Notation(parts, notation)]


def _assumptions(assumes: Sequence[str]) -> list[Part]:
    return [Field("assumes", Text("; ").join(assumes))] if assumes else []


def _details(judged: Judged) -> list[Part]:
    return [Field(label, value) for label, value in judged._details]


def _is_on_words(judged: Judged) -> bool:
    """Whether the statement and its space say all that is claimed, without the scope."""
    if judged.space is None or not isinstance(judged.statement, Relational):
        return False
    return bool(judged.statement.has(Endomorphism))


def _is_on_maps(fact: str) -> bool:
    """Whether it is a hypothesis on maps or on their inner products."""
    first, *others = Text.of(fact).pieces
    return not others and isinstance(first, Relational) and first.has(Endomorphism)


def _setting(judged: Judged, passages: Sequence[Passage]) -> Text:
    if judged.space is None or judged.statement is None or not _is_on_words(judged):
        return Text("We have")
    where = Text("On the words of %s", judged.space.describe())
    if not judged.statement.has(InnerProduct):
        return where + ","
    relations = {line.relation for _, lines in passages for line in lines}
    is_exact = judged.statement.rel_op == "==" and relations <= {"=", ""}
    return Text("%s, for every %s$V$,", where, "" if is_exact else "positive semidefinite ")


def _here(definitions: list[Text]) -> list[Part]:
    return [Text("Here %s.", listed(definitions))] if definitions else []


def _let(definitions: list[Text]) -> Text:
    return Text("Let %s. ", listed(definitions)) if definitions else Text()


def _proof(passages: Sequence[Passage], opening: Text) -> Theorem:
    parts: list[Part] = []
    for lead, lines in passages:
        parts += [opening + capitalised(lead), Equations(list(lines), ".", is_main=False)]
        opening = Text()
    return Theorem("proof", parts)


def _notation(formulas: Sequence[Basic]) -> tuple[dict[Basic, object], list[Text]]:
    """Short names for the formulas, and the definitions of those and of the centred product."""
    notation, definitions = _function_names(formulas)
    products = {x for formula in formulas for x in formula.atoms(InnerProduct) if x.centered}
    if any(x.args[0] != x.args[1] for x in products):
        definitions.append(Text("$⟨X, Y⟩_c = ⟨(id − E)∘X, (id − E)∘Y⟩$"))
    elif products:
        definitions.append(Text("$‖X‖_c = ‖(id − E)∘X‖$"))
    return notation, definitions


def _formulas(passages: Sequence[Passage]) -> list[Basic]:
    sides = (side for _, lines in passages for line in lines for side in (line.left, line.right))
    return [side for side in sides if isinstance(side, Basic)]


def _function_names(formulas: Sequence[Basic]) -> tuple[dict[Basic, object], list[Text]]:
    """Names the functions that have no name, or x ↦ ... would be repeated in every line."""
    nodes = {x for formula in formulas for x in preorder_traversal(formula)}
    calls = [x for x in nodes if isinstance(x, StarFunction | StarInverse)]
    calls = [x for x in calls if _is_unnamed(x.args[0])]
    taken = {one_line(x) for x in nodes if x.is_Atom}
    numbered = (Formula(f"f_{k}", f"f_{{{k}}}") for k in itertools.count(1))
    free = (
        name for name in itertools.chain([Formula("f", "f")], numbered) if name.plain not in taken
    )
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
    speller = Speller(UnicodePrinter(), "pretty")
    return spell_lambda(speller, f) == spell_lambda(speller, f, by_name=False)


class _NamedCall(Spelled):
    def __init__(self, name: Formula, is_inverse: bool, argument: Basic) -> None:
        self._name, self._is_inverse, self._argument = name, is_inverse, argument

    def _spell(self, speller: Speller) -> str:
        name = self._name.latex if speller.dialect == "latex" else self._name.plain
        call = _INVERSE_CALL if self._is_inverse else _CALL
        return speller.fill(call, name, speller.show(self._argument))


_CALL = Spelling("", "%s⋆(%s)", r"%s^{\star}\left(%s\right)")
_INVERSE_CALL = Spelling("", "%s⁻¹(%s)", r"%s^{-1}\left(%s\right)")


class _SquaredNorm(Spelled, Expr):
    is_commutative = True

    def _spell(self, speller: Speller) -> str:
        return speller.norm(speller.show(self.args[0]))


def _as_fields(x: Expr) -> Expr:
    """V_w in the place of each word w. A constant is a multiple of the empty word."""
    fields = {word: FieldIndex._from_letters(word.letters) for word in x.atoms(Word)}
    terms = []
    for term in Add.make_args(x):
        has_index = any(isinstance(factor, Spelled) for factor in Mul.make_args(term))
        terms.append(term.xreplace(fields) if has_index else term * FieldIndex._from_letters(()))
    return Add(*terms)
