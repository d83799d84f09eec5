"""The checks accept right answers that are unlike ours: plain loops, lists, recursion, SciPy."""

import inspect
from functools import cache

import cvxpy as cp
import numpy as np
import pytest
from scipy import special, stats

from .running import run
from .students import NEW, has, solved, source

NO = -np.inf


def tally(first, last, failed, edges):
    failures, exposure = [0] * (len(edges) - 1), [0] * (len(edges) - 1)
    for i in range(len(edges) - 1):
        for a, b, broke in zip(first, last, failed, strict=True):
            failures[i] += int(broke and edges[i] < b <= edges[i + 1])
            exposure[i] += max(0, min(b, edges[i + 1]) - max(a, edges[i]))
    return np.array(failures), np.array(exposure)


def log_likelihood(failures, exposure, rates):
    return np.sum(special.xlogy(failures, rates) - exposure * rates)


def rising_rates(failures, exposure):
    rates = []
    while len(rates) < len(failures):  # along the lowest chord, again and again
        slopes = np.cumsum(failures[len(rates) :]) / np.cumsum(exposure[len(rates) :])
        rates += [slopes.min()] * (slopes.argmin() + 1)
    return np.array(rates)


def survival(edges, rates, age, later):
    spent = [tally([age], [end], [False], edges)[1] for end in later]
    return np.exp(-np.dot(spent, rates))


def wrapped(d, h):
    return sum(stats.norm.pdf((d + 12) % 24 - 12 + 24 * day, 0, h) for day in range(-3, 4))


def step_signs(size, peak, trough):
    signs = -np.ones(size)
    while trough != peak:
        signs[trough], trough = 1, (trough + 1) % size
    return signs


def adjust_clock(x, h, peak, trough):
    t = np.arange(0, 23.99, h / 3)
    bumps, beta = wrapped(t[:, None] - t[::3], h), cp.Variable(len(t) // 3)
    f = wrapped(t[:, None] - x, h).mean(axis=1) + bumps @ beta
    signs = step_signs(len(t), peak, trough)
    rules = [cp.multiply(signs[:-1], cp.diff(f)) >= 0, signs[-1] * (f[0] - f[-1]) >= 0, f >= 0]
    size = cp.Minimize(cp.sum_squares(bumps @ beta) * h / 3)
    problem = cp.Problem(size, [*rules, cp.sum(f) * h / 3 == 1])
    problem.solve(solver=cp.CLARABEL)
    return (f.value, problem.value) if problem.status == cp.OPTIMAL else (None, np.inf)


def priced_cut(S, prices):
    best = {len(S): (0, [])}
    for i in reversed(range(len(S))):
        for j in range(i, len(S)):
            price = prices[i] if i else 0
            if i not in best or S[i][j] - price + best[j + 1][0] >= best[i][0]:
                best[i] = S[i][j] - price + best[j + 1][0], [i, *best[j + 1][1]]
    return best[0]


def tail_table(S, K):
    @cache
    def tail(c, k):
        offers = [S[c, j] + tail(j + 1, k - 1) for j in range(c, len(S) - 1) if k]
        return max(offers, default=NO) if k else S[c, -1]

    return np.array([[tail(c, k) for k in range(K)] for c in range(len(S))])


def joined_cut(S, K, charge):
    @cache
    def ending(i, j, k):
        if k == 1 or i == 0:
            return (S[i, j] if (i, k) == (0, 1) else NO), (i,)
        before = [(*ending(h, i - 1, k - 1), charge(h, i, j)) for h in range(i)]
        return max((worth - fee + S[i, j], (*cut, i)) for worth, cut, fee in before)

    return max(ending(i, len(S) - 1, K) for i in range(len(S)))


def best_spaced(windows, score, least):
    @cache
    def onward(row, a):
        if row == len(windows):
            return score(a, np.inf), []
        ahead = [(b, *onward(row + 1, b)) for b in windows[row] if b - a >= least]
        return max([(score(a, b) + t, [b, *rest]) for b, t, rest in ahead], default=(NO, []))

    total, knots = onward(0, -np.inf)
    return knots if total > NO else None


def mean_error(values, hauls):
    sums = [np.sum(values[hauls == haul] - np.mean(values)) for haul in set(hauls)]
    return np.std(sums, ddof=1) * len(sums) ** 0.5 / len(values)


@pytest.mark.parametrize("name", NEW)
def test_another_right_answer_gets_full_marks(name):
    notebook, replaced = solved(name), 0
    others = {n: f for n, f in globals().items() if inspect.isfunction(f)}
    for answer in filter(lambda c: has(c, "solution"), notebook.cells):
        for function in (n for n in others if f"def {n}(" in answer.source):
            answer.source += f"\n{function} = others[{function!r}]"
            replaced += 1
    assert replaced >= 2
    assert run(notebook, tests=source(name), names={"others": others})[1] == {}
