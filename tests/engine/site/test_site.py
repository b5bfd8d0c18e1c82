import json
import random
from dataclasses import replace

import numpy as np
import pytest

from engine import Stream, Study
from engine.cli import COMMANDS, run
from engine.examples import example
from engine.files.checking import check
from engine.findings.site import site_summary
from engine.findings.site_cases import cases_summary
from engine.model.site import Process
from engine.model.utility import Utility
from engine.pinch.targets import targets
from engine.projects.site_cases import site_cases, turbine_project
from engine.site.targets import total_site
from engine.site.turbines import cogeneration
from engine.units import METRIC
from tests.plants import DATA, published, random_plant
from tests.utilities import random_utilities


def latent(process, kind, temperature, duty, **cells):
    return Stream(process=process, type=kind, supply=temperature, target=temperature, duty=duty, **cells)


def main(name, supply, target=None, kind="both", **cells):
    return Utility(name=name, type=kind, supply=supply, target=target, **cells)


STEAM = [main("HP", 250, kind="hot", price=40), main("MP", 200), main("LP", 150), main("CW", 20, kind="cold")]


def test_the_three_process_site_as_published():
    cases = site_cases(check(example("three-process-site").scenario).whole())
    heats = [heat for case in cases.each for heat in (case.heating, case.cooling)]
    assert heats == pytest.approx([3933.9, 2279.2, 2562.8, 908.1, 1654.7, 0], abs=0.05)
    for case in cases.each:
        assert case.bill.running_cost == pytest.approx(366 * case.heating + 36 * case.cooling)
    assert cases.sharing.appraisal.saving == pytest.approx(908.12 * 402, rel=1e-5)


