"""Where the panels of scale space go. Those that share the data's axis form one column."""

from .._kit.canvas import Box

LEFT, RIGHT, UNDER = 60, 930, 40  # the ends of the panels, and the room for the lowest one's ticks
COUNT_WIDTH, BETWEEN, NARROW = 260, 64, 330


def lay_out(panels: tuple[str, ...], narrow: bool) -> tuple[dict[str, Box], int]:
    """The box of "curve" and of each of `panels`, and the height of the whole picture."""
    column = ["curve", *(name for name in panels if name != "count")]
    above = 44 if narrow else 28  # on a phone a legend goes under its title, not beside it
    width = NARROW if narrow else RIGHT - LEFT - (COUNT_WIDTH + BETWEEN) * ("count" in panels)
    height = 300 if len(column) == 1 else 416 + 80 * (narrow and len(column) > 2)
    pitch = (height - UNDER) // len(column)
    boxes = {
        name: Box(LEFT, above + i * pitch, width, pitch - above) for i, name in enumerate(column)
    }
    if "count" in panels:
        tall = 150 if narrow else len(column) * pitch - 44
        boxes["count"] = Box(LEFT + width + BETWEEN, 44, COUNT_WIDTH, tall)
    return boxes, height
