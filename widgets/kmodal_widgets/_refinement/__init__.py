"""RefinementExplorer: a fine grid around each knot, round after round."""
