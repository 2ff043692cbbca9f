"""Planar layouts."""
