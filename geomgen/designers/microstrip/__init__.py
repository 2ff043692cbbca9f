"""Microstrip kinds."""
