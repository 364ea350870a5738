"""Draws a Plot: as SVG with no library, since importing one would take longer than most studies, or in Matplotlib."""
