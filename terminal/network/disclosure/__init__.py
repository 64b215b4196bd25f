"""Who is told what. Officials hear every event whole; `table.py` says what anyone else hears."""
