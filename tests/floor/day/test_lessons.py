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
