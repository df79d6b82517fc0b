"""The KINEROS2 importer, on small made-up files."""

import re
import warnings

import pytest

import overland
from overland_plugins.friction import LaminarTurbulent
from overland_plugins.infiltration import Constant
from overland_plugins.readers import Kineros
from support import MM_H, SAMPLES, command

pytestmark = pytest.mark.filterwarnings("ignore::overland.OverlandWarning")

WASH, STORM = SAMPLES / "kineros" / "wash.par", SAMPLES / "kineros" / "storm.pre"
FOOT, INCH = 0.3048, 0.0254
SHAPE = "LEN = 50, WID = 10, SL = .05, MAN = .03"
SOIL = "KS = 10, G = 100, POR = .4, DIST = .3, SAT = .2"
BED = "LEN = 100, WID = 2, SL = .01, MAN = .04, SS1 = 1, SS2 = .5"
ROWS = "N = 3\nTIME DEPTH\n0 0\n30 30\n60 30"


def block(kind, *lines):
    return "\n".join([f"BEGIN {kind}", *lines, "END", ""])


def plane(*lines, number=1):
    return block("PLANE", f"ID = {number}", *lines)


def channel(*lines, number=2):
    return block("CHANNEL", f"ID = {number}", *lines)


def pond(*rows, tags="ID = 3"):
    return block("POND", tags, f"N = {len(rows)}", "VOL DIS SURF", *rows)


RAIN = block("RG", ROWS)
TWO_GAUGES = block("RG", "SAT = .3", ROWS) + block("RG", "SAT = .5", ROWS.replace(" 30", " 6"))


@pytest.fixture
def convert(tmp_path):
    """Import elements, which begin at line 4."""

    def convert(*elements, head="UNITS = METRIC", rain=RAIN, multipliers=None, duration="1 h"):
        texts = {"a.par": block("GLOBAL", head) + "".join(elements), "a.pre": rain}
        for name, text in {**texts, "a.fil": multipliers or ""}.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        return overland.import_model(
            tmp_path / "a.par",
            tmp_path / "a.toml",
            rain=tmp_path / "a.pre",
            duration=duration,
            multipliers=multipliers and tmp_path / "a.fil",
        )

    return convert


def total_mm(model, name):
    return float(model.rainfall()[name].total(model.settings.duration)) * 1e3


def test_the_sample_watershed(tmp_path):
    model = overland.import_model(WASH, tmp_path / "wash.toml", rain=STORM, duration="2 h").model
    north, south, wash = (model.surfaces[name] for name in ("plane-1", "plane-2", "channel-3"))
    assert (north.along, south.along, model.outlet) == ("channel-3",) * 3
    assert (north.length, north.width, north.slope, north.friction.n) == (80, 300, 0.06, 0.05)
    assert (north.interception, north.canopy_cover) == pytest.approx((1.5e-3, 0.4))
    soil = north.infiltration
    assert (soil.conductivity, soil.capillary_drive) == pytest.approx((8 * MM_H, 0.12))
    assert (soil.porosity, soil.rock, soil.pore_size_index, soil.cv) == (0.45, 0.2, 0.3, 0.8)
    assert south.slope == ((0, 0.02), (0.5, 0.12), (1, 0.04))
    assert (south.friction.c, south.infiltration.conductivity) == pytest.approx((7, 4 * MM_H))
    assert (wash.bottom_width, wash.outlet_bottom_width, wash.side_slopes) == (2, 4, (2, 4))
    assert wash.woolhiser_coefficient == pytest.approx(0.15 * 0.5520869)

    # The gauges total 35, 40 and 20 mm. The south slope lies outside their triangle.
    saturations = [surface.infiltration.saturation for surface in (north, south, wash)]
    assert saturations == pytest.approx([0.17, 0.15, 0.3])
    totals = [total_mm(model, name) for name in ("plane-1", "plane-2", "channel-3")]
    assert totals == pytest.approx([31.5, 36.25, 0])
    balance = model.run().balance
    assert balance.rain == pytest.approx(31.5 * 24 + 36.25 * 18)
    assert balance.outflow > 0
    assert balance.error < 1e-10


