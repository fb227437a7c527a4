"""The physics of a run, against closed forms and a general ODE solver."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from gcpredict import DataError
from gcpredict.retention import Column, Oven, dead_time_from_column, read_oven
from gcpredict.retention.ovens.alkane_retention import alkane_retention
from gcpredict.retention.ovens.band_width import base_widths, plate_height
from gcpredict.retention.ovens.flow import find_gas
from gcpredict.retention.ovens.migration import STEP, Setup, Solutes, elute

DB5 = alkane_retention()["DB-5"]
COLUMNS = [
    Column(flow=1, outlet=0),
    Column(flow=1),
    Column(15, 0.53, 1.5, "N2", flow=4),
    Column(pressure=100),
    Column(60, 0.32, 0.1, "H2", pressure=50, outlet=0),
]
OVENS = ["40:3,8:200:5", "50:1,20:120:4,3:200:2,15:320:30", "35:0,60:300:1", "40:0,0.5:90:0", "150:30"]
SOLUTES = Solutes(
    np.array([300.0, 650, 1000, 1500, 2200, 3600]), np.array([0, 0.1, -0.2, 0.5, 1, 0]), np.full(6, 100.0)
)


@pytest.mark.parametrize("outlet", [0, 101.325])
def test_an_isothermal_oven_gives_t0_times_one_plus_k(outlet):
    setup = Setup(Column(pressure=100, outlet=outlet), DB5)
    dead_time = dead_time_from_column(30, 0.25, 100, 120, outlet_kpa=outlet)
    k = np.exp(DB5.ln_k(SOLUTES.carbons_at(120), np.array(393.15)))
    assert elute(setup, SOLUTES, Oven(120, 30)).minutes == pytest.approx(dead_time * (1 + k), rel=1e-9)


@pytest.mark.parametrize("column", COLUMNS)
@pytest.mark.parametrize("oven", OVENS)
def test_halving_the_step_changes_no_time(column, oven):
    solutes = Solutes(np.linspace(100, 5000, 200), np.resize([0, 1, -0.2], 200), np.full(200, 100.0))
    usual, halved = (elute(Setup(column, DB5), solutes, read_oven(oven), step).minutes for step in (STEP, STEP / 2))
    assert usual == pytest.approx(halved, rel=1e-4)


@pytest.mark.parametrize("column", COLUMNS)
def test_times_agree_with_the_local_velocity_integrated_along_the_column(column):
    setup, oven = Setup(column, DB5), read_oven(OVENS[1])
    moments, temperatures = np.array(oven.corners).T

    def slowness(ln_share, minutes):
        share, temperature = math.exp(ln_share), np.interp(minutes, moments, temperatures)
        inlet, viscosity = (
            column.inlet_pascals(temperature + 273.15),
            find_gas(column.gas).viscosity(temperature + 273.15),
        )
        drop = inlet**2 - (1e3 * column.outlet) ** 2
        pressure = np.sqrt(np.maximum(inlet**2 - share * drop, 0))
        per_velocity = 64 * viscosity * column.length * pressure / (drop * (column.diameter / 1e3) ** 2)
        return share * column.length * (1 + setup.k(SOLUTES, temperature)) * per_velocity / 60

    exact = solve_ivp(slowness, (-45, 0), np.zeros(len(SOLUTES)), rtol=1e-8, atol=1e-9, max_step=1).y[:, -1]
    assert elute(setup, SOLUTES, oven).minutes == pytest.approx(exact, rel=1e-4)


def test_a_flow_is_the_volume_at_25_c_and_one_atmosphere():
    # With next to no pressure drop, at the standard temperature, t0 is the column's volume over the flow.
    column = Column(1, 1, flow=1)
    assert column.hold_up(25) == pytest.approx(math.pi * 0.05**2 * 100, rel=1e-3)
    assert column.hold_up(323.15) == pytest.approx(column.hold_up(25) / 2, rel=1e-3)


def test_heat_lengthens_the_dead_time_at_constant_pressure_and_shortens_it_at_constant_flow():
    assert Column(pressure=100).hold_up(300) > Column(pressure=100).hold_up(50)
    assert Column(flow=1, outlet=0).hold_up(300) < Column(flow=1, outlet=0).hold_up(50)


def test_k_goes_with_film_over_diameter():
    usual, thick, wide = (
        Setup(c, DB5).k(SOLUTES, np.array(100.0)) for c in (Column(), Column(film=1), Column(30, 0.5))
    )
    assert thick == pytest.approx(4 * usual)
    assert wide == pytest.approx(usual / 2)


def test_a_compound_that_outlasts_the_programme_gets_the_time_of_a_longer_hold():
    setup = Setup(Column(), DB5)
    cut, held = (elute(setup, SOLUTES[3:4], read_oven(oven)).minutes for oven in ("40:1,10:120", "40:1,10:120:500"))
    assert cut > 9
    assert cut == pytest.approx(held)


@pytest.mark.parametrize("family", alkane_retention())
def test_k_stays_in_order_far_beyond_the_measured_alkanes(family):
    carbons, kelvin = np.arange(1.0, 101)[:, None], np.linspace(213, 673, 47)
    ln_k = alkane_retention()[family].ln_k(carbons, kelvin)
    assert (np.diff(ln_k, axis=0) > 0).all()
    assert (np.diff(ln_k, axis=1) < 0).all()


def test_the_least_plate_height_is_golay_s():
    retained, temperature = Solutes.alkanes(np.array([1600.0])), np.array(100.0)
    columns = [Column(2, 0.25, 0.05, flow=flow) for flow in np.geomspace(0.2, 5, 60)]
    heights = [plate_height(Setup(column, DB5), retained, temperature)[0] for column in columns]
    k = Setup(columns[0], DB5).k(retained, temperature)[0]
    assert min(heights) == pytest.approx(0.125e-3 * math.sqrt((1 + 6 * k + 11 * k**2) / (3 * (1 + k) ** 2)), rel=0.01)
    assert min(heights[0], heights[-1]) > 2 * min(heights)


def test_an_isothermal_width_follows_from_the_plates():
    setup = Setup(Column(), DB5)
    elution = elute(setup, SOLUTES, Oven(150, 30))
    assert base_widths(setup, SOLUTES, elution, 10_000) == pytest.approx(elution.minutes / 25)


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"length": 0}, "length"),
        ({"length": math.nan}, "length"),
        ({"diameter": 250}, "diameter"),
        ({"film": 0.00025}, "film"),
        ({"film": 10, "diameter": 0.1}, "film"),
        ({"gas": "air"}, "gas"),
        ({"flow": -1}, "flow"),
        ({"flow": 50, "diameter": 0.05}, "flow"),
        ({"flow": 1, "pressure": 100}, "pressure"),
        ({"flow": None, "pressure": 0}, "pressure"),
        ({"outlet": -1}, "outlet"),
    ],
)
def test_an_impossible_column_names_the_option(given, field):
    with pytest.raises(DataError) as caught:
        replace(Column(), **given)
    assert caught.value.field == field
