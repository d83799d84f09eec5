"""The numbers of the dynamic program as they are printed, so that sums done by hand agree."""

from dataclasses import replace

import numpy as np

from kmodal.steps import Program


def as_printed(program: Program) -> Program:
    """The same steps with S rounded to one decimal, and D added up from those rounded scores.

    Rounding D itself would print sums such as 0.3 + 0.3 = 0.5. The winners are not chosen again,
    and `fit` keeps its exact tables.
    """
    S, D = program.tables.S.round(1), program.tables.D.copy()
    choices = []
    for choice in program.choices:  # column by column, so D is ready where it is read
        last, column, starts = choice.last, choice.column, choice.starts
        before, after = D[starts - 1, column - 1] if column else choice.before, S[starts, last]
        if choice.start >= 0:
            D[last, column] = np.round(before + after, 1)[choice.start - starts[0]]
        choices.append(replace(choice, before=before, after=after, score=float(D[last, column])))
    scores = tuple(replace(step, score=float(S[step.first, step.last])) for step in program.scores)
    tables = program.tables._replace(S=S, D=D)
    return replace(program, tables=tables, scores=scores, choices=tuple(choices))
