"""The units that a file may use, and their exact conversions to the units that we store."""

from dataclasses import dataclass

KG_PER_LB = 0.45359237
M_PER_FT = 0.3048


@dataclass(frozen=True)
class Unit:
    """`size` and `zero` place the unit on its dimension's base scale: base = (value - zero) * size."""

    code: str
    dimension: str
    label: str
    size: float
    spellings: tuple[str, ...] = ()
    zero: float = 0.0
    multiple: bool = False  # it is thousands of another unit, as a title may say


UNITS = {
    unit.code: unit
    for unit in (
        Unit("kg", "mass", "kg", 1.0, ("kgs", "kilogram", "kilograms", "kilos")),
        Unit("g", "mass", "g", 0.001, ("gm", "gms", "gram", "grams")),
        Unit("lb", "mass", "lb", KG_PER_LB, ("lbs", "pound", "pounds")),
        Unit(
            "thousand_lb",
            "mass",
            "thousands of pounds",
            KG_PER_LB * 1000,
            ("thousand_lbs", "thousand_pounds", "thousands_of_pounds", "1000_lb", "1000_lbs"),
            multiple=True,
        ),
        Unit("oz", "mass", "oz", KG_PER_LB / 16, ("ounce", "ounces")),
        Unit("mt", "mass", "t", 1000.0, ("tonne", "tonnes", "metric_tons")),
        Unit("m", "length", "m", 1.0, ("metre", "metres", "meter", "meters")),
        Unit("cm", "length", "cm", 0.01, ("centimetres", "centimeters")),
        Unit("mm", "length", "mm", 0.001, ("millimetres", "millimeters")),
        Unit("ft", "length", "ft", M_PER_FT, ("foot", "feet")),
        Unit("in", "length", "in", M_PER_FT / 12, ("inch", "inches")),
        Unit("yd", "length", "yd", M_PER_FT * 3, ("yds", "yard", "yards")),
        Unit("fathom", "length", "fathom", M_PER_FT * 6, ("fathoms",)),
        Unit("c", "temperature", "°C", 1.0, ("degc", "deg_c", "degrees_c", "celsius")),
        Unit("f", "temperature", "°F", 5 / 9, ("degf", "deg_f", "degrees_f", "fahrenheit"), zero=32.0),
        Unit("cms", "flow", "m³/s", 1.0, ("m3s", "m3_s", "cumecs")),
        Unit("cfs", "flow", "ft³/s", M_PER_FT**3, ("ft3s", "ft3_s", "cubic_feet_per_second")),
        Unit("ppt", "salinity", "ppt", 1.0, ("psu",)),
        Unit("km2", "area", "km²", 1.0, ("sq_km",)),
        Unit("ha", "area", "ha", 0.01, ("hectares",)),
        Unit("million_m3", "volume", "million m³", 1.0),
    )
}


def conversion(source: str, target: str) -> tuple[float, float]:
    """The (factor, offset) for which value in `target` = value in `source` * factor + offset."""
    given, wanted = UNITS[source], UNITS[target]
    if given.dimension != wanted.dimension:
        raise ValueError(f"{given.label} does not convert to {wanted.label}")
    factor = given.size / wanted.size
    return factor, wanted.zero - given.zero * factor
