"""Finite elements for a layout: triangles in the plane, times layers through the board."""
