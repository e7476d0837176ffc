from shadbook.schemas.likelier_type import likelier_type_notes
from shadbook.schemas.records import RECORD_TYPES


def test_timed_samples_read_as_lift_counts_speak_up():
    (note,) = likelier_type_notes(RECORD_TYPES["lift"], ["Start Time", "Weather", "Duration (min)"])
    assert "load the file as timed_count" in note


def test_a_time_alone_is_no_sign_of_samples():
    assert likelier_type_notes(RECORD_TYPES["lift"], ["Time", "Weather"]) == []