def test_the_model_file_keeps_remarks_and_units_and_can_move(tmp_path):
    (tmp_path / "here").mkdir()
    made = command(
        "import", WASH, "--rain", STORM, "--duration", "2 h", "-o", tmp_path / "here/w.toml"
    )
    assert made.exit_code == 0
    moved = (tmp_path / "here").rename(tmp_path / "there") / "w.toml"
    text = moved.read_text(encoding="utf-8")
    for line in ("# North slope (wash.par, line 7)", 'conductivity = "8 mm/h"', "format = 1"):
        assert line in text.splitlines()
    assert command("run", moved).exit_code == 0


def test_it_conforms():
    overland.testing.check_importer(Kineros(rain=STORM, duration="2 h"), WASH)


def test_english_units(convert):
    hillside = plane("LEN = 100, ACRES = 2, SL = .1, CHEZY = 10, IN = .1, CA = 1", SOIL)
    wash = channel(BED, "UP = 1, WOOL = Y, WC = .2")
    model = convert(hillside, wash, head="U = English, TEMP = 68").model
    hillside, wash = model.surfaces["plane-1"], model.surfaces["channel-2"]
    assert (hillside.length, hillside.width) == pytest.approx((100 * FOOT, 871.2 * FOOT))
    assert hillside.friction.c == pytest.approx(10 * FOOT**0.5)
    assert hillside.interception == pytest.approx(0.1 * INCH)
    assert hillside.infiltration.conductivity == pytest.approx(10 * INCH / 3600)
    assert hillside.infiltration.capillary_drive == pytest.approx(100 * INCH)
    assert (hillside.to, wash.bottom_width) == ("channel-2", pytest.approx(2 * FOOT))
    assert wash.woolhiser_coefficient == pytest.approx(0.2 * FOOT**0.5)
    assert model.settings.water_temperature == pytest.approx(20)
    assert total_mm(model, "plane-1") == pytest.approx(30 * 25.4)


@pytest.mark.parametrize(
    "spelling",
    [
        "length=50 width=10 slope=0.05 manning=0.03\nksat=10 g=100 porosity=.4 dist=.3 sat=.2",
        "L = 50., W = 10, SL = .05, MA = .03, KS = 10, G = 100, PO = .4, DI = .3, SA = .2",
        "L\t=\t+50,\tW = 10,\r\n SL = 5e-2, MA = 3.0D-02 ! LEN = 7\r\n" + SOIL,
        f"{SHAPE}\nKS = 1e1, G = 1.0E+2, POR = .4, DIST = .3, SAT = .2",
        f"{SHAPE}\nKS G POR DIST SAT\n\n! a comment\n10 100 .4 .3 .2",
        f"LEN WID SL = .05, MAN = .03\n50 10\n{SOIL}",
        f"KSS = 14000, LAM = 0, UP =\n{SHAPE}\n{SOIL}, PRINT = 3, FILE = c:\\my dir\\a.sim",
        f"LEN = 50, AREA = 500, SL = .05, .05, SX = 0, 1, MAN = .03\n{SOIL}",
        f"LEN = 50, HA = .05, SL = .05, MAN = .03\n{SOIL}",
    ],
)
def test_every_spelling_gives_the_same_plane(convert, spelling):
    expected = convert(plane(SHAPE, SOIL)).model.surfaces
    assert convert(plane(spelling)).model.surfaces == expected


def test_multipliers(convert):
    elements = plane(SHAPE, SOIL, "CV = .5, IN = 2, CA = 1"), channel(BED, SOIL, "LA = 1, WO = Y")

    def values(text):
        surfaces = convert(*elements, multipliers=text).model.surfaces
        hillside, wash = surfaces["plane-1"], surfaces["channel-2"]
        common = [
            (s.infiltration.conductivity / MM_H, s.friction.n, s.infiltration.capillary_drive)
            for s in (hillside, wash)
        ]
        return [
            *common[0],
            *common[1],
            *(hillside.infiltration.cv, hillside.interception, hillside.infiltration.saturation),
            *(wash.woolhiser_coefficient / FOOT**0.5, wash.length),
        ]

    general = ".5 ! Ks\n2\n3\n1.5\n4\n1\n1\n"
    plane_values, rest = [5, 0.06, 0.15], [1.5, 0.008]
    assert values(general) == pytest.approx([*plane_values, 5, 0.08, 0.15, *rest, 0.2, 0.15, 100])
    assert values(general + "7\n") == pytest.approx(
        [*plane_values, 70, 0.04, 0.1, *rest, 0.2, 0.15, 100]
    )
    assert values(general + "7\n.1\n.25\n2\n1.1\n3\n") == pytest.approx(
        [*plane_values, 70, 0.01, 0.01, *rest, 0.6, 0.3, 110]
    )


