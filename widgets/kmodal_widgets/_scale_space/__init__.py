"""ScaleSpaceExplorer: one bandwidth across the KDE, the SiZer map and the mode tree."""
