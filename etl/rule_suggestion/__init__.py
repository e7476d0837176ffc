"""Draft the source rule that would most likely read a file, and try it.

A draft is data (draft.py), and toml_text.py prints it. What the file shows is written into the rule with its reason;
what only the file's owner can know is left as a question.
"""

from .best_type import types_by_fit
from .draft import Draft, Question, Trial
from .drafting import draft_rules
from .measurements import unread_measurements
from .sample import FileToDraft
from .toml_text import rules_as_toml

__all__ = [
    "Draft",
    "FileToDraft",
    "Question",
    "Trial",
    "draft_rules",
    "rules_as_toml",
    "types_by_fit",
    "unread_measurements",
]
