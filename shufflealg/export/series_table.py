"""An expansion as a table in ASCII, for the command line."""

import re
from textwrap import wrap

from ..algebra.expansions.field_series import Expansion, spell_field
from ..algebra.expansions.summed_series import SummedExpansion
from ..algebra.words.index_sums import needs_a_number
from ..printing.budget import Budget
from ..printing.one_line import PlainPrinter
from ..printing.spelling import Speller


def expansion_table(series: Expansion, width: int) -> str:
    """One row for each V_w or bracket, with its coefficient."""
    if isinstance(series, SummedExpansion):
        raise needs_a_number("A table of terms", series.alphabet.noises)
    printer = PlainPrinter(Budget(), dialect="latex")  # J_12 for Stratonovich("12")
    speller, rows = Speller(printer, "latex"), []
    for word, value in series.items():
        field = _without_braces(spell_field(speller, word, series.basis)) if word else "1"
        rows.append((field, _without_braces(printer.doprint(value))))
    margin = max((len(field) for field, _ in rows), default=0) + 2
    lines = []
    for field, text in rows:
        # A sign stays with the term after it.
        tied = re.sub(r" ([+-]) ", " \\1\0", text)
        first, *rest = wrap(
            tied, max(width - margin, 30), break_long_words=False, break_on_hyphens=False
        )
        lines += [f"{field:{margin}}{first}", *(" " * margin + line for line in rest)]
    return "\n".join(lines).replace("\0", " ") or "0"


def _without_braces(latex: str) -> str:
    """V_{12} as V_12. An index with commas keeps its braces."""
    return re.sub(r"_\{(\d+)\}", r"_\1", latex)
