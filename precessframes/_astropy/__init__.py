"""Ways round astropy, each to be deleted when astropy allows.

No other folder touches a private name of astropy's. Nothing here knows our frames.
"""
