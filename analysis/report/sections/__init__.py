"""The report's sections, in page order. Each file declares one `SECTION`, named as the file."""

from ..specs import Chart
from . import adults, ages, changes, dams, juveniles, monitoring, quality, status, targets, trends

SECTIONS = tuple(
    module.SECTION for module in (status, trends, adults, juveniles, dams, monitoring, ages, targets, quality, changes)
)
CHARTS = tuple(spec for section in SECTIONS for spec in section.contents if isinstance(spec, Chart))
