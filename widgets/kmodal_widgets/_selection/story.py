"""The sentence on what the three rules choose, and on one of the fits."""

from kmodal import Selection

from .._kit.text import plural


def sentence(
    verdicts: dict[str, int], auto: Selection, ks: Selection, k: int, k_max: int, tau: float
) -> str:
    distance = ks.scores[k]
    words = f"The default rule chooses K = {verdicts['default']}, the KS rule {verdicts['KS']}"
    words += f", cross-validation {verdicts['CV']}. " if "CV" in verdicts else ". "
    if min(ks.scores.values()) > tau:
        words += "No K is within τ, so KS takes the first that is about as close as any. "
    if "truth" in verdicts:
        ringed = " (ringed)" * (verdicts["truth"] <= k_max)
        words += f"The truth has {plural(verdicts['truth'], 'mode')}{ringed}. "
    side = "within" if distance <= tau else "above"
    words += f"At K = {k} the largest cdf gap is {distance:.3g}, {side} τ = {tau:.3g}"
    if k > 1:
        gain, needed = auto.gains[k], auto.thresholds[k]
        words += f"; mode {k} gains {gain:.1f} nats, and needs {needed:.1f}"
    return f"{words}. {auto.note}".strip()
