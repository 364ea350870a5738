"""Every model call: counted, stored, and run in parallel."""
