"""SpikeExplorer: pooling, Grenander's spike, and what more data do to it."""
