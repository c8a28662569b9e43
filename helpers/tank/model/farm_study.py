"""A farm's tanks, each planned alone and then together."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from helpers.tank.model import farm, standards
from helpers.tank.model.assessment import Assessment
from helpers.tank.model.comparison import compare
from helpers.tank.model.design import Tank
from helpers.tank.model.farm_plan import FarmPlan
from helpers.tank.model.work_list import COLUMNS, work_list


@dataclass(frozen=True)
class Member:
    """A tank of a farm, and the P* that it must keep."""

    name: str
    tank: Tank
    required: float


@dataclass(frozen=True)
class FarmStudy:
    """`alone` holds each tank's own optimum, and `left_out` why a tank has none."""

    alone: dict[str, Assessment]
    left_out: dict[str, str]
    plan: FarmPlan | None

    @property
    def planned(self) -> dict[str, Assessment]:
        """Empty unless a plan within the budget was found."""
        if self.plan is None or self.plan.overspent_steps:
            return {}
        return dict(zip(self.alone, self.plan.tanks, strict=True))

    @property
    def unplanned(self) -> FarmPlan:
        """Each tank on its own optimum."""
        return FarmPlan(list(self.alone.values()), np.inf)


def study_farm(members: list[Member], budget: float | None, seconds: float) -> FarmStudy:
    """Without a budget, the tanks' yearly allowances are pooled."""
    outcomes = {member.name: compare(member.tank, [member.required])[0] for member in members}
    alone = {name: outcome.exact for name, outcome in outcomes.items() if outcome.exact}
    left_out = {name: outcome.trouble for name, outcome in outcomes.items() if not outcome.exact}
    if budget is None:
        budget = sum(tank.problem.tank.allowance for tank in alone.values())
    plan = farm.plan(list(alone.values()), budget, seconds) if alone else None
    return FarmStudy(alone, left_out, plan)


def left_out_notes(found: FarmStudy) -> list[str]:
    return [f"Tank {name} is left out of the plan. {why}" for name, why in found.left_out.items()]


def farm_schedule_table(found: FarmStudy) -> pd.DataFrame:
    rows = [
        (name, year - tank.problem.tank.start_age, year, action)
        for name, tank in found.planned.items()
        for year, action in tank.inspections
    ]
    return pd.DataFrame(rows, columns=["tank", "years_from_now", "year", "inspection"])


def farm_work_list(found: FarmStudy) -> pd.DataFrame:
    """Every tank's list in one, the soonest work first."""
    lists = [
        (work := work_list(each)).assign(
            tank=name, years_from_now=work["year"] - each.problem.tank.start_age
        )
        for name, each in found.planned.items()
        if each.inspections
    ]
    columns = ["years_from_now", "tank", *COLUMNS]
    if not lists:
        return pd.DataFrame(columns=columns)
    return pd.concat(lists).sort_values("years_from_now", kind="stable", ignore_index=True)[columns]


def thin_plate_table(members: list[Member]) -> pd.DataFrame:
    rows = []
    for member in members:
        fill_m = standards.lasting_fill_m(member.tank)
        for thin in standards.thin_plates(member.tank):
            years = thin.age - member.tank.start_age
            rows.append((member.name, thin.plate.name, thin.now_mm, thin.least_mm, years, fill_m))
    columns = ["tank", "plate", "thickness_mm", "api_653_least_mm", "years_left", "highest_fill_m"]
    return pd.DataFrame(rows, columns=columns).sort_values(
        "years_left", kind="stable", ignore_index=True
    )


def cost_table(found: FarmStudy) -> pd.DataFrame:
    rows = [
        (name, a.problem.required, found.alone[name].total_cost, a.total_cost, a.min_reliability)
        for name, a in found.planned.items()
    ]
    columns = ["tank", "required_reliability", "cost_alone", "total_cost", "min_reliability"]
    return pd.DataFrame(rows, columns=columns)


def farm_summary_table(found: FarmStudy) -> pd.DataFrame:
    plan = found.plan if found.planned else None
    rows = (
        [(plan.budget, plan.spending.max(), plan.cost, plan.bound, 100 * plan.gap)] if plan else []
    )
    columns = ["budget", "peak_spending", "total_cost", "lower_bound", "gap_pct"]
    return pd.DataFrame(rows, columns=columns)
