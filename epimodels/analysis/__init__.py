"""The analysis of any model. It returns data and never draws."""
