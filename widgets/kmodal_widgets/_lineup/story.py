"""What the line-up says at each step."""

from .._kit.text import plural
from .draws import DRAWS, PANELS, Lineup


def asking() -> str:
    return (
        f"One of these {PANELS} histograms shows the real data. The others were simulated from a "
        "density with one mode. Click the one that looks most as if it has two modes or more."
    )


def judging(lineup: Lineup, pick: int) -> str:
    real = f"The real data are in panel {lineup.real_panel}."
    if pick == lineup.real_panel:
        return (
            f"Right! {real} If they came from the one-mode density too, you would find them only "
            f"about 1 time in {PANELS}. So your eye gives evidence against one mode."
        )
    return (
        f"You picked panel {pick}, which was simulated from one mode. {real} "
        "So your eye gives no evidence against one mode."
    )


def measuring(lineup: Lineup) -> str:
    return (
        f"The real data are in panel {lineup.real_panel}. Their best histogram with two modes "
        f"gains {lineup.gains[0]:.1f} nats over their best with one. Would noise gain that much?"
    )


def drawing(lineup: Lineup, draw: int) -> str:
    return (
        f"Simulated sample {draw} gains {lineup.gains[draw]:.1f} nats. So far, the real gain of "
        f"{lineup.gains[0]:.1f} was reached by {lineup.as_large(draw)} of "
        f"{plural(draw, 'simulated sample')}."
    )


def concluding(lineup: Lineup) -> str:
    count, pvalue = lineup.as_large(DRAWS), lineup.pvalue()
    verdict = (
        "At the 5% level, we reject one mode."
        if pvalue <= 0.05
        else "At the 5% level, we cannot reject one mode. That does not prove that there is one."
    )
    return (
        f"The real gain was reached by {count} of {DRAWS} simulated samples. The p-value is "
        f"(1 + {count}) / (1 + {DRAWS}) = {pvalue:.2f}. {verdict}"
    )
