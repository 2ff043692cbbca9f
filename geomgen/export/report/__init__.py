"""The HTML report, and the pictures and charts that notebooks share with it."""
