"""The method of Arias-Castro and Jiang, in reading order.

=========  =======  ==================================================================
file       section  what
=========  =======  ==================================================================
grid       2.4      the M - 1 candidate knots
scores     2.3      the likelihood as a sum over modal intervals, and the matrix S
dp         2.4      D, I and backtracking
refine     2.5      the multi-grid search
fit        2        those four steps, one after another
result     2.3      the density that they give: weighted unimodal pieces, side by side
=========  =======  ==================================================================

The unimodal fits of section 2.2 are in `_fitters`, and the rules of section 3 in
`_inference/selection`.
"""
