"""A seed gives the paths that each release gave."""

import json
import runpy
from functools import cache
from pathlib import Path

import numpy as np
import pytest

FROZEN = [
    pytest.param(path.with_suffix(".py"), name, ends, id=f"{path.parent.name} {name}")
    for path in sorted(Path(__file__).parent.glob("*/seeded_runs.json"))
    for name, ends in json.loads(path.read_text()).items()
]


@cache
def runs(script):
    return runpy.run_path(str(script))["RUNS"]


@pytest.mark.parametrize(("script", "name", "ends"), FROZEN)
def test_a_seed_gives_the_released_paths(script, name, ends):
    np.testing.assert_allclose(runs(script)[name](), ends, rtol=1e-10)
