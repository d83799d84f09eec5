"""The sentence on what the three rules choose, and on one of the fits."""

from kmodal import Selection

from .._kit.text import plural


def sentence(
    verdicts: dict[str, int], auto: Selection, ks: Selection, k: int, k_max: int, tau: float
) -> str:
    names = {"default": "the default rule", "KS": "the KS rule", "CV": "cross-validation"}
    chosen = [(name, verdicts[rule]) for rule, name in names.items() if rule in verdicts]
    words = ", ".join(f"{name} {'chooses K = ' * (not i)}{j}" for i, (name, j) in enumerate(chosen))
    words = (
        f"{words[0].upper()}{words[1:]}. " if words else "The data are too few to hold some out. "
    )
    if "KS" in verdicts and min(ks.scores.values()) > tau:
        words += "No K is within τ, so KS takes the first that is about as close as any. "
    if "truth" in verdicts:
        ringed = " (ringed)" * (verdicts["truth"] <= k_max)
        words += f"The truth has {plural(verdicts['truth'], 'mode')}{ringed}. "
    facts = []
    if "KS" in verdicts:
        side = "within" if ks.scores[k] <= tau else "above"
        facts.append(f"the largest cdf gap is {ks.scores[k]:.3g}, {side} τ = {tau:.3g}")
    if "default" in verdicts and k > 1:
        facts.append(f"mode {k} gains {auto.gains[k]:.1f} nats, and needs {auto.thresholds[k]:.1f}")
    opening = f"At K = {k} " if "KS" in verdicts else f"The fit shown has K = {k}; "
    words += (opening + "; ".join(facts)).removesuffix("; ") + ". "
    return (words + auto.note * ("default" in verdicts)).strip()
