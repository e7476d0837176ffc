"""Settings of the juvenile estimators. Defaults are those of Aiken 2000, where the thesis has one."""

from ..vocabularies import SPECIES
from .declaration import Setting

_VIRGINIA = ("james", "appomattox", "chickahominy", "york", "mattaponi", "pamunkey", "rappahannock")


def _positive(key: str, default: float, meaning: str) -> Setting:
    return Setting(key, float, default, meaning, minimum=1e-6)


def _count(key: str, default: int, meaning: str, least: int = 1, most: int = 366) -> Setting:
    return Setting(key, int, default, meaning, minimum=least, maximum=most)


def _young(name: str, virginia_mm: float, when: str) -> tuple[Setting, Setting]:
    of_river = f"Longest young-of-year American shad in this river's seine, {when}. Not set: any length."
    of_species = f"Longest young-of-year of this species in a seine, {when}. If set, it holds in every river."
    return (
        Setting(f"rivers.*.{name}", float, None, of_river, minimum=0, presets=dict.fromkeys(_VIRGINIA, virginia_mm)),
        Setting(f"species.*.{name}", float, None, of_species, minimum=0),
    )


_CATCH = (
    _positive("juveniles.standard_tow_m3", 655.0, "The volume of water to which pushnet catch is scaled."),
    _positive("juveniles.net_mouth_m2", 2.25, "Area of the pushnet's mouth."),
    _positive("juveniles.metres_per_revolution", 0.0267, "Distance that one turn of the flowmeter stands for."),
    Setting("juveniles.index_auxiliary", bool, True, "Hauls at auxiliary stations count in the seine index."),
    *_young("young_early_mm", 65.0, "up to the split day"),
    *_young("young_late_mm", 70.0, "after the split day"),
    _count("species.*.young_split_month", 7, "Month of the last day on which young_early_mm applies.", most=12),
    _count("species.*.young_split_day", 15, "Day of the month on which young_early_mm last applies.", most=31),
    Setting(
        "rivers.*.nursery_rivers",
        list[str],
        [],
        "The tributaries whose tows and hauls make up this river's juvenile index.",
        presets={"york": ["mattaponi", "pamunkey"]},
    ),
    _count("juveniles.block_miles", 5, "Length of a river block.", most=1500),
    Setting(
        "rivers.*.top_mile",
        int,
        None,
        "The river mile from which blocks are counted down. Not set: they are counted up from the mouth.",
        minimum=0,
        maximum=1500,
        presets={"pamunkey": 69, "mattaponi": 59},
    ),
)

_SERIES = (
    Setting(
        "juveniles.compared_species",
        list[str],
        list(SPECIES.codes),
        "Species for jai_compare and recruitment_failure, besides the project's and any with a published index.",
    ),
    Setting(
        "juveniles.period_starts",
        list[int],
        [1991],
        "Years in which the survey's design changed. Indices are compared within each period, and over all years.",
        minimum=1600,
        maximum=2200,
    ),
    _count("juveniles.running_years", 3, "Consecutive years in the running mean of occurrence."),
    Setting(
        "juveniles.failure_percentile",
        float,
        25.0,
        "An index below this percentile of the reference years is a poor year. The default is no agency's rule.",
        minimum=0,
        maximum=100,
    ),
    _count("juveniles.failure_years", 3, "Consecutive poor years that make a recruitment failure."),
    Setting(
        "rivers.*.failure_reference_years",
        list[int],
        None,
        "[first, last] of the years that set the threshold of recruitment failure. Not set: the whole series.",
        span=True,
    ),
)

_COHORTS = (
    Setting(
        "juveniles.increment_tolerance",
        float,
        0.1,
        "A fish has no age if its two increment counts differ by more than this share of their mean.",
        minimum=0,
        maximum=2,
    ),
    Setting("juveniles.single_count_ages", bool, False, "A fish with only one increment count takes that as its age."),
    _count("juveniles.cohort_days", 5, "Days of hatching in one cohort."),
    _count("juveniles.cohort_first_day", 91, "A day of the year on which a cohort starts."),
    _count("juveniles.growth_cruises", 6, "Cruises that must catch a cohort for its growth to be fitted.", least=2),
    _count("juveniles.mortality_cruises", 6, "Cruises that must catch a cohort for its mortality to be fitted.", 3),
    _count("juveniles.mortality_fish", 10, "Aged fish that a cohort needs for its mortality to be fitted.", 3, 10**6),
)

_WATER = (
    Setting("rivers.*.flow_site", str, None, "The gauge for flow. Not set: the river's site with most days that year."),
    Setting(
        "rivers.*.temperature_site",
        str,
        None,
        "The site for water temperature. Not set: the river's site with most days that year.",
    ),
    Setting(
        "rivers.*.temperature_fill_site",
        str,
        None,
        "The site from which gaps in temperature are filled. Not set: the one that fits best that year.",
    ),
    _count("juveniles.fill_days", 5, "Days that two sites must share for one to fill the other's gaps.", least=3),
    Setting("juveniles.fill_r2", float, 0.5, "The least R² at which gaps are filled.", minimum=0, maximum=1),
    Setting(
        "rivers.*.flow_peak_cms", float, 100.0, "Flow above this is a peak. The default suits the Pamunkey.", minimum=0
    ),
    Setting(
        "juveniles.season_months",
        list[int],
        [3, 8],
        "[first, last] of the months over which flow and temperature are summarised.",
        minimum=1,
        maximum=12,
        span=True,
    ),
)

# The Versar memorandum proposes the egg model but gives no inputs, so these are round figures for planning.
_EGGS = (
    Setting(
        "rivers.*.egg_spawners",
        list[int],
        [100, 1000, 10_000, 100_000],
        "Sizes of run, both sexes, for which egg_detection is worked out.",
        minimum=0,
    ),
    Setting("juveniles.egg_female_share", float, 0.5, "Share of spawners that are female.", minimum=0, maximum=1),
    _positive("juveniles.eggs_per_female", 250_000.0, "Eggs that a female sheds in a season. A planning figure."),
    _positive("juveniles.egg_days", 3.0, "Days for which an egg can be caught. A planning figure."),
    _positive("juveniles.egg_season_days", 60.0, "Days over which the run spawns. A planning figure."),
    _positive("juveniles.egg_tow_m3", 50.0, "Water that one plankton tow filters. A planning figure."),
    _positive("juveniles.egg_clumping", 0.1, "Negative binomial k of eggs per tow; the smaller, the more clumped."),
    Setting(
        "juveniles.egg_confidence",
        float,
        0.95,
        "The chance of at least one egg that tows_needed must reach.",
        minimum=0.01,
        maximum=0.9999,
    ),
)

SETTINGS: tuple[Setting, ...] = (*_CATCH, *_SERIES, *_COHORTS, *_WATER, *_EGGS)
