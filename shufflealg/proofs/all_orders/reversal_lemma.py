"""The reversal lemma, derived from the generator of a driver with independent increments."""

from math import factorial

from ...algebra.maps.arithmetic import NamedMap
from ...algebra.maps.evaluation import Evaluation
from ...algebra.maps.functions import exp_star
from ...algebra.maps.named import reversal
from ...algebra.scalars.coefficients import divide
from ...algebra.scalars.exact import t
from ...kernel.words.letters import Letters
from ...kernel.words.vectors import Vector
from ...printing.spelling import Spelling
from ...printing.texts import Text
from ...stochastic.alphabets import setting_of
from ...stochastic.calculus import ITO
from ...stochastic.means import expectation
from ..steps import ProofStep
from .rewriting import Rewriter
from .symmetry_rules import cuts
from .word_sets import WordSet


class Generator(NamedMap):
    """ξ, with E = exp⋆(t ξ). On k letters it is their joint cumulant at time 1, over k!.

    An Itô integral against a martingale has no mean, so on Itô words only single letters count.
    """

    _spelling = Spelling("generator", "ξ", r"\xi")
    _keeps_letters = False

    def _word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        setting = setting_of(evaluation.setting)
        cumulant = (
            0 if setting.calculus is ITO and len(word) > 1 else setting._driver.cumulant(word)
        )
        return {(): divide(cumulant, factorial(len(word)))} if cumulant else {}


def reversal_lemma() -> tuple[ProofStep, ...]:
    """The steps from E∘|S| to E. Each of them can be checked on a finite space."""
    flow = exp_star(t * Generator())
    mirrored = cuts.rewrite(flow @ reversal, WordSet(False), Rewriter([], frozenset()))
    lead = Text(
        "The driver's generator $ξ$ sends a word of $k$ letters to their joint cumulant over $k!$, "
        "or in Itô's calculus to 0 if $k > 1$. So"
    )
    increments = Text("by the independence and stationarity of increments")
    return (
        ProofStep("lemma", lead, expectation @ reversal),
        ProofStep("generator", increments, flow @ reversal),
        ProofStep("cuts", Text("by the symmetry of deconcatenation"), mirrored),
        ProofStep("cumulants", Text("by the symmetry of cumulants"), flow),
        ProofStep("generator", increments, expectation),
    )
