from terminal.journal.store import Journal, JournalError
from terminal.model.crowd.sizequote import SizeQuoteExecute
from terminal.training.attempt import DrillAttempt, DrillLink
from terminal.training.drill import read_drill
from terminal.training.library import SHIPPED
from terminal.training.progress import progress_file, read_progress


def sit(folder):
    return DrillLink(DrillAttempt(read_drill(SHIPPED / "sizequote-nbbo.toml"), "Ana", seed=1), folder)


def test_a_move_that_the_disk_lost_is_not_marked(tmp_path, monkeypatch):
    link, append, failures = sit(tmp_path), Journal.append, [JournalError("The disk is full")]

    def once(journal, events):
        if failures:
            raise failures.pop()
        return append(journal, events)

    monkeypatch.setattr(Journal, "append", once)
    link.send(SizeQuoteExecute(by="FB1", id="Q1", improve=0), "lost, and illegal")
    link.send(SizeQuoteExecute(by="FB1", id="Q1"), "kept")
    link.close()
    assert [(each.standing.result, each.seed) for each in read_progress(progress_file(tmp_path))[0]] == [("passed", 1)]


def test_a_result_that_cannot_be_saved_says_so(tmp_path):
    progress_file(tmp_path).mkdir(parents=True)
    link = sit(tmp_path)
    link.send(SizeQuoteExecute(by="FB1", id="Q1"), "key")
    link.close()
    assert link.standing.result == "passed"
    assert "was not saved" in link.unsaved
