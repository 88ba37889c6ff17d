"""How verdicts become rows, and the notation that the statements share."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from sympy import Basic, Expr, Symbol

from ..algebra import Endomorphism, coshlog, identity, sinhlog
from ..printing.texts import Text, listed
from ..proofs import Verdict, verify
from ..stochastic import Alphabet, InnerProduct, WordSpace
from .findings import Finding, Scope

#: Stand for every length or depth, and for every number of noises.
n = Symbol("n", integer=True, positive=True)
d = Symbol("d", integer=True, positive=True)
epsilon = Symbol("epsilon", real=True)
sh, ch = sinhlog(identity), coshlog(identity)

EVERY_ORDER = Text("every $n$ and $d$")

Instance = tuple[Basic, WordSpace]


def centred(X: Endomorphism, Y: Endomorphism | None = None) -> Expr:
    return InnerProduct(X, X if Y is None else Y, centered=True)


def at_depths(depths: Iterable[int], where: str) -> Text:
    return Text("$n = %s$ over %s", ", ".join(map(str, depths)), where)


def marked(text: str) -> Text:
    """A literal of this package, with its formulas between dollar signs."""
    return text if isinstance(text, Text) else Text(text)


class Section:
    """Makes the findings under one heading."""

    def __init__(self, title: str, scope: Scope) -> None:
        self.title, self.scope = marked(title), scope

    def computed(self, name: str, text: str, holds: bool, checked: str) -> Finding:
        """For a statement that ``verify`` has no form for."""
        return Finding(self.title, marked(name), marked(text), bool(holds), marked(checked))

    def judged(
        self,
        name: str,
        text: str,
        checks: Iterable[Verdict],
        checked: str,
        derivations: Iterable[Verdict] = (),
        derived: str = EVERY_ORDER,
    ) -> Finding:
        """A derivation rests on the rules, so the same statement is always checked without them."""
        checks, derivations = list(checks), list(derivations)
        finding = self.computed(name, text, True, checked)
        if not checks:
            return replace(finding, holds=None, failure="no case in scope")
        for verdict, by_rules in [*((v, False) for v in checks), *((v, True) for v in derivations)]:
            if not _is_computed_truth(verdict) or bool(verdict.steps) != by_rules:
                holds = False if verdict.holds is False else None
                return replace(finding, holds=holds, failure=str(verdict))
        if facts := list(dict.fromkeys(fact for v in checks for fact in _facts_used(v))):
            finding = replace(
                finding, checked=Text("%s, given that %s", marked(checked), listed(facts))
            )
        return replace(
            finding,
            derived=marked(derived) if derivations else "",
            formula=derivations[0].statement if derivations else checks[-1].statement,
            assumes=tuple(dict.fromkeys(x for v in (*derivations, *checks) for x in v.assumes)),
        )

    def verdicts(self, instances: Iterable[Instance]) -> list[Verdict]:
        return [verify(*instance, executor=self.scope.executor) for instance in instances]

    def verified(
        self,
        name: str,
        text: str,
        finite: Iterable[Instance],
        checked: str,
        general: Iterable[Instance] = (),
        derived: str = EVERY_ORDER,
    ) -> Finding:
        """Check the ``finite`` instances, and derive the ``general`` ones."""
        return self.judged(
            name, text, self.verdicts(finite), checked, self.verdicts(general), derived
        )

    def identity(self, name: str, text: str, *statements: Basic, longest: int = 99) -> Finding:
        """Identities between maps, on all words in scope."""
        space = self.scope._at_most(longest).up_to
        return self.verified(name, text, [(s, space) for s in statements], space.describe())

    def at_every_depth(
        self, name: str, text: str, *statements: Callable[[Expr], Basic], depth: Symbol = n
    ) -> Finding:
        """Each ``statement(depth)`` on the words of length depth + 1."""
        scope, every = self.scope, Alphabet(d, self.scope.drift)
        depths = [k for k in scope._depths if k % 2 or not depth.is_odd]
        return self.verified(
            name,
            text,
            [(s(k), WordSpace(scope.alphabet, k + 1)) for s in statements for k in depths],
            at_depths(depths, scope.alphabet.describe()),
            [(s(depth), WordSpace(every, depth + 1)) for s in statements],
            "every odd $n$ and every $d$" if depth.is_odd else EVERY_ORDER,
        )


def _is_computed_truth(verdict: Verdict) -> bool:
    """A statement that SymPy settled from its spelling alone would test nothing."""
    return (
        verdict.holds is True
        and isinstance(verdict.statement, Basic)
        and bool(verdict.statement.is_Relational)
    )


def _facts_used(verdict: Verdict) -> list[str]:
    """What a check rests on besides its symbols and its setting, which a row's text states."""
    given = Verdict(None, "", verdict.statement, verdict.space).assumes
    return [fact for fact in verdict.assumes if fact not in given]
