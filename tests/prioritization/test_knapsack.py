"""The rule's search, against trying every choice and against SciPy's linear programming."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from vaxdash.prioritization.questions import knapsack
from vaxdash.prioritization.questions.knapsack import Knapsack

REGIONS, OPTIONS = 6, 3
ROWS = np.arange(REGIONS)
CHOICES = np.array(list(product(range(OPTIONS), repeat=REGIONS)))


def problems():
    """Every other one has small whole numbers, so that options tie, add nobody, and fill the capacity exactly."""
    for seed in range(120):
        random = np.random.default_rng(seed)
        steps = random.integers(0, 5, (2, REGIONS, OPTIONS)) if seed % 2 else random.random((2, REGIONS, OPTIONS))
        sizes, gains = np.array([steps[0], steps[0] * steps[1]], dtype=float).cumsum(axis=2)
        capacity = sizes[ROWS, CHOICES[random.integers(len(CHOICES))]].sum() + (0 if seed % 2 else 1e-6)
        best = gains[ROWS, CHOICES].sum(axis=1)[sizes[ROWS, CHOICES].sum(axis=1) <= capacity].max()
        yield sizes, gains, capacity, best


def test_the_search_finds_the_best_of_all_choices_and_proves_it():
    for sizes, gains, capacity, best in problems():
        for to_beat in (-1, best - 1e-3):
            found = Knapsack(sizes, gains, capacity).solve(to_beat)
            assert sizes[ROWS, found.options].sum() <= capacity
            assert [gains[ROWS, found.options].sum(), found.gain, found.bound] == pytest.approx([best] * 3)
        assert Knapsack(sizes, gains, capacity).solve(best + 1e-3) is None


def test_the_first_bound_is_the_best_gain_when_regions_can_be_split():
    one_option_a_region = {"A_eq": np.kron(np.eye(REGIONS), np.ones(OPTIONS)), "b_eq": np.ones(REGIONS)}
    for sizes, gains, capacity, _ in problems():
        relaxed = linprog(-gains.ravel(), [sizes.ravel()], [capacity], **one_option_a_region)
        assert Knapsack(sizes, gains, capacity).bound == pytest.approx(-relaxed.fun, abs=1e-5)
        smallest = sizes[:, 0].sum()
        assert Knapsack(sizes, gains, smallest).bound == pytest.approx(gains[:, 0].sum())
        assert Knapsack(sizes, gains, smallest - 0.5).bound == -np.inf


def test_a_search_that_drops_partial_plans_never_claims_a_worse_one_is_the_best(monkeypatch):
    monkeypatch.setattr(knapsack, "MOST_PARTIAL_PLANS", 1)
    missed = 0
    for sizes, gains, capacity, best in problems():
        search = Knapsack(sizes, gains, capacity)
        found = search.solve(-1)
        assert sizes[ROWS, found.options].sum() <= capacity
        assert gains[ROWS, found.options].sum() == pytest.approx(found.gain)
        assert best - 1e-9 <= found.bound <= search.bound + 1e-9
        missed += found.gain < best - 1e-9
    assert missed > 0
