"""From a session and a result to a verdict. It knows nothing of reports."""
