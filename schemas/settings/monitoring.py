"""Settings of run counts, mortality and benchmarks."""

from .declaration import Setting

_COUNTS = (
    Setting("rivers.*.count_periods", list[float], [7, 11, 15, 19],
            "The hours of the day at which the periods of timed counts begin, then the hour at which the last ends.",
            minimum=0, maximum=24, ascending=True),
)  # fmt: skip

_MORTALITY = (
    Setting("species.*.catch_curve_age", int, 5, "The first age of catch_curve.", minimum=0, maximum=25),
    Setting("rivers.*.catch_curve_age", int, None,
            "The first age of catch_curve for the project's species in this river. Not set: the species'.",
            minimum=0, maximum=25),
    *(
        Setting(f"{table}.*.z40{suffix}", float, None, f"The Z40% reference point for {fish}{where}", minimum=0.01)
        for table, where in (("species", ", in any river."), ("rivers", " of the project's species in this river."))
        for suffix, fish in (("", "both sexes together"), ("_female", "females"), ("_male", "males"))
    ),
)  # fmt: skip

_BENCHMARKS = (
    Setting("benchmarks.*.series", str, None, "The index, as the view annual_series names it, such as jai_geometric."),
    Setting("benchmarks.*.species", str, None, "Its species. Not set: the project's."),
    Setting("benchmarks.*.river", str, None, "Its river. Not set: each river that has the index."),
    Setting("benchmarks.*.stratum", str, None, "Its lift, survey, site or sex. Not set: each that the index has."),
    Setting("benchmarks.*.value", float, None, "The threshold, in the units of the index. Set this or percentile."),
    Setting("benchmarks.*.percentile", float, None, "The percentile of the reference years that is the threshold.",
            minimum=0, maximum=100),
    Setting("benchmarks.*.reference_years", list[int], None, "[first, last] of the years for the percentile.",
            span=True),
    Setting("benchmarks.*.direction", str, "below", "The side of the threshold that is a warning.", ("below", "above")),
    Setting("benchmarks.*.years", int, 3, "Consecutive years on that side that trigger the benchmark.",
            minimum=1, maximum=100),
)  # fmt: skip

SETTINGS: tuple[Setting, ...] = (*_COUNTS, *_MORTALITY, *_BENCHMARKS)
