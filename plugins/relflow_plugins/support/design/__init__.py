"""Safety factors, and the search for the value that reaches a target β."""
