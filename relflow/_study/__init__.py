"""Study files: reading, checking and running them, and keeping their results."""
