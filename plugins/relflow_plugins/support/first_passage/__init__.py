"""The first time that a stationary random response crosses a threshold."""
