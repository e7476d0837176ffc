"""The report's sections, in page order. Each file declares one `SECTION`, named as the file."""

from ..specs import Chart
from . import (
    adults,
    ages,
    changes,
    dams,
    diagnostics,
    indices,
    juveniles,
    methods,
    monitoring,
    quality,
    status,
    targets,
    trends,
)

_FINDINGS = (status, trends, adults, juveniles, dams, monitoring, ages, targets, indices, changes)
SECTIONS = tuple(module.SECTION for module in (*_FINDINGS, methods, quality, diagnostics))
CHARTS = tuple(spec for section in SECTIONS for spec in section.contents if isinstance(spec, Chart))
