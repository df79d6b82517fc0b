"""Runs the examples in the README and the manual.

The blocks of a page run in order, in one folder that starts with a copy of every example:

- a block fenced as `toml title="name.toml"` (any language) is written to that file;
- `python` blocks run in one namespace;
- in `sh` blocks, each line that begins with `overland` runs, and must succeed;
- an `output` block is what the command before it prints, to within the last digits.

No example may give a warning, unless a comment in its block says that it "warns".
"""

import re
import runpy
import shlex
import shutil
import warnings

import pytest

import overland
from support import ROOT, command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="([^"]+)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)


def runnable(page):
    return [
        (language, title, text)
        for language, title, text in BLOCK.findall(page.read_text(encoding="utf-8"))
        if title
        or language in ("python", "output")
        or (language == "sh" and re.search("(?m)^overland ", text))
    ]


@pytest.mark.parametrize("page", [p for p in PAGES if runnable(p)], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    for file in (ROOT / "framework" / "overland" / "examples").glob("*/*.*"):
        shutil.copy(file, tmp_path)
    monkeypatch.chdir(tmp_path)
    namespace, printed = {"__name__": "example"}, ""
    for language, title, text in runnable(page):
        if title:
            (tmp_path / title).write_text(text, encoding="utf-8")
        elif language == "python":
            with warnings.catch_warnings():
                action = "ignore" if "warns" in text else "error"
                warnings.simplefilter(action, overland.OverlandWarning)
                exec(compile(text, page.name, "exec"), namespace)
        elif language == "output":
            assert words(printed) == words(text, expected=True), printed
        else:
            for line in re.findall("(?m)^overland (.*)", text.replace("\\\n", " ")):
                outcome = command(*shlex.split(line, comments=True))
                assert outcome.exit_code == 0, f"overland {line}\n{outcome.output}"
                assert "warns" in text or "Warning" not in outcome.stderr, outcome.stderr
                printed = outcome.stdout


def words(text, expected=False):
    """Numbers count to within 2%. Round-off, searches and the time for a check vary."""
    text = re.sub(r"(Balance error|converged,) +\S+|Numerical error.*", "", text)
    return [
        (pytest.approx(float(word), rel=0.02) if expected else float(word))
        if re.fullmatch(r"-?\d+\.?\d*", word)
        else word
        for word in text.split()
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_api_page_is_up_to_date_and_has_every_public_name():
    kept = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    fresh = runpy.run_path(ROOT / "docs" / "make_api.py")["page"]()
    assert kept == fresh, "docs/api.md is stale. Run: python docs/make_api.py"
    missing = [name for name in overland.__all__ if not re.search(f"`(overland.)?{name}`", kept)]
    assert missing == []


def test_no_two_pages_give_one_name_to_different_files():
    titled = {(title, text) for page in PAGES for _, title, text in runnable(page) if title}
    names = [title for title, _ in titled]
    assert [name for name in names if names.count(name) > 1] == []
