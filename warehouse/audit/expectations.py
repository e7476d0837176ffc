"""Great Expectations' verdict on each check's figures.

This file is run as a script, in a process of its own, so it imports nothing from Shadbook. It reads
the trials as JSON from standard input, and writes the verdicts as JSON. A check's trial has "values", "min" and "max".
A suite's has "expectations", and "rows", the path of a Parquet file. The arguments are folders to import from.
"""

import json
import os
import sys
import threading
from typing import Any


def judge(trials: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """For each check {"failed": [the places of the values out of bounds]}, or {"crashed": why}.

    For each suite {"outcomes": [one for each expectation]}.
    """
    import great_expectations as gx
    import pandas as pd
    from great_expectations.data_context.types.base import ProgressBarsConfig
    from great_expectations.expectations.core.expect_column_values_to_be_between import ExpectColumnValuesToBeBetween

    context = gx.get_context(mode="ephemeral")
    context.variables.progress_bars = ProgressBarsConfig(globally=False)
    asset = context.data_sources.add_pandas("warehouse").add_dataframe_asset("audit")
    whole = asset.add_batch_definition_whole_dataframe("check")
    verdicts = {}
    for name, trial in trials.items():
        if "expectations" in trial:
            rows = pd.read_parquet(trial["rows"])
            verdicts[name] = {"outcomes": [_outcome(whole, rows, stated) for stated in trial["expectations"]]}
            continue
        batch = whole.get_batch({"dataframe": pd.DataFrame({"observed": trial["values"]})})
        expectation = ExpectColumnValuesToBeBetween(column="observed", min_value=trial["min"], max_value=trial["max"])
        outcome = batch.validate(expectation, result_format="COMPLETE")
        if crash := _crash(outcome.exception_info or {}):
            verdicts[name] = {"crashed": crash}
        else:
            verdicts[name] = {"failed": [int(at) for at in outcome.result["unexpected_index_list"]]}
    return verdicts


def _outcome(definition: Any, rows: Any, stated: Any) -> dict[str, Any]:
    """One expectation at a time, so that a fault in one spares the others."""
    from great_expectations.expectations.expectation_configuration import ExpectationConfiguration

    if not (isinstance(stated, dict) and isinstance(stated.get("kwargs"), dict) and _type_of(stated)):
        return {"crashed": 'it needs a "type" and "kwargs"'}
    arguments = {name: value for name, value in stated["kwargs"].items() if name != "result_format"}
    try:
        expectation = ExpectationConfiguration(type=_type_of(stated), kwargs=arguments).to_domain_obj()
        outcome = definition.get_batch({"dataframe": rows}).validate(expectation, result_format="COMPLETE")
    except Exception as error:  # it has no one class of error for a faulty expectation
        return {"crashed": " ".join(str(error.__cause__ or error).split())}
    if crash := _crash(outcome.exception_info or {}):
        return {"crashed": " ".join(crash.split())}
    return {
        "type": _type_of(stated),
        "kwargs": arguments,
        "success": bool(outcome.success),
        "failed": [int(at) for at in outcome.result.get("unexpected_index_list") or ()],
        "observed": str(outcome.result.get("observed_value", ""))[:200],
    }


def _type_of(stated: dict[str, Any]) -> Any:
    """The second is its name before version 1."""
    return stated.get("type") or stated.get("expectation_type")


def _crash(info: dict[str, Any]) -> str | None:
    """An expectation that crashed has success=False like one that failed; only this tells them apart."""
    for metric in [info] if "raised_exception" in info else info.values():  # flat, or one for each metric
        if metric["raised_exception"]:
            return str(metric["exception_message"])
    return None


def _end_with_parent(reply: int, done: threading.Event) -> None:
    """A write fails once no one is left to read it, on every system; and JSON may start with spaces."""
    try:
        while not done.wait(0.25):
            os.write(reply, b" ")
    except OSError:
        os._exit(1)


def main() -> None:
    sys.path[:0] = sys.argv[1:]
    reply = os.dup(1)
    os.dup2(2, 1)  # so that nothing a library prints is taken for the reply
    done = threading.Event()
    watch = threading.Thread(target=_end_with_parent, args=(reply, done), daemon=True)
    watch.start()
    verdicts = judge(json.load(sys.stdin))
    done.set()
    watch.join()
    with os.fdopen(reply, "w", encoding="ascii") as file:
        json.dump(verdicts, file)
    os._exit(0)  # unloading the libraries would keep the caller waiting for most of a second


if __name__ == "__main__":
    main()
