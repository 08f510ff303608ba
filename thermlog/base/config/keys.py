"""The config keys, each with its type, limits, default and meaning.

The reference tables in the docs are generated from these declarations.
"""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from thermlog.base.catalog import EXTRA_CURVES, MODEL_CHOICES, MODEL_GROUPS, ROCK_GROUPS, ROCKS
from thermlog.base.config.depth_keys import (
    DatumKeys,
    HeaderKeys,
    HeatflowKeys,
    InsituKeys,
    ReservoirKeys,
    StressKeys,
)
from thermlog.base.config.kinds import ConfigTable, Positive, doc
from thermlog.base.config.rock_keys import (
    BiotKeys,
    BrineKeys,
    FixedKeys,
    FuchsKeys,
    GegenhuberKeys,
    MineralKeys,
    OrlanderKeys,
    PorosityKeys,
    ScreenKeys,
    ShaleKeys,
)

if TYPE_CHECKING:
    ModelName = str
    RockName = str
    ExtraCurve = str
else:
    ModelName = Literal[MODEL_CHOICES]
    RockName = Literal[("auto", *ROCKS, *ROCK_GROUPS)]
    ExtraCurve = Literal[tuple(EXTRA_CURVES)]


class OutputKeys(ConfigTable, frozen=True):
    """`[output]`: the optional curves to write."""

    extra: Annotated[tuple[ExtraCurve, ...], doc("Optional curves to add to the output LAS.")] = ()


class TopsKeys(ConfigTable, frozen=True):
    """`[tops]`: how a table of formation tops is read."""

    depth_unit: Annotated[
        Literal["m", "ft"] | None,
        doc("The depth unit of a table of tops that states none.", "the well's"),
    ] = None
    positive: Annotated[
        Literal["up", "down"] | None,
        doc(
            "The direction in which tops that count from sea level are positive.",
            "judged from the values",
        ),
    ] = None


class LithologyKeys(ConfigTable, frozen=True):
    """`[lithology]`: how descriptions of the rock are read."""

    codes: Annotated[
        dict[str, str],
        doc(
            'The rock that a code of a curve or a table stands for, as in `30000 = "sandstone"`, '
            'or "none" to leave it to the logs.'
        ),
    ] = {}
    depth_unit: Annotated[
        Literal["m", "ft"] | None,
        doc("The depth unit of a table of lithology that states none.", "the well's"),
    ] = None


class CoreKeys(ConfigTable, frozen=True):
    """`[core]`: how core measurements are read and matched, and whether TC is calibrated."""

    state: Annotated[
        Literal["saturated", "dry", "matrix"] | None,
        doc("The state in which the core was measured, if its table does not say.", "saturated"),
    ] = None
    depth_unit: Annotated[
        Literal["m", "ft"] | None,
        doc("The depth unit of a table of core that states none.", "the well's"),
    ] = None
    shift: Annotated[float, doc("This is added to core depths to give log depths.")] = 0.0
    window: Annotated[
        Positive, doc("The length over which the log is averaged at each core point, in m.")
    ] = 1.0
    calibrate: Annotated[bool, doc("Whether to correct TC so that it matches the core.")] = False


class Interval(ConfigTable, frozen=True):
    """`[[interval]]`: settings for a depth range, a formation or one well."""

    name: Annotated[str, doc("The interval's label in plots and tables.")] = ""
    top: Annotated[
        float | None,
        doc(
            "The depth at which the interval starts. A sample at this depth is inside it.",
            "the top of the log",
        ),
    ] = None
    base: Annotated[
        float | None,
        doc(
            "The depth at which the interval ends. A sample at this depth is outside it.",
            "the base of the log",
        ),
    ] = None
    formation: Annotated[
        str, doc("A formation of the tops, in place of `top` and `base`. A `*` matches any text.")
    ] = ""
    well: Annotated[
        str,
        doc(
            "Limits the interval to the well with this name, UWI or file name. A `*` matches "
            "any text."
        ),
    ] = ""
    settings: dict[str, Any] = {}

    @property
    def whole_well(self) -> bool:
        """Whether the entry names only a well.

        Its settings then become that well's top level, which the well's other intervals build on.
        """
        return bool(self.well) and not self.formation and self.top is None and self.base is None


