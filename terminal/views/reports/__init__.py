"""The day's records, declared once for the screen, CSV, PDF and the pack."""

from terminal.views.reports import oversight, spreads, trading
from terminal.views.reports.table import Report

REPORTS: dict[str, Report] = {report.name: report for report in (*trading.REPORTS, spreads.REPORT, *oversight.REPORTS)}
