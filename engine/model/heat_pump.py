"""Where the heat pump sits, what its parts cost, and the cycle inside it."""

from typing import Annotated, Literal

from pydantic import Field

from engine import units
from engine.model.columns import AnyCase, Column, Difference, Inputs, NotNegative, Positive, Share, Temperature, group

_Exponent = Annotated[float, Field(gt=0, le=3)]
_Spread = Annotated[float, Field(ge=1, le=200)]
_Coefficient = Annotated[float, Field(ge=0.001, le=1000)]


_LAW = "An item of size Q costs C0 + C1·Q^f1 + C2·Q^f2. Blank takes the default."


class ItemCost(Inputs):
    """The terms that the user has typed for one item. The others are in `engine.ledger.item_laws`."""

    c0: Annotated[NotNegative | None, Column("C0", units.MONEY, help=_LAW)] = None
    c1: Annotated[NotNegative | None, Column("C1", units.MONEY, help=_LAW)] = None
    f1: Annotated[_Exponent | None, Column("f1", help=_LAW)] = None
    c2: Annotated[NotNegative | None, Column("C2", units.MONEY, help=_LAW)] = None
    f2: Annotated[_Exponent | None, Column("f2", help=_LAW)] = None


class ItemCosts(Inputs):
    exchanger: ItemCost = group()
    compressor: ItemCost = group()
    motor: ItemCost = group()
    vessel: ItemCost = group()
    chiller: ItemCost = group()
    steam_boiler: ItemCost = group()
    water_boiler: ItemCost = group()


class HeatPumpSettings(Inputs):
    in_plan: Annotated[
        bool,
        Column("Compare with its heat pump", kind="flag", help="Counts the heat pump in Compare."),
    ] = False
    condenser: Annotated[
        Temperature | None,
        Column(
            "Condenser",
            units.TEMPERATURE,
            help="Where heat is delivered. The page shows the real temperature, and the study keeps the shifted one. "
            "Blank takes that of least annual cost or, where none pays, the one nearest to paying.",
        ),
    ] = None
    evaporator: Annotated[
        Temperature | None,
        Column(
            "Evaporator",
            units.TEMPERATURE,
            help="Where heat is taken. The page shows the real temperature, and the study keeps the shifted one. "
            "Blank takes the one where the plant offers just what the evaporator needs.",
        ),
    ] = None
    duty: Annotated[
        Positive | None,
        Column(
            "Condenser duty",
            units.HEAT,
            help="Blank takes all that the plant accepts. Type a duty to see its true effect on both utilities.",
        ),
    ] = None
    cop_from: Annotated[
        Literal["estimate", "lorenz", "closed", "open"],
        AnyCase,
        Column(
            "COP from",
            kind="choice",
            choices=(
                ("estimate", "Carnot estimate"),
                ("lorenz", "Lorenz estimate"),
                ("closed", "Closed cycle"),
                ("open", "Open recompression"),
            ),
            help="A share of the Carnot COP, or of the Lorenz COP for streams that glide, or the real cycle. "
            "Open recompression compresses the plant's own vapour.",
        ),
    ] = "estimate"
    carnot_efficiency: Annotated[
        Share, Column("Carnot efficiency", units.FRACTION, help="The COP as a share of the Carnot or Lorenz COP.")
    ] = 0.55
    drive_efficiency: Annotated[
        Share,
        Column("Drive efficiency", units.FRACTION, help="The share of the electricity that reaches the refrigerant."),
    ] = 0.9
    hottest_delivery: Annotated[
        Temperature, Column("Hottest delivery", units.TEMPERATURE, help="No machine on the market delivers hotter.")
    ] = 160.0
    greatest_lift: Annotated[
        Difference, Column("Greatest lift", units.DIFFERENCE, help="No machine on the market lifts further.")
    ] = 130.0
    stores_for: Annotated[
        Literal["day", "week"],
        Column(
            "Stores even out",
            kind="choice",
            choices=(("day", "each day"), ("week", "each week")),
            help="On a calendar or logged data, the heat pump runs steadily through each of these.",
        ),
    ] = "day"
    direct: Annotated[
        bool,
        Column(
            "Couple directly",
            kind="flag",
            help="No storage loops: the lift is smaller, but heat cannot be kept for later in the day.",
        ),
    ] = False
    on_site: Annotated[
        bool,
        Column(
            "On the site profiles",
            kind="flag",
            help="Each process recovers its own heat, a loop joins them, and the heat pump works on what is left.",
        ),
    ] = False
    serves: Annotated[
        str, Column("Serves", kind="choice", help="A cold stream that takes all its heat from the heat pump.")
    ] = ""
    fed_by: Annotated[str, Column("Fed by", kind="choice", help="The hot stream that feeds it.")] = ""
    condensate: Annotated[
        str,
        Column(
            "Condensate",
            kind="choice",
            help="The hot stream that shrinks with the vapour taken. Blank looks for one of the same flow.",
        ),
    ] = ""
    injected: Annotated[
        bool,
        Column(
            "Steam is injected", kind="flag", help="Recompressed steam mixes with the stream, so it needs no approach."
        ),
    ] = False
    hot_spread: Annotated[
        _Spread | None,
        Column("Hot loop spread", units.DIFFERENCE, help="Supply minus return. Blank takes the widest that fits."),
    ] = None
    cold_spread: Annotated[
        _Spread | None,
        Column("Cold loop spread", units.DIFFERENCE, help="Return minus supply. Blank takes the widest that fits."),
    ] = None
    objective: Annotated[
        Literal["cost", "co2"],
        AnyCase,
        Column("Best means", kind="choice", choices=(("cost", "Least annual cost"), ("co2", "Least CO2"))),
    ] = "cost"
    pricing: Annotated[
        Literal["catalogue", "items"] | None,
        AnyCase,
        Column(
            "Priced",
            kind="choice",
            choices=(("catalogue", "As a whole machine"), ("items", "Item by item")),
            help="Item by item suits about 100 kW. Blank takes that where a law, index or factor of it is typed.",
        ),
    ] = None
    installation_factor: Annotated[
        Positive, Column("Installation factor", help="Installed cost over the price of the items.")
    ] = 1.0
    price_index: Annotated[
        Positive,
        Column("Price index", help="Scales the item laws from NZD of 2017. A typed index includes the exchange rate."),
    ] = 1.0
    refrigerant_u: Annotated[
        _Coefficient,
        Column("U, refrigerant to loop", units.FILM_COEFFICIENT, help="Overall coefficient, for areas."),
    ] = 1.5
    process_u: Annotated[
        _Coefficient,
        Column("U, to the process", units.FILM_COEFFICIENT, help="Overall coefficient, for areas."),
    ] = 0.4
    costs: ItemCosts = group()


