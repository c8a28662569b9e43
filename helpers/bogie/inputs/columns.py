"""The columns of `records`, `wagons` and `fleet`, and the other headers that they go by."""

from helpers.tables import Column, Schema
from helpers.tables.remarks import GONE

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
    fallbacks=[
        "km to next overhaul",
        "km to overhaul",
        "km to next repair",
        "km until repair",
        "осталось км до ремонта",
    ],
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
    fallbacks=[
        "days to next overhaul",
        "days to overhaul",
        "days to next repair",
        "days until repair",
        "сут",
        "суток",
        "осталось суток до ремонта",
        "осталось дней до ремонта",
    ],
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
RECORDS = Schema([_KM, _DAYS])
WAGONS = Schema([_WAGON, _KM, _DAYS], void=GONE)
FLEET = Schema([_KM, _DAYS, _COUNT], unmissed=["count"], void=GONE)
