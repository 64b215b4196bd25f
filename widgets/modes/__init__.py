"""Ways to reach a floor other than the local simulator. They load first of all, so each imports what it needs late.

Each module has `add_flags(parser)`, and `open_link(args)`, which returns None unless its own flags were given.
"""
