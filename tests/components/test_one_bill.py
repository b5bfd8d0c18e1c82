"""Every view, command and the report stand on one bill for today."""

import pytest
from pytest import approx

from components.kit.frame import Frame, Page, Sent
from components.kit.view import Facts, Lacking
from components.report.chapters import chapters
from components.views import VIEWS
from components.views.network.audit import try_hint
from engine import InputError
from engine.files.checking import check
from engine.networks.costs import network_cost
from engine.networks.design import designed_network
from engine.projects.plan.hints import retrofit_hints
from engine.projects.plan.search import find_plan
from engine.projects.retrofit import design_project
from engine.projects.scenarios import standing
from engine.projects.today import three_bills
from tests.commands import command
from tests.years import bill_hour_by_hour, random_year

SAVINGS = ("Saving", "Most to save", "Cost of the excess")


def study_of(document):
    return check(document.scenario).whole()


def facts_by_view(document):
    found = {}
    for view in VIEWS:
        if view.tab in ("Plan", "Cost", "Network") or view.key == "heat-pump":
            try:
                drawn = [
                    content for _, content in view.draw(view.scoped(Frame(Sent.of(document, Page(view=view.key)))))
                ]
            except InputError as error:
                assert isinstance(error, Lacking) or view.key in ("heat-pump", "sizing"), error
                continue
            found[view.key] = {
                fact.label: fact.value for each in drawn if isinstance(each, Facts) for fact in each.items
            }
    return found


@pytest.mark.parametrize("seed", range(60))
def test_today_is_a_plain_sum_over_the_hours_and_lies_between_its_bounds(seed):
    document = random_year(seed)
    bills = three_bills(study_of(document))
    assert bills.today.running_cost == approx(bill_hour_by_hour(document), rel=1e-6)
    assert bills.today.heating <= bills.no_recovery.heating + 1e-6
    balances = [each.heating - each.cooling for each in (bills.today, bills.at_targets, bills.no_recovery)]
    assert balances == approx([balances[0]] * 3, abs=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_every_view_command_and_the_report_give_that_bill_and_no_saving_exceeds_it(seed, tmp_path, capsys):
    document = random_year(seed)
    document.scenario.settings["period"] = ("", "average", "9")[seed % 3]  # it must not matter
    document.scenario.settings["plan.saved"] = find_plan(study_of(document)).text
    today, facts = bill_hour_by_hour(document), facts_by_view(document)
    shown = {key: each["Bill today"] for key, each in facts.items() if "Bill today" in each}
    assert {"overview", "bills", "cost", "utilities", "audit"} <= set(shown)
    shown["compare"] = standing("", study_of(document)).today.running_cost
    report = chapters(Frame(Sent.of(document)))
    shown |= {each.title: fact.value for each in report for fact in each.facts if fact.label == "Bill today"}
    assert "Bills" in shown
    (tmp_path / "study.json").write_text(document.to_json())
    for name in ("bill", "plan", "cost", "site", "audit"):
        shown[f"{name} command"] = command(capsys, name, tmp_path / "study.json")["today"]["running_cost"]
    assert shown == approx(dict.fromkeys(shown, today), rel=1e-6)
    savings = [each[label] for each in facts.values() for label in SAVINGS if label in each]
    assert savings and max(savings) <= today * (1 + 1e-6)


def test_a_hint_that_is_tried_costs_and_saves_what_it_said():
    tried = 0
    for seed in range(12):
        document = random_year(seed)
        for number, hint in enumerate(retrofit_hints(study_of(document))):
            outcome, changed = try_hint(Frame(Sent.of(document)), number), document.model_copy(deep=True)
            changed.scenario.tables |= outcome.tables
            network = designed_network(study_of(changed))
            gain, promised = design_project(network, network_cost(network)).appraisal, hint.project.appraisal
            assert gain.saving == approx(promised.saving, rel=1e-4), seed
            # A design buys only the area in use. Where a stream reaches its target, a hint has a little to spare.
            assert 0.999 * promised.investment <= gain.investment <= 1.0001 * promised.investment, seed
            assert promised.saving <= promised.before.running_cost == approx(bill_hour_by_hour(document), rel=1e-6)
            tried += 1
    assert tried > 12
