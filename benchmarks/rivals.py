"""What Shadbook is compared with. Each is run as a process: rivals.py NAME ARGUMENT..."""

import json
import sys
import time
from pathlib import Path

KEY = ["river", "fisher", "site", "gear", "date"]
RANGES = {
    "nets": (0, 500),
    "net_length_m": (1, 10_000),
    "hours": (0, 336),
    "female_kg": (0, 1e9),
    "male_kg": (0, 1e9),
}
USUAL_MOST = {"nets": 60, "net_length_m": 3000, "hours": 96, "female_kg": 5000, "male_kg": 5000}
RIVERS = ["james", "york", "rappahannock"]


def bare_duckdb(file: str, database: str) -> None:
    import duckdb

    with duckdb.connect(database) as connection:
        connection.execute("CREATE TABLE logbook AS FROM read_csv(?)", [file])


def pandas_pandera(file: str, database: str) -> None:
    """Text first, the logbook's rules and key, line numbers, and bad rows set aside. It archives nothing."""
    import duckdb
    import pandas as pd
    import pandera.pandas as pa

    text = pd.read_csv(file, dtype=str, keep_default_na=False)
    rows = text.assign(
        date=pd.to_datetime(text["date"], format="%Y-%m-%d", errors="coerce"),
        source_line=text.index + 2,
        **{name: pd.to_numeric(text[name], errors="coerce").astype(float) for name in RANGES},
    )
    columns = {
        name: pa.Column(float, [pa.Check.in_range(*span), pa.Check.le(USUAL_MOST[name], raise_warning=True)])
        for name, span in RANGES.items()
    }
    columns["date"] = pa.Column(checks=pa.Check.in_range(pd.Timestamp("1800-01-01"), pd.Timestamp.now()))
    columns["river"] = pa.Column(checks=pa.Check.isin(RIVERS))
    effort = [
        pa.Check(lambda rows, name=name: (rows[name] > 0) | (rows.female_kg + rows.male_kg == 0), raise_warning=True)
        for name in ("nets", "hours")
    ]
    bad = []
    try:
        pa.DataFrameSchema(columns, effort, unique=KEY).validate(rows, lazy=True)
    except pa.errors.SchemaErrors as errors:
        bad = errors.failure_cases["index"].dropna().unique()
    with duckdb.connect(database) as connection:
        for table, frame in (("logbook", rows.drop(index=bad)), ("quarantine", text.loc[bad])):
            connection.register("frame", frame)
            connection.execute(f"CREATE TABLE {table} AS FROM frame")


def frictionless_schema(path: Path) -> None:
    fields = [
        {"name": "date", "type": "date", "constraints": {"required": True}},
        {"name": "river", "type": "string", "constraints": {"required": True, "enum": RIVERS}},
        *({"name": name, "type": "string"} for name in ("fisher", "site", "gear")),
        *(
            {"name": name, "type": "number", "constraints": {"minimum": low, "maximum": high}}
            for name, (low, high) in RANGES.items()
        ),
    ]
    path.write_text(json.dumps({"fields": fields, "primaryKey": KEY}))


def simulated_series(count: str, file: str) -> None:
    import numpy as np
    import polars as pl

    from shadbook.analysis.adults.simulation import Survey, draw_catches

    catches = draw_catches(Survey(), int(count), np.random.default_rng(1))
    series, year, day = np.nonzero(np.arange(catches.days.shape[-1]) < catches.fished[..., None])
    month = catches.days[series, year, day].astype("datetime64[D]").astype("datetime64[M]").astype(int) % 12 + 1
    pl.DataFrame({"series": series, "year": year, "month": month, "rate": catches.rates[series, year, day]}).write_csv(
        file
    )


def statsmodels_fits(file: str) -> None:
    """Prints the seconds that the fits alone take."""
    import numpy as np
    import pandas as pd
    import statsmodels.formula.api as smf

    rows = pd.read_csv(file)
    rows["y"] = np.log(rows["rate"] + 0.001)
    each_series = [series for _, series in rows.groupby("series")]
    start = time.perf_counter()
    for series in each_series:
        smf.ols("y ~ C(year) + C(month)", series).fit().cov_params()
    print(time.perf_counter() - start)


R_FITS = """
rows <- read.csv(commandArgs(TRUE)[1])
each <- split(rows, rows$series)
took <- system.time(for (s in each) vcov(lm(log(rate + 0.001) ~ factor(year) + factor(month), s)))
cat(took[["elapsed"]], "\\n")
"""


def without_import_time(*arguments: str) -> None:
    """Prints the seconds that a Shadbook command takes once all that it needs is imported."""
    import importlib

    from shadbook.cli.main import main
    from shadbook.etl.pandera_import import start_importing

    for module in (
        "pandera.polars",
        "filelock",
        "shadbook.api.releases.rebuild",
        "shadbook.api.records.load",
        "shadbook.api.records.correct",
    ):
        importlib.import_module(module)
    start_importing().join()
    sys.argv[1:] = arguments
    start = time.perf_counter()
    try:
        main()
    finally:
        print(time.perf_counter() - start)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
