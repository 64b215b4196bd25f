"""The Consolidated Book and the NBBO."""
