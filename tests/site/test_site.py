"""The site, built from a small course. tools/check_site.py checks the real one."""

import base64
import importlib
import io
import os
import re
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import math_core
import nbformat
import pytest
from bs4 import BeautifulSoup
from kmodal_widgets import DPExplorer
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image

ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT / "tools"))
make_site, check_site, solutions = map(
    importlib.import_module, ["make_site", "check_site", "_site.solutions"]
)
Repository, prose = make_site.Repository, importlib.import_module("_site.prose")
pytestmark = pytest.mark.filterwarnings("ignore:::sphinx.*", "ignore:::myst_.*")

POINTS = [1.2, 2.5, 3.3, 7.4, 8.6, 9.5]
SECRET = "total = sum(value * 2 for value in values if value < 7)"
ANSWER = {"nbgrader": {"solution": True}}
BLANK = "# YOUR CODE HERE\nraise NotImplementedError()"
FAULTS = """# Faults

[nowhere](missing.md), [no heading](../README.md#absent), $\\nosuchcommand x$,
[the source](../notebooks/assignments/source/a1/a1.ipynb) <img src="{outside}">

```python
{secret}
```
"""


def write(path, *cells, **metadata):
    path.parent.mkdir(parents=True, exist_ok=True)
    language = {"language_info": {"name": "python"}}
    nbformat.write(new_notebook(cells=list(cells), metadata=language | metadata), path)


def still(code, name, **more):
    picture = io.BytesIO()
    Image.new("RGB", (8, 8)).save(picture, "png")
    data = {"image/png": base64.b64encode(picture.getvalue()).decode(), **more}
    data["text/plain"] = f"<{name}: run this cell to use it>"
    return new_code_cell(code, outputs=[new_output("display_data", data)])


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    """A built course with one faulty page, and the warnings. A silent port is the other host."""
    root = tmp_path_factory.mktemp("a course")
    view = {"application/vnd.jupyter.widget-view+json": {"model_id": "gone"}}
    state = {"state": {"gone": {}}, "version_major": 2, "version_minor": 0}
    write(
        root / "notebooks/00_start_here.ipynb",
        new_markdown_cell("# Peaks & valleys\n\n$$\\sum_k \\pi_k = 1$$"),
        new_code_cell(f"from kmodal_widgets import *\npoints = {POINTS}"),
        still("w = DPExplorer(points, k=2, grid=[5], step=3)\nw", "DPExplorer"),
        still("ScaleSpaceExplorer(points, panels=())", "ScaleSpaceExplorer", **view),
        new_markdown_cell("Drag **Bandwidth**. Then tick **Quiz me**.\n\n## Exercises\n\nRun it."),
        new_markdown_cell("### Exercise 1\n\nRun the cell."),
        new_code_cell('Question(0, "third_piece")'),
        new_markdown_cell("<details>\n<summary>Solution</summary>\n\nIt is $x^2$.\n\n</details>"),
        widgets={"application/vnd.jupyter.widget-state+json": state},
    )
    solved = new_code_cell(f"### BEGIN SOLUTION\n{SECRET}\n### END SOLUTION", metadata=ANSWER)
    write(root / "notebooks/assignments/source/a1/a1.ipynb", solved)
    write(root / "notebooks/Untitled.ipynb", solved)
    write(root / "notebooks/assignments/a1.ipynb", new_code_cell(BLANK, metadata=ANSWER))
    for name in "README.md", "docs/install.md", "tools/_site/index.md":
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text("# A page\n")
    (root / "build/site").mkdir(parents=True)
    (root / "build/site/stale.html").touch()
    with socket.create_server(("127.0.0.1", 0)) as other:
        outside = f"http://127.0.0.1:{other.getsockname()[1]}/a.png"
        (root / "docs/faults.md").write_text(FAULTS.format(outside=outside, secret=SECRET))
        yield root, make_site.build(root, Repository.parse("someone/peaks", "term/1"))


