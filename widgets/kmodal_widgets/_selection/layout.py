"""Where the panels of the choice of K go."""

from .._kit.canvas import WIDTH, Box

RULES = "auto", "ks", "cv"
CARD_HEIGHT = 82


def lay_out(rules: tuple[str, ...]) -> tuple[dict[str, Box], int]:
    """The box of "fit", of each of `rules` and of the KS rule's "gap", and the picture's height.

    With all three rules there is room left at the top for a small picture of each fit.
    """
    if rules == RULES:
        upper = {"fit": Box(60, 114, 400, 90), "gap": Box(540, 114, 390, 90)}
        return upper | {rule: Box(60 + 315 * i, 284, 240, 94) for i, rule in enumerate(rules)}, 416
    names = ["fit", *["gap"] * ("ks" in rules), *rules]
    if len(names) == 2:
        return {"fit": Box(60, 44, 400, 200), rules[0]: Box(540, 44, 390, 200)}, 284
    upper = {"fit": Box(60, 26, 400, 130), "gap": Box(540, 26, 390, 130)}
    if "ks" not in rules:
        upper = {"fit": Box(60, 26, 870, 130)}
    width = 870 if len(rules) == 1 else 390
    return upper | {rule: Box(60 + 480 * i, 238, width, 130) for i, rule in enumerate(rules)}, 408


def tiles(boxes: dict[str, Box], top: float, height: int) -> list[Box]:
    """Cut the picture below `top` into its rows of panels, and each row into equal parts."""
    rows = sorted({box.top for box in boxes.values()})
    edges = [top, *(y - 41 for y in rows[1:]), height]
    found = []
    for y, upper, lower in zip(rows, edges, edges[1:], strict=False):
        count = sum(box.top == y for box in boxes.values())
        found += [Box(i * WIDTH / count, upper, WIDTH / count, lower - upper) for i in range(count)]
    return found
