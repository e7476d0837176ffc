"""The made-up stocks from which every synthetic record is drawn.

A year class recruits at age 3, half of it female. Each fish has an age at which it first spawns, and joins the run
every year from then on. All fish die at the same natural rate; only those in the run meet the fishery.
"""

from dataclasses import dataclass, field

import numpy as np
import polars as pl
from numpy.random import Generator

from .draws import bell, choose, scatter

FIRST_YEAR, LAST_YEAR = 1953, 2024
YEARS = np.arange(FIRST_YEAR, LAST_YEAR + 1)
SEXES = ("female", "male")
AGES = np.arange(3, 12)
FIRST_SPAWNING = np.arange(3, 8)
MATURITY = np.array([[0.02, 0.33, 0.45, 0.16, 0.04], [0.15, 0.50, 0.28, 0.06, 0.01]])  # by sex and FIRST_SPAWNING
CATCHABILITY = 3.4e-5  # share of the female run that one metre of monofilament net takes in a season
GEAR_FACTOR = 2.16  # monofilament over multifilament
TAG_LOSS = 0.03
LINF_MM, GROWTH_K = np.array([520, 480]), np.array([0.38, 0.40])  # von Bertalanffy's, by sex

_RUN_SD_DAYS = 13
_MATURE = AGES[:, None] >= FIRST_SPAWNING
_FORK_LENGTH_MM = LINF_MM[:, None] * (1 - np.exp(-GROWTH_K[:, None] * AGES))  # by sex and age
_GRAMS_PER_MM3 = 1.6e-5
_MALE_VULNERABILITY = 0.3  # the fishery is for roe, and its meshes let most males through


@dataclass(frozen=True)
class Stock:
    """`recruits` (thousands, by year class) and `mortality` are given for some years and interpolated between them."""

    river: str
    recruits: dict[int, float]
    closed: int  # first year without a fishery
    peak_day: int = 90
    mortality: dict[int, float] = field(default_factory=lambda: {FIRST_YEAR: 0.7})
    species: str = "american_shad"
    size: float = 1.0  # length at age, relative to American shad


STOCKS = {
    "james": Stock("james", {1950: 1900, 1974: 1500, 1988: 170, 1998: 260, 2020: 120}, 1994),
    "york": Stock("york", {1950: 1500, 1975: 1200, 1988: 300, 1994: 600, 2020: 170}, 1994),
    "rappahannock": Stock("rappahannock", {1950: 700, 1974: 280, 1988: 60, 1998: 200, 2020: 260}, 1994),
    "potomac": Stock("potomac", {1950: 1800, 1965: 1200, 1980: 60, 2020: 900}, 1982, 105),
    "choptank": Stock("choptank", {1950: 260, 1965: 170, 1980: 10, 2020: 40}, 1980, 110),
    "susquehanna": Stock(
        "susquehanna",
        {1950: 3200, 1965: 2400, 1978: 30, 1996: 800, 2005: 260, 2020: 190},
        1980,
        125,
        {1990: 0.7, 2020: 1.2},
    ),
    "hickory": Stock("susquehanna", {1990: 150, 2002: 500, 2020: 250}, 1980, 108, {1990: 0.9}, "hickory_shad", 0.8),
}


@dataclass(frozen=True)
class Population:
    """What became of a stock. Every array's first axis is YEARS."""

    stock: Stock
    recruits: np.ndarray  # the year class hatched that year, as it numbers at age 3
    run: np.ndarray  # fish entering the river, by sex, age and age at first spawning
    exploitation: np.ndarray  # by sex
    mortality: np.ndarray  # natural, instantaneous
    peak_day: np.ndarray

    @property
    def run_size(self) -> np.ndarray:
        """By sex."""
        return self.run.sum(axis=(2, 3))

    @property
    def biomass_kg(self) -> np.ndarray:
        """By sex."""
        weight_kg = _GRAMS_PER_MM3 * (self.stock.size * _FORK_LENGTH_MM) ** 3 / 1000
        return (self.run.sum(axis=3) * weight_kg).sum(axis=2)

    @property
    def mean_length_mm(self) -> np.ndarray:
        """By sex."""
        return self.stock.size * (self.run.sum(axis=3) * _FORK_LENGTH_MM).sum(axis=2) / self.run_size

    @property
    def survival(self) -> np.ndarray:
        """Of fish in the run, to the next year's."""
        spared = (self.run_size * (1 - self.exploitation)).sum(axis=1) / self.run_size.sum(axis=1)
        return spared * np.exp(-self.mortality)

    def passing(self, plan: pl.DataFrame, delay: int = 0) -> np.ndarray:
        """The share of its year's run that passes on each row's day, `delay` days after entering the river."""
        return bell(plan["day"].to_numpy() - delay, self.peak_day[year_index(plan)], _RUN_SD_DAYS)

    def net_catch(self, plan: pl.DataFrame, amount: np.ndarray, delay: int = 0) -> np.ndarray:
        """What a metre of monofilament should take of `amount`, by sex, on each row's day."""
        share = CATCHABILITY * self.passing(plan, delay)[:, None] * [1, _MALE_VULNERABILITY]
        return share * amount[year_index(plan)]

    def examine(self, rng: Generator, fish: pl.DataFrame) -> pl.DataFrame:
        """Give each fish, of known year and sex, an age, spawning marks and a size from that year's run."""
        sex = (fish["sex"] == "male").cast(pl.Int64).to_numpy()
        drawn = choose(rng, self.run[year_index(fish), sex].reshape(fish.height, -1))
        age, first = np.divmod(drawn, len(FIRST_SPAWNING))
        length = self.stock.size * _FORK_LENGTH_MM[sex, age] * scatter(rng, 0.04, fish.height)
        return fish.with_columns(
            fork_length_mm=length.round().astype(int),
            total_length_mm=(1.13 * length).round().astype(int),
            weight_g=(_GRAMS_PER_MM3 * length**3 * scatter(rng, 0.06, fish.height)).round().astype(int),
            age=AGES[age],
            spawn_marks=AGES[age] - FIRST_SPAWNING[first],
        )


Populations = dict[str, Population]


def year_index(plan: pl.DataFrame) -> np.ndarray:
    return plan["year"].to_numpy() - FIRST_YEAR


def simulate(rng: Generator, stock: Stock) -> Population:
    # Start early enough that every age is present in the first year.
    years = np.arange(FIRST_YEAR - AGES[-1] - 1, LAST_YEAR + 1)
    trend = np.exp(np.interp(years, list(stock.recruits), np.log(list(stock.recruits.values()))))
    recruits = 1000 * trend * scatter(rng, 0.45, len(years))
    mortality = np.interp(years, list(stock.mortality), list(stock.mortality.values()))
    exploitation = np.outer(rng.uniform(0.35, 0.55, len(years)) * (years < stock.closed), [1, _MALE_VULNERABILITY])

    alive = np.zeros((len(years), len(SEXES), len(AGES), len(FIRST_SPAWNING)))
    for now in range(AGES[0], len(years)):
        spared = 1 - exploitation[now - 1, :, None, None] * _MATURE
        alive[now, :, 1:] = (alive[now - 1] * spared)[:, :-1] * np.exp(-mortality[now - 1])
        alive[now, :, 0] = recruits[now - AGES[0]] * MATURITY / len(SEXES)

    kept = years >= FIRST_YEAR
    peak_day = stock.peak_day + rng.uniform(-5, 5, len(YEARS))
    return Population(stock, recruits[kept], (alive * _MATURE)[kept], exploitation[kept], mortality[kept], peak_day)
