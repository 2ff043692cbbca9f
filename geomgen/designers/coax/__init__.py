"""Coaxial kinds."""
