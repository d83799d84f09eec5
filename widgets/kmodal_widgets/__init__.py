"""Widgets of kmodal for Jupyter: explorers, which work with no arguments, and questions."""

from ._adjustment.widget import AdjustmentExplorer
from ._dp.game.widget import KnotGame
from ._dp.widget import DPExplorer
from ._kit.question import Question
from ._lab.widget import DataLab
from ._lineup.widget import LineupExplorer
from ._refinement.widget import RefinementExplorer
from ._scale_space.widget import ScaleSpaceExplorer
from ._selection.widget import SelectionExplorer
from ._spike.widget import SpikeExplorer

__all__ = [
    "AdjustmentExplorer",
    "DPExplorer",
    "DataLab",
    "KnotGame",
    "LineupExplorer",
    "Question",
    "RefinementExplorer",
    "ScaleSpaceExplorer",
    "SelectionExplorer",
    "SpikeExplorer",
]
