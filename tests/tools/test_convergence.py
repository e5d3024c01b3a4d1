"""Generated economies on which a search can circle without end."""

from support import Case


class Convergence(Case):
    def test_a_bargain_over_shared_capacities_is_proved(self):
        model = self.generate("multi", "random", 400, "11", "shared")
        # The limit only keeps a failure from hanging.
        self.coopnet("nash", model, "--json", "--time-limit", "120", "-o", "deal.json")
        self.assertIn('"status":"agreement"', (self.folder / "deal.json").read_text())
        self.assertIn("verified", self.coopnet("verify", model, "deal.json"))
