"""Five papers on the reliability of infrastructure, each a module to import.

from helpers import adequacy, bogie, corrosion, fuel, tank
"""

from helpers import _released

__version__ = "0.1.0"

_released.install()
