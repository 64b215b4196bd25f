from hypothesis import given
from hypothesis import strategies as st

from terminal.floor.paging import PagedDict, PagedList, Past, since


class Holder:
    paged = ("rows", "by_id", "by_parity")

    def __init__(self):
        self.rows, self.by_id, self.by_parity = [], {}, {}

    def do(self, step, number):
        if step == "add":
            for each in range(number, number + 3):
                self.rows.append(each)
                self.by_id[f"T{each}"] = -number
                self.by_parity.setdefault(each % 2, []).append(each)
        elif step == "remove" and self.rows:
            del self.rows[number % len(self.rows)]
            self.by_id.pop(f"T{number}", None)

    def seen(self):
        rows, by_id = self.rows, self.by_id
        return (
            (list(rows), list(reversed(rows)), len(rows), rows[1:-2], rows[-1:], [rows[at] for at in range(len(rows))]),
            (list(by_id.items()), list(reversed(by_id)), list(reversed(by_id.values())), len(by_id), dict(by_id)),
            [(f"T{each}" in by_id, by_id.get(f"T{each}")) for each in range(45)],
            {key: since(each, lambda number: number > 5) for key, each in self.by_parity.items()},
        )


@given(st.lists(st.tuples(st.sampled_from(["add", "add", "add", "remove", "turn"]), st.integers(0, 40)), max_size=40))
def test_paged_attributes_behave_as_plain_ones(steps):
    past, paged, plain = Past(), Holder(), Holder()
    for step, number in [("add", 50), ("add", 60), ("turn", 0), *steps]:
        if step == "turn":
            past.turn([paged])
        paged.do(step, number)
        plain.do(step, number)
    assert (type(paged.rows), type(paged.by_id)) == (PagedList, PagedDict)
    assert paged.seen() == plain.seen()
