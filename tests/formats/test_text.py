import pytest

from terminal.formats import text
from terminal.formats.text import FormatError, read_text

WORDS = "name = “José Müller”\nrule = §6.37\n"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be", "cp1252"]
)
def test_every_way_of_saving_gives_the_same_text(tmp_path, encoding, end):
    path = tmp_path / "a.txt"
    path.write_bytes(WORDS.replace("\n", end).encode(encoding))
    assert read_text(path) == WORDS


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("a\nДмитрий".encode("cp1251"), "line 2: the file is not UTF-8"),
        ("a\n\nKovač".encode("cp1250"), "line 3: the file is not UTF-8"),
        ("José".encode("mac-roman"), "line 1: the file is not UTF-8"),
        ("a\nb".encode("utf-16")[:-1], "line 2: this is not valid UTF-16"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (bytes(64), "not a text file"),
    ],
)
def test_what_cannot_be_known_is_refused_with_the_cause(tmp_path, data, cause):
    path = tmp_path / "a.txt"
    path.write_bytes(data)
    with pytest.raises(FormatError, match=cause):
        read_text(path)


def test_a_missing_file_a_folder_and_a_huge_file_are_named(tmp_path, monkeypatch):
    with pytest.raises(FormatError, match="gone: there is no such file"):
        read_text(tmp_path / "gone")
    with pytest.raises(FormatError, match="is a folder"):
        read_text(tmp_path)
    monkeypatch.setattr(text, "MAX_BYTES", 3)
    (tmp_path / "big").write_text("four")
    with pytest.raises(FormatError, match="is larger than"):
        read_text(tmp_path / "big")


def test_a_message_is_always_one_line():
    assert str(FormatError("a\nb\x1b")) == "a b "
