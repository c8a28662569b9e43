"""The columns of `records`, `wagons` and `fleet`, and the other headers that they go by."""

from helpers.tables import Column, Schema

_KM = Column(
    "km_to_repair",
    [
        "km",
        "km left",
        "km remaining",
        "remaining km",
        "kilometres to repair",
        "kilometers to repair",
        "distance to repair",
        "distance left",
        "remaining mileage",
        "км",
        "км до ремонта",
        "кол-во км до рем.",
        "кол-во км до ремонта",
        "количество километров до ремонта",
        "пробег до ремонта",
        "остаточный пробег",
        "остаток пробега",
    ],
    unit="km",
)
_DAYS = Column(
    "days_to_repair",
    [
        "days",
        "days left",
        "days remaining",
        "remaining days",
        "time to repair",
        "time left",
        "дни",
        "дней",
        "дней до ремонта",
        "дни до ремонта",
        "суток до ремонта",
        "кол-во дней до рем.",
        "кол-во дней до ремонта",
        "количество дней до ремонта",
        "срок до ремонта",
        "остаток дней",
    ],
    unit="days",
)
_WAGON = Column(
    "wagon",
    [
        "wagon number",
        "wagon no",
        "wagon id",
        "car",
        "car number",
        "name",
        "id",
        "вагон",
        "номер вагона",
        "№ вагона",
        "номер",
    ],
    kind="text",
    required=False,
    blank_ok=True,
)
_COUNT = Column(
    "count",
    [
        "wagons",
        "cars",
        "number of wagons",
        "wagon count",
        "number of cars",
        "quantity",
        "qty",
        "количество",
        "кол-во",
        "количество вагонов",
        "кол-во вагонов",
        "число вагонов",
        "вагонов",
    ],
    kind="integer",
    required=False,
    low=0,
)
KM_IN = {"km": 1.0, "thousand": 1000.0, "metres": 0.001, "miles": 1.609344}
DAYS_IN = {"days": 1.0, "weeks": 7.0, "months": 365 / 12, "years": 365.0, "hours": 1 / 24}
"""For a column whose header gives no unit. Three years are the paper's 1,095 days."""
_OPTIONS = {"km_in": tuple(KM_IN), "days_in": tuple(DAYS_IN)}

RECORDS = Schema([_KM, _DAYS], options=_OPTIONS)
WAGONS = Schema([_WAGON, _KM, _DAYS], options=_OPTIONS)
FLEET = Schema([_KM, _DAYS, _COUNT], unmissed=["count"], options=_OPTIONS)
