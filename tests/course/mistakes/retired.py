"""Typical mistakes in the four retired assignments."""

from ..students import A1, A2, A3, A4, Mistake, instead

POOLING = "pool-weights pool-cascade decreasing-mle unimodal-mle"
LIBRARY = "write that step yourself"
I_IS_I = {"candidate, i + 1": "candidate, i"}
FILL_BY_KMODAL = instead("fill(S, K)", "return kmodal.dp_tables(S, K)[1:]")
WALK_BY_KMODAL = instead("backtrack(I)", "from kmodal import backtrack as mine; return mine(I)")
ISOTONIC = """from scipy.optimize import isotonic_regression
    return isotonic_regression(values, weights=weights, increasing=False).x"""
GREEDY = """knots = [-np.inf]
    for row in rows:
        knots.append(max(row, key=lambda b: score(knots[-1], b)))
    return knots[1:]"""
BRUTE_FORCE = """from itertools import pairwise, product
    links = lambda c: pairwise([-np.inf, *c, np.inf])
    return max(product(*rows), key=lambda c: sum(score(a, b) for a, b in links(c)))"""
MISTAKES = {
    "stops after one merge by hand": Mistake(
        A1, {"0.12, 0.12, 0.12": "0.1, 0.1333, 0.1333"}, "by-hand", "look back"
    ),
    "ignores the weights": Mistake(
        A1,
        {"zip(values, weights,": "zip(values, weights * 0 + 1,"},
        "pool-weights decreasing-mle unimodal-mle",
        "plain mean",
    ),
    "does not look back": Mistake(
        A1,
        {"while blocks and": "if blocks and"},
        "pool-cascade decreasing-mle unimodal-mle",
        "Keep looking back",
    ),
    "forgets a block's weight": Mistake(
        A1,
        {"= old_weight + weight, old": "= weight, old"},
        "pool-cascade decreasing-mle unimodal-mle",
        "total weight",
    ),
    "pools upwards": Mistake(A1, {"[0] < mean": "[0] > mean"}, POOLING, "turn the comparison"),
    "calls SciPy": Mistake(A1, instead("pool(values, weights)", ISOTONIC), POOLING, LIBRARY),
    "weights by counts": Mistake(
        A1,
        {"widths), widths)": "widths), counts)"},
        "decreasing-mle unimodal-mle",
        "not the counts",
    ),
    "sides not scaled": Mistake(
        A1,
        {" * len(left) / len(x)": "", " * len(right) / len(x)": ""},
        "unimodal-mle",
        "The area is 2",
    ),
    "left side mirrored": Mistake(A1, {"[1][::-1]": "[1]"}, "unimodal-mle", "mirror"),
    "calls kmodal's pooling": Mistake(
        A1,
        instead(
            "unimodal_mle(x, mode)",
            "s = kmodal.steps.pooling(x, mode).step(0); return s.edges, s.heights",
        ),
        "unimodal-mle",
        LIBRARY,
    ),
    "outer step": Mistake(
        A1,
        {"np.searchsorted(edges, x) - (x > mode)": "(np.searchsorted(edges, x) - 1).clip(0)"},
        "log-likelihood",
        "step on its right",
    ),
    "ties counted once": Mistake(
        A1, {"heights[step]": "heights[np.unique(step)]"}, "log-likelihood", "count twice"
    ),
    "kernel not divided by h": Mistake(
        A2, {"/ (h * np.sqrt(2": "/ (np.sqrt(2"}, "pilot-values", "divide by h"
    ),
    "no h in the overlap": Mistake(
        A2, {"return h * np.sqrt": "return np.sqrt"}, "overlap-matrix", "dt = h du"
    ),
    "peak not tied to its left": Mistake(
        A2,
        {"f[:m] <= f[1 : m + 1]": "f[: m - 1] <= f[1:m]"},
        "shape-constraints",
        "Compare f[m-1]",
    ),
    "area not kept": Mistake(A2, {", cp.sum(B @ a) == 0": ""}, "adjusted-curve", "must sum to 0"),
    "cost without G": Mistake(
        A2,
        {"cp.quad_form(a, G, assume_PSD=True)": "cp.sum_squares(a)"},
        "least-cost best-peak",
        "must use G",
    ),
    "highest peak": Mistake(A2, {"adjust(f0, B, G, m)[1]": "-f0[m]"}, "best-peak", "highest peak"),
    "missing weights": Mistake(
        A3, {" + weight_term": ""}, "s-weights best-knots", "The weights are missing"
    ),
    "closed cells": Mistake(A3, {"x < high": "x <= high"}, "s-pieces", "counted twice"),
    "winning i by hand": Mistake(A3, {"[-14, 3]": "[-14, 2]"}, "by-hand", "See what I stores"),
    "off by one in I": Mistake(A3, I_IS_I, "i-table best-knots", "I stores i + 1"),
    "off by one throughout": Mistake(
        A3,
        I_IS_I | {"m = I[m, k] - 1": "m = I[m, k]"},
        "i-table backtrack best-knots",
        "your knots are one cell to the left: see what I stores",
    ),
    "ties to the last i": Mistake(
        A3, {"candidate > D[m, k]": "NO < candidate >= D[m, k]"}, "i-table", "smaller i"
    ),
    "no single last cell": Mistake(
        A3,
        {"range(k - 1, m)": "range(k - 1, m - 1)"},
        "d-table i-table best-knots",
        "may be a single cell",
    ),
    "a cell in two pieces": Mistake(
        A3, {"S[i + 1, m]": "S[i, m]"}, "d-table i-table best-knots", "in two pieces"
    ),
    "path backwards": Mistake(
        A3, {"starts[::-1]": "starts"}, "backtrack best-knots", "Reverse them"
    ),
    "calls kmodal's routines": Mistake(
        A3, FILL_BY_KMODAL | WALK_BY_KMODAL, "d-table i-table backtrack best-knots", LIBRARY
    ),
    "copies the visible answer": Mistake(
        A3, instead("best_knots(x, edges, K, fitter)", "return [20, 60]"), "best-knots", ""
    ),
    "end pieces forgotten": Mistake(
        A4,
        {"[low, *knots, high]": "[-99, *knots, 99]"},
        "window-candidates",
        "first and last pieces",
    ),
    "brute force": Mistake(
        A4, instead("best_chain(rows, score)", BRUTE_FORCE), "chain-calls", "brute force"
    ),
    "greedy chain": Mistake(
        A4, instead("best_chain(rows, score)", GREEDY), "chain-best chain-calls", "greedily"
    ),
    "one side of the jumps": Mistake(
        A4, {"fitted - levels[:-1]": "fitted - levels[1:]"}, "ks-distance", "its foot too"
    ),
    "K from 0": Mistake(
        A4, {"enumerate(distances, 1)": "enumerate(distances)"}, "smallest-k", "counts from 1"
    ),
    "nothing held out": Mistake(
        A4, {"fit(x[~held_out])": "fit(x)"}, "cv-scores", "none was held out"
    ),
}
