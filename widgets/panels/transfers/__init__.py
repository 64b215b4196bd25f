"""Transfers of positions offered on the floor."""
