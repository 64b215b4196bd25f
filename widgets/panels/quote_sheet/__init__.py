"""The quote sheet, and quotes made by hand."""