@pytest.mark.parametrize(
    ("soil", "expected"),
    [
        ("", None),
        ("KS = 0, G = 100", None),
        ("KS = 10", Constant(10 * MM_H)),
        (SOIL + ", SMAX = .2", Constant(10 * MM_H)),
    ],
)
def test_simple_soils(convert, soil, expected):
    assert convert(plane(SHAPE, soil)).model.surfaces["plane-1"].infiltration == expected


@pytest.mark.parametrize(("given", "alpha"), [(0.04, 0), (0.5, 0.5), (0.96, 1)])
def test_alpha_snaps_to_its_limits(convert, given, alpha):
    model = convert(plane(SHAPE, SOIL, f"ALF = {given}")).model
    assert model.surfaces["plane-1"].infiltration.alpha == alpha


def test_a_laminar_range_meets_chezy(convert):
    model = convert(plane("LAM = 500, LEN = 50, WID = 10, SL = .05, CHEZY = 7")).model
    law = model.surfaces["plane-1"].friction
    assert isinstance(law, LaminarTurbulent)
    assert (law.k, law.chezy) == pytest.approx((500, 7))
    assert model.surfaces["plane-1"].length == 50


@pytest.mark.parametrize(
    ("head", "rain", "saturation"),
    [
        ("U = M", RAIN, 0.2),
        ("U = M", block("RG", "SAT = .3", ROWS), 0.3),
        ("U = M, SAT = .4", block("RG", "SAT = .3", ROWS), 0.4),
        (
            "U = M",
            block("A", "X = -5, Y = 0, S = .3", ROWS) + block("B", "X = 5, Y = 0", ROWS),
            0.2,
        ),
    ],
)
def test_whose_saturation_counts(convert, head, rain, saturation):
    model = convert(plane(SHAPE, SOIL), head=head, rain=rain).model
    assert model.surfaces["plane-1"].infiltration.saturation == saturation


def test_gauges_by_number_and_in_turn(convert):
    def found(first, second, head):
        elements = plane(SHAPE, SOIL, first), plane(SHAPE, SOIL, second, "UP = 1", number=2)
        model = convert(*elements, head=head, rain=TWO_GAUGES).model
        return [
            (round(total_mm(model, name), 9), model.surfaces[name].infiltration.saturation)
            for name in ("plane-1", "plane-2")
        ]

    assert found("RA = 2", "RA = 1", "U = M") == [(6, 0.5), (30, 0.3)]
    assert found("", "", "U = M, GR = Y") == [(30, 0.3), (6, 0.5)]


def test_rain_falls_on_channels_only_if_asked(convert):
    assert total_mm(convert(channel(BED)).model, "channel-2") == 0
    wet = convert(channel(BED), head="CHRAIN = Y, U = M").model
    assert total_mm(wet, "channel-2") == pytest.approx(30)


@pytest.mark.parametrize(
    ("rows", "total"),
    [
        ("TIME INT\n0 60\n10 12", 20),
        ("TIME INT\n0 60\n10 0", 10),
        ("TIME INT\n0 6", 6),
        ("TIME INT\n0 6\n90 6", 6),
        ("TIME DEPTH\n10 100\n20 107", 7),
        ("TIME DEPTH\n0 0\n120 50", 25),
        ("TIME DEPTH\n0 0\n60 0", 0),
        ("TIME DEPTH\n0 0", 0),
        ("N = 2\nTIME DEPTH\n0 0\n10 5\n20 9", 5),
        ("N = 2, T = 0, 10, D = 0, 5", 5),
    ],
)
def test_the_total_of_a_gauge(convert, rows, total):
    model = convert(plane(SHAPE), rain=block("RG", rows)).model
    assert total_mm(model, "plane-1") == pytest.approx(total)


