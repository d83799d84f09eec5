"""A lesson's figure reaches the notebook once, with its alt text."""

import base64
import io

import matplotlib.pyplot as plt
import pytest
from bs4 import BeautifulSoup
from PIL import Image

from kmodal.course import show_figure


def test_the_picture_carries_its_alt_text_as_text_and_is_not_shown_again(monkeypatch):
    shown, alt = [], 'Two "peaks" <b>& a valley</b>'
    monkeypatch.setattr("IPython.display.display", lambda forms, **_: shown.append(forms))
    plt.close("all")
    plt.figure(figsize=(4, 1)).add_subplot().plot([1, 3, 2])
    show_figure(alt)

    (forms,) = shown
    (image,) = BeautifulSoup(forms["text/html"], "html.parser").find_all()
    assert image["alt"] == alt and image["src"] == f"data:image/png;base64,{forms['image/png']}"
    width, height = Image.open(io.BytesIO(base64.b64decode(forms["image/png"]))).size
    assert width > 2 * height
    with pytest.raises(ValueError, match="no figure"):
        show_figure(alt)
