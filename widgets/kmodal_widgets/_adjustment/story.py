"""The sentence for one bandwidth and one place of the mode."""

from kmodal.steps import Adjustment

from .._kit.text import plural, position, rough


def sentence(now: Adjustment, cheapest: Adjustment, xlim: tuple[float, float]) -> str:
    least, span = cheapest.cost, xlim[1] - xlim[0]
    mode, best = (position(a.mode, span) for a in (now, cheapest))
    opening = f"With bandwidth {rough(now.bandwidth)} and the mode at {mode}, "
    if now.cost * span < 1e-9:
        return (
            f"{opening}the pilot already rises and then falls: it needs no adjustment, and the "
            "cost is 0. Lower the bandwidth, or drag the mode, to give it work."
        )
    marked = now.active & (now.t >= xlim[0]) & (now.t <= xlim[1])
    opening += (
        f"the adjustment costs {rough(now.cost)}, and constraints hold the result level at "
        f"{plural(int(marked.sum()), 'marked point')}. "
    )
    if now.cost <= 1.005 * least:
        return f"{opening}This is the cheapest mode; drag it to see what the others cost."
    if now.cost > 1000 * least:
        return f"{opening}With the mode at {best} it would cost next to nothing."
    return f"{opening}That is {rough(now.cost / least)} times the least cost, found at {best}."
