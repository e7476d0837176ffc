"""Codes, and the spellings that people use for them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Vocabulary:
    """Each code with its other spellings, written in lower snake case.

    `policy` says what becomes of a name that is not listed. closed: an error. watched: a near miss of a known name
    is an error and a wholly new name loads with a warning. free: it loads.

    settings_table: where shadbook.toml can add codes and spellings, as in [rivers.NAME].
    default_setting: a setting whose value is always a known code.
    suffixes: last words that are dropped from a name that is not listed, as in "Neuse River".
    """

    name: str
    policy: Literal["closed", "watched", "free"]
    codes: Mapping[str, tuple[str, ...]]
    settings_table: str | None = None
    default_setting: str | None = None
    suffixes: tuple[str, ...] = ()


_RIVERS = (  # noqa: SIM905
    "james york rappahannock mattaponi pamunkey chickahominy appomattox potomac patuxent choptank nanticoke "
    "susquehanna delaware hudson connecticut kennebec merrimack roanoke columbia"
).split()

RIVER = Vocabulary(
    "river",
    "watched",
    {river: (f"{river}_river", f"{river}_r") for river in _RIVERS} | {"upper_bay": ("upper_chesapeake_bay",)},
    settings_table="rivers",
    suffixes=("river", "r"),
)
SPECIES = Vocabulary(
    "species",
    "watched",
    {
        "american_shad": ("alosa_sapidissima", "a_sapidissima", "shad_american", "am_shad", "white_shad", "shad"),
        "hickory_shad": ("alosa_mediocris", "a_mediocris", "shad_hickory", "hickory"),
        "alabama_shad": ("alosa_alabamae", "shad_alabama"),
        "alewife": ("alosa_pseudoharengus", "a_pseudoharengus", "alewives"),
        "blueback_herring": ("alosa_aestivalis", "a_aestivalis", "herring_blueback", "blueback"),
        "river_herring": ("gaspereau", "herring_river"),
        "gizzard_shad": ("dorosoma_cepedianum", "shad_gizzard", "gizzard"),
        "threadfin_shad": ("dorosoma_petenense", "shad_threadfin"),
        "striped_bass": ("morone_saxatilis", "bass_striped"),
    },
    settings_table="species",
    default_setting="project.species",
)
SEX = Vocabulary(
    "sex",
    "closed",
    {
        "female": ("f", "roe", "roe_shad", "females", "fem"),
        "male": ("m", "buck", "buck_shad", "males"),
        "unknown": ("u", "unk", "undetermined", "unsexed"),
    },
)
STAGE = Vocabulary(
    "stage",
    "closed",
    {
        "immature": (),
        "maturing": ("green", "gravid", "pre_spawning", "prespawning"),
        "hydrated": (),
        "running": ("running_ripe", "ripe_and_running", "ripe"),
        "partially_spent": ("partly_spent", "part_spent"),
        "spent": ("post_spawning", "postspawning"),
        "resting": (),
        "unknown": ("u", "unk", "undetermined"),
    },
)
ORIGIN = Vocabulary("origin", "closed", {"wild": ("w",), "hatchery": ("h", "stocked"), "unknown": ("u", "unk")})
GEAR = Vocabulary(
    "gear",
    "free",
    {
        "staked_gill_net": ("sgn", "stake_gill_net", "staked_gillnet"),
        "drift_gill_net": ("drift_gillnet", "drift_net"),
        "anchor_gill_net": ("anchored_gill_net", "anchor_gillnet"),
        "pound_net": ("pound", "poundnet"),
        "fyke_net": ("fyke",),
        "haul_seine": (),
        "hook_and_line": ("hook_line", "rod_and_reel", "angling"),
        "fish_lift": ("lift",),
    },
)
STRUCTURE = Vocabulary("structure", "free", {"scale": ("scales",), "otolith": ("otoliths",)})
STATION_TYPE = Vocabulary("station_type", "closed", {"primary": ("p", "index"), "auxiliary": ("a", "aux")})
_LIFTS = {"east": ("e", "efl", "east_lift", "east_fish_lift"), "west": ("w", "wfl", "west_lift", "west_fish_lift")}
LIFT = Vocabulary("lift", "watched", _LIFTS)
DAM = Vocabulary("site", "free", {"conowingo": ("conowingo_dam",), "holtwood": (), "safe_harbor": (), "york_haven": ()})
PLACE = Vocabulary("place", "closed", _LIFTS | {"angler": ("anglers",), "other": ()})
SURVEY = Vocabulary(
    "survey", "closed", {"creel": ("creel_survey",), "logbook": ("paper", "log_book"), "online": ("web",)}
)
MATERIAL = Vocabulary("material", "closed", {"multifilament": ("multi",), "monofilament": ("mono",)})
SERIES = Vocabulary("series", "free", {"pushnet": ("push_net",), "seine": ("beach_seine",)})
FORM = Vocabulary(
    "form",
    "closed",
    {
        "arithmetic": ("arithmetic_mean",),
        "geometric": ("geometric_mean",),
        "max_geometric": ("maximum_geometric", "maximal_geometric"),
        "areal": ("area_under_the_curve",),
    },
)
