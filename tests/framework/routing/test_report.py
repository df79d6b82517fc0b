"""The report is one page, in which what users wrote stays text."""

from html.parser import HTMLParser

import pytest

import overland
from support import case

NAME = "<script>alert('$x$')</script>"


class Page(HTMLParser):
    def __init__(self, file):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(file.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def model():
    plane = case("plane")
    surface = plane.surfaces["plane"]
    return plane.replace({"surfaces": {NAME: {**surface.to_keys(), "to": "low"}, "low": surface}})


def test_a_surface_named_script_stays_text(model, tmp_path):
    result = model.run()
    result.save(tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert "script" not in page.tags
    assert NAME in page.text
    assert all(link.startswith(("data:", "#")) for link in page.links)
    for words in ("Water balance", "Greatest flow", "Manning", overland.__version__):
        assert words in page.text
    assert "<script" not in result._repr_html_() + model._repr_html_()


def test_a_sweep_of_laws_by_slopes_has_a_panel_for_each_slope(tmp_path):
    laws = {NAME: {"type": "manning", "n": 0.03}, "b": {"type": "chezy", "c": 9}}
    laws["c"] = {"type": "darcy-weisbach", "f": 1}
    axes = {
        "surfaces.*.friction": {"values": laws},
        "surfaces.*.slope": [0.02, 0.04, 0.08, 0.16, 0.32],
    }
    swept = overland.sweep(case("plane", {"run.start": "2024-07-01 14:00"}), axes, workers=1)
    *panels, _, by_slope = swept.plot().axes
    assert [own.get_title("left") for own in panels] == [
        f"slope {s}" for s in axes["surfaces.*.slope"]
    ]
    assert all(len(own.get_legend_handles_labels()[1]) == 3 for own in panels)
    assert by_slope.get_xscale() == "log"
    assert str(swept.to_pandas("hydrographs").index[1]) == "2024-07-01 14:00:10"
    swept.save(tmp_path / "report.html")
    assert "script" not in Page(tmp_path / "report.html").tags
