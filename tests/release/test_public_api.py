"""A program that was written against a release keeps working."""

import json
from pathlib import Path

import pytest

from release.public_api import public_api

RELEASES = sorted(Path(__file__).parent.glob("api-*.json"))


def accepts(now, released):
    """Whether every call that suited the released arguments suits those of today."""
    old, new = released.split(), now.split()
    names = {word.strip("*="): word for word in new}
    positions = [[w.strip("=") for w in words if w[0] != "*"] for words in (old, new)]
    required = {word.strip("*") for word in old if word[-1] != "="}
    return (
        all(word.strip("*=") in names for word in old)
        and positions[1][: len(positions[0])] == positions[0]
        and all(word[-1] == "=" or name in required for name, word in names.items())
    )


@pytest.mark.parametrize("release", RELEASES, ids=lambda file: file.stem)
def test_every_released_name_argument_key_and_flag_remains(release):
    released, now = json.loads(release.read_text()), public_api()
    assert sorted(released.keys() - now.keys()) == []
    changed = {
        name: (arguments, now[name])
        for name, arguments in released.items()
        if arguments is not None and not accepts(now[name] or "", arguments)
    }
    assert changed == {}


@pytest.mark.parametrize("now", ["a", "b= a *c=", "a b *c=", "a b= *c= *d", "a *b= *c="])
def test_a_change_that_breaks_a_call_is_noticed(now):
    assert accepts("a b= d= *c= *e=", "a b= *c=")
    assert not accepts(now, "a b= *c=")
