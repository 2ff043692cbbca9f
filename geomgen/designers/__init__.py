"""One module a kind, from its spec to its dimensions and response."""
