"""Method two as the paper's mixed-integer program, with its one product made linear."""

from itertools import pairwise

import numpy as np

from helpers import milp
from helpers.arrays import Floats
from helpers.bogie.model.records import Corner, Plane, Records


def solve_program(
    records: Records, plane: Plane, area: float, ceiling: Corner
) -> tuple[Corner, int]:
    """An optimal corner of (3) to (6), and the least sum (4). Of several corners, any one.

    The corner picks among 0 and the records' own coordinates, which loses no optimum. A binary for
    each says whether the corner reaches it. The area constraint then forbids pairs of binaries.
    Every coefficient is 1 or −1, so no solver tolerance can let a corner slip past a record.
    """
    program = milp.Program()
    km = _reached(program, records.km, ceiling.km)
    days = _reached(program, records.days, ceiling.days)
    beyond = [program.binary() for _ in range(len(records))]
    for delta, record_km, record_days in zip(beyond, records.km, records.days, strict=True):
        program.require(1 - delta <= km.get(record_km, 0))  # (5)
        program.require(1 - delta <= days.get(record_days, 0))  # (6)
    day_levels = np.array(list(days))
    for level, reached in km.items():
        too_high = day_levels[(plane.max_km - level) * (plane.max_days - day_levels) < area]
        if len(too_high):
            program.require(reached + days[too_high[0]] <= 1)  # (3)
    solution = program.minimise(milp.total(beyond))
    if solution.status != "optimal":
        raise ValueError(f"No corner leaves an area of {area:g}.")
    return Corner(_highest(km), _highest(days)), round(solution.objective)


def _reached(program: milp.Program, values: Floats, ceiling: float) -> dict[float, milp.Expression]:
    """A binary for each candidate, in rising order. To reach one is to reach those below it."""
    levels = np.unique(np.append(values[values <= ceiling], 0.0))
    reached = {level: program.binary() for level in levels.tolist()}
    program.require(reached[0.0] >= 1)
    for lower, higher in pairwise(reached.values()):
        program.require(higher <= lower)
    return reached


def _highest(reached: dict[float, milp.Expression]) -> float:
    return max(level for level, binary in reached.items() if milp.value(binary) > 0.5)
