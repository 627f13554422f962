"""What can be said of stored reports: whether one is truthful, and how two differ."""
