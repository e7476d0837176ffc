"""Settings of exports: who publishes the records, on what terms, and where they were taken."""

from ..records import RECORD_TYPES
from .declaration import Setting

LICENCES = {
    "CC0-1.0": "https://creativecommons.org/publicdomain/zero/1.0/legalcode",
    "CC-BY-4.0": "https://creativecommons.org/licenses/by/4.0/legalcode",
    "CC-BY-NC-4.0": "https://creativecommons.org/licenses/by-nc/4.0/legalcode",
}
_SCIENTIFIC_NAMES = {
    "american_shad": "Alosa sapidissima",
    "hickory_shad": "Alosa mediocris",
    "alabama_shad": "Alosa alabamae",
    "alewife": "Alosa pseudoharengus",
    "blueback_herring": "Alosa aestivalis",
    "river_herring": "Alosa",
    "gizzard_shad": "Dorosoma cepedianum",
    "threadfin_shad": "Dorosoma petenense",
    "striped_bass": "Morone saxatilis",
}


def _position(table: str, what: str) -> tuple[Setting, ...]:
    return (
        Setting(f"{table}.*.latitude", float, None, f"Degrees north (WGS 84) of {what}.", minimum=-90, maximum=90),
        Setting(
            f"{table}.*.longitude", float, None, "Degrees east, so negative in America.", minimum=-180, maximum=180
        ),
        Setting(
            f"{table}.*.radius_m", float, None, "Metres from that point within which fishing took place.", minimum=1
        ),
    )


SETTINGS = (
    Setting("export.creator", str, None, "The organisation that exports name as their creator and contact."),
    Setting("export.email", str, None, "Its e-mail address."),
    Setting("export.licence", str, None, "The terms on which others may use an export.", tuple(LICENCES)),
    Setting("export.description", str, None, "A paragraph on what the records are, with any credit that is due."),
    Setting("export.identifier", str, None, "A lasting name for the data set, such as its DOI."),
    Setting("export.country", str, None, "The two-letter code of the rivers' country, such as US or CA."),
    Setting(
        "export.minimum_fishers",
        int,
        3,
        "The fewest fishers behind any commercial figure that is made public. With 1, none is withheld or pooled.",
        minimum=1,
    ),
    Setting(
        "export.already_public",
        list[str],
        [],
        "Commercial record types that may be published as they are, such as landings from a published table.",
        tuple(name for name, record_type in RECORD_TYPES.items() if record_type.commercial),
    ),
    Setting("species.*.scientific_name", str, None, "Its name in a Darwin Core Archive.", presets=_SCIENTIFIC_NAMES),
    Setting("species.*.worms_id", int, None, "Its AphiaID in the World Register of Marine Species.", minimum=1),
    *_position("rivers", "the river, for a Darwin Core event whose site has no position"),
    *_position("sites", "a station, dam, stand or pound net, named SITE or RIVER_SITE"),
)
