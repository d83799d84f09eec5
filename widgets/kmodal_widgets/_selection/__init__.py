"""SelectionExplorer: the fit for each K, and the three rules that choose it."""
