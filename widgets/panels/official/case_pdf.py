"""A case as one PDF: its summary, what officials did, one moment's evidence, and every alert."""

from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QUrl
from PySide6.QtGui import QFont, QImage, QPageLayout, QPageSize, QPdfWriter, QTextDocument

from terminal.model.clock import stamp_text, time_text
from terminal.model.price import price_text
from terminal.views.oversight.cases import CaseFile
from terminal.views.oversight.evidence import Evidence
from widgets.panels.official.moment import crowd_text, heading_text, market_text


def _table(titles: Sequence[str], rows: Iterable[Sequence[object]], heading: str = "") -> str:
    """The heading is part of the table, so that a page never ends between them."""

    def cell(value: object, last: bool) -> str:
        return f"<td{'' if last else ' style=white-space:nowrap;padding-right:10px'}>{escape(str(value))}</td>"

    head = "".join(f"<th align=left bgcolor=gainsboro>{escape(title)}</th>" for title in titles)
    body = ("".join(cell(value, place == len(row) - 1) for place, value in enumerate(row)) for row in rows)
    lines = "".join(f"<tr>{each}</tr>" for each in body)
    above = heading and f"<tr><td colspan={len(titles)} style=padding-top:10px><h3>{escape(heading)}</h3></td></tr>"
    top = head and f"<thead>{above}<tr>{head}</tr></thead>"
    return f"<table width=100% cellspacing=0 cellpadding=2>{top}{lines}</table>"


def _paragraphs(*texts: str) -> str:
    return "".join(f"<p style=white-space:pre-wrap>{escape(text)}</p>" for text in texts if text)


def case_html(file: CaseFile, evidence: Evidence, citations: Sequence[str], standing: str, *, chart: bool) -> str:
    """Every text is escaped, so what a user typed stays text."""
    row = file.row
    closed = f"{row.outcome}, by {row.closed_by} at {stamp_text(row.closed)}. {row.reason}" if row.closed else "Open"
    facts = {
        "Member": row.who or "None: an incident",
        "Rules": row.rules,
        "Classes": ", ".join(row.roots),
        "Alerts": f"{row.count:,}, from {stamp_text(row.first)} to {stamp_text(row.last)}",
        "Severity": row.severity.capitalize(),
        "Owner": row.owner or "Nobody",
        "Status": closed,
    }
    book = (
        ((each.side == "buy" and "Bid") or "Offer", price_text(each.price), each.qty, each.who)
        for each in evidence.book
    )
    acts = (
        (each.entry.number, time_text(each.entry.event.at), ("▶ " if each.chief else "") + each.entry.text)
        for each in evidence.acts
    )
    alerts = (
        (each.id, stamp_text(each.at), each.series or each.root, f"{each.reason} ({each.rule}, {each.basis})")
        for each in (listed.alert for listed in reversed(file.alerts))
    )
    parts = (
        f"<h1>{escape(f'Case {row.id}: {row.title}')}</h1>",
        _paragraphs(standing),
        _table((), facts.items()),
        _paragraphs(file.explained, file.history),
        "<h2>What officials did</h2>" + _paragraphs(*file.steps or ("Nothing yet.",)),
        "<h2>Citations</h2>" + _paragraphs(*citations) if citations else "",
        f"<h2>The evidence: {escape(heading_text(evidence))}</h2>",
        _paragraphs(f"{stamp_text(evidence.at)}. {evidence.text}", market_text(evidence), crowd_text(evidence)),
        "<p><img src=chart width=620></p>" if chart else "",
        _table(("", "Price", "Size", "Who"), book, f"The book: {evidence.book_note}") if evidence.book else "",
        _table(("Entry", "Time", "What"), acts, "Who did what"),
        _table(("Alert", "Time", "Where", "What"), alerts, "Every alert"),
    )
    return "".join(parts)


def case_pdf(title: str, html: str, chart: QImage | None) -> bytes:
    """It may run on any thread."""
    out = QBuffer()
    out.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(out)
    writer.setTitle(title)
    paper = QPageSize(QPageSize.PageSizeId.Letter)
    writer.setPageLayout(QPageLayout(paper, QPageLayout.Orientation.Portrait, QMarginsF(0, 0, 0, 0)))
    document = QTextDocument()
    font = QFont(document.defaultFont().families())
    font.setPointSize(8)
    document.setDefaultFont(font)
    if chart:
        document.addResource(QTextDocument.ResourceType.ImageResource, QUrl("chart"), chart)
    document.setHtml(html)
    document.print_(writer)
    return bytes(out.data().data())
