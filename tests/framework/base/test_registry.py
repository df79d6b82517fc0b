"""Finding plugins, and surviving faulty ones."""

import importlib.metadata
import textwrap

import attrs
import pytest

import overland
from overland.base import registry
from support import CASES, case, command

LAW = """
    import attrs, overland

    @attrs.frozen
    class Law(overland.FrictionLaw):
        name = "{name}"
        def friction_factor(self, flow):
            return 0.5

    @overland.hookimpl
    def overland_components():
        return {offer}
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Lay a package out as pip would, and give the process a fresh registry."""

    def install(package, source):
        module = f"{package}_{tmp_path.name}".replace("-", "_")
        (tmp_path / f"{module}.py").write_text(textwrap.dedent(source))
        info = tmp_path / f"{module}-1.2.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Name: {package}\nVersion: 1.2\n")
        (info / "entry_points.txt").write_text(f"[overland]\n{module} = {module}\n")
        monkeypatch.syspath_prepend(tmp_path)

    registry.installed.cache_clear()
    yield install
    registry.installed.cache_clear()


def test_the_built_in_plugins_come_through_the_entry_point():
    assert "overland_plugins" in [
        e.value for e in importlib.metadata.entry_points(group="overland")
    ]
    assert registry.Registry().entries == {}


@pytest.mark.parametrize(
    "source",
    [
        "import no_such_module",
        "raise SystemExit",
        "nothing = 1",
        LAW.format(name="other", offer="1 / 0"),
        LAW.format(name="other", offer="[dict]"),
        LAW.format(name="", offer="[Law]"),
        LAW.format(name="manning", offer="[Law]"),
    ],
)
def test_a_faulty_plugin_is_named_and_the_rest_work(install, source):
    install("a-faulty-one", source)
    install("sound-one", LAW.format(name="sound", offer="[Law]"))
    outcome = command("run", CASES / "plane.toml")
    assert outcome.exit_code == 0
    assert outcome.stderr.count("'a-faulty-one'") == 1
    assert case("plane").surfaces["plane"].friction.n == 0.03
    assert case("plane", {"surfaces.*.friction": "sound"}).run().peak_discharge > 0


def test_a_result_records_the_version_of_a_plugin(install):
    install("sound-one", LAW.format(name="sound", offer="[Law]"))
    data = case("plane", {"surfaces.*.friction": "sound"}).run().to_xarray()
    assert "friction sound: sound-one 1.2" in data.attrs["overland_plugins"]


def test_a_class_from_a_script_can_be_registered_and_registered_again(install):
    for factor in (0.1, 0.2):

        @overland.register
        @attrs.frozen
        class Scripted(overland.FrictionLaw):
            name = "scripted"
            f: float = overland.parameter(default=factor, gt=0)

            def friction_factor(self, flow):
                return self.f

    assert case("plane", {"surfaces.*.friction": "scripted"}).surfaces["plane"].friction.f == 0.2
