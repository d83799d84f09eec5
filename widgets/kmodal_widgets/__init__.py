"""Explorers of kmodal for Jupyter. Each is an ipywidgets widget, and works with no arguments."""

from ._adjustment.widget import AdjustmentExplorer
from ._dp.widget import DPExplorer
from ._lab.widget import DataLab
from ._refinement.widget import RefinementExplorer
from ._scale_space.widget import ScaleSpaceExplorer
from ._selection.widget import SelectionExplorer
from ._spike.widget import SpikeExplorer

__all__ = [
    "AdjustmentExplorer",
    "DPExplorer",
    "DataLab",
    "RefinementExplorer",
    "ScaleSpaceExplorer",
    "SelectionExplorer",
    "SpikeExplorer",
]
