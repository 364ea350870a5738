"""Design points: the places where the failure surface comes nearest to the origin of standard normal space."""

from .curvature import curvatures
from .point import DesignPoint, describe, hand_over, known_points, search_doubts
from .search import find_points, search
from .surface import Surface

__all__ = [
    "DesignPoint",
    "Surface",
    "curvatures",
    "describe",
    "find_points",
    "hand_over",
    "known_points",
    "search",
    "search_doubts",
]
