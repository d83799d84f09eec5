"""Typical mistakes in the four assignments."""

from ..students import H1, H2, H3, H4, Mistake, instead

RISING, PROGRAM = "rising-rates bathtub-rates", "clock-shape clock-cost"
PRICED, JOINED = "best-profit priced-starts", "greatest-worth joined-starts"
SETTLE = "settled-knots settle-calls"
LOWEST = "[np.argmin(failures / exposure)]"
LINE_G = "np.exp(-((centres[:, None] - centres) ** 2) / (4 * h * h)) / (2 * h * np.pi**0.5)"
HIGHEST = "[max(peaks, key=lambda g: wrapped(check_points(h)[g] - x, h).sum())]"
DEEPEST = "[min(troughs, key=lambda g: wrapped(check_points(h)[g] - x, h).sum())]"
ONE_INDEX = """best = {j: (S[0, j], [0]) for j in range(len(S))}
    for k in range(1, K):
        best = {
            j: max((w - charge(c[-1], e + 1, j) + S[e + 1, j], [*c, e + 1])
                   for e, (w, c) in best.items() if e < j)
            for j in range(k, len(S))
        }
    return best[len(S) - 1]"""
ONE_AT_A_TIME = """from functools import cache
    score, knots = cache(score), list(knots)
    total = lambda c: sum(map(score, [-np.inf, *c], [*c, np.inf]))
    while True:
        moves = [knots + s * step * e for e in np.eye(len(knots), dtype=int) for s in (-1, 1)]
        best = max([knots, *(m for m in moves if (np.diff(m) >= least).all())], key=total)
        if best is knots:
            return knots
        knots = best"""
BY_MEANS = """means = [values[hauls == haul].mean() for haul in set(hauls)]
    return np.std(means, ddof=1) / len(means) ** 0.5"""

