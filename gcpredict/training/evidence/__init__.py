"""One module for each kind of measurement, each turning its file into training rows."""
