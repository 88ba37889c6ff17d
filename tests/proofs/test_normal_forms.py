"""Whatever the rules make of a random map must have the same values, in every setting."""

import os
from random import Random

import pytest
from statement_generator import LENGTHS, d, holds_in_small_cases, n, random_maps
from sympy import Eq, Lambda, S, exp, symbols

from shufflealg import Alphabet, WordSpace
from shufflealg.proofs.all_orders.cases import whole_case
from shufflealg.proofs.all_orders.rewriting import Rewriter
from shufflealg.proofs.all_orders.rulebook import LAST_RESORT, STAGES

u, v = symbols("u v")
POISSON = Lambda((u, v), u**2 / 2 + exp(v) - 1)
ALPHABETS = [
    Alphabet(d),
    Alphabet(d, drift=False),
    Alphabet(d, drift=False, calculus="ito"),
    Alphabet(2, drift=False, cumulants=POISSON),
    Alphabet(2, drift=False, cumulants=POISSON, calculus="ito"),
    Alphabet(2, drift=False, means=lambda w: S(sum(k * a for k, a in enumerate(w)) + 1)),
    Alphabet(1),
]
RULES = [rule for stage in (*STAGES, LAST_RESORT) for rule in stage]


@pytest.mark.parametrize("seed", range(int(os.environ.get("SHUFFLEALG_EXAMPLES", len(ALPHABETS)))))
def test_a_normal_form_has_the_values_of_its_map(seed):
    random, alphabet = Random(seed), ALPHABETS[seed % len(ALPHABETS)]
    for X in random_maps(random, 6, 4):
        lengths = random.choice([*LENGTHS, n + 2, 2 * n + 1, S.One, S(2), S(3)])
        space = WordSpace(alphabet, lengths, random.choice(["length", "length", "variance"]))
        normal = Rewriter(RULES, alphabet._facts).normal(X, whole_case(X, space).domain)
        assert holds_in_small_cases(Eq(X, normal, evaluate=False), space, 4), (X, normal, space)
