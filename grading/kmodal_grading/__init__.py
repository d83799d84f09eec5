"""Grade the assignments: what `kmodal grade` runs. Nothing here is public."""
