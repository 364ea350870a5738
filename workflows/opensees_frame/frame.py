"""A portal frame with fixed feet, and plastic hinges at its corners and midspan. Units are kN and m.

         V
H --> 2--3--4
      |     |     4 m high
      1     5     8 m wide
"""

import os

import openseespy.opensees as ops

HEIGHT, SPAN = 4.0, 8.0
E, AREA, INERTIA = 2.1e8, 6e-3, 1.2e-4
JOINTS = {1: (0, 0), 2: (0, HEIGHT), 3: (SPAN / 2, HEIGHT), 4: (SPAN, HEIGHT), 5: (SPAN, 0)}
#: A hinge is a stiff spring that yields. The trace of hardening keeps the matrix regular up to collapse.
HINGE_STIFFNESS, HARDENING = 100 * E * INERTIA / HEIGHT, 1e-9
STEPS = 20


def sway(Mc: float, Mb: float, H: float, V: float) -> dict[str, float]:
    """The drift at the eaves under the full loads. Raises an error if the frame cannot carry them."""
    build(Mc, Mb)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, H, 0.0, 0.0)
    ops.load(3, 0.0, -V, 0.0)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormUnbalance", 1e-6, 25)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1 / STEPS)
    ops.analysis("Static")
    if ops.analyze(STEPS) != 0:
        raise RuntimeError("the analysis did not converge")
    return {"drift": abs(ops.nodeDisp(2, 1))}


def build(Mc: float, Mb: float) -> None:
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    corner = min(Mc, Mb)
    # Each joint has a twin, numbered 10 higher, that shares its position and is tied to it by the hinge.
    for joint, moment in {1: Mc, 2: corner, 3: Mb, 4: corner, 5: Mc}.items():
        ops.node(joint, *map(float, JOINTS[joint]))
        ops.node(joint + 10, *map(float, JOINTS[joint]))
        ops.equalDOF(joint, joint + 10, 1, 2)
        ops.uniaxialMaterial("Steel01", joint, moment, HINGE_STIFFNESS, HARDENING)
        ops.element("zeroLength", joint, joint, joint + 10, "-mat", joint, "-dir", 3)
    ops.fix(1, 1, 1, 1)
    ops.fix(5, 1, 1, 1)
    ops.geomTransf("Linear", 1)
    for member, ends in enumerate([(11, 2), (12, 3), (13, 4), (14, 15)], start=11):
        ops.element("elasticBeamColumn", member, *ends, AREA, E, INERTIA, 1)
