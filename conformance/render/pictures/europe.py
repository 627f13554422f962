"""Where the bidding zones of SDAC stand on a schematic map, which gives the crowded middle more room than an atlas."""

import re
from collections.abc import Sequence

from conformance.render.pictures.layout import Point

# fmt: off
PLACES: dict[str, Point] = {
    "NO4": (450, 0), "SE1": (570, 90), "FI": (710, 85), "NO3": (340, 85), "SE2": (495, 160),
    "NO5": (225, 165), "NO1": (360, 190), "SE3": (520, 255), "EE": (715, 195), "NO2": (235, 275),
    "LV": (715, 280), "DK1": (335, 360), "SE4": (540, 350), "LT": (700, 365), "DK2": (435, 385),
    "IE": (0, 420), "NL": (175, 450), "PL": (600, 465), "DE": (330, 510), "BE": (130, 555),
    "CZ": (475, 550), "SK": (625, 570), "AT": (420, 645), "FR": (150, 670), "HU": (590, 670),
    "RO": (720, 700), "SI": (455, 745), "NORD": (305, 735), "HR": (575, 785), "BG": (715, 800),
    "ES": (105, 820), "CNOR": (315, 812), "PT": (0, 840), "CSUD": (420, 880), "SARD": (225, 895),
    "SUD": (550, 870), "GR": (670, 895), "CALA": (535, 955), "SICI": (395, 955),
}
# fmt: on
SPELLINGS = {"DELU": "DE", "IESEM": "IE", "SEM": "IE", "NORTH": "NORD"}


def places(zones: Sequence[str]) -> dict[str, Point]:
    """Of those that are zones of SDAC, however they are spelt. None, unless most are."""
    keys = {zone: re.sub(r"^IT|[^A-Z0-9]", "", zone.upper()) for zone in zones}
    found = {zone: place for zone, key in keys.items() if (place := PLACES.get(SPELLINGS.get(key, key)))}
    return found if len(found) > max(len(zones) / 2, 1) else {}
