"""Run lessons and store their outputs: python tools/refresh_notebooks.py [NOTEBOOK ...]

With no argument it refreshes all of them. Each runs in an empty folder, and is saved only if it
ran without an error or a warning. Pictures are kept; widget state and times of day are not.
"""

import argparse
import base64
import io
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from PIL import Image

LESSONS = Path(__file__).resolve().parents[1] / "notebooks"
METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
# Without its kernel, JupyterLab would show an error for a widget in place of its still picture.
WIDGET = "application/vnd.jupyter.widget-view+json"


def refresh(path: Path) -> None:
    """Replace the outputs stored in one notebook."""
    notebook = nbformat.read(path, as_version=4)
    with tempfile.TemporaryDirectory() as folder:
        NotebookClient(
            notebook,
            kernel_name="python3",
            resources={"metadata": {"path": folder}},
            record_timing=False,
            store_widget_state=False,
            coalesce_streams=True,
        ).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":  # a warning names a file on this machine
                raise ValueError(f"This cell wrote to stderr:\n{cell.source}\n\n{output.text}")
            data = output.get("data", {})
            data.pop(WIDGET, None)
            if "image/png" in data:
                large, data["image/png"] = data["image/png"], shrink(data["image/png"])
                if "text/html" in data:  # the same picture, with its alt text
                    data["text/html"] = data["text/html"].replace(large, data["image/png"])
    nbformat.write(notebook, path)


def shrink(png: str) -> str:
    """The same base64 picture with a palette of 256 colours, in about a third of the bytes."""
    image = Image.open(io.BytesIO(base64.b64decode(png)))
    if image.mode == "P":
        return png
    small = io.BytesIO()
    image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(small, "png", optimize=True)
    return base64.b64encode(small.getvalue()).decode()


def main() -> int:
    """Refresh every notebook asked for. The exit status is 1 if any of them failed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, metavar="NOTEBOOK")
    failed = False
    for path in parser.parse_args().notebooks or sorted(LESSONS.glob("[0-9][0-9]_*.ipynb")):
        try:
            refresh(path)
        except (CellExecutionError, OSError, ValueError) as problem:
            print(f"{path.name} is left as it was. {problem}", file=sys.stderr)
            failed = True
        else:
            print(f"{path.name}: {path.stat().st_size // 1000} kB")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
