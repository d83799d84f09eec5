"""The sentence for one bandwidth."""

from kmodal._rivals.kernel_estimate import KDE
from kmodal._rivals.tree import ModeTree

from .._kit.text import plural, position, rough

MOST_NAMED = 5  # modes that the sentence lists


def sentence(kde: KDE, backed: int | None, tree: ModeTree, span: float) -> str:
    """`backed` counts the modes that SiZer supports, if it is shown. `span` is that of the axis."""
    h, modes = kde.bandwidth, kde.modes
    places = ", ".join(position(mode, span) for mode in modes[:MOST_NAMED])
    where = f" (at {places})" * (len(modes) <= MOST_NAMED)
    opening = f"With bandwidth {rough(h)} the KDE has {plural(len(modes), 'mode')}{where}. "
    if backed is not None and backed < len(modes):
        opening += f"SiZer backs {backed or 'none'} with a clear rise and then a clear fall"
        opening += "; the rest could be noise. " if backed else ". "
    elif backed is not None:
        which = "it" if len(modes) == 1 else "each"
        opening += f"SiZer backs {which} with a clear rise and then a clear fall. "
    fewer = (tree.bandwidths > h) & (tree.counts < len(modes))
    if fewer.any():
        return f"{opening}By bandwidth {rough(tree.bandwidths[fewer][0])} a mode is gone."
    return f"{opening}Lower the bandwidth to see what the smoothing hides."
