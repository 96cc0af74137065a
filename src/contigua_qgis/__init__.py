"""Processing tools for QGIS, which run contigua's command line in an environment of its own.

The plugin imports only QGIS and the standard library, of Python 3.8 or later.
"""


def classFactory(iface: object) -> object:
    from .provider import Plugin  # Only QGIS can import this, and contigua imports the package too.

    return Plugin()
