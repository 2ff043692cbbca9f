"""Electrical models: arrays in, arrays out. Lengths are in mm, all else is SI."""
