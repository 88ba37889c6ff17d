"""Verdicts, derivations and certificates, as sentences and displays."""

from dataclasses import replace
from itertools import chain, count
from typing import Any

from sympy import Add, Basic, Expr, S, default_sort_key

from ..algebra.expansions import FieldIndex
from ..algebra.maps.functions import StarFunction, StarInverse, spell_lambda
from ..algebra.products import terms
from ..algebra.scalars import t
from ..algebra.taylor import readable
from ..algebra.words import Word
from ..proofs.certificates.evidence import Certificate
from ..proofs.statements import read_claim
from ..proofs.verdicts import Derivation, Step, Verdict
from ..stochastic.inner_products import Gram
from .blocks import Block, Display, Equation
from .formulas import FormulaPrinter, Signed, bracketed, joined
from .layout.lines import split_at_relation
from .prose import Math, capitalised, sentence

_DIFFERENCE = "the left side minus the right side"
_OUTCOMES = {True: "holds", False: "fails", None: "is undecided"}


def _display(latex: str, punctuation: str = "") -> Display:
    return Display([Equation(*split_at_relation(latex))], punctuation)


def function_definitions(report: Any, printer: FormulaPrinter) -> list[Block]:
    """Names the functions that have no name, or x ↦ ... would be repeated in every step."""
    steps = [report] if isinstance(report, Step) else getattr(report, "steps", report)
    formulas = [getattr(report, "statement", None)]
    formulas += [step.result for step in steps] if isinstance(steps, list | tuple) else []
    nodes = set().union(*(x.atoms(Basic) for x in formulas if isinstance(x, Basic)))
    functions = {x.args[0] for x in nodes if isinstance(x, StarFunction | StarInverse)}
    unnamed = [f for f in functions if r"\mapsto" in spell_lambda(printer.speller, f)]
    taken = {printer.show(x) for x in nodes if x.is_Atom and hasattr(x, "name")} if unnamed else ()
    names = (x for x in chain("f", (f"f_{{{k}}}" for k in count(1))) if x not in taken)
    printer.function_names = dict(zip(sorted(unnamed, key=default_sort_key), names, strict=False))
    equations = [
        Equation(name + bracketed(printer.show(x)), "= " + printer.show(body))
        for f, name in printer.function_names.items()
        for x, body in [readable(f)]
    ]
    lead = sentence("Let", starts_paragraph=True)
    return [lead, Display(equations, ".", is_main=False)] if equations else []


def _statement(statement: Expr | None, printer: FormulaPrinter) -> list[Block]:
    opening = sentence("The statement", starts_paragraph=True)
    return [opening] if statement is None else [opening, _display(printer.show(statement))]


def verdict_blocks(verdict: Verdict, printer: FormulaPrinter) -> list[Block]:
    blocks = _statement(verdict.statement, printer)
    outcome = f"{_OUTCOMES[verdict.holds]}. {capitalised(verdict.scope)}."
    blocks.append(sentence(f"is {verdict.scope}." if _says_false(verdict) else outcome))
    if verdict.holds is not True and verdict.residual is not None:
        blocks += _evidence(verdict, printer)
    return blocks + derivation_blocks(verdict.steps, printer)


def _says_false(verdict: Verdict) -> bool:
    return verdict.holds is False and verdict.scope.startswith("false")


def _evidence(verdict: Verdict, printer: FormulaPrinter) -> list[Block]:
    witness = verdict.witness
    if verdict.sides is not None:
        equations = [Equation("v", "= " + printer.show_words(witness))]
        for side, value in zip(("left", "right"), verdict.sides, strict=True):
            equations.append(Equation(rf"\text{{{side} side}}", "= " + printer.show(value)))
        return [sentence("The witness, and the two sides there, are"), Display(equations, ".")]
    if isinstance(witness, tuple):
        entry = Math(printer.show(Gram(*witness)))
        lead = sentence("The coefficient of ", entry, f" in {_DIFFERENCE} is")
    elif witness is None or witness == 0:
        lead = sentence(f"{_DIFFERENCE.capitalize()} is")
    else:
        lead = sentence("On the word ", Math(printer.show_words(witness)), f", {_DIFFERENCE} is")
        return [lead, _display(printer.show_words(verdict.residual), ".")]
    return [lead, _display(printer.show(verdict.residual), ".")]


def step_blocks(step: Step, printer: FormulaPrinter, title: str = "Step") -> list[Block]:
    lead = sentence(f"{title} ({step.rule}): {step.reason}.", starts_paragraph=True)
    return [lead, _display(printer.show(step.result))]


def derivation_blocks(steps: Derivation, printer: FormulaPrinter) -> list[Block]:
    return [
        block
        for number, step in enumerate(steps, 1)
        for block in step_blocks(step, printer, f"Step {number}")
    ]


def certificate_blocks(certificate: Certificate, printer: FormulaPrinter) -> list[Block]:
    blocks = _statement(certificate.statement, printer)
    outcome = f"{_OUTCOMES[certificate.holds]} on the words of {certificate.space.describe()}"
    if certificate.vector is not None:
        time = Math(f"{printer.show(t)} = {printer.show(certificate.time)}")
        vector = Add(*(c * Word.from_letters(word) for word, c in certificate.vector.items()))
        lead = sentence(f"{outcome}, at ", time, " and V = v v^T with")
        return [*blocks, lead, _display("v = " + printer.show_words(vector), ".")]
    if not certificate.holds:
        words = ", ".join(printer.show_words(Word.from_letters(word)) for word in certificate.words)
        where = Math(words or f"{printer.style.gram_symbol} = 0")
        return [*blocks, sentence(f"{outcome}: the two sides differ at ", where, ".")]
    if certificate.statement.rel_op == "==":
        return [*blocks, sentence(f"{outcome}: both sides work out to the same value.")]
    lead = sentence(f"{outcome}, because the margin is a sum of squares:")
    return [*blocks, lead, Display([_sum_of_squares(certificate, printer)], ".")]


def _sum_of_squares(certificate: Certificate, printer: FormulaPrinter) -> Equation:
    statement, squares = certificate.statement, certificate.squares
    vectors = FormulaPrinter(
        replace(printer.style, field_symbol=printer.style.gram_symbol), printer.budget
    )
    parts: list[Signed] = []
    for place, (weight, words) in enumerate(squares):
        if printer.budget.is_spent(place):
            parts += printer.left_out(len(squares) - place, "square")
            break
        vector = Add(*(c * FieldIndex._node(word) for word, c in terms(words).items()))
        square = rf"\left\lVert {vectors.show(vector)}\right\rVert^{{2}}"
        parts.append(printer.times(printer.signed_terms(weight), square))
    if parts and certificate.scale != 1:
        parts = [printer.times(printer.signed_terms(certificate.scale), bracketed(joined(parts)))]
    if (constant := read_claim(statement).difference.get(S.One, S.Zero)) != 0:
        parts = printer.signed_terms(constant) + parts
    margin = [] if statement.gts == 0 else printer.signed_terms(statement.gts)
    if statement.lts != 0:
        margin += [Signed(not sign, latex) for sign, latex in printer.signed_terms(statement.lts)]
    return Equation(joined(margin), "= " + joined(parts))
