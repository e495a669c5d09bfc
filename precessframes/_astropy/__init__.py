"""Every use of astropy's internals, each with a check of what it assumes.

No other folder touches a private name of astropy's or looks at who is calling.
"""
