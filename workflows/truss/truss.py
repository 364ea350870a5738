"""A simply supported Warren truss of 23 bars, solved by the stiffness method. Units are N and m.

  P1    P2    P3    P4    P5    P6
  7-----8-----9-----10----11----12
 / \\   / \\   / \\   / \\   / \\   / \\       2 m deep
0-----1-----2-----3-----4-----5-----6     six bays of 4 m
"""

import numpy as np

BAYS, BAY, DEPTH = 6, 4.0, 2.0
BOTTOM = list(range(BAYS + 1))
TOP = list(range(BAYS + 1, 2 * BAYS + 1))
NODES = np.array([(BAY * i, 0.0) for i in BOTTOM] + [(BAY * (i + 0.5), DEPTH) for i in range(BAYS)])
CHORDS = [(node, node + 1) for node in BOTTOM[:-1] + TOP[:-1]]
DIAGONALS = [(top, bay + side) for bay, top in enumerate(TOP) for side in (0, 1)]
# Node k moves by freedoms 2k (along) and 2k + 1 (up). The left end is pinned and the right end rolls.
FREE = np.setdiff1d(np.arange(2 * len(NODES)), [0, 1, 2 * BAYS + 1])


def unit_stiffness(bars: list[tuple[int, int]]) -> np.ndarray:
    """The stiffness matrix of these bars for EA = 1."""
    stiffness = np.zeros((2 * len(NODES), 2 * len(NODES)))
    for start, end in bars:
        span = NODES[end] - NODES[start]
        length = np.linalg.norm(span)
        stretch = np.concatenate([-span, span]) / length
        freedoms = [2 * start, 2 * start + 1, 2 * end, 2 * end + 1]
        stiffness[np.ix_(freedoms, freedoms)] += np.outer(stretch, stretch) / length
    return stiffness[np.ix_(FREE, FREE)]


CHORD_STIFFNESS, DIAGONAL_STIFFNESS = unit_stiffness(CHORDS), unit_stiffness(DIAGONALS)


def deflection(
    E1: float, A1: float, E2: float, A2: float, P1: float, P2: float, P3: float, P4: float, P5: float, P6: float
) -> dict[str, float]:
    """How far the middle of the bottom chord sags."""
    loads = np.zeros(2 * len(NODES))
    loads[[2 * node + 1 for node in TOP]] = [-P1, -P2, -P3, -P4, -P5, -P6]
    moves = np.zeros(2 * len(NODES))
    moves[FREE] = np.linalg.solve(E1 * A1 * CHORD_STIFFNESS + E2 * A2 * DIAGONAL_STIFFNESS, loads[FREE])
    return {"sag": -moves[2 * (BAYS // 2) + 1]}
