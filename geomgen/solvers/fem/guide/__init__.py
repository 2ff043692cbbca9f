"""Finite elements for an assembly: curved tetrahedra in its field region."""
