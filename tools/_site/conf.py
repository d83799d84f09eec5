"""Sphinx's settings. build.py gathers the pages, and then runs Sphinx with these."""

import html
import shutil
from pathlib import Path

import math_core
import matplotlib
from docutils import nodes
from kmodal_widgets._kit.picture import asset
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.inspect import signature, stringify_signature
from sphinx.writers.html5 import HTML5Translator

import kmodal

project = html_title = "kmodal"
release = kmodal.__version__

# No viewcode: the package's source answers the assignments.
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]
nb_execution_mode = "off"  # the stored outputs are the tested ones
nb_merge_streams = True
myst_enable_extensions = ["amsmath", "dollarmath", "strikethrough"]
myst_dmath_double_inline = True
myst_heading_anchors = 6
highlight_language = "python"
suppress_warnings = ["myst.header", "misc.highlighting_failure"]

default_role = "literal"  # docstrings put `code` in single backticks
autodoc_member_order = "groupwise"
autodoc_typehints = "none"  # annotations name private modules; the docstrings give the types
autosummary_generate = False
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_theme_options = {
    "top_of_page_buttons": [],
    "light_css_variables": {
        f"color-brand-{x}": "#0067a1" for x in ("primary", "content", "visited")
    },
    "dark_css_variables": {
        f"color-brand-{x}": "#56b4e9" for x in ("primary", "content", "visited")
    },
}
html_static_path = ["static"]
html_css_files = ["question.css", "site.css"]
html_js_files = [(name, {"defer": "defer"}) for name in ("question.js", "site.js")]
html_copy_source = html_show_copyright = False
html_math_renderer = "mathml"

log = logging.getLogger(__name__)
latex = math_core.LatexToMathML(fancy_error=False, allow_unreliable_rendering=True)


def write_math(writer: HTML5Translator, node: nodes.math | nodes.math_block) -> None:
    """Write a formula as MathML, which browsers set themselves, with no script."""
    block = isinstance(node, nodes.math_block)
    try:
        formula = latex.convert_with_local_state(node.astext(), displaystyle=block)
    except math_core.LatexError as error:
        log.warning(f"{node.astext()} is left as LaTeX: {error}", location=node)
        formula = f"<code>{html.escape(node.astext())}</code>"
    tag = "div" if block else "span"
    writer.body.append(f"{writer.starttag(node, tag, '', CLASS='math')}{formula}</{tag}>")
    raise nodes.SkipNode


def unlink_unpublished(app: Sphinx, page: nodes.document) -> None:
    """Keep only the text of a link to a file that is in the repository but not on the site."""
    folder = Path(app.config.checkout, app.env.docname).parent
    for link in list(page.findall(addnodes.pending_xref)):
        if link["reftype"] == "myst" and not link["refdomain"]:
            path = link["reftarget"].partition("#")[0]
            if path and (folder / path).exists():
                link.replace_self(link.children[0].children)


def sign_class(
    app: Sphinx, kind: str, name: str, thing: type, *_: object
) -> tuple[str, None] | None:
    """Show the arguments of `__init__`, where Sphinx would take those of a widget's `__new__`.

    A class with private arguments is not for users to construct, and shows none.
    """
    if kind != "class" or issubclass(thing, tuple):
        return None
    arguments = signature(thing.__init__, bound_method=True)
    hidden = any(name.startswith("_") or name == "args" for name in arguments.parameters)
    return "" if hidden else stringify_signature(arguments, show_annotation=False), None


def end_parameters(
    app: Sphinx, kind: str, name: str, thing: object, _: object, lines: list[str]
) -> None:
    """A paragraph after the parameters is prose. Napoleon needs two blank lines to see that."""
    section = ""
    for i, (before, line, after) in enumerate(zip(lines, lines[1:], lines[2:], strict=False), 1):
        if after.startswith("---"):
            section = line
        elif section == "Parameters" and not before and line[:1].isupper() and " : " not in line:
            lines.insert(i, "")
            return


def copy_math_font(app: Sphinx, error: Exception | None) -> None:
    """For readers whose system has no font for mathematics: matplotlib brings one."""
    if not error:
        for name in "DejaVuSerif.ttf", "LICENSE_DEJAVU":
            shutil.copy(Path(matplotlib.get_data_path(), "fonts/ttf", name), app.outdir / "_static")


def copy_question(app: Sphinx, error: Exception | None) -> None:
    """The script and the style of the Question widget."""
    if not error:
        script = f"const renderQuestion = (() => {{\n{asset('question.js')}return render;\n}})();\n"
        for name, text in ("question.js", script), ("question.css", asset("question.css")):
            Path(app.outdir, "_static", name).write_text(text, encoding="utf-8")


def setup(app: Sphinx) -> None:
    app.add_config_value("checkout", "", "env")
    app.add_html_math_renderer("mathml", (write_math, None), (write_math, None))
    app.connect("doctree-read", unlink_unpublished)
    app.connect("autodoc-process-signature", sign_class)
    app.connect("autodoc-process-docstring", end_parameters, priority=100)
    app.connect("build-finished", copy_math_font)
    app.connect("build-finished", copy_question)
