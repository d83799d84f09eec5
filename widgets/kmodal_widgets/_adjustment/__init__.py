"""AdjustmentExplorer: a kernel estimate bent into one mode."""