class Config(ConfigTable, frozen=True):
    """Settings as `load_config` gives them."""

    model: Annotated[
        ModelName,
        doc(
            "The model that gives TC. `auto` is `joint` in sediments and `gegenhuber` in "
            "igneous rock."
        ),
    ] = "auto"
    models: Annotated[
        dict[str, ModelName],
        doc(
            'The model for one rock or group of rocks, as in `models.sandstone = "orlander"`. It '
            "overrules `model`, and the joint estimate then decides the rock."
        ),
    ] = {}
    rock: Annotated[
        RockName,
        doc(
            "The rock, or a group of rocks among which the logs choose. With `auto` the tops "
            "and logs decide."
        ),
    ] = "auto"
    state: Annotated[
        Literal["saturated", "dry"],
        doc("Whether TC is given for rock full of water or for dry rock."),
    ] = "saturated"
    depth_unit: Annotated[
        Literal["m", "ft"] | None,
        doc("The unit of depths in the config and in options.", "the well's"),
    ] = None
    curves: Annotated[
        dict[str, str],
        doc(
            'The curve to use for a log, as in `curves.gr = "SGR"`, or "none" to leave the log out.'
            ' `curves.minerals = "none"` leaves out all mineral volumes.'
            " `curves.lithology` names a curve of codes or words for the rock."
        ),
    ] = {}
    units: Annotated[
        dict[str, str],
        doc("The true unit of a log or of `depth`, where the file has it wrong or not at all."),
    ] = {}
    aliases: Annotated[
        dict[str, tuple[str, ...]],
        doc("More mnemonics for a log. They rank above the built-in ones."),
    ] = {}
    scales: Annotated[
        dict[str, Literal["sandstone", "limestone", "dolomite"]],
        doc(
            "The rock for which `nphi` is scaled, or the porosity curve that stands in for "
            "`rhob` or `dt`.",
            "as the file says",
        ),
    ] = {}
    columns: Annotated[
        dict[str, dict[str, str]],
        doc(
            'The heading of a table\'s column, as in `columns.tops.well = "WLBR_ID"`, or '
            '"none" to leave it unread.'
        ),
    ] = {}
    encoding: Annotated[
        str | None,
        doc(
            'The encoding of text files that are not Unicode, such as "gbk".',
            "judged from the text",
        ),
    ] = None
    screen: ScreenKeys = ScreenKeys()
    shale: ShaleKeys = ShaleKeys()
    porosity: PorosityKeys = PorosityKeys()
    brine: BrineKeys = BrineKeys()
    biot: BiotKeys = BiotKeys()
    orlander: OrlanderKeys = OrlanderKeys()
    fuchs: FuchsKeys = FuchsKeys()
    gegenhuber: GegenhuberKeys = GegenhuberKeys()
    fixed: FixedKeys = FixedKeys()
    minerals: dict[str, MineralKeys] = {}
    output: OutputKeys = OutputKeys()
    insitu: InsituKeys = InsituKeys()
    tops: TopsKeys = TopsKeys()
    lithology: LithologyKeys = LithologyKeys()
    core: CoreKeys = CoreKeys()
    header: HeaderKeys = HeaderKeys()
    datum: DatumKeys = DatumKeys()
    heatflow: HeatflowKeys = HeatflowKeys()
    reservoir: ReservoirKeys = ReservoirKeys()
    stress: StressKeys = StressKeys()
    interval: tuple[Interval, ...] = ()

    def model_of(self, rock: str) -> str:
        """The model for a rock: its own under `models`, or else its group's, or else `model`."""
        keys = (rock, *(group for group, rocks in MODEL_GROUPS.items() if rock in rocks))
        return next((self.models[key] for key in keys if key in self.models), self.model)

    @property
    def is_joint(self) -> bool:
        """Whether `model` asks for the joint estimate, by name or as `auto`."""
        return self.model in ("auto", "joint")

    @property
    def names_a_paper(self) -> bool:
        """Whether `model` names one model other than the joint estimate.

        If not, the published models are tried in their order of preference. That is so under the
        joint estimate too, since they still write their own curves.
        """
        return not self.is_joint and self.model != "published"


# These describe a well as a whole, so a depth interval cannot change them.
WHOLE_WELL_TABLES = ("tops", "lithology", "core", "header", "datum", "heatflow", "stress")

# The tables whose columns `[columns.TABLE]` can name.
COLUMN_TABLES = (
    *("tops", "lithology", "core", "wells", "temperature", "survey"),
    *("pressure", "palaeoclimate", "logs", "layers", "lab"),
)

# Keys that name a file, which a config file gives relative to itself.
PATH_KEYS = (
    ("fuchs", "table"),
    ("datum", "survey"),
    ("heatflow", "palaeoclimate"),
    ("stress", "pressure_table"),
)
