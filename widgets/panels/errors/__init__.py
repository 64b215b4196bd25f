"""Obvious errors, disputed trades and uncompared trades."""
