"""Field solvers, which see a layout or an assembly and never its kind."""
