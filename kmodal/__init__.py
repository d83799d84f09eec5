"""Fit a density with at most K modes by dynamic programming.

Examples
--------
>>> import kmodal
>>> fit = kmodal.fit(kmodal.datasets.load("geyser"), k=2)
>>> fit.modes.round()
array([50., 79.])
"""

from . import datasets, steps, textbook
from ._core.dp import Tables, backtrack, dp_tables
from ._core.result import Fit
from ._display.style import COLORS
from ._fitters.adjusted_kde import AdjustedKDE
from ._fitters.bandwidth import bandwidth
from ._fitters.density import Density
from ._fitters.grenander import Grenander
from ._fitters.log_concave import LogConcave
from ._fitters.protocol import Fitter
from ._inference.bootstrap import Bootstrap, bootstrap
from ._inference.fit import fit
from ._inference.scan import Scan, scan
from ._inference.selection import Selection, select
from ._modes import Modes, ModeTest, find_modes, mode_test
from ._reader import read_sample, read_table
from ._rivals import critical_bandwidth, kde, mode_tree, silverman_test, sizer, two_mode_kde
from ._sample.piece import Piece
from ._stored import restore

__version__ = "0.2.0"

__all__ = [
    "COLORS",
    "AdjustedKDE",
    "Bootstrap",
    "Density",
    "Fit",
    "Fitter",
    "Grenander",
    "LogConcave",
    "ModeTest",
    "Modes",
    "Piece",
    "Scan",
    "Selection",
    "Tables",
    "backtrack",
    "bandwidth",
    "bootstrap",
    "critical_bandwidth",
    "datasets",
    "dp_tables",
    "find_modes",
    "fit",
    "kde",
    "mode_test",
    "mode_tree",
    "read_sample",
    "read_table",
    "restore",
    "scan",
    "select",
    "silverman_test",
    "sizer",
    "steps",
    "textbook",
    "two_mode_kde",
]