class CycleSettings(Inputs):
    layout: Annotated[
        Literal["single", "transcritical", "cascade"],
        AnyCase,
        Column(
            "Layout",
            kind="choice",
            choices=(("single", "One refrigerant"), ("transcritical", "Transcritical CO2"), ("cascade", "Cascade")),
            help="Transcritical CO2 suits a long glide, and a cascade of two refrigerants a great lift.",
        ),
    ] = "single"
    fluid: Annotated[str, Column("Fluid", kind="choice", help="The refrigerant, or the vapour to recompress.")] = (
        "Ammonia"
    )
    upper_fluid: Annotated[str, Column("Upper fluid", kind="choice", help="The hotter refrigerant of a cascade.")] = (
        "R1233zd(E)"
    )
    middle: Annotated[
        Temperature | None,
        Column("Lower condenses at", units.TEMPERATURE, help="In a cascade. Blank shares the lift between the two."),
    ] = None
    cascade_approach: Annotated[
        float, Field(ge=0, le=50), Column("Cascade approach", units.DIFFERENCE, help="Between the two refrigerants.")
    ] = 5.0
    high_pressure: Annotated[
        Positive | None,
        Column("High pressure", units.PRESSURE, help="In the gas cooler. Blank takes that of the best COP."),
    ] = None
    stages: Annotated[
        int, Field(ge=1, le=4), Column("Stages", units.COUNT, help="They share the pressure ratio equally.")
    ] = 1
    efficiency: Annotated[Share, Column("Isentropic efficiency", units.FRACTION, help="Of each stage.")] = 0.75
    superheat: Annotated[
        float, Field(ge=0, le=200), Column("Superheat", units.DIFFERENCE, help="Of the vapour entering each stage.")
    ] = 5.0
    line_loss: Annotated[
        float,
        Field(ge=0, le=50),
        Column("Line loss", units.DIFFERENCE, help="Saturation temperature lost in each suction and discharge line."),
    ] = 0.0
    flash: Annotated[
        bool,
        Column(
            "Flash vessels", kind="flag", help="Between the stages of a closed cycle, in place of indirect cooling."
        ),
    ] = False
    liquid: Annotated[
        Temperature | None,
        Column(
            "Liquid leaves at",
            units.TEMPERATURE,
            help="Blank means saturated. Recompressed vapour and transcritical gas follow the stream that they heat.",
        ),
    ] = None
    evaporating: Annotated[
        Temperature | None, Column("Evaporating", units.TEMPERATURE, help="Real. Blank follows the heat pump.")
    ] = None
    condensing: Annotated[
        Temperature | None, Column("Condensing", units.TEMPERATURE, help="Real. Blank follows the heat pump.")
    ] = None
    duty: Annotated[Positive | None, Column("Duty", units.HEAT, help="Blank follows the heat pump.")] = None
