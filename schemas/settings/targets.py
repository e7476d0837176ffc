"""Settings of the restoration targets. The defaults follow the Versar memorandum where it gives one."""

from .declaration import Setting

# The memorandum's figures are for these.
CHESAPEAKE_RIVERS = (
    "upper_bay", "susquehanna", "choptank", "nanticoke", "patuxent", "potomac", "rappahannock", "york", "james",
)  # fmt: skip


def _share(key: str, default: float, meaning: str) -> Setting:
    return Setting(key, float, default, meaning, minimum=0.001, maximum=1)


def _range(key: str, default: list[float], minimum: float, maximum: float | None = None) -> Setting:
    meaning = f"[least, most] for {key.split('.')[-1]} in the Monte Carlo target."
    return Setting(f"{key}_range", list[float], default, meaning, minimum=minimum, maximum=maximum, span=True)


SETTINGS = (
    _share("targets.female_share", 0.85, "Share of females in landings that are not given by sex."),
    _range("targets.female_share", [0.75, 0.95], 0.001, 1),
    _share("targets.exploitation", 0.37, "Mean share of the run that the fishery took in the reference years."),
    Setting(
        "targets.exploitation_range",
        list[float],
        [0.13, 0.61],
        "[least, most] exploitation: the minimum and maximum targets, and the range of the Monte Carlo target.",
        minimum=0.001,
        maximum=1,
        span=True,
    ),
    Setting("targets.adults_per_female", float, 2.5, "Adults in the run for each female.", minimum=1),
    _range("targets.adults_per_female", [2.0, 3.33], 1),
    _share("targets.reported_share", 0.7, "Share of the harvest that was reported."),
    _range("targets.reported_share", [0.6, 1.0], 0.001, 1),
    Setting("targets.draws", int, 20_000, "Draws of the Monte Carlo target.", minimum=100, maximum=10_000_000),
    Setting(
        "targets.pound_net_slope",
        float,
        None,
        "Fish in a run for each fish per pound-net day, in the regression estimator; fitted if not set.",
    ),
    Setting(
        "targets.tier_target",
        str,
        "reported",
        "The target that progress is measured against. A river with no reported rate uses the mean.",
        ("reported", "mean", "minimum", "maximum", "monte_carlo"),
    ),
    Setting(
        "targets.tier_limits",
        list[float],
        [0.5, 1.0],
        "Progress at which a stock becomes [depleted, restored]; below both it is severely depleted. "
        "The memorandum gives no limits: these are Shadbook's, and carry no agency's authority.",
        minimum=0,
        span=True,
    ),
    Setting(
        "targets.tier_exploitation",
        list[float],
        [0.25, 0.4],
        "Exploitation allowed on a [depleted, restored] stock. A severely depleted one is not fished.",
        minimum=0,
        maximum=1,
        span=True,
    ),
    Setting(
        "rivers.*.target_years",
        list[int],
        [1955, 1970],
        "[first, last] year of the landings that set the restoration target.",
        span=True,
        presets=dict.fromkeys(("james", "york", "rappahannock"), [1977, 1985]),
    ),
    Setting(
        "rivers.*.reported_exploitation",
        float,
        None,
        "Exploitation of the project's species as measured on this river.",
        minimum=0.001,
        maximum=1,
        presets={"upper_bay": 0.61, "potomac": 0.58, "james": 0.73},
    ),
    Setting(
        "rivers.*.upstream_target",
        int,
        None,
        "A separate goal, in fish of the project's species, for the river above the dam.",
        minimum=0,
        presets={"upper_bay": 2_000_000},
    ),
    Setting(
        "rivers.*.tagging_river",
        str,
        None,
        "The river whose tagging estimate covers this stock and the fish bound upstream through it.",
        presets={"upper_bay": "susquehanna"},
    ),
    Setting(
        "species.*.landed_weight_lb",
        float,
        None,
        "Mean weight of a landed fish, in pounds.",
        minimum=0.001,
        presets={"american_shad": 4.0},
    ),
    Setting(
        "species.*.landed_weight_lb_range",
        list[float],
        None,
        "[least, most] for landed_weight_lb in the Monte Carlo target; it does not vary if not set.",
        minimum=0.001,
        span=True,
        presets={"american_shad": [3.0, 5.0]},
    ),
)