def test_the_site_command(capsys):
    assert run(COMMANDS, ["site", str(DATA / "plants/three-process-site.csv"), "--dt-min", "20", "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    figures = [data[key] for key in ("hot_utility_kw", "cold_utility_kw", "site_recovery_kw")]
    assert figures == pytest.approx([2065.3, 410.62, 674.7], abs=0.01)
    assert data["processes"][2] == {"name": "Town", "hot_utility_kw": 838, "cold_utility_kw": 0}


@pytest.mark.parametrize(("sink", "recovery"), [(80, 60), (80.1, 0)])
def test_a_loop_needs_dt_min_on_each_side(sink, recovery):
    assert total_site(Study([latent("A", "hot", 100, 100), latent("B", "cold", sink, 60)])).recovery == recovery


def test_a_process_keeps_its_own_dt_min_and_the_selector_does_not_shrink_the_site():
    study = replace(published("three-process-site"), processes=[Process(name="Process B", dt_min=20)])
    site = total_site(study.with_settings(process="Town"))
    assert [process.hot_utility for process in site.processes] == pytest.approx([266.55, 1630, 838], abs=0.01)


def test_surplus_steam_is_let_down_but_never_up():
    streams = [latent("A", "hot", 215, 100), latent("B", "cold", 130, 70), latent("C", "cold", 230, 50)]
    site = total_site(Study(streams, STEAM))
    assert (site.hot_utility, site.cold_utility, site.recovery) == pytest.approx((50, 30, 70))
    assert site.loads.heating == pytest.approx([50, 0, 0, 0])
    assert site.loads.cooling == pytest.approx([0, 30, 0, 0])
    assert site.mains.let_down() == [(1, 2, pytest.approx(70))]
    upward = total_site(Study([latent("A", "hot", 165, 100), latent("B", "cold", 180, 70)], STEAM))
    assert upward.recovery == 0


def test_vapour_covers_only_the_part_of_a_water_main_that_is_below_it():
    streams = [latent("A", "hot", 90, 100), latent("B", "cold", 40, 100)]
    site = total_site(
        Study(streams, [main("Vapour", 85, dt_contribution=0), main("Water", 90, 80, dt_contribution=10)])
    )
    assert site.loads.heating == pytest.approx([0, 50])
    assert site.loads.cooling == pytest.approx([50, 0])


@pytest.mark.parametrize("seed", range(45))
def test_every_case_keeps_the_energy_balance_and_the_site_lies_between_the_bounds(seed):
    draw = random.Random(seed)
    streams = random_plant(seed, 14, processes=3).streams
    streams = [stream.model_copy(update={"utility_only": draw.random() < 0.1}) for stream in streams]
    study = Study(streams, random_utilities(seed, 9) if seed % 3 else [])
    study = study.with_settings(site={"carrier": "loops" if seed % 3 == 1 else "mains"})
    site, whole, cases = total_site(study), targets(study), site_cases(study)
    for case in cases.each:
        assert case.heating - case.cooling == pytest.approx(whole.heating_load - whole.cooling_load, abs=1e-4)
        assert (case.bill.heating, case.bill.cooling) == pytest.approx((8 * case.heating, 8 * case.cooling), abs=1e-3)
        assert 0 < case.surface.area < np.inf
    assert site.hot_utility <= site.separate_heating
    free = targets(Study([stream.model_copy(update={"utility_only": False}) for stream in streams]))
    assert site.hot_utility >= (free if site.mains else whole).hot_utility - 1e-6
    if site.mains:
        mains = site.mains
        let_down = sum(heat for *_, heat in mains.let_down())
        direct = np.minimum(mains.gross.heating, mains.gross.cooling)[mains.levels.mains].sum()
        assert let_down + direct == pytest.approx(site.recovery, abs=1e-4)
        assert mains.grand_composite().heat.min() > -1e-6


def test_processes_that_never_run_together_save_nothing_in_a_year():
    streams = [latent("A", "hot", 120, 100, start=0, end=8), latent("B", "cold", 60, 100, start=8, end=16)]
    study = Study(streams)
    assert total_site(study).recovery == 100
    assert site_cases(study).sharing.appraisal.saving == 0
    assert "saves no money" in cases_summary(total_site(study), site_cases(study), METRIC).finding


@pytest.mark.parametrize(
    ("streams", "utilities", "words"),
    [
        ([], [], "only one process"),
        ([latent("A", "hot", 50, 10), latent("A", "cold", 90, 10)], [], "only one process"),
        ([latent("A", "cold", 50, 10), latent("B", "cold", 90, 10)], STEAM, "No process has surplus"),
        ([latent("A", "hot", 50, 10), latent("B", "hot", 90, 10)], [], "No process needs heat"),
        ([latent("A", "hot", 50, 10), latent("B", "cold", 90, 10)], [], "too cold"),
        ([latent("A", "hot", 190, 10), latent("B", "cold", 90, 10)], STEAM[::3], "No utility is a main"),
    ],
)
def test_a_site_that_shares_nothing_says_why(streams, utilities, words):
    study = Study(streams, utilities)
    site = total_site(study)
    assert words in site_summary(site, METRIC).finding
    assert words in cases_summary(site, site_cases(study), METRIC).finding


def test_a_turbine_against_the_steam_tables():
    # 40 bar and 400 °C (3214.5 kJ/kg) expands isentropically to 5 bar (2726.6); condensate has 640.1.
    utilities = [main("HP", 250.35, kind="hot", efficiency=0.8, price=40), main("LP", 151.83)]
    study = Study([latent("A", "cold", 120, 10_000)], utilities)
    result = cogeneration(study.with_settings(site={"superheat": 149.65, "turbine_efficiency": 0.75}))
    drop = 0.75 * (3214.5 - 2726.6)
    work = 10_000 * drop / (3214.5 - drop - 640.1)
    assert (result.work, result.extra_fuel) == pytest.approx((work, work / 0.8), rel=2e-3)
    assert turbine_project(study, result).appraisal.saving == pytest.approx(work * 8 * (120 - 50), rel=2e-3)


def test_only_bought_steam_turns_a_turbine_and_hot_oil_never_does():
    streams = [latent("A", "hot", 165, 400), latent("B", "cold", 120, 1000)]
    alone, shared = (cogeneration(Study(some, STEAM)).work for some in (streams[1:], streams))
    assert shared == pytest.approx(0.6 * alone)
    assert cogeneration(Study(streams, [main("Hot oil", 300, kind="hot"), main("LP", 150)])) is None


def test_processes_that_recover_nothing_cost_the_same_as_no_recovery():
    # Pooled, the hot condenser would finish warming the tower water that only starts on the chilled stream.
    streams = [Stream(process="A", supply=30, target=10, duty=500), latent("B", "hot", 100, 500)]
    tower = Utility(type="cold", supply=15, target=25, price=1)
    cases = site_cases(Study(streams, [tower, Utility(type="cold", supply=-10, price=30)]))
    assert cases.no_recovery.bill.running_cost == pytest.approx(8 * (500 * 1 + 500 * 30))
    assert cases.inside_processes.bill.running_cost == pytest.approx(cases.no_recovery.bill.running_cost)


def test_a_site_that_buys_no_heat_has_no_pinch():
    streams = [
        Stream(process="B", supply=70, target=100, duty=100, dt_contribution=2.5),
        Stream(process="A", supply=190, target=70, duty=600, dt_contribution=10),
    ]
    utilities = [main("MP", 160), main("HW", 90, target=80), main("CW", 15, kind="cold", target=25)]
    site = total_site(Study(streams, utilities))
    assert site.hot_utility == 0
    assert site.pinch is None


@pytest.mark.parametrize("apart", [True, False])
def test_utility_only_heat_that_a_main_may_carry_is_pointed_out(apart):
    site = total_site(Study([latent("A", "hot", 165, 400, utility_only=apart), latent("B", "cold", 120, 400)], STEAM))
    assert site.recovery == pytest.approx(400)
    assert any("Utility only" in warning for warning in site_summary(site, METRIC).warnings) == apart


def test_the_site_says_where_a_pocket_would_be_worth_more_to_a_neighbour():
    flue = Stream(process="A", supply=220, target=120, duty=600)
    feed = Stream(process="A", supply=15, target=35, duty=600)
    others = [Stream(process="B", supply=80, target=100, duty=600), Stream(process="B", supply=60, target=55, duty=600)]
    site = total_site(Study([flue, feed, *others]))
    assert (site.processes[0].cascade.in_pockets, site.processes[1].cascade.in_pockets) == pytest.approx((600, 0))
    assert "The Plan may do better" in site_summary(site, METRIC).finding
    assert "Plan" not in site_summary(total_site(Study([flue, *others])), METRIC).finding
