"""The numbers that the rounding model is tuned by."""

SURE = 6.0  # where so many points are expected, chance does not leave a place empty
FEW_VALUES = 7  # so few different values are a set of levels, and show no pattern
ALIKE = 1.26  # two gaps are alike if neither is this many times as wide as the other
EVEN = 1.05  # and they are the same size up to this ratio
MANY_STEPS = 2.9  # a gap is far wider than another from this ratio on
UNEVEN = 0.1  # the share of the tied points that may lie off an even grid

NOISE = 1e-4  # an error of floating point is below this share of the span of the bulk,
BAND = 32  # and this many times smaller than every real gap

NARROW = 0.1  # an empty stretch is no narrower than this share of the span of the bulk
FALL = 0.5  # beside a gap between real groups, the log counts bend upwards by more than this

CLEAR = 3.0  # standard deviations of Poisson noise, by which a clear heap stands out
HABIT = 2.5  # two values that stand out by this many suggest that people round
HIGH = 2.0  # and one that stands out by this many ends the space beside a heap
THIN = 0.15  # a space is not filled if its middle half holds less than this share of its points
TOWER = 5.0  # a point mass is this many times as common as its neighbours
DRAWN = 0.07  # a heap may have drawn at most this share of the points from each side
PILE = 0.02  # a point mass at an end is made at most this share of the span of the bulk wide

MARGIN = 10  # the bound on the roughness is this many times its estimate, to be safe
