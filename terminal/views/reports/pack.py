"""The end-of-day pack for Surveillance: every report as CSV in one ZIP file, with a manifest."""

import io
import json
import zipfile
from collections.abc import Sequence
from datetime import date
from hashlib import sha256

from terminal.floor.state import FloorState
from terminal.formats.spreadsheet import csv_bytes
from terminal.journal.days import DayEnd
from terminal.views.reports import REPORTS
from terminal.views.reports.table import Table


def every_table(state: FloorState, day: date) -> list[Table]:
    return [report.on(state, day) for report in REPORTS.values()]


def cabinet_report(state: FloorState) -> list[list[str]]:
    return REPORTS["cabinet"].on(state, state.date).rows()


def pack_bytes(tables: Sequence[Table], end: DayEnd | None = None) -> bytes:
    """With the hash that closes the day, a journal that is rewritten later no longer matches its pack."""
    closing = {"date": end.date.isoformat(), "entry": end.entry, "hash": end.hash} if end else None
    out, manifest = io.BytesIO(), {}
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as pack:
        for table in map(Table.fixed, tables):
            name, data = f"{table.report.name}.csv", csv_bytes(table.rows())
            pack.writestr(name, data)
            manifest[name] = {
                "title": table.title,
                "standing": table.standing,
                "totals": table.totals(),
                "sha256": sha256(data).hexdigest(),
            }
        pack.writestr("manifest.json", json.dumps({"format": 1, "closing": closing, "files": manifest}, indent=2))
    return out.getvalue()
