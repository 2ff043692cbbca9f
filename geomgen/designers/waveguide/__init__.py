"""Waveguide kinds."""
