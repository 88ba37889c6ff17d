"""What a release promises. Run as a script on that release, it writes the frozen files.

PYTHONPATH=<checkout of the release> python tests/release/promises.py 0.2.0
"""

import base64
import doctest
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

ROOT = Path(sa.__file__).parent.parent
MANUAL = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def manual_examples():
    """{page: its examples, without the prose}."""
    found = {}
    for page in MANUAL:
        examples = doctest.DocTestParser().get_examples(page.read_text(encoding="utf-8"))
        if examples:
            found[page.name] = [[x.source, x.want, x.exc_msg] for x in examples]
    return found


def public_objects():
    """{dotted name: object} for the exports, and for their members that the manual names."""
    pages = [*MANUAL, *ROOT.glob("notebooks/*.ipynb")]
    shown = set(re.findall(r"\.(\w+)", " ".join(p.read_text(encoding="utf-8") for p in pages)))
    for module in (sa, sa.catalog, shufflealg.notation, shufflealg.paper):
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


def _scheme_examples():
    """What 0.2.0 added: drivers, field relations, schemes of every kind, and their reports."""
    from sympy.stats import FiniteRV, Normal

    a, y, z = sp.Symbol("a", real=True), sp.Symbol("y"), sp.Symbol("z")
    n, d = sp.symbols("n d", integer=True, positive=True)
    one, two, half, t, W = sa.Alphabet(1), sa.Alphabet(2), sp.S.Half, sa.t, sa.Stratonovich("1")
    strang, shark, sinhlog = sa.catalog.strang(), sa.catalog.shark(), sa.Integrator.sinhlog
    additive, X = sa.Alphabet(1, fields="additive"), sa.EndomorphismSymbol("X")
    correlated = sa.Alphabet(2, covariance=[[1, half], [half, 1]])
    poisson = sa.Alphabet(1, cumulants=sp.Lambda(z, sp.exp(z) - 1 - z))
    sign = FiniteRV("S", {1: half, -1: half})
    drawn = sa.Scheme.splitting({"0": t, "1": W + sp.sqrt(t) * Normal("Z", 0, 1) * sign})
    sde = sa.SDE([y], [sp.sin(y)], [[y / 2]], "ito")
    study = sde.convergence([strang, sa.catalog.milstein()], 1, 1, [2, 4], 20, 0)
    report = shufflealg.paper.verify_paper(shufflealg.paper.Scope(1, 1, True))
    catalog = {name: getattr(sa.catalog, name)() for name in sa.catalog.__all__}
    return catalog | {
        "correlated alphabet": correlated,
        "Poisson alphabet": poisson,
        "Ito alphabet": sa.Alphabet(2, calculus="ito"),
        "additive alphabet": additive,
        "commuting alphabet": sa.Alphabet(2, fields="commuting"),
        "alphabet with relations": sa.Alphabet(1, fields=[sa.lie_bracket("0", "1")]),
        "correlated space": sa.WordSpace(correlated, 2),
        "Ito expansion": sa.expansion(sa.identity, sa.WordSpace(sa.Alphabet(1, calculus="ito"), 2)),
        "correlated expansion": sa.expansion(sa.identity, sa.WordSpace(correlated, range(3))),
        "signature": sa.signature([[0, 0], [1, a]], 2),
        "long sum": sa.shuffle("123456", "789"),
        "splitting with draws": drawn,
        "tableau with a symbol": sa.Scheme.runge_kutta({"0": ([[a * t]], [t])}, "ito"),
        "antisymmetric integrator": sa.Integrator.antisymmetric(2),
        "perturbed integrator": sa.Integrator.perturbed_sinhlog(2, a),
        "integrator of a function": sa.Integrator(lambda x: (x - 1) / (x + 1), 2),
        "inverse of a function": sa.Integrator(lambda x: x + x**3, 2).flow,
        "series of a scheme": sinhlog(2).series_expansion(one),
        "flow of a scheme": sinhlog(1).flow_expansion(one, 2),
        "leading error in words": strang.leading_error(one),
        "leading error in trees": shark.leading_error(additive),
        "strong order report": shark.strong_order(additive, explain=True),
        "weak order report": strang.weak_order(one, explain=True),
        "integrator's order report": sa.catalog.milstein().strong_order(two, explain=True),
        "comparison of schemes": strang.efficiency(one, over=sa.catalog.milstein()),
        "comparison of tableaux": shark.efficiency(additive, over=sa.catalog.sra1()),
        "comparison with draws": drawn.efficiency(one, over=sa.catalog.euler_maruyama()),
        "global comparison": sinhlog(2).efficiency(one, error="global"),
        "global comparison of schemes": strang.efficiency(
            one, over=sa.catalog.milstein(), error="global"
        ),
        "global derivation": sinhlog(2 * n, mean_grades=2).efficiency(
            sa.Alphabet(d), error="global"
        ),
        "region": sinhlog(1, a).efficiency(two),
        "verdict with jumps": sinhlog(1).efficiency(poisson),
        "identity of unknown maps": sa.verify(
            sp.Eq(X * sa.unit, X), sa.WordSpace(sa.Alphabet(d), n)
        ),
        "refuted for all orders": sa.Integrator.lie(n).efficiency(sa.Alphabet(d)),
        "false identity": sa.verify(sp.Eq(sa.antipode, sa.reversal), sa.WordSpace(two, 3)),
        "verdict on values": sa.verify(sp.Eq(sa.shuffle("1", "1"), 2 * sa.Word("11"))),
        "steps of a derivation": sinhlog(n).efficiency(sa.Alphabet(d)).steps,
        "step": sde.step(sa.catalog.milstein()),
        "step of a tableau": sde.step(sa.catalog.heun()),
        "correlated SDE": sa.SDE([y], [0], [[y, 1]], "ito", covariance=[[1, half], [half, 1]]),
        "SDE with jumps": sa.SDE([y], [-y], [[y]], "ito", cumulants=sp.Lambda(z, sp.exp(z) - 1)),
        "convergence of schemes": study,
        "Report for all orders": report,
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
    if isinstance(value, sa.Scheme):
        setting = sa.Alphabet(1, fields="additive")
        return [str(value.weak_order(setting)), str(value.required_integrals(setting))]
    if isinstance(value, sp.MatrixBase):
        return list(map(_terms, value))
    if isinstance(value, sp.Add) and value.has(sa.Gram):
        return sorted(str(term.as_independent(sa.Gram)[0]) for term in value.expand().args)
    if isinstance(value, sa.SDE):
        return list(map(_terms, value.step(sa.Integrator.taylor(1))))
    if isinstance(value, sa.Expansion):
        return [str([(w, _terms(c)) for w, c in value.items()]), value.depth, value.basis]
    if type(value).__name__ == "Derivation":
        return len(value)
    fields = {
        "Certificate": ["holds", "statement", "space"],
        "Convergence": ["steps", "errors", "orders"],
        "Report": ["scope", "failures"],
        "OrderReport": ["order"],
    }.get(type(value).__name__)
    return [str(getattr(value, name)) for name in fields] if fields else str(value)


if __name__ == "__main__":
    folder = Path(__file__).parent / sys.argv[1]
    folder.mkdir()
    frozen = {
        "signatures": {name: parameters(value) for name, value in public_objects()},
        "examples": manual_examples(),
        "pickles": {
            name: [base64.b64encode(pickle.dumps(value, 4)).decode(), content(value)]
            for name, value in (_examples() | _scheme_examples()).items()
        },
    }
    for name, entries in frozen.items():
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
