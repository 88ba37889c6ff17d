"""Draws the README's picture: three lines of code beside what they give.

Run ``python docs/images/draw_step.py``. It needs pdflatex and pdftoppm.
"""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from sympy import Function, Symbol

import shufflealg

CODE = """\
sde = SDE([y], [a(y)], [[b(y)]], "ito")
noise = {dW: Ito("1"), dZ: Ito("10")}
sde.step(catalog.taylor_three_halves(), variables=noise)
"""
PAGE = r"""\documentclass{article}
\usepackage{amsmath,amssymb,xcolor}
\setlength{\fboxsep}{9pt}
\begin{document}
\setbox0\hbox{\begin{minipage}{268pt}\small\begin{verbatim}
%s\end{verbatim}\end{minipage}}
\setbox2\hbox{\colorbox{white}{\colorbox{black!6}{\box0}\quad$%s$}}
\hoffset-1in \voffset-1in \pdfpagewidth\wd2 \pdfpageheight\dimexpr\ht2+\dp2\relax
\shipout\box2
\end{document}
"""


def document() -> str:
    """The result is computed by the lines that are shown."""
    names = {"a": Function("a"), "b": Function("b"), "y": Symbol("y"), **vars(shufflealg)}
    names |= {"dW": Symbol(r"\Delta W"), "dZ": Symbol(r"\Delta Z")}
    *setup, last = CODE.splitlines()
    exec("\n".join(setup), names)
    step = eval(last, names)
    return PAGE % (CODE, shufflealg.to_latex(step, environment="aligned", width=330))


def main() -> None:
    picture = Path(__file__).resolve().with_name("step")
    with TemporaryDirectory() as folder:
        Path(folder, "step.tex").write_text(document())
        for command in (
            ["pdflatex", "-interaction=batchmode", "-halt-on-error", "step.tex"],
            ["pdftoppm", "-png", "-r", "220", "-singlefile", "step.pdf", str(picture)],
        ):
            subprocess.run(command, cwd=folder, check=True)


if __name__ == "__main__":
    main()
