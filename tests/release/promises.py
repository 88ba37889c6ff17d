"""What a release promises. Run as a script on that release, it writes the frozen files.

PYTHONPATH=<checkout of the release> python tests/release/promises.py 0.1.0
"""

import base64
import inspect
import json
import pickle
import re
import sys
from pathlib import Path

import sympy as sp

import shufflealg as sa
import shufflealg.notation
import shufflealg.paper


def public_objects():
    """{dotted name: object} for the exports, and for their members that the manual names."""
    root = Path(sa.__file__).parent.parent
    pages = [root / "README.md", *root.glob("docs/*.md"), *root.glob("notebooks/*.ipynb")]
    shown = set(re.findall(r"\.(\w+)", " ".join(p.read_text(encoding="utf-8") for p in pages)))
    for module in (sa, shufflealg.notation, shufflealg.paper):
        for name in module.__all__:
            value = getattr(module, name)
            yield f"{module.__name__}.{name}", value
            if inspect.isclass(value):
                for member in sorted(shown & _own_members(value)):
                    yield f"{module.__name__}.{name}.{member}", getattr(value, member)


def _own_members(kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("shufflealg")]
    return {name for base in ours for name in vars(base) if not name.startswith("_")}


def parameters(value):
    """[name, kind, default] for each parameter, or None for what is not called."""
    if isinstance(value, sp.Basic) or not callable(value):
        return None
    try:
        found = inspect.signature(value).parameters.values()
    except ValueError:  # the errors take what Exception takes
        return None
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def _examples():
    """One object of each public class, and of each class that a public call returns."""
    a, y, i = sp.Symbol("a", real=True), sp.Symbol("y"), sp.Symbol("i")
    n, d = sp.symbols("n d", integer=True, positive=True)
    X, lg = sa.EndomorphismSymbol("X"), sa.log_star(sa.identity)
    sde, euler = sa.SDE([y], [-y], [[y / 2]], "ito"), sa.Integrator.taylor(1, "variance")
    refuted = sa.Integrator.lie(2).efficiency([1, 2])
    maps = ["identity", "unit", "augmentation", "antipode", "reversal", "parity", "dynkin"]
    return {name: getattr(sa, name) for name in [*maps, "expectation"]} | {
        "Word": sa.Word("012"),
        "named word": sa.Word(i, 0, 12),
        "sum of words": (1 + a) * sa.Word("1") / 3 - sa.Word("12"),
        "TensorPair": sa.TensorPair("12", ""),
        "ShuffleProduct": sa.ShuffleProduct("1", "23"),
        "projection": sa.projection(2, "variance"),
        "truncation": sa.truncation(n),
        "ConvolutionPower": sa.identity**a,
        "function of a map": sa.apply_star(lambda x: (x - 1) / (x + 1), sa.identity),
        "arithmetic of maps": a * lg @ sa.reversal + sa.antipode * sa.parity,
        "derivative of a map": (sa.identity**a).diff(a),
        "EndomorphismSymbol": X,
        "value of an unknown map": X("12"),
        "linear_map": sa.linear_map(sa.hoffman_exp, "H"),
        "Stratonovich": sa.Stratonovich("10"),
        "Ito": sa.Ito("12"),
        "Alphabet": sa.Alphabet(2),
        "listed alphabet": sa.Alphabet([1, 3]),
        "symbolic alphabet": sa.Alphabet(d, drift=False),
        "WordSpace": sa.WordSpace([0, 1], range(3), "variance"),
        "Gram": sa.Gram("1", "21"),
        "InnerProduct": sa.InnerProduct(lg, sa.identity, centered=True),
        "Expansion": sa.expansion(lg, sa.WordSpace([1, 2], range(3))),
        "Lie series": sa.chen_strichartz([1, 2], 3),
        "Integrator": sa.Integrator.sinhlog(2, a, mean_grades=2),
        "Lie integrator": sa.Integrator.lie(2, "variance"),
        "projected integrator": sa.Integrator.projected(1, [1, 2]),
        "flow": sa.Integrator.lie(1).flow,
        "projected flow": sa.Integrator.projected(1).flow,
        "Verdict": sa.Integrator.sinhlog(2).efficiency([1, 2]),
        "refutation": refuted,
        "derivation": sa.Integrator.sinhlog(n).efficiency(sa.Alphabet(d)),
        "certificate": refuted.certificate,
        "SDE": sde,
        "linear SDE": sa.SDE.linear([[0, 1], [-1, 0]], [[[a, 0], [0, 1]]], "stratonovich"),
        "convergence": sde.convergence([euler], 1, 1, [2, 4], 20, 0),
        "series in J": sa.series_in_J(lg),
        "Scope": shufflealg.paper.Scope(noises=1, length=1),
        "Report": shufflealg.paper.verify_paper(shufflealg.paper.Scope(1, 1, False)),
        "ShuffleAlgError": sa.ShuffleAlgError("a message"),
        "TooLargeError": _raised(lambda: lg(range(15))),
        "InvalidValueError": _raised(lambda: sa.Word(-1)),
    }


def _raised(call):
    try:
        call()
    except sa.ShuffleAlgError as error:
        return error


def _terms(expr):
    """SymPy's versions print a sum in different orders."""
    return sorted(map(str, sp.Add.make_args(expr.expand())))


def content(value):
    """What an opened object must still say or do, in terms that do not depend on its layout."""
    if isinstance(value, sa.Endomorphism) and not value.free_symbols - {sp.Symbol("a", real=True)}:
        return [str(value), _terms(value("12"))]
    if isinstance(value, sa.Verdict):
        return [str(x) for x in (value.holds, value.witness, value.sides, bool(value.steps))]
    if isinstance(value, sa.Integrator):
        return [str(value), _terms(value.remainder("112")), value.mean_grades]
    if isinstance(value, sa.SDE):
        return list(map(_terms, value.step(sa.Integrator.taylor(1))))
    if isinstance(value, sa.Expansion):
        return [str([(w, _terms(c)) for w, c in value.items()]), value.depth, value.basis]
    fields = {
        "Certificate": ["holds", "statement", "space"],
        "Convergence": ["steps", "errors", "orders"],
        "Report": ["scope", "failures"],
    }.get(type(value).__name__)
    return [str(getattr(value, name)) for name in fields] if fields else str(value)


if __name__ == "__main__":
    folder = Path(__file__).parent / sys.argv[1]
    folder.mkdir()
    frozen = {
        "signatures": {name: parameters(value) for name, value in public_objects()},
        "pickles": {
            name: [base64.b64encode(pickle.dumps(value, 4)).decode(), content(value)]
            for name, value in _examples().items()
        },
    }
    for name, entries in frozen.items():
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
