from terminal import __version__
from widgets.extras.about import AboutWindow


def test_about_gives_the_version_and_the_notices_of_what_the_product_uses(new_screen):
    screen = new_screen()
    assert not screen.window.windowIcon().pixmap(32).isNull()
    screen.choose("Help", "About Floor Terminal")
    about = screen.window.findChild(AboutWindow)
    screen.until(about.notices.toPlainText)
    text = about.notices.toPlainText()
    assert about.version.text() == f"Floor Terminal {__version__}"
    for words in (
        "Copyright (c) 2026 The Floor Terminal developers",
        "GNU LESSER GENERAL PUBLIC LICENSE",
        "GNU GENERAL PUBLIC LICENSE",
        "This product includes software developed by quickfixengine.org",
        "===== numpy",  # required only by pyqtgraph
    ):
        assert words in text
    assert "===== pytest" not in text
