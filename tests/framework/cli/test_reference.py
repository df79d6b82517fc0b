"""The reference page, which is generated from the declarations."""

import importlib
import pkgutil
import re
import shlex

import attrs

import overland
from overland.base.component import Component
from overland.base.declared import Declared
from overland.base.registry import Entry, installed
from overland.cli.reference_page import TABLES, reference_page
from support import ROOT, command

REGENERATE = "overland plugins --package overland --reference docs/reference.md"
BUILT_IN = [entry for entry in installed().entries.values() if entry.package == "overland"]


def test_the_page_is_up_to_date(tmp_path, monkeypatch):
    (tmp_path / "docs").mkdir()
    monkeypatch.chdir(tmp_path)
    assert command(*shlex.split(REGENERATE)[1:]).exit_code == 0
    fresh, kept = ((at / "docs" / "reference.md").read_text("utf-8") for at in (tmp_path, ROOT))
    assert kept == fresh, f"docs/reference.md is stale. Run: {REGENERATE}"


def test_every_table_of_a_model_file_has_a_section():
    def below(table):
        for child in table.__subclasses__():
            if child is not Component:
                yield child
                yield from below(child)

    folders = ("overland.model.", "overland.series.", "overland.core.")
    for module in pkgutil.walk_packages(overland.__path__, "overland."):
        if module.name.startswith(folders):
            importlib.import_module(module.name)
    # attrs replaces each class that it decorates, and the discarded ones may linger.
    tables = [t for t in below(Declared) if t.__module__.startswith(folders)]
    bases = {base.__name__ for table in TABLES for base in table.__mro__}
    assert {table.__name__ for table in tables} - bases == set()


def test_every_key_is_on_the_page_with_a_meaning():
    page = reference_page(BUILT_IN, REGENERATE)
    for table in (*TABLES, *(entry.component for entry in BUILT_IN)):
        for key, declaration in table.declarations().items():
            assert declaration.doc, f"{table.__name__}.{key}"
            assert re.search(rf"\| `{key}` \|.*\| {re.escape(declaration.doc)}", page)


def test_each_link_leads_to_its_own_heading():
    page = reference_page(BUILT_IN, REGENERATE)
    headings = re.findall(r"(?m)^#+ (.*)", page)
    anchors = [re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings]
    assert len(set(anchors)) == len(anchors)
    assert set(re.findall(r"\]\(#(.*?)\)", page)) <= set(anchors)


def test_a_strangers_component_is_described_like_any_other():
    @attrs.frozen
    class Gravel(overland.FrictionLaw):
        """Loose stones."""

        name = "gravel"
        size: float = overland.parameter(default=0.02, units="m", gt=0, doc="Median |d|.")

    page = reference_page([Entry(Gravel, "stones", "1")], REGENERATE)
    assert page.endswith(
        "## Friction laws\n\n### `gravel`\n\nLoose stones.\n\n"
        "| Key | Units | Default | Meaning |\n| --- | --- | --- | --- |\n"
        "| `size` | m | 0.02 | Median &#124;d&#124;. Above 0. |\n"
    )
