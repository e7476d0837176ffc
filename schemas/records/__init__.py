"""Every record type, found from the declarations in this folder: a new file here needs no listing."""

import importlib
import pkgutil

from ...errors import ShadbookError, did_you_mean
from ..declaration import RecordType
from ..declaration_checks import check_declarations

_FIRST = ("adults", "juveniles", "conowingo", "summaries")  # the order in which docs and exports give them


def _declared() -> list[RecordType]:
    names = dict.fromkeys([*_FIRST, *(module.name for module in pkgutil.iter_modules(__path__))])
    values = (value for name in names for value in vars(importlib.import_module(f".{name}", __name__)).values())
    return list({id(value): value for value in values if isinstance(value, RecordType)}.values())


check_declarations(_declared())
RECORD_TYPES = {record_type.name: record_type for record_type in _declared()}


def get_record_type(name: str) -> RecordType:
    if name not in RECORD_TYPES:
        known = ", ".join(RECORD_TYPES)
        raise ShadbookError(f'"{name}" is not a record type.{did_you_mean(name, RECORD_TYPES)} The types are: {known}.')
    return RECORD_TYPES[name]
