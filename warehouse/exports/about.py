"""What every export says of itself."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from ...schemas.settings import Settings
from ...schemas.settings.export import LICENCES
from ...versions import SOFTWARE

MADE_BY = f"Shadbook {SOFTWARE}"
SYNTHETIC = "SYNTHETIC: these records are made up. They describe no real fish, fishery or person."
PUBLIC = "Names of people, their sites, notes, file names and record ids are left out."
CONFIDENTIAL = "Not for publication: it may name fishers and anglers."


@dataclass(frozen=True)
class About:
    """`ledger` is the digest of the ledger's last line, which names the state that was exported."""

    title: str
    paragraphs: tuple[str, ...]
    identifier: str
    creator: str | None
    email: str | None
    licence: str | None
    synthetic: bool
    public: bool
    ledger: str
    made_at: str
    withheld: tuple[str, ...] = ()

    @property
    def licence_url(self) -> str | None:
        return LICENCES.get(self.licence or "")


def about(settings: Settings, ledger: str, *, public: bool, withheld: Sequence[str] = ()) -> About:
    name, synthetic = settings.get("project.name"), settings.get("project.synthetic")
    title = f"{name} (synthetic)" if synthetic and "synthetic" not in name.lower() else name.strip() or "Shad records"
    paragraphs = (
        SYNTHETIC if synthetic else "",
        settings.get("export.description"),
        PUBLIC if public else CONFIDENTIAL,
        *withheld,
    )
    return About(
        title,
        tuple(text for text in paragraphs if text),
        settings.get("export.identifier") or slug(title),
        (settings.get("export.creator") or "").strip() or None,
        (settings.get("export.email") or "").strip() or None,
        settings.get("export.licence"),
        synthetic,
        public,
        ledger,
        datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        tuple(withheld),
    )


def slug(title: str) -> str:
    return "-".join(re.findall(r"[a-z0-9]+", title.lower())) or "shad-records"
