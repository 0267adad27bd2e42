"""What lesson 12 concludes, from its own code with other seeds and sizes."""

import numpy as np
import pytest
from lesson import mean

import hopfield_core as hc


@pytest.mark.parametrize(("asked", "drawn"), [(0, "1 pattern"), (0.2, "2 patterns")])
def test_the_opening_picture_states_the_count_that_it_stores(lesson, asked, drawn):
    modern = lesson("12", {"1, 5000, 100, 0.1": f"1, 5000, {10**asked}, 0.1"})
    assert modern.frame("old_and_new").axes[2].texts[0].get_text() == f"{drawn} stored"


@pytest.mark.parametrize("count", [300, pytest.param(1200, marks=pytest.mark.slow)])
def test_the_exponential_memory_recalls_most_digits_and_a_look_up_more(lesson, count):
    modern = lesson("12", {"xi = digits[:300]": f"xi = digits[-{count}:]"})
    assert 0.6 < np.mean(modern.wrong == 0) < np.all(modern.nearest == modern.xi, axis=1).mean()


def test_few_digits_lead_or_come_back_at_degree_10_and_most_do_at_20(lesson):
    modern = lesson("12", {"xi = digits[:300]": "xi = digits[600:900]"})
    (lead, back, spurious), (lead_20, back_20, spurious_20) = map(modern.fates, (10, 20))
    assert back < lead < 60 and spurious > 75
    assert min(lead_20, back_20) > 180 and spurious_20 < 30


@pytest.mark.parametrize("degree", [3, 5])
def test_the_plain_loop_ends_where_no_flip_lowers_the_energy(lesson, degree):
    xi, start = hc.random_patterns(40, 32, seed=0), hc.random_patterns(1, 32, seed=1)[0]
    end = lesson("12").dense_recall(xi, lambda x: x**degree, start, np.random.default_rng(0))
    assert hc.modern.DenseMemory(xi, degree).is_stable(end)


def test_a_mixture_breaks_at_a_degree_that_grows_as_the_root_of_the_size(lesson):
    modern = lesson("12", degrees=[2, 4, 13, "exponential"])
    small, large = (
        mean(lambda rng, n=size: modern.mixtures_stable((6, n), rng), repeats=25)
        for size in (150, 2400)
    )
    assert small[0] > 0.75 and small[2] < 0.15 and large[1] > 0.97
    assert 0.4 < small[1] < 0.85 and large[2] == pytest.approx(small[1], abs=0.25)
    assert max(small[3], large[3]) < 0.02


def test_a_higher_degree_brings_back_mixtures_that_crosstalk_had_destroyed(lesson):
    modern = lesson("12", degrees=[2, 3])
    hebb, cubic = mean(lambda rng: modern.mixtures_stable((100, 400), rng), repeats=4)
    assert hebb == 0 and cubic > 0.6


@pytest.mark.slow
def test_runs_avoid_spurious_states_only_well_below_the_capacity(lesson):
    modern = lesson("12", degrees=[2, 3, 4])
    few, many = (
        mean(lambda rng, p=count: modern.ends_spurious((p, 100), rng), repeats=25)
        for count in (8, 550)
    )
    assert few[0] > 0.25 and few[1:].max() < 0.08 and many[1] > 0.5 and many[2] < 0.08


@pytest.mark.parametrize(("degree", "size"), [(2, 200), (3, 48), (4, 28), ("exponential", 13)])
def test_the_capacity_is_near_its_formula(lesson, degree, size):
    modern = lesson("12")
    found = mean(modern.capacity, degree, size, repeats=4)
    assert found == pytest.approx(modern.predicted(degree, size), rel=0.35)


@pytest.mark.parametrize("size", [12, pytest.param(18, marks=pytest.mark.slow)])
def test_at_the_exponential_capacity_half_are_stable_and_few_are_mended(lesson, size):
    modern = lesson("12", {"(P, 16, rng)": f"(P, {size}, rng)", "1 / 16": f"1 / {size}"})
    stable, mended = mean(modern.mended, round(modern.predicted("exponential", size)), repeats=10)
    assert 0.35 < stable < 0.7 and mended < 0.3


