"""A floor whose venue matches. The same desks decide, and what they would change there becomes an instruction."""
