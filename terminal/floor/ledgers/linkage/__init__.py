"""The Intermarket Linkage, Rules 6.92 to 6.96."""
