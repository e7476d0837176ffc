"""Settings of the adult run estimators. The defaults are the choices of Latour et al. 2012."""

from .. import vocabularies
from .declaration import Setting

SETTINGS = (
    Setting("adults.microfilm_factor", float, 2.16,
            "Multiplies microfilm catches, whose multifilament nets caught less than later ones.",
            minimum=0.01, maximum=100),
    Setting("adults.net_length_m", float, 274.32,
            "Length of one net where a logbook or microfilm line gives none (900 feet).", minimum=1),
    Setting("adults.stages", list[str], ["maturing", "hydrated", "running"],
            'Stages of the females that count in the monitoring index. Add "unknown" to count unstaged females.',
            tuple(vocabularies.STAGE.codes)),
    Setting("adults.resamples", int, 2000, "Bootstrap resamples for the area under the curve.",
            minimum=100, maximum=100_000),
    Setting("adults.glm_constant", float, 0.001,
            "Added to each daily catch rate in glm and glm_gamma, so that a zero has a logarithm.", minimum=1e-12),
    Setting("adults.min_share_seen", float, 0.85,
            "A season whose fishing saw less of the run than this is short: its indices say so, and stock_status by "
            "auc leaves it out.", minimum=0, maximum=1),
    Setting("adults.mature_survival_ratio", float, 0.8,
            "Survival of mature fish over that of immature fish, for the maturity schedule's sensitivity check only.",
            minimum=0.01, maximum=100),
    Setting("adults.sea_survival", float, 1.0,
            "Share of immature fish that survive a year at sea. At 1 the recruitment forecast is a ceiling.",
            minimum=0.01, maximum=1),
    Setting("rivers.*.catch", str, "female", "What the adult index counts: females, or the catch of both sexes.",
            ("female", "total")),
    Setting("rivers.*.effort", str, "metre",
            "What the adult catch is divided by: metres of net fished for a day, nets, hours, or records.",
            ("metre", "net", "hour", "record")),
    Setting("rivers.*.reference_years", list[int], None,
            "First and last of the years whose mean adult index is the river's reference level.", span=True,
            presets={"york": [1953, 1957], "james": [1980, 1992], "rappahannock": [1980, 1992]}),
    Setting("species.*.female_weight_kg", float, None,
            "Mean weight of a female, for catches that were counted and not weighed.", minimum=0.001),
    Setting("species.*.male_weight_kg", float, None,
            "Mean weight of a male, for catches that were counted and not weighed.", minimum=0.001),
)  # fmt: skip
