import pytest

LESSON = {"name": "mine", "title": "Mine", "text": "title = 'Mine'"}
PLAYING = {"done": 1, "steps": 2, "score": 50, "seconds": 9, "result": "playing"}


def reasons(made):
    return [event["reason"] for event in made if event["event"] == "rejected"]


def test_only_an_official_runs_a_lesson_and_only_one_at_a_time(pit):
    assert "Trading Official" in reasons(pit.do("FB1", "lesson_start", **LESSON))[0]
    assert reasons(pit.do("TO1", "lesson_set", state="paused")) == ["No drill is running"]
    assert not reasons(pit.do("TO1", "lesson_start", **LESSON))
    assert reasons(pit.do("TO2", "lesson_start", **LESSON)) == ["End Mine first"]
    pit.do("TO2", "lesson_set", state="ended")
    assert not reasons(pit.do("TO2", "lesson_start", **LESSON))


def test_a_result_is_final(pit):
    pit.do("TO1", "lesson_start", **LESSON)
    for result, refused in (("playing", 0), ("failed", 0), ("passed", 1)):
        assert (
            len(reasons(pit.do("FB1", "lesson_report", lesson="L1", standing=PLAYING | {"result": result}))) == refused
        )


@pytest.mark.parametrize("wrong", [{"score": 101}, {"done": 3}, {"seconds": -1}, {"faults": ["x"] * 21}])
def test_an_impossible_report_is_refused(pit, wrong):
    pit.do("TO1", "lesson_start", **LESSON)
    assert reasons(pit.do("FB1", "lesson_report", lesson="L1", standing=PLAYING | wrong)) == [
        "No drill can stand like that"
    ]


def test_ending_a_lesson_records_those_still_playing_as_having_left(pit):
    pit.do("TO1", "lesson_start", **LESSON)
    pit.do("FB1", "lesson_report", lesson="L1", standing=PLAYING)
    (left,) = [each for each in pit.do("TO1", "lesson_set", state="ended") if each["event"] == "lesson_reported"]
    assert (left["by"], left["standing"]["result"], left["standing"]["score"]) == ("FB1", "left", 50)


def test_a_trainee_cannot_mark_an_exam_that_the_host_marks(pit):
    pit.do("TO1", "lesson_start", **LESSON | {"text": "", "paper": "abc", "exam": True})
    passed = PLAYING | {"result": "passed"}
    assert "The host marks this exam" in reasons(pit.do("FB1", "lesson_report", lesson="L1", standing=passed))[0]
    assert "Only the host" in reasons(pit.do("FB1", "lesson_report", lesson="L1", standing=passed, who="FB2"))[0]


@pytest.mark.parametrize(("where", "blamed"), [("away", False), ("drill", False), ("floor", True)])
def test_an_absent_trainee_is_not_blamed_for_an_empty_post(pit, where, blamed):
    made = pit.do("FEED", "attendance", who="LMM", where=where)
    assert ("presence_changed" in [each["event"] for each in made]) != blamed
    made = [*made, *pit.do("LMM", "presence", present=False)]
    assert ("LMM" in [each.get("who") for each in made if each["event"] == "alert"]) == blamed
