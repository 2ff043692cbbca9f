"""From plans to shapes with ports and materials."""