def test_a_lesson_has_its_buttons_its_own_recordings_and_its_question(course, tmp_path):
    site = course[0] / "build/site"
    page = BeautifulSoup((site / "notebooks/00_start_here.html").read_bytes(), "html.parser")
    assert [link["href"] for link in page.select(".launch a")] == [
        "00_start_here.ipynb",
        "https://mybinder.org/v2/gh/someone/peaks/term%2F1"
        "?urlpath=lab/tree/notebooks/00_start_here.ipynb",
        "https://colab.research.google.com/github/someone/peaks/blob/term/1"
        "/notebooks/00_start_here.ipynb",
    ]
    assert "recording of ScaleSpaceExplorer" in page.select(".cell_output .how-to-run")[1].text
    assert "Drag Bandwidth. In Jupyter: Then tick Quiz me." in page.text
    assert "To do these tasks, run it in Binder" in page.select_one("#exercises").text
    assert page.text.count("To do these tasks") == 1
    assert "Run the cell." in page.text and "In Jupyter: Run" not in page.text
    assert "Question(" not in page.text and page.select_one(".question details")
    assert page.select_one("details:not([open]) math msup mn").text == "2"

    DPExplorer(POINTS, k=2, grid=[5], step=3).save_html(tmp_path / "own.html")
    frame, _ = page.select("iframe:not([src])")  # a script fetches each when it is in view
    assert frame["data-src"].endswith("#3")
    player = (site / "notebooks" / frame["data-src"].removesuffix("#3")).read_bytes()
    assert player.startswith((tmp_path / "own.html").read_bytes())


@pytest.mark.parametrize(
    "text",
    [
        "Look. ¤ Run the next two cells. Then drag **Knot**.",
        "1. ¤ Tick **More**, and look.",
        "Is it so? ¤ Set <b>Modes K</b> to 3.",
        "¤ Change `k` to 3. ¤ Then press **Shift+Enter**.",
        "It scores every run of cells. In the long run the sum is **more**.",
        "In Jupyter, tick **More**.",
        "```\nRun the cell\n```",
    ],
)
def test_only_the_sentences_that_need_a_kernel_are_labelled(text):
    assert prose.labelled(text.replace("¤ ", ""), {"More", "Modes K"}, "¤") == text


def test_only_the_pages_are_published_and_only_the_faults_are_warned_of(course):
    root, warnings = course
    site = root / "build/site"
    notebooks = {path.relative_to(site).as_posix() for path in site.rglob("*.ipynb")}
    assert notebooks == {"notebooks/00_start_here.ipynb", "notebooks/assignments/a1.ipynb"}
    assert not (site / "stale.html").exists()
    assert len(warnings) == 3, warnings
    assert all(word in str(warnings) for word in ("missing.md", "absent", "nosuchcommand"))


def test_the_check_finds_each_fault_and_no_other(course):
    if not check_site.browser.find() and os.environ.get("KMODAL_REQUIRE_BROWSER") != "1":
        pytest.skip("No Chromium on PATH, so the site was not tried in a browser.")
    with ThreadPoolExecutor(1) as thread:  # the browser tests may have a Playwright in this one
        problems = thread.submit(check_site.check, course[0]).result()
    assert all(problem.startswith("docs/faults.html") for problem in problems), problems
    expected = [SECRET, "a.png, outside", "not rendered: \\nosuch", "missing.md", "#absent"]
    assert len(problems) == len(expected), problems
    assert all(word in problem for word, problem in zip(expected, problems, strict=True)), problems


