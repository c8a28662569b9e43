from tests.support import claims_moved, independent_claims, what_catches

MISTAKES = {
    "a wrong binomial coefficient": ("plant.py", "comb(self.units, out)", "(out + 3) / 2"),
    "one unit too many taken as out": (
        "plant.py",
        "(self.units - out) * self",
        "(self.units - out - 1) * self",
    ),
    "one unit too few taken as out": ("plant.py", "(out) >= load_mw", "(out - 1) >= load_mw"),
    "the reserve as a share of capacity": (
        "plant.py",
        "load_mw) / load_mw",
        "load_mw) / self.installed_mw",
    ),
}


def test_every_independent_claim_is_moved_by_a_planted_mistake(tmp_path):
    moved = claims_moved("adequacy", MISTAKES, tmp_path)
    assert all(moved.values())
    assert independent_claims("adequacy") - set().union(*moved.values()) == set()


def test_a_mistake_in_the_general_model_is_caught(tmp_path):
    mistake = "self.states, load)], 1.0)", 'self.states, load, side="right")], 1.0)'
    assert what_catches("adequacy", "outage_table.py", *mistake, tmp_path) == "nbval"
