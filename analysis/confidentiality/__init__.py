"""The rule of three, and the removal of names: what turns a copy of the warehouse into one that may be published."""

from dataclasses import dataclass

from ...schemas.records import RECORD_TYPES
from ...schemas.settings import Settings
from ...warehouse.connection import Connection
from ...warehouse.exports.names import Names, names_in
from .anonymising import anonymise
from .estimates import withhold_estimates
from .fishers import Fishers
from .pooling import pool_records, replace_records
from .statement import statement


@dataclass(frozen=True)
class PublicWarehouse:
    """`statement` has the sentences that say what was withheld, to publish with it. `remarks` are for the user only."""

    connection: Connection
    statement: list[str]
    remarks: list[str]
    names: Names


def make_public(
    connection: Connection, settings: Settings, estimated_with: Settings, *, pooled: bool = False
) -> PublicWarehouse:
    """Delete from a copy of the warehouse all that may not be published.

    No row of a confidential type is left. With `pooled`, each day that enough fishers fished gets a row of their sum.
    Only the type's own view and Darwin Core may then be read: the others would take such a row for one fisher's.
    """
    minimum, exempt = settings.get("export.minimum_fishers"), settings.get("export.already_public")
    loaded = {name for (name,) in connection.execute("SELECT DISTINCT type FROM store.loads").fetchall()}
    types = [
        record_type
        for name, record_type in RECORD_TYPES.items()
        if record_type.commercial and name in loaded and name not in exempt and minimum > 1
    ]
    names = names_in(connection, settings)
    fishers = Fishers(connection, types, minimum)
    pools = [pool_records(fishers, record_type) for record_type in types]
    estimates = withhold_estimates(connection, fishers, estimated_with)
    for pool in pools:
        replace_records(connection, pool.record_type, pool.rows if pooled else pool.rows.clear())
    replaced = anonymise(connection, names)

    remarks = []
    if replaced:
        remarks.append(
            f"Texts replaced by withheld_N, since they hold a person's name: {replaced:,}. "
            "A river or species that is listed in the settings is never replaced."
        )
    if estimates.out_of_date:
        remarks.append("Estimates that are out of date cannot be checked, and are withheld. Run: shadbook estimate")
    remarks += [
        f'If the {pool.record_type.name} records may be published, set already_public = ["{pool.record_type.name}"] '
        "under [export]."
        for pool in pools
        if not pool.names_fishers
    ]
    return PublicWarehouse(connection, statement(minimum, pools, estimates, names, pooled=pooled), remarks, names)
