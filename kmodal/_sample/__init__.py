"""The sample: its sorted values and counts, how it was rounded, and its histograms."""
