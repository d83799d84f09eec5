"""`find_modes` and `mode_test`, in reading order.

=========  ==========================================================================
rule       how many modes the histograms support
testing    the p-value of each further mode
seeds      where those modes lie, roughly
smooth     a kernel estimate with a bandwidth for each of them
shape      which of its peaks to keep
curve      those two steps, and sharp edges
find       all of it, with the notes
=========  ==========================================================================

The likelihood hardly cares where a knot lies, so the knots of `fit` follow noise. Here the knots
only say where one bandwidth gives way to the next, and the valleys are read off the curve.
"""

from .find import find_modes, modes_of
from .result import Modes
from .testing import ModeTest, mode_test

__all__ = ["ModeTest", "Modes", "find_modes", "mode_test", "modes_of"]
