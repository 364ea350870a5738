"""report.html, and the plots in it. All of it is made from what results.json holds."""
