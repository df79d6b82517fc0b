"""`overland import` with a stranger's importer."""

import json

import attrs
import pytest

import overland
from overland.base.registry import installed
from support import command

MODEL = """
[run]
duration = "10 min"

[rain]
file = "{stem}-rain.csv"

[surfaces.lot]
type = "plane"
length = "{length} m"
width = {width}
slope = 0.02
friction = {{ type = "manning", n = 0.011 }}
"""


@attrs.frozen
class Lot(overland.Importer):
    """A file that holds only a length."""

    name = "lot"
    suffixes = (".lot",)
    width: float = overland.parameter(default=10.0, units="m", gt=0)
    rain_name: str = overland.parameter(default="{stem}-rain.csv")

    def convert(self, file, stem):
        return overland.Conversion(
            model=MODEL.format(stem=stem, length=self.read_text(file), width=self.width),
            files={self.rain_name.format(stem=stem): "time (min),rain (mm/h)\n0,60\n10,0\n"},
            notes=["The kerb is left out.\n[rain]"],
            sources=[file.with_name("survey-rain.csv")],
        )


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(installed(), "entries", dict(installed().entries))
    overland.register(Lot)
    monkeypatch.chdir(tmp_path)
    for name, text in {
        "a.LOT": "30",
        "a.txt": "40",
        "flat.lot": "0",
        "survey-rain.csv": "!",
    }.items():
        (tmp_path / name).write_text(text)


def test_the_suffix_picks_the_importer_and_the_notes_are_told(tmp_path):
    outcome = command("import", "a.LOT", "width=20 ft", "-o", "lot.toml", "--json")
    assert json.loads(outcome.stdout)["files"] == ["lot.toml", "lot-rain.csv"]
    assert "kerb" in outcome.stderr
    assert "# - The kerb is left out. [rain]" in (tmp_path / "lot.toml").read_text()
    assert overland.load("lot.toml").run().balance.rain == pytest.approx(0.01 * 30 * 6.096)


def test_a_type_names_the_importer():
    with pytest.warns(overland.DataWarning, match="kerb"):
        imported = overland.import_model("a.txt", "lot.toml", type="lot")
    assert imported.model.surfaces["lot"].length == 40


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["a.txt", "-o", "b.toml"], "lot (.lot)"),
        (["missing.lot", "-o", "b.toml"], "missing.lot"),
        (["a.LOT", "widht=3", "-o", "b.toml"], "'width'"),
        (["a.LOT", "--rain", "a.txt", "-o", "b.toml"], "rain: unknown key"),
        (["a.LOT", "-o", "b.csv"], ".toml"),
        (["a.LOT", "-o", "nowhere/b.toml"], "Create the folder"),
        (["a.LOT", "-o", "survey.toml"], "survey-rain.csv: is an input"),
        (["a.LOT", "rain_name=sub/rain.csv", "-o", "b.toml"], "plain name"),
        (["flat.lot", "-o", "b.toml"], "flat.lot: makes a model that is refused. b.toml"),
    ],
)
def test_a_refusal_changes_no_file(tmp_path, words, complaint):
    (tmp_path / "b.toml").write_text("# mine")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    outcome = command("import", *words)
    assert outcome.exit_code == 2
    assert complaint in outcome.stderr
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before
