"""The book: orders, quotes and their widths, and the cabinet."""
