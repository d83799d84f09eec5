from functools import cache

import numpy as np

from . import OFTEN, USUALLY, claim, fact, near

UNUSED = ["lines"]  # run below, with the true K


def worth(s):
    return 0.25 / s.noise**2


@cache
def ends(s):
    """The two sets of lines that the last cell finds with the true K, and the shares' errors."""
    rows = s.rerun("lines", {"K = 2": f"K = {s.broods}"}).printed["lines"]
    knots = s.broods - 1
    return [row[knots : 2 * knots] for row in rows], [row[2 * knots + 1 :: 2] for row in rows]


def groups(s, lines):
    return np.searchsorted(lines, s.lengths, "right")


CLAIMS = [
    claim(
        r"Solving $0.5/\sqrt{n'} = \text{noise}$ gives $n' = 0.25/\text{noise}^2$",
        r"$0.25/\text{noise}^2$",
        "between 35 and 55, though over 1000 fish were measured",
        holds=lambda s: 35 < worth(s) < 55 and s.n > 1000,
    ),
    claim(
        "With 48 hauls that is 47, close to (a)",
        holds=lambda s: len(set(s.hauls)) == 48 and near(worth(s) / 47, 1, 0.25),
    ),
    claim(
        "changed the noise by under 5%", holds=lambda s: near(s.noise_of_half / s.noise, 1, 0.05)
    ),
    claim(
        r"Twice the hauls divides it by $\sqrt 2$",
        r"the factor $\sqrt 2$",
        holds=lambda s: near(
            s.noise / s.mean_error(np.tile(s.short, 2), np.append(s.hauls, s.hauls + 48)),
            2**0.5,
            0.02,
        ),
    ),
    claim("The lake holds 2 or 3 broods", holds=lambda s: s.broods in (2, 3)),
    claim(
        "Cross-validation by hauls usually finds that number",
        holds=lambda s: s.verdicts["by hauls"] == s.broods,
        share=USUALLY,
    ),
    claim(
        "Dealing by fish usually asks for more",
        holds=lambda s: s.verdicts["by fish"] > s.broods,
        share=USUALLY,
    ),
    claim(
        "and so does the default rule",
        holds=lambda s: s.verdicts["kmodal's default rule"] > s.broods,
        share=USUALLY,
    ),
    claim(
        "each share has a standard error of about 0.07",
        holds=lambda s: near(ends(s)[1], 0.075, 0.0151),
    ),
    claim(
        "The two starts often end at different lines",
        holds=lambda s: not near(*ends(s)[0]),
        share=OFTEN,
    ),
    claim(
        "That seldom matters, for next to no fish lie between them",
        holds=lambda s: np.mean(groups(s, ends(s)[0][0]) != groups(s, ends(s)[0][1])) < 0.01,
        share=USUALLY,
    ),
]


@claim("each line usually lies between two broods", share=USUALLY)
def lines_part_the_broods(s):
    brood = np.abs(s.lengths[:, None] - s.brood_means).argmin(axis=1)
    return all(np.mean(groups(s, lines) != brood) < 0.01 for lines in ends(s)[0])


@fact(
    r"Each haul's term is $\pm m/2$",
    r"$\sqrt{H \cdot m^2/4 \cdot H/(H - 1)}\,/\,(Hm) = 0.5/\sqrt{H - 1}$",
    r"$0.5/\sqrt{H - 1}$, or $0.5/\sqrt H$",
    "unequal hauls are worth a little less, and hauls that straddle the median a little more",
)
def fish_all_alike(s):
    def error(sizes, straddling=0):
        hauls = np.arange(48).repeat(sizes)
        return s.mean_error(np.where(hauls < straddling, np.arange(len(hauls)), hauls) % 2.0, hauls)

    alike = 0.5 / np.sqrt(47)
    return near([error(1), error(30)], alike) and error([20, 20, 40, 40] * 12) > alike > error(
        30, 4
    )