MISTAKES = {
    "every pump fails": Mistake(
        H1, {"(ended_here & failed)": "ended_here"}, "band-failures", "did not fail"
    ),
    "bands closed on the left": Mistake(
        H1,
        {"(low < last) & (last <= high)": "(low <= last) & (last < high)"},
        "band-failures",
        "other side",
    ),
    "watched from new": Mistake(
        H1, {"np.maximum(first, low)": "low"}, "band-exposure", "Nobody watched"
    ),
    "negative exposure": Mistake(
        H1, {"watched.clip(0)": "watched"}, "band-exposure", "not a negative time"
    ),
    "survival left out": Mistake(
        H1, {" - exposure @ rates": ""}, "likelihood-of-rates", "Surviving has"
    ),
    "0 log 0": Mistake(
        H1,
        {"failures[some] @ np.log(rates[some])": "failures @ np.log(rates)"},
        "likelihood-of-rates bathtub-rates",
        "A nan comes",
    ),
    "plain mean by hand": Mistake(
        H1, {"[0.1, 0.1, 0.1, 0.2]": "[0.14, 0.14, 0.14, 0.2]"}, "rates-by-hand", "plain mean"
    ),
    "rates fall": Mistake(H1, {"[1] > d / E": "[1] < d / E"}, RISING, "Ours never fall"),
    "one merge": Mistake(H1, {"while blocks": "if blocks"}, RISING, "Look back"),
    "bottom at the lowest rate": Mistake(
        H1, {"range(len(failures) + 1)": LOWEST}, "bathtub-rates", "lowest raw rate"
    ),
    "young rates mirrored": Mistake(
        H1, {"[::-1])[::-1]": "[::-1])"}, "bathtub-rates", "turn it back"
    ),
    "always a new pump": Mistake(
        H1, {"np.interp(age, edges, piled_up)": "0"}, "survival-chances", "known to run"
    ),
    "ring pooled as a row": Mistake(
        H2, {"[2, 0, 6, 8, 4, 2]": "[1.5, 1.5, 6, 8, 4, 1]"}, "ring-by-hand", "across the join"
    ),
    "the shorter way only": Mistake(
        H2,
        {"(np.asarray(d) % 24)": "((np.asarray(d) + 12) % 24 - 12)", "(-4, 4)": "(1)"},
        "wrapped-kernel clock-cost",
        "arrives both ways",
    ),
    "whole days kept": Mistake(
        H2, {"(np.asarray(d) % 24)": "np.asarray(d)"}, "wrapped-kernel", "whole days"
    ),
    "rises past the peak": Mistake(
        H2,
        {"since_trough <": "since_trough <="},
        "step-signs clock-cost",
        "leaves the peak must fall",
    ),
    "midnight is free": Mistake(H2, {"steps >= 0": "steps[:-1] >= 0"}, PROGRAM, "across the join"),
    "may be negative": Mistake(H2, {", f >= 0": ""}, "clock-shape", "below 0"),
    "amounts are free": Mistake(H2, {"cp.sum(beta) == 0, ": ""}, "clock-shape", "sum to 0"),
    "G of the line": Mistake(
        H2,
        {"wrapped(centres[:, None] - centres, h * np.sqrt(2))": LINE_G},
        "clock-cost",
        "either side of midnight",
    ),
    "level tops twice": Mistake(H2, {"f > before": "f >= before"}, "turning-points", "counts once"),
    "keeps the highest peak": Mistake(
        H2, {"in peaks for": f"in {HIGHEST} for"}, "best-turns", "highest peak"
    ),
    "keeps the deepest trough": Mistake(
        H2, {"in troughs]": f"in {DEEPEST}]"}, "best-turns", "deepest trough"
    ),
    "a knot unpaid by hand": Mistake(H3, {"-15, -19]": "-14, -19]"}, "profits-by-hand", "paid for"),
    "pays for line 0": Mistake(
        H3, {"np.append(0, prices[1:])": "prices"}, PRICED, "You paid prices[0]"
    ),
    "prices shifted": Mistake(H3, {"prices[1:]": "prices[:-1]"}, PRICED, "one too low"),
    "no single first cell": Mistake(
        H3,
        {"(S[:, :-1] +": "(np.where(np.eye(len(S)), NO, S)[:, :-1] +"},
        "tail-table forced-totals",
        "first piece of a tail",
    ),
    "forced knot is the first": Mistake(
        H3,
        {"(D[:-1] + T[1:, ::-1])": "(D[:-1] + T[1:, ::-1])[:, :1]"},
        "forced-totals",
        "need not be the first",
    ),
    "forced line shifted": Mistake(
        H3, {"(D[:-1] +": "(D[1:] +"}, "forced-totals", "left part ends at cell c - 1"
    ),
    "one total for each last cell": Mistake(
        H3, instead("joined_cut(S, K, charge)", ONE_INDEX), JOINED, "forgets how the last piece"
    ),
    "charges added": Mistake(H3, {"worth - charge": "worth + charge"}, JOINED, "Take them off"),
    "a gap of least refused": Mistake(
        H4, {">= least": "> least"}, "spaced-knots settled-knots", "exactly `least`"
    ),
    "windows taken as apart": Mistake(
        H4, {" if b - p[-1] >= least": ""}, "spaced-knots settled-knots", "narrower than"
    ),
    "one round": Mistake(H4, {"knots = moved": "return moved"}, SETTLE, "one round"),
    "one knot at a time": Mistake(
        H4,
        instead("settle(knots, step, score, least)", ONE_AT_A_TIME),
        "settled-knots",
        "Move them together",
    ),
    "scores forgotten": Mistake(H4, {"cache(score)": "score"}, "settle-calls", "Remember the"),
    "smallest haul first": Mistake(H4, {"(-sizes": "(sizes"}, "whole-hauls", "with the largest"),
    "ties reversed": Mistake(
        H4,
        {'(-sizes, kind="stable")': '(sizes, kind="stable")[::-1]'},
        "whole-hauls",
        "lower number goes first",
    ),
    "mean of the hauls' means": Mistake(
        H4, instead("mean_error(values, hauls)", BY_MEANS), "error-by-hauls", "the same say"
    ),
    "hauls that do not exist": Mistake(
        H4,
        {"np.unique(hauls, return_inverse=True)[1]": "hauls"},
        "error-by-hauls",
        "do not exist",
    ),
    "errors by fish": Mistake(
        H4,
        {"mean_error(short, hauls)": "short.std(ddof=1) / len(short) ** 0.5"},
        "simplest-k",
        "if the error is by hauls",
    ),
    "errors not paired": Mistake(
        H4, {"mean_error(short,": "mean_error(scores[0],"}, "simplest-k", "fish by fish"
    ),
}
