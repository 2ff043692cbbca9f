"""Solid assemblies. Importing a module of this package loads the CAD kernel."""
