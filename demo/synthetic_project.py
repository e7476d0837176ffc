"""The project of made-up raw records, drawn from known populations."""

from pathlib import Path

import numpy as np

from ..errors import ShadbookError
from ..schemas.settings import FILE_NAME
from ..schemas.settings.template import settings_template
from . import dam, fishery, ladder, microfilm, monitoring, nursery, spawning, tailrace
from .mistakes import KEYER_A, plant
from .population import STOCKS, simulate
from .truth import truth

# Each has the stream of random numbers at its place, so one added at the end changes no other's files.
_PROGRAMMES = (
    microfilm.keyings,
    fishery.logbooks,
    fishery.pound_nets,
    fishery.index_nets,
    fishery.landings,
    monitoring.staked_nets,
    monitoring.gear_trials,
    spawning.water,
    spawning.spawners,
    nursery.pushnets,
    nursery.seines,
    dam.lifts_and_tags,
    tailrace.angler_trips,
    tailrace.aged_fish,
    ladder.timed_counts,
)
_SETTINGS = {
    "project.name": "Chesapeake Bay shad: synthetic records",
    "project.synthetic": True,
    "project.keyings": 2,
    "adults.sea_survival": 0.5,
    "export.already_public": ["landings"],
}
_OWN_TABLES = """
# Made-up reference points and benchmarks, to show the comparisons. They are no agency's.
[species.american_shad]
z40 = 1.0
# Every river's seine tallies have yearlings among them.
young_early_mm = 65
young_late_mm = 70

[rivers.susquehanna]
z40_female = 0.9

[benchmarks.lift_rate]
series = "lift_cpue_geometric"
stratum = "west"
percentile = 25
reference_years = [1990, 2009]

[benchmarks.york_run]
series = "auc_index"
river = "york"
stratum = "monitoring"
value = 3.0

# A gauge's file does not say which river it is on.
[[source]]
type = "environment"
files = "incoming/environment/synthetic_gauge_pamunkey.rdb"
set = { river = "pamunkey" }
"""


def write_synthetic(root: Path, seed: int = 1953, scale: int = 1) -> None:
    """Write the settings and incoming files of the synthetic project into the empty folder `root`.

    Beside them go the true figures and the list of planted errors. `scale` multiplies the fishers, nets, stations and
    samples; the populations depend on `seed` alone.
    """
    if seed < 0 or scale < 1:
        raise ShadbookError(f"The seed must be 0 or more and the scale 1 or more, not {seed} and {scale}.")
    nature, keyers, *streams = np.random.default_rng(seed).spawn(2 + len(_PROGRAMMES))
    populations = {name: simulate(nature, stock) for name, stock in STOCKS.items()}
    clean = {
        sheet.name: sheet
        for programme, rng in zip(_PROGRAMMES, streams, strict=True)
        for sheet in programme(rng, populations, scale)
    }
    sheets, planted = plant(keyers, clean)
    for sheet in sheets.values():
        sheet.write(root)
    microfilm.draw_frames(root, sheets[KEYER_A])
    microfilm.draw_reel(root, np.random.default_rng([seed, 1]), populations, sheets[KEYER_A])
    planted.write_csv(root / "synthetic_planted_errors.csv")
    truth(populations).write_csv(root / "synthetic_truth.csv")
    (root / FILE_NAME).write_text(settings_template(_SETTINGS) + _OWN_TABLES, encoding="utf-8", newline="\n")
