"""Plain, frozen descriptions of parts: what a model solves and a shape function draws."""
