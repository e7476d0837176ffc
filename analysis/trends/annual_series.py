"""The methods behind the view `annual_series`, and the way back from its rows to their estimates."""

import polars as pl

from .. import families
from ..method import Sources

INDEX_METHODS = {method.name: method for method in families.METHODS if method.indices}


def index_sources(points: pl.DataFrame) -> Sources:
    """The estimates that these rows of `annual_series` came from."""
    for (method, species, river, series), rows in points.group_by("method", "species", "river", "method_series"):
        yield method, {"species": species, "river": river, "series": series, "year": rows["year"].to_list()}
