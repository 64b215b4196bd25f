import os

from terminal.formats.writing import write_whole


def test_a_small_file_is_all_written_before_it_is_synced(tmp_path, monkeypatch):
    synced = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append(os.fstat(descriptor).st_size))
    write_whole(tmp_path / "settings.json", b"{}")
    assert (synced, os.listdir(tmp_path)) == ([2], ["settings.json"])