@pytest.mark.parametrize("beta", [0.1, 1, 10])
def test_no_update_raises_the_energy(lesson, beta):
    modern, rng = lesson("12"), np.random.default_rng(0)
    memories = rng.normal(size=(30, 8))
    for state in rng.normal(size=(20, 8)):
        for _ in range(5):
            before, state = (
                modern.energy(memories, state, beta),
                modern.update(memories, state, beta),
            )
            assert 0 <= modern.energy(memories, state, beta) <= before + 1e-12


def test_one_minimum_splits_into_groups_and_then_into_memories(lesson):
    modern = lesson("12")
    titles = [modern.frame("plane", beta=beta).axes[0].get_title() for beta in (1, 10, 1000)]
    assert titles == ["1 global", "3 metastable", "8 single"]


@pytest.mark.parametrize("count", [200, pytest.param(800, marks=pytest.mark.slow)])
def test_further_updates_forget_the_query_unless_it_is_clamped(lesson, count):
    edits = {
        "grey[:200]": f"grey[200:{200 + count}]",
        "np.eye(10)[labels[:200]]": f"np.eye(10)[labels[200:{200 + count}]]",
        "== labels[:200]": f"== labels[200:{200 + count}]",
        "in (10, 30, 100)": "in (10, 100)",
    }
    middling, large = np.array(lesson("12", edits).cell("top_half, rows").rows)[:, 1:] / count
    assert middling[1] < middling[0] - 0.04 and middling[2] > middling[0] - 0.03
    assert np.ptp(large) < 0.04


def test_from_the_memory_itself_the_error_follows_the_formula(lesson):
    modern = lesson(
        "12", {"X = hc.random_patterns(P, 64, rng)": "X = hc.random_patterns(P, 100, rng)"}
    )
    few, many = mean(modern.one_recall, 0.1, [30, 120], repeats=20)
    rivals = np.array([29, 119]) * (np.exp(-0.1) * np.cosh(0.1)) ** 100
    assert [few[0], many[0]] == pytest.approx(rivals / (1 + rivals), rel=0.2) and few[1] < many[1]


def test_one_update_is_enough_only_from_a_close_query_or_at_a_large_beta(lesson):
    gentle, sharp = mean(lesson("12").from_damage, [0.25, 1], [4, 16, 24], repeats=8)
    rivals = 99 * (np.exp(-0.25 / 2) * np.cosh(0.25)) ** 64
    assert gentle[0, 0] < 0.002 and gentle[1, 0] == pytest.approx(rivals / (1 + rivals), abs=0.03)
    assert max(gentle[1, 1], sharp[1, 0]) < 0.04 and min(*gentle[2], *sharp[2]) > 0.75


def test_a_long_memory_swallows_a_neighbour_once_it_outscores_it(lesson):
    modern = lesson("12")  # the neighbours are 25° away, and 1 / cos 25° is 1.103
    titles = [modern.frame("stretch", length=k).axes.get_title() for k in (1.04, 1.12)]
    assert titles == ["8 single", "6 single"]
    lines = lesson("12", {"grey[:200]": "grey[-400:]"}).cell("ink = (images").text.splitlines()
    as_they_are, scaled = (int(line.split(": ")[1].split()[0]) for line in lines)
    assert as_they_are < 200 and scaled == 400


def test_a_heads_weights_are_our_attention_and_most_heads_blend_many_tokens(lesson):
    modern = lesson("12")
    weights, breadth = modern.heads.weights, modern.breadth
    assert np.abs(modern.recomputed - weights).max() < 2e-3
    assert np.argwhere(breadth == 1).tolist() == [[0, 2]] and np.mean(breadth > 5) > 0.75
    assert np.median(breadth[0]) > 35 / 2 and 14 <= breadth[-1].min() <= breadth[-1].max() <= 26
    assert (weights[0, 2].argmax(axis=1)[1:] == np.arange(34)).all()
    assert np.mean(weights[1, 8].argmax(axis=1) == np.arange(1, 36)) > 0.8
    assert (modern.on_markers[1:] > 0.25).all()


@pytest.mark.slow
def test_a_head_fixes_no_landscape(lesson):
    shrunk, given, grown = map(lesson("12").run_to_rest, (0.2, 1, 5))
    assert max(shrunk[0], given[0], grown[0]) < 0.05
    assert shrunk[1] == 1 and min(given[1:]) > 0.1 and grown[3] > 0.95
