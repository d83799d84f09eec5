"""What every other folder builds on: a checked sample, a tabulated density, and small tools."""