@pytest.mark.parametrize(
    ("elements", "words"),
    [
        (plane(SHAPE, "FRACT = .2, .8, SPLASH = 50"), "Erosion is left out.*CO"),
        (plane(SHAPE, "MULCH = 3"), r"Unknown.*MULCH \(a.par, line 7\)"),
        (plane(SHAPE, "KZAT = 3, G = 100"), "without KS takes no water"),
        (plane(SHAPE, "LEN = 70"), "later is ignored.*LEN"),
        (plane(SHAPE, "KS = 10,5"), "Surplus.*KS"),
        (plane(SHAPE, "7, 8"), "no tag.*7, 8"),
        (plane(SHAPE, " " * 200 + "KS = 5"), "column 200"),
        (plane(SHAPE, "LAM = 500"), "laminar"),
        (plane(SHAPE, SOIL, "ALF = 0, CV = .8"), "Green-Ampt and CV"),
        (plane(SHAPE) + "KS = 5\n", "outside BEGIN"),
        (plane(SHAPE) + plane(SHAPE, number=2), "does not reach.*PLANE 1"),
        (channel(BED.replace("MAN = .04", "CH = 10, 12")), "Chézy.*mean"),
        (channel(BED + ", .25"), "Banks"),
        (channel(BED, SOIL, "QB = 0"), "seals the bed"),
    ],
)
def test_what_is_left_out_is_told(convert, elements, words):
    with pytest.warns(overland.DataWarning, match=words):
        imported = convert(elements)
    comments = re.sub(r"\n#  ", "", imported.files[0].read_text(encoding="utf-8"))
    assert re.search(words, comments)


def test_a_plain_model_has_no_notes(convert):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert convert(plane(SHAPE, SOIL)).notes == ()


def test_minutes_given_as_a_bare_number_are_noticed(convert):
    assert "in seconds" in convert(plane(SHAPE), duration=60).notes[0]