@pytest.mark.parametrize(
    "cell",
    [
        new_code_cell("total = 3", metadata=ANSWER),
        new_code_cell("# YOUR CODE HERE\ntotal = 3\nraise NotImplementedError()", metadata=ANSWER),
        new_code_cell(BLANK, metadata=ANSWER, execution_count=1),
        new_markdown_cell("YOUR ANSWER HERE\n\nBecause of the ties.", metadata=ANSWER),
        new_code_cell("### BEGIN HIDDEN TESTS\nassert total == 3\n### END HIDDEN TESTS"),
    ],
)
def test_a_worked_assignment_stops_the_build_and_the_old_site_stays(cell, tmp_path):
    write(tmp_path / "notebooks/assignments/a1-Copy1.ipynb", cell)
    (tmp_path / "build/site").mkdir(parents=True)
    (tmp_path / "build/site/index.html").touch()
    with pytest.raises(ValueError, match="a1-Copy1.ipynb holds answers"):
        make_site.build(tmp_path)
    assert [path.name for path in (tmp_path / "build").rglob("*")] == ["site", "index.html"]


def test_the_real_notebooks_can_be_published_and_the_sources_cannot():
    paths = [*ROOT.glob("notebooks/[0-9]*.ipynb"), *ROOT.glob("notebooks/assignments/*.ipynb")]
    sources = list(ROOT.glob("notebooks/assignments/source/*/*.ipynb"))
    refused = [p for p in paths + sources if solutions.holds_answers(nbformat.read(p, 4))]
    assert refused == sources != []

    cells = [cell for path in paths for cell in nbformat.read(path, 4).cells]
    prose = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    formulas = re.findall(r"(?<!\\)(\$\$?)(.+?)\1", re.sub(r"(?s)(`+).*?\1", "", prose), re.S)
    assert len(formulas) > 100
    latex = math_core.LatexToMathML(allow_unreliable_rendering=True)
    latex.convert_all([(formula, fence == "$$") for fence, formula in formulas])  # or it raises


@pytest.mark.parametrize(
    ("address", "branch"),
    [
        ("some-one/peaks.py", "main"),
        (" https://www.GitHub.com/some-one/peaks.py/ ", "main"),
        ("github.com/some-one/peaks.py.git", "main"),
        ("git@github.com:some-one/peaks.py.git", "main"),
        ("https://github.com/some-one/peaks.py/tree/term/1", "term/1"),
    ],
)
def test_a_repository_may_be_named_as_it_is_copied(address, branch):
    assert Repository.parse(address) == Repository("github.com", "some-one/peaks.py", branch)


@pytest.mark.parametrize(
    ("file", "installs"), [("pyproject.toml", "./course"), ("wheels/k.whl", "course/wheels/k.whl")]
)
def test_the_colab_cell_installs_a_hand_out_or_the_source(file, installs, tmp_path):
    (tmp_path / "origin/wheels").mkdir(parents=True)
    (tmp_path / "origin" / file).touch()
    commit = "git init -qb 'a;b' && git add . && git -c user.name=a -c user.email= commit -qm a"
    subprocess.run(commit, shell=True, cwd=tmp_path / "origin", check=True)
    repository = Repository.parse("someone/peaks", "a;b")
    cell = repository.install().replace(repository.url, "origin")
    script = cell.replace("!git", "git").replace("!pip", "echo")
    done = subprocess.run(["sh", "-ec", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == f"install -q {installs}\n"


def test_another_host_has_binder_but_not_colab():
    repository = Repository.parse("https://git.example.org/a/b/c/-/tree/v1")
    assert repository.colab("n.ipynb") is None
    assert repository.binder("n.ipynb") == (
        "https://mybinder.org/v2/git/https%3A%2F%2Fgit.example.org%2Fa%2Fb%2Fc.git/v1"
        "?urlpath=lab/tree/n.ipynb"
    )


@pytest.mark.parametrize(
    "address", ["peaks", "a/b/c", "../peaks", "github.com/a", 'a/"b', "https://a:word@b.org/c/d"]
)
def test_a_bad_repository_is_refused(address, capsys):
    assert make_site.main(["--repository", address]) == 1
    assert "OWNER/REPO" in capsys.readouterr().err
