"""The code of the openEMS script. It is copied into each one, and runs outside geomgen.

These modules may import only each other, NumPy and openEMS, and must run on Debian's Python.
"""
