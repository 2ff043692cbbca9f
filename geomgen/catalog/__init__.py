"""Standard guides, flanges, laminates and metals, each with its source."""
