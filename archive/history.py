"""What a run of ledger entries adds up to."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ..errors import ShadbookError, did_you_mean
from ..hashing import digest
from ..schemas.settings import Settings, parse_settings
from ..versions import SOFTWARE
from .ledger import Entry


@dataclass
class History:
    """The state of a project after `entries`."""

    entries: list[Entry] = field(default_factory=list)
    settings_text: str = ""
    loads: dict[str, Entry] = field(default_factory=dict)  # every load there has been, by load_id
    latest: dict[str, Entry] = field(default_factory=dict)  # each source's last load, by source_id
    versions: dict[str, list[Entry]] = field(default_factory=dict)  # all of each source's loads, by source_id
    withdrawals: dict[str, Entry] = field(default_factory=dict)  # by load_id
    corrections: dict[str, Entry] = field(default_factory=dict)  # by correction_id
    reverts: dict[str, Entry] = field(default_factory=dict)  # by correction_id
    releases: dict[str, Entry] = field(default_factory=dict)  # by name
    methods: set[str] = field(default_factory=set)  # those that have been estimated
    audited: bool = False

    @classmethod
    def of(cls, entries: Iterable[Entry]) -> "History":
        history = cls()
        for entry in entries:
            history.add(entry)
        return history

    def add(self, entry: Entry) -> None:
        self.entries.append(entry)
        match entry["kind"]:
            case "settings":
                self.settings_text = entry["text"]
            case "load":
                self.loads[entry["load_id"]] = self.latest[entry["source_id"]] = entry
                self.versions.setdefault(entry["source_id"], []).append(entry)
                self.withdrawals.pop(entry["load_id"], None)
            case "withdrawal":
                self.withdrawals[entry["load_id"]] = entry
            case "correction":
                self.corrections[entry["correction_id"]] = entry
                for target in entry["targets"]:  # format 1 does not name the load that the author saw
                    target.setdefault("load_id", self.latest[target["source_id"]]["load_id"])
            case "revert":
                self.reverts[entry["correction_id"]] = entry
            case "release":
                self.releases[entry["name"]] = entry
            case "estimate":
                self.methods.update(entry["methods"])
            case "audit":
                self.audited = True

    @property
    def settings(self) -> Settings:
        return parse_settings(self.settings_text)

    @property
    def current(self) -> dict[str, Entry]:
        """The loads that are in the warehouse, by load_id."""
        return {load["load_id"]: load for load in self.latest.values() if load["load_id"] not in self.withdrawals}

    @property
    def standing(self) -> list[Entry]:
        """The corrections that have not been reverted, oldest first."""
        return [entry for name, entry in self.corrections.items() if name not in self.reverts]

    @property
    def inputs(self) -> str:
        """A digest of all that estimates and the audit depend on."""
        corrections = [entry["correction_id"] for entry in self.standing]
        return digest(sorted(self.current), corrections, self.settings.values, SOFTWARE)

    def versions_since(self, load: Entry) -> list[Entry]:
        """The loads of its source that came after this one and before the last."""
        versions = self.versions[load["source_id"]]
        last_seen = max(place for place, version in enumerate(versions) if version["load_id"] == load["load_id"])
        return versions[last_seen + 1 : -1]

    def as_of(self, release: str) -> "History":
        if release not in self.releases:
            known = f" The releases are: {', '.join(self.releases)}." if self.releases else " There is none yet."
            raise ShadbookError(f'"{release}" is not a release.{did_you_mean(release, self.releases) or known}')
        return History.of(self.entries[: self.releases[release]["seq"]])
