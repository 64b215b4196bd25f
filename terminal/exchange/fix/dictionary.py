"""The dictionary that QuickFIX needs to keep repeating groups together. Values are checked where they are read."""

from typing import TypeAlias
from xml.etree.ElementTree import Element, SubElement, tostring

from terminal.exchange.fix.fields import DATA_TAGS
from terminal.exchange.fix.venue import Tags

# A group is a tuple: its count's tag, then its members in order.
Layout: TypeAlias = "tuple[int | Layout, ...]"

_LAST_TAG = 4999  # above this, tags are the venue's own and need no entry

_HEADER: Layout = (
    8, 9, 35, 49, 56, 115, 128, 90, 91, 34, 50, 142, 57, 143, 116, 144, 129, 145, 43, 97, 52, 122, 212, 213, 347, 369,
    (627, 628, 629, 630),
)  # fmt: skip
_INSTRUMENT: Layout = (
    55, 65, 48, 22, (454, 455, 456), 460, 461, 167, 762, 200, 541, 201, 224, 225, 239, 226, 227, 228, 255, 543, 470,
    471, 472, 240, 202, 947, 206, 231, 223, 207, 106, 348, 349, 107, 350, 351, 691, 667, 875, 876,
    (864, 865, 866, 867, 868), 873, 874,
)  # fmt: skip
_LEG: Layout = (
    600, 601, 602, 603, (604, 605, 606), 607, 608, 609, 764, 610, 611, 248, 249, 250, 251, 252, 253, 257, 599, 596,
    597, 598, 254, 612, 942, 613, 614, 615, 616, 617, 618, 619, 620, 621, 622, 623, 624, 556, 740, 739, 955, 956,
    687, 690, 564, 565, (539, 524, 525, 538, (804, 545, 805)), 654, 566, 587, 588, 637,
)  # fmt: skip
_UNDERLYINGS: Layout = (
    711, 311, 312, 309, 305, (457, 458, 459), 462, 463, 310, 763, 313, 542, 315, 316, 941, 317, 436, 435, 308, 306,
    362, 363, 307, 364, 365, 877, 878, 318, 879, 810, 882, 883, 884, 885, 886,
)  # fmt: skip
_PARTIES: Layout = (453, 448, 447, 452, (802, 523, 803))
_ENTRY: Layout = (
    270, 15, 271, 272, 273, 274, 275, 336, 625, 276, 277, 282, 283, 284, 286, 59, 432, 126, 110, 18, 287, 37, 299,
    288, 289, 346, 290, 546, 811, 451, 58, 354, 355,
)  # fmt: skip
_ABOUT: Layout = (*_INSTRUMENT, _UNDERLYINGS, (555, *_LEG))
_GENERAL: Layout = (_PARTIES, *_ABOUT)

MESSAGES: dict[str, Layout] = {
    **dict.fromkeys(("0", "1", "2", "3", "4", "5", "9", "j", "Y", "h"), (58,)),
    **dict.fromkeys(("D", "F", "G", "H", "AF", "S", "AB", "AI", "AR", "e", "f", "x"), _GENERAL),
    "A": (98, 108, (384, 372, 385)),
    "B": (148, (33, 58, 354, 355), (146, *_INSTRUMENT), (215, 216, 217)),
    "8": (
        *_GENERAL,
        (382, 375, 337, 437, 438, 655),
        (136, 137, 138, 139, 891),
        (232, 233, 234),
        (518, 519, 520, 521),
    ),
    "s": ((552, 54, 11, 526, _PARTIES, 1, 38, 528, 529, 58, 77), *_ABOUT),
    "AE": ((552, 54, 37, 11, _PARTIES, 1, 528, 529, 77, 58), *_ABOUT),
    "Z": (_PARTIES, (295, *_INSTRUMENT)),
    "V": ((267, 269), (146, *_INSTRUMENT)),
    "W": (*_ABOUT, (268, 269, 278, *_ENTRY)),
    "X": ((268, 279, 285, 269, 278, 280, *_ABOUT, 291, 292, *_ENTRY),),
    "y": ((146, *_ABOUT, 668, 869, (870, 871, 872), 15, 561, 562, 336, 625, 827, 58, 354, 355),),
}


def dictionary(tags: Tags) -> str:
    """As QuickFIX's XML, with the venue's own numbers in place of the tags that it renames."""

    def lay_out(parent: Element, layout: Layout) -> None:
        for member in layout:
            tag = member if isinstance(member, int) else member[0]
            assert isinstance(tag, int)
            kind = "field" if isinstance(member, int) else "group"
            child = SubElement(parent, kind, name=f"T{tags.rename.get(tag, tag)}", required="N")
            if not isinstance(member, int):
                lay_out(child, member[1:])

    root = Element("fix", type="FIX", major="4", minor="4", servicepack="0")
    lay_out(SubElement(root, "header"), _HEADER)
    lay_out(SubElement(root, "trailer"), (93, 89, 10))
    messages = SubElement(root, "messages")
    for kind, layout in MESSAGES.items():
        lay_out(SubElement(messages, "message", name=f"M{kind}", msgtype=kind, msgcat="app"), layout)
    SubElement(root, "components")
    fields = SubElement(root, "fields")
    for tag in sorted({*range(1, _LAST_TAG + 1), *tags.rename.values()}):
        SubElement(
            fields, "field", number=str(tag), name=f"T{tag}", type="DATA" if tag in DATA_TAGS.values() else "STRING"
        )
    return tostring(root, encoding="unicode")
