"""Programs and pickles of each release keep working. The frozen files are never written again."""

import base64
import json
import pickle
from pathlib import Path
from pkgutil import resolve_name

import pytest
from release.promises import content, parameters

import shufflealg


def frozen(kind):
    return [
        pytest.param(name, value, id=f"{path.parent.name} {name}")
        for path in sorted(Path(__file__).parent.glob(f"*/{kind}.json"))
        for name, value in json.loads(path.read_text()).items()
    ]


def broken_promises(old, new):
    """The ways in which a call that fitted the old parameters could miss the new ones."""
    by_name = {parameter[0]: parameter for parameter in new}
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR"):
            if kind not in [parameter[1] for parameter in new]:
                yield f"*{name} is gone"
        elif name not in by_name or default not in (None, "<factory>", by_name[name][2]):
            yield f"{name} is gone or has another default"
        elif kind != "KEYWORD_ONLY" and new[place : place + 1] != [[name, kind, by_name[name][2]]]:
            yield f"{name} has moved"
    for name, kind, default in new:
        if default is None and not kind.startswith("VAR") and name not in [p[0] for p in old]:
            yield f"{name} is new and required"


@pytest.mark.parametrize("name, released", frozen("signatures"))
def test_a_released_call_still_fits(name, released):
    value = resolve_name(name)
    if released is not None:
        assert list(broken_promises(released, parameters(value))) == []


@pytest.mark.parametrize(
    "changed", [lambda y, n=1: 0, lambda x, n=2: 0, lambda x, *, n=1: 0, lambda x, n=1, *, k: 0]
)
def test_a_broken_promise_is_noticed(changed):
    assert list(broken_promises(parameters(lambda x, n=1: 0), parameters(changed)))


@pytest.mark.parametrize("name, entry", frozen("pickles"))
def test_a_released_pickle_opens_whole(name, entry):
    data = base64.b64decode(entry[0])
    if b"numpy._core" in data:
        pytest.importorskip("numpy._core", reason="NumPy 1.25 cannot read the arrays of NumPy 2")
    value = pickle.loads(data)
    assert content(value) == entry[1]
    assert content(pickle.loads(pickle.dumps(value))) == entry[1]
    if not isinstance(value, Exception | shufflealg.paper.Scope | shufflealg.paper.Report):
        assert str(value) and shufflealg.to_latex(value)


@pytest.mark.parametrize(
    "name",
    [
        "shufflealg.kernel.errors:TooLargeError",
        "shufflealg.sde.simulation.noise:BrownianNoise",
        "shufflealg.cli:main",
    ],
)
def test_what_the_manual_showed_is_importable(name):
    assert callable(resolve_name(name))


@pytest.mark.parametrize(
    "module, name",
    [
        ("kernel.caches", "clear_caches"),
        ("kernel.size_limits", "limits"),
        ("algebra.quasi_products", "quasi_shuffle"),
        ("stochastic.means", "covariance"),
        ("stochastic.means", "variance"),
        ("proofs.checker", "check_certificate"),
        ("paper.catalogue", "verify_paper"),
    ],
)
def test_a_function_that_has_moved_opens_from_a_released_pickle(module, name):
    data = f"cshufflealg.{module}\n{name}\n.".encode()
    assert pickle.loads(data) is getattr(
        shufflealg.paper if "paper" in module else shufflealg, name
    )
