"""Tables as people save them: any separator or a workbook, with titles, and numbers and dates in any spelling."""
