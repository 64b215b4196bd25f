"""Ways to reach a floor other than the local simulator. They are loaded before Qt, so none imports it up front.

Each module has `add_flags(parser)`, and `open_link(args)`, which returns None unless its own flags were given.
"""
