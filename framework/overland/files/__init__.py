"""Tables in; netCDF, CSV and figures out. Nothing here knows any hydrology."""
