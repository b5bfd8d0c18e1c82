import pytest
from CoolProp.CoolProp import HAPropsSI
from pytest import approx

from engine import Stream
from engine.model.material import Ingredient
from engine.model.problems import CellError
from engine.properties.flow import mass_flow
from engine.properties.profile import profile
from engine.units import Units

MIXTURES = [
    Ingredient(name="Off-gas", part="Nitrogen", share=50),
    Ingredient(name="Off-gas", part="CO2", share=50),
    Ingredient(name="Wash", part="Water", share=90),
    Ingredient(name="Wash", part="Ethanol", share=10),
    Ingredient(name="Slurry", part="Water", share=80),
    Ingredient(name="Slurry", part="Sand", share=20, cp=0.8),
]


def row(material, supply, target, **more):
    return Stream(supply=supply, target=target, material=material, **more)


def still(material, supply, target, **more):
    return row(material, supply, target, volume_flow=0, **more)


def said(stream):
    return " ".join(message for _, message in profile(stream, MIXTURES).warnings)


def test_a_volume_flow_with_its_own_density():
    wort = row("", 96, 10, volume_flow=20, density=1040, cp=4)
    assert profile(wort).duty == approx(20 / 3600 * 1040 * 4 * 86)
    assert not said(wort)


@pytest.mark.parametrize(
    ("stream", "density", "within"),
    [
        (still("Water", 12, 78), 999.5, 1e-4),
        (still("Water", 78, 12), 973.0, 1e-4),
        (still("Water", 0, 10), 999.8, 1e-4),
        (still("Water", 100, 20), 958.4, 1e-4),
        (still("Steam", 100, 20), 0.598, 2e-3),
        (still("Steam", 150, 150, type="hot"), 2.548, 1e-3),
        (still("Water", 150, 150, type="cold"), 917.0, 1e-3),
        (still("Steam", 150, 149, latent_heat=2114), 2.548, 1e-3),
        (still("Air", 20, 80), 1.204, 1e-3),
        (still("Air", 20, 80, pressure=5), 5.95, 2e-3),
        (still("Milk", 20, 72), 1028, 0.01),
        (still("Ethylene glycol 30 %", 20, 0), 1038, 1e-3),
        (still("Off-gas", 100, 40), 101325 * 0.034235 / 8.3145 / 373.15, 1e-3),
        (still("Wash", 20, 60), 982, 0.01),
    ],
)
def test_a_volume_flow_takes_its_materials_density_at_the_supply(stream, density, within):
    flowing = stream.model_copy(update={"volume_flow": 3600.0})
    assert mass_flow(flowing, MIXTURES)[0] == approx(density, rel=within)
    by_mass = stream.model_copy(update={"mass_flow": density, "volume_flow": None})
    assert profile(flowing, MIXTURES).duty == approx(profile(by_mass, MIXTURES).duty, rel=within)


def test_a_volume_of_humid_air_holds_less_dry_air():
    volume = HAPropsSI("Vda", "T", 348.15, "P", 101325, "W", 0.045)
    exhaust = row("Humid air", 75, 25, humidity=45, volume_flow=3600)
    assert mass_flow(exhaust)[0] == approx(1 / volume, rel=1e-3)
    assert mass_flow(exhaust.model_copy(update={"density": 1.0}))[0] == approx(1 / 1.045)


@pytest.mark.parametrize(
    ("material", "cells", "density"),
    [
        ("Air", {"pressure": 7}, 1.293),
        ("Carbon dioxide", {}, 1.977),
        ("Steam", {}, 18.015 / 22.414),
        ("Humid air", {"humidity": 45}, 1.293),
        ("Flue gas", {"oxygen": 3}, 333.0 / 11.944 / 22.414),
        ("Off-gas", {}, 34.235 / 22.414),
        ("", {"cp": 1.0, "density": 1.3}, 1.3),
    ],
)
def test_a_normal_flow_is_at_freezing_and_one_atmosphere(material, cells, density):
    assert mass_flow(row(material, 200, 120, normal_flow=3600, **cells), MIXTURES)[0] == approx(density, rel=1e-3)


