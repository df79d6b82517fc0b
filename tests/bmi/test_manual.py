"""The manual's tables of variables come from their declarations. Run this to write them."""

import re

from overland import Coupling
from overland_bmi.grids import CELLS, SCALARS
from overland_bmi.variables import INPUTS, OUTPUTS, SEDIMENT_OUTPUTS, UNLISTED
from support import ROOT, markdown_table

PAGE = ROOT / "docs" / "bmi.md"
TABLES = re.compile(r"(<!-- variables: .*? -->\n).*?(<!-- end of variables -->)", re.DOTALL)
HEADINGS = ["Name", "Units", "Values", "Meaning"]


def row(variable):
    size = {SCALARS: "one", CELLS: "by cell", None: "many"}[variable.grid]
    return [f"`{variable.name}`", variable.units, size, variable.doc]


def fresh_page():
    inputs = [[f"`{word}`", *row(variable)] for word, variable in INPUTS.items()]
    parts = [
        "### Inputs",
        'Only those that `[bmi]` lists are published. The default is `inputs = ["rain"]`.',
        markdown_table(["In `inputs`", *HEADINGS], inputs),
        "### Outputs",
        markdown_table(HEADINGS, map(row, OUTPUTS)),
        "### Outputs of a model with an [erosion law](erosion.md)",
        markdown_table(HEADINGS, map(row, SEDIMENT_OUTPUTS)),
        "### In neither list",
        markdown_table(HEADINGS, map(row, UNLISTED)),
    ]
    tables = "\n\n".join(parts)
    page, count = TABLES.subn(lambda m: f"{m[1]}\n{tables}\n\n{m[2]}", PAGE.read_text("utf-8"))
    assert count == 1
    return page


def test_the_tables_are_up_to_date():
    stale = "docs/bmi.md is stale. Run: PYTHONPATH=tests python tests/bmi/test_manual.py"
    assert PAGE.read_text("utf-8") == fresh_page(), stale


def test_each_word_that_a_file_may_list_publishes_an_input():
    assert Coupling.declarations()["inputs"].choices == tuple(INPUTS)


if __name__ == "__main__":
    PAGE.write_text(fresh_page(), "utf-8")
