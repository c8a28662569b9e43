"""Why a problem has no schedule: the element, the year and the constraint."""

from bisect import bisect_left
from collections.abc import Iterable

import numpy as np

from helpers.tank.model import limit_states, reliability, standards
from helpers.tank.model.assessment import along, priced
from helpers.tank.model.design import ELEMENTS, Tank
from helpers.tank.model.exact import Planner
from helpers.tank.model.greedy import least_action
from helpers.tank.model.problem import ACTIONS, CLOCKS, RENEWS, Problem
from helpers.text.words import listed

_ACTION_WORDS = {
    "partial": "partial inspection",
    "bottom": "inspection of the bottom",
    "full": "full inspection",
    "full_flaw_detection": "full inspection with flaw detection",
}
_LEAST_REQUIRED = 0.5
_TWELVE = "the required reliability, the paper's constraint (12),"


def obstacle(problem: Problem) -> str:
    """For a problem that is known to have no schedule."""
    fresh = problem.permitted[:, :, 0].all(axis=0)
    if fresh.all():
        return _lack_of_money(problem)
    step = int(fresh.argmin())
    if problem.holds[:, step, 0].all():
        return _against_the_rules(problem, step)
    return _lack_of_steel(problem, step)


def action_words(action: str) -> str:
    return _ACTION_WORDS[action]


def element_words(elements: Iterable[int]) -> str:
    return listed(f"the {ELEMENTS[element].replace('_', ' ')}" for element in elements)


def _lack_of_steel(problem: Problem, step: int) -> str:
    year = problem.tank.start_age + step
    failing = np.flatnonzero(~problem.holds[:, step, 0]).tolist()
    causes = listed(f"{element_words([e])} ({_limit_state(problem, e, year)})" for e in failing)
    if step == 0 and problem.risk[:, 0, 0, 0].max() == 1:
        when = f"as it stands at age {year}" if year else "when new, in year 0"
        return (
            f"The tank fails {when}: {_TWELVE} is broken by {causes}, and no inspection mends "
            f"that. {' '.join(_shortcomings(problem.tank))}"
        )
    advice = f"End service_life at {year}" if step else "Strengthen the tank"
    return (
        f"No schedule keeps {_sound(problem)}: in year {year} of its life, even straight after an "
        f"inspection, {_TWELVE} is broken by {causes}. {advice}{_or_lower(problem)}."
    )


def _sound(problem: Problem) -> str:
    return f"the tank sound with a probability of {problem.required:.10g}"


def _or_lower(problem: Problem) -> str:
    return ", or accept a lower required_reliability" if problem.required > _LEAST_REQUIRED else ""


def _against_the_rules(problem: Problem, step: int) -> str:
    """Only API 653 can ask for more than an inspection a year gives."""
    tank = problem.tank
    year = tank.start_age + step
    thin = [each.plate.name for each in standards.thin_plates(tank) if each.age <= year]
    if thin:
        names = (name.replace("_", " ") if "_" in name else f"the {name}" for name in thin)
        cause = f"general wear leaves too little of {listed(names)}"
    else:
        part = "bottom" if not problem.allowed[CLOCKS.index("bottom"), step, 0] else "shell"
        cause = f"the {part} wears so fast that it would be due for inspection within the year"
    advice = f", or end service_life at {year}" if step else ""
    return f"No schedule keeps API 653: in year {year}, {cause}. Renew that steel{advice}."


def _shortcomings(tank: Tank) -> list[str]:
    """What a tank that has failed already would need, before any allowance for wear."""
    thin = [
        f"{plate.name.replace('_', ' ')} ({plate.known_mm:g} mm, against {least:.2f})"
        for plate in tank.plates
        if plate.known_mm <= (least := limit_states.least_thickness_mm(tank, plate))
    ]
    found = [f"Too thin, before any further wear: {listed(thin)}."] if thin else []
    known_mm = [course.known_mm for course in tank.courses]
    if (buckling := float(limit_states.buckling_pressure_kpa(tank, known_mm))) <= tank.vacuum_kpa:
        thicker_pct = np.ceil(100 * ((tank.vacuum_kpa / buckling) ** (1 / 2.5) - 1))
        found.append(
            f"The shell buckles at {buckling:.3g} kPa, so a vacuum of {tank.vacuum_kpa:g} kPa "
            f"needs stiffening rings, or courses over {thicker_pct:,.0f}% thicker."
        )
    return found or ["Give its history, or renew the steel."]


def _limit_state(problem: Problem, element: int, year: int) -> str:
    start = np.array(float(year))
    margins = reliability.margins(problem.tank, ELEMENTS[element], start + 1, start)
    return min(margins, key=lambda name: float(margins[name]))


def _lack_of_money(problem: Problem) -> str:
    """Find the first year that no schedule gets through, and what one that gets there lacks."""

    def schedules(steps: int) -> list[tuple[int, ...]]:
        return Planner(problem.first(steps)).shortlist(1).schedules if steps else [()]

    step = bisect_left(range(problem.steps), True, key=lambda k: not schedules(k + 1))
    stuck = priced(problem.first(step + 1), (*schedules(step)[0], 0))
    permitted = problem.permitted[:, : step + 1]
    due = np.flatnonzero(~along(permitted, RENEWS, stuck.schedule)[:, step]).tolist()
    failing = np.flatnonzero(1 - stuck.risk[:, step, -1] < problem.required).tolist()
    action, tank = least_action(due), problem.tank
    rule = standards.STANDARDS.get(tank.rules)
    cause = f"{element_words(failing)} would fall short" if failing else f"{rule} asks for work"
    advice = "Raise depreciation_rate or change" if tank.depreciation_rate < 1 else "Change"
    return (
        f"No schedule keeps {_sound(problem)}{f', under {rule},' if rule else ''} within the cap "
        f"on spending, the paper's constraint (14), read as “{tank.budget}”. "
        f"In year {tank.start_age + step} of its life {cause}, "
        f"and the {action_words(ACTIONS[action])} costs ${problem.prices[step, action]:,.0f}, with "
        f"${stuck.available[step]:,.0f} to spend. {advice} budget"
        f"{_or_lower(problem) if failing else ''}."
    )
