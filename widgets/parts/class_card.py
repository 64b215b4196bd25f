"""A card for one kind of action on the selected class."""

from widgets.parts.basics import Card, Label
from widgets.parts.form import Form
from widgets.seat import Seat


class ClassCard(Card):
    """Where the matter stands, and a form."""

    def __init__(self, seat: Seat, title: str) -> None:
        super().__init__()
        self.seat = seat
        self.standing = Label()
        self.form = Form(seat)
        for widget in (Label(title, scale="heading"), self.standing, self.form):
            self.body.addWidget(widget)
