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
from ...stochastic.means import expectation
from ..steps import Step
from .domains import Domain
from .rewriting import Rewriter
from .symmetry_rules import cuts


class Generator(NamedMap):
    """ξ, with E = exp⋆(t ξ). On k letters it is their joint cumulant at time 1, over k!.

    An Itô integral against a martingale has no mean, so on Itô words only single letters count.
    """

    spelling = Spelling("generator", "ξ", r"\xi")
    keeps_letters = False

    def word_image(self, word: Letters, evaluation: Evaluation) -> Vector:
        setting = setting_of(evaluation.setting)
        cumulant = 0 if setting.is_ito and len(word) > 1 else setting.driver.cumulant(word)
        return {(): divide(cumulant, factorial(len(word)))} if cumulant else {}


def reversal_lemma(domain: Domain) -> tuple[Step, ...]:
    """The steps from E∘|S| to E. Each of them can be checked on a finite space."""
    flow = exp_star(t * Generator())
    mirrored = cuts.rewrite(flow @ reversal, domain, Rewriter([], frozenset()))
    lead = Text(
        "The driver's generator $ξ$ sends a word to a multiple of the joint cumulant of its "
        "letters, which gives the reversal lemma:"
    )
    increments = Text("independent, stationary increments")
    return (
        Step("lemma", lead, expectation @ reversal),
        Step("generator", increments, flow @ reversal),
        Step("cuts", Text("$|S|$ mirrors the cuts of a word"), mirrored),
        Step("cumulants", Text("cumulants are symmetric"), flow),
        Step("generator", increments, expectation),
    )
