from msgspec import Struct

from terminal.views.rows import Aid, LazyRows, aid, read_without_aids


class Offer(Struct, frozen=True):
    __module__ = "terminal.views.example"

    price: int
    legal: Aid[bool] = True
    reasons: Aid[list[str]] = []


class Board(Struct, frozen=True):
    __module__ = "terminal.views.example"

    offers: tuple[Offer, ...]
    best: Aid[int | None] = None


def test_an_exam_keeps_the_facts_and_loses_the_aids_at_every_depth():
    board = Board((Offer(230, legal=False, reasons=["Too wide"]),), best=230)
    assert read_without_aids(lambda: {"XYZ": [board]}) == {"XYZ": [Board((Offer(230),))]}


def test_a_view_that_is_all_aid_is_not_even_asked():
    @aid(instead="No preview")
    def preview():
        raise AssertionError

    assert read_without_aids(preview) == "No preview"


def test_lazy_rows_make_only_what_is_read_and_hide_their_aids_too():
    made = []

    def row(price):
        made.append(price)
        return Offer(price, legal=False)

    rows = read_without_aids(lambda: LazyRows(range(1000), row, newest_first=True))
    assert (len(rows), rows[0], rows[-2:], made) == (1000, Offer(999), [Offer(1), Offer(0)], [999, 1, 0])
