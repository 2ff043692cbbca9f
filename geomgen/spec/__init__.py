"""Units, spec files and the tables that specs share."""