@pytest.mark.parametrize(
    ("elements", "words"),
    [
        (block("DIVERTER", "ID = 7"), "line 4: DIVERTER 7: cannot be modelled.*tree"),
        (block("DIVERTER", "ID = 7") + block("PLAIN", "ID = 8"), "DIVERTER 7.*line 7: PLAIN 8"),
        (channel(BED, "TYPE = COMPOUND"), "line 7: TYPE of CHANNEL 2: .*needs an OVERBANK"),
        (pond("0 0 0", "10 1 5", "10 2 6"), "line 10: VOL of POND 3: 10 is not above.*once"),
        (pond("0 0 0", "10 2 5", "20 1 6"), "line 10: DIS of POND 3: 1 is below"),
        (pond("0 1 0", "10 2 5"), "line 8: DIS of POND 3: must be 0 in the first row"),
        (pond("0 0 0", "10 2 0"), "line 9: SURF of POND 3: is 0 under water"),
        (block("INJECT", "ID = 7, FILE = gone.dat"), "there is no file GONE.DAT"),
        (plane(SHAPE, "RELIEF = 2"), "SPA of PLANE 1: is missing"),
        (plane(SHAPE.replace(".05", "-.05")), "line 6: SL of PLANE 1: .*above 0.*-0.05"),
        (plane(SHAPE.replace(".03", "−.03")), "line 6: MAN of PLANE 1: .*minus"),
        (plane(SHAPE.replace("50", "0")), "line 6: LEN of PLANE 1"),
        (plane(SHAPE, SOIL.replace("10,", "-10,")), "line 7: KS of PLANE 1: .*minus"),
        (plane(SHAPE, SOIL.replace("10,", "1O,")), "line 7: KS of PLANE 1: '1O' is not a number"),
        (plane(SHAPE, "KS = 1e999"), "line 7: KS of PLANE 1"),
        (plane(SHAPE, "KS 10"), "line 7: KS of PLANE 1: has no value"),
        (plane(SHAPE, SOIL, "ROCK = 40"), "line 8: ROCK of PLANE 1"),
        (plane(SHAPE, SOIL.replace(".2", "20")), "line 7: SAT of PLANE 1: must be a fraction"),
        (plane(SHAPE, SOIL.replace(", SAT = .2", "")), "SA of PLANE 1: is missing"),
        (plane(SHAPE, "INTER = 2"), "CA of PLANE 1: is missing"),
        (plane("LEN = 50, SL = .05, MAN = .03"), "line 4: W of PLANE 1: is missing"),
        (plane(SHAPE.replace(".05", ".05, .1"), "SX = 0"), "line 7: SX of PLANE 1"),
        (plane(SHAPE, "UP = 9"), "line 7: UP of PLANE 1: no element before it has ID 9"),
        (plane(SHAPE, "RA = 2"), "line 7: RA of PLANE 1: there is no gauge 2"),
        (plane(SHAPE) + plane(SHAPE), "line 9: ID of PLANE 1: .*line 4"),
        (plane(SHAPE) + channel(BED, "UP = 1, LAT = 1"), "LAT of CHANNEL 2: PLANE 1 already"),
        (channel(BED.replace("SS1 = 1", "SS1 = 0")), "line 6: SS1 of CHANNEL 2"),
        (channel(BED, "WOOL = 1"), "WOOL of CHANNEL 2: must be YES or NO"),
        (block("PLANE", SHAPE), "ID of PLANE: is missing"),
        ("BEGIN PLANE\nID = 1\n" + channel(BED), "line 4: BEGIN PLANE has no END"),
        ("", "no elements"),
    ],
)
def test_bad_elements_are_refused_and_nothing_is_written(convert, tmp_path, elements, words):
    with pytest.raises(overland.InputError, match=f"(?s)a.par.*{words}"):
        convert(elements)
    assert sorted(file.suffix for file in tmp_path.iterdir()) == [".fil", ".par", ".pre"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"head": "CLEN = 10"}, "a.par, line 1: U of GLOBAL"),
        ({"rain": ""}, "a.pre: has no block"),
        ({"rain": RAIN.replace("N = 3", "N = 4")}, "a.pre, line 2: N of RG: N is 4"),
        ({"rain": RAIN.replace("60 30", "30 30")}, "a.pre, line 6: TIME of RG: .*must rise"),
        ({"rain": RAIN.replace("60 30", "60 20")}, "a.pre, line 6: DEPTH of RG: falls"),
        ({"rain": RAIN.replace("30 30", "30")}, "a.pre, line 5: DEPTH of RG: has a gap"),
        ({"rain": block("RG", "T I\n0 -5\n9 0")}, "a.pre, line 3: I of RG: -5 is negative"),
        ({"rain": TWO_GAUGES}, "a.pre, line 1: X of RG: is missing"),
        ({"multipliers": "1\n1\n1"}, "a.fil: has 3 multipliers"),
        ({"multipliers": "0,5\n" + "1\n" * 6}, "a.fil, line 1: `0,5`"),
        ({"multipliers": "1\n" * 6 + "-1"}, "a.fil, line 7"),
        ({"duration": "5 m"}, "duration"),
    ],
)
def test_other_bad_input_is_refused(convert, options, words):
    with pytest.raises(overland.InputError, match=words):
        convert(plane(SHAPE), **options)


def test_spacing_alone_needs_no_note(convert):
    assert convert(plane(SHAPE, "SPACING = 1")).notes == ()


def test_an_adder_at_the_outlet_gives_the_sum_of_its_inputs(convert):
    planes = plane(SHAPE) + plane(SHAPE.replace("50", "20"), number=2)
    result = convert(planes, block("ADDER", "ID = 3, UP = 1, 2")).model.run()
    inputs = result.hydrographs["plane-1"] + result.hydrographs["plane-2"]
    assert result.discharge == pytest.approx(inputs, abs=0.01 * inputs.max())
    assert result.area == pytest.approx(700)


def test_a_pond_as_agwa_writes_it_in_english_units_with_rain(convert):
    rows = "N = 3", "VOLUME DISCHARGE SURFACE AREA", "0 0 0", "100 0 200", "900 0 400"
    agwa = block("POND", "ID = 3, PRINT = 1, FILE = pond.sim, STORAGE = 50, KS = 0", *rows)
    imported = convert(agwa, head="UNITS = ENGLISH, PR = Y", rain=RAIN.replace(" 30", " 1"))
    assert imported.notes == ()
    stored = imported.model.run().balance.storage
    assert stored == pytest.approx((50 + 400 / 12) * FOOT**3)
