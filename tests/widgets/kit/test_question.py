"""Question: what it stores for a reader with no kernel, and what it makes of a teacher's file."""

import pytest
from kmodal_widgets import Question

COIN = """
[coin]
ask = "Is 1 < 2, in <script>`a<b>`</script> **é**?"
answer = "Yes"
see = "Count."
choices.No = "Tempting reason."
choices.Yes = "True reason."
"""


@pytest.fixture
def ask(tmp_path):
    def ask(text, name="coin", encoding="utf-8"):
        (tmp_path / "mine.toml").write_text(text, encoding=encoding)
        return Question(tmp_path / "mine.toml", name)

    return ask


def test_the_stored_output_shows_the_choices_alike_and_folds_every_reason(ask):
    data, _ = ask(COIN)._repr_mimebundle_()
    shown, folded = data["text/html"].split("</summary>")
    assert "<li>No</li><li>Yes</li>" in shown and "<details>" in shown
    assert "reason" not in shown + data["text/plain"] and "Count." not in shown
    assert folded.startswith("<p><b>Yes.</b> True reason. Count.</p>")
    assert "“No”?</i> Tempting reason." in folded
    assert "application/vnd.jupyter.widget-view+json" in data


def test_text_stays_text_but_for_code_and_bold(ask):
    html = ask(COIN, encoding="utf-8-sig")._repr_mimebundle_()[0]["text/html"]
    assert "1 &lt; 2, in &lt;script&gt;<code>a&lt;b&gt;</code>&lt;/script&gt; <b>é</b>?" in html


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('answer = "Yes"', 'answer = "yes"', "an `answer` that is one of them"),
        ('choices.No = "Tempting reason."', "", "two or more"),
        ("choices.No", "choices.0.5", "needs quotes"),
        ("see =", "sea =", "may also have `see`"),
        ("[coin]", "[coin", "mine.toml is not TOML"),
        ("[coin]", "[die]", "'die'"),
    ],
)
def test_a_faulty_file_is_explained(ask, old, new, cause):
    with pytest.raises(ValueError, match=cause):
        ask(COIN.replace(old, new))


def test_an_unknown_lesson_lists_the_known_ones():
    with pytest.raises(ValueError, match=r"\[0, 1, 2, .*\], not 99"):
        Question(99, "coin")