@pytest.mark.parametrize(
    ("material", "cells", "field", "words"),
    [
        ("", {"volume_flow": 5, "cp": 4}, "density", "no material to take it from"),
        ("Slurry", {"volume_flow": 5}, "density", 'none is known for "Slurry"'),
        ("", {"normal_flow": 5, "cp": 1}, "density", "Choose a gas"),
        ("Water", {"normal_flow": 5}, "normal_flow", '"Water" is a liquid at 20 °C'),
        ("Milk", {"normal_flow": 5}, "normal_flow", "is a liquid"),
        ("Propylene glycol 30 %", {"normal_flow": 5}, "normal_flow", "is a liquid"),
        ("", {"normal_flow": 5, "cp": 4, "density": 1000}, "normal_flow", "no gas has 1,000 kg/m³"),
        ("Water", {"mass_flow": 1, "volume_flow": 36}, "volume_flow", "1 kg/s, but the volume flow gives 9.982 kg/s"),
        ("Air", {"volume_flow": 1000, "normal_flow": 2000}, "normal_flow", "Correct one"),
    ],
)
def test_an_impossible_flow_names_its_cell_unless_a_duty_stands_in(material, cells, field, words):
    with pytest.raises(CellError, match=words) as caught:
        profile(row(material, 20, 60, **cells), MIXTURES)
    assert caught.value.field == field
    assert profile(row(material, 20, 60, duty=100, **cells), MIXTURES).duty == approx(100)


def test_doubtful_flows_are_warned_of():
    assert not said(row("Water", 20, 60, mass_flow=10, volume_flow=36))
    assert "The first is used" in said(row("Water", 90, 60, mass_flow=10, volume_flow=36))
    assert "but the volume flow gives" in said(row("Water", 20, 60, duty=100, volume_flow=36))
    assert '"Water" has 998.2 kg/m³' in said(row("Water", 20, 60, volume_flow=36, density=1))
    assert "a flow of vapour" in said(row("Water", 130, 80, volume_flow=36))
    assert "density at 0 °C" in said(row("", 200, 60, normal_flow=36, density=0.75, cp=1))


@pytest.mark.parametrize(
    ("material", "supply", "target", "bar", "words"),
    [
        ("Steam", 150, 80, 5, "boils at 151.8 °C at 5 bar, so as typed it is liquid"),
        ("Steam", 150, 250, 5, "151.8 °C at 5 bar, so as typed it starts as a liquid"),
        ("Water", 90, 140, 3, "boils at 133.5 °C at 3 bar, so as typed the duty includes its latent heat"),
        ("Water", 140, 90, 3, "133.5 °C"),
        ("Water", 160, 140, 3, "it is vapour"),
        ("Ammonia", 90, 30, None, "no pressure is given. Ammonia boils at -33.3 °C"),
        ("R22", 90, 30, None, "no pressure is given"),
        ("R744", 90, 30, None, "no pressure is given"),
    ],
)
def test_a_phase_that_may_not_be_meant_is_warned_of(material, supply, target, bar, words):
    assert words in said(row(material, supply, target, mass_flow=1, pressure=bar))


def test_a_phase_that_is_meant_is_not():
    assert not said(row("Steam", 200, 80, mass_flow=1, pressure=5))
    assert not said(row("Water", 90, 130, mass_flow=1, pressure=3))
    assert not said(row("Ammonia", 90, 30, mass_flow=1, pressure=14))
    assert not said(row("Ammonia", 35, 35, mass_flow=1, type="hot"))
    assert not said(row("Nitrogen", 90, 30, mass_flow=1))


def test_the_boiling_point_is_told_in_us_units():
    assert "305.2 °F at 72.52 psia" in Units("us").reworded(said(row("Steam", 150, 80, mass_flow=1, pressure=5)))


def test_wort_by_volume_is_near_the_brewers_figures():
    # 12 °Plato is 1,048 kg/m³ at 20 °C, and cp is about 4.19 less 0.027 for each percent of extract.
    assert profile(row("Wort", 30, 10, volume_flow=3.6)).duty == approx(1.048 * (4.19 - 0.027 * 12) * 20, rel=0.01)
