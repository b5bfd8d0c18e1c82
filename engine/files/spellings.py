"""The words that people use for tables, columns and choices. A column's own label and key always count as well.

Letter case, accents, spaces and punctuation are ignored, and Δ, "delta" and "d" are one.
"""

import re
import unicodedata
from functools import cache, lru_cache

from engine.files.document import OFF
from engine.model.columns import Column, columns_of
from engine.model.study import TABLES
from engine.units import COUNT, DIFFERENCE, HOURS, NUMBER, Units

ON = "on"  # a column that says the opposite of OFF
SWITCHES = {ON: Column("On", kind="flag", help="No switches the row off."), OFF: Column("Off", kind="flag")}

DT_MIN = "dt_min"  # a column of a stream table that states the study's ΔTmin, or each row's
# Columns of a file's stream table, from which Start, End, Days and Hours are worked out.
TIMETABLE = {
    "start_and_end": Column("Start and End", kind="text"),
    "duration": Column("Duration", HOURS, "time"),
    "hours_a_day": Column("Hours a day", HOURS),
    "hours_a_week": Column("Hours a week", HOURS),
    "days_a_week": Column("Days a week", COUNT),
    "days_a_year": Column("Days a year", COUNT),
    "weeks_a_year": Column("Weeks a year", COUNT),
}


def _temperatures(words: str) -> str:
    """`T in`, `inlet temperature`, `Eintrittstemperatur` and so on."""
    names = ("", "t", "temp", "temperature", "temperatur", "stemperatur", "temperatura")
    return ",".join(f"{word} {name},{name} {word}" for word in words.split(",") for name in names)


def _ends(side: str, words: str) -> str:
    pairs = (f"{name} {word},{word} {name}" for name in (side, f"{side} side", side[0]) for word in words.split(","))
    return _temperatures(",".join(pairs)) + "".join(f",{side} t {word}" for word in words.split(","))


_SUPPLY = "ts,ti,t1,temp 1,temperature 1," + _temperatures(
    "supply,sup,in,inlet,input,initial,init,start,starting,source,from,entry,entering,begin,"
    "ein,eintritt,anfang,vorlauf,entree,depart,initiale,entrada,inicial,ingresso,inn,ind"
)
_TARGET = "tt,to,tf,t2,temp 2,temperature 2," + _temperatures(
    "target,targ,tar,tgt,out,outlet,output,final,end,ending,to,exit,leaving,return,destination,"
    "aus,austritt,ziel,rucklauf,sortie,cible,finale,salida,objetivo,saida,uscita,uit,ut,ud"
)
_DUTY = (
    "q,heat duty,heat load,load,heat,heat flow,heat rate,dh,enthalpy,enthalpy change,enthalpy flow,enthalpy difference,"
    "thermal duty,thermal load,thermal power,heat transferred,heat content,q dot,dq,total duty,"
    "warmestrom,warmeleistung,warmemenge,puissance thermique,carga termica"
)
_CONTRIBUTION = (
    "dt cont,dt contr,dt contrib,dt *,dt min/2,dt/2,dt min contribution,dt min cont,contribution,t contribution,t cont,"
    "temperature contribution,approach contribution,dt shift,t shift,temperature shift,individual dt"
)
_FILM = (
    "htc,alpha,α,film coefficient,film coeff,heat transfer coefficient,heat transfer coeff,ht coefficient,film htc,"
    "film heat transfer coefficient,h film,h value,warmeubergangskoeffizient"
)
_TYPE = "hot/cold,h/c,hot or cold,cold/hot,c/h,kind,typ,tipo,art,category"
_NAME = "description,label,designation,bezeichnung,nom,nombre,nome,naam,navn,namn,service,item,tag,id,ref,no,nr,number"
_SPECIFIC = "specific heat,specific heat capacity,heat capacity,spec heat,c"

# Where two columns could hold the name, the earlier spelling wins.
COLUMNS = {
    "streams": {
        "name": f"stream name,stream,streams,process stream,strom,stoffstrom,flux,courant,corriente,{_NAME}",
        "process": "zone,subsystem,plant,area,section,department,process name,process zone,process unit,process area,"
        "prozess,anlage,procede,proceso",
        "type": _TYPE,
        "supply": _SUPPLY,
        "target": _TARGET,
        "duty": f"{_DUTY},hot duty,cold duty,heating duty,cooling duty,heating load,cooling load,q hot,q cold,h,"
        "heat removed,heat added,heat released,heat required",
        "heat_capacity_flow": "mcp,fcp,wcp,m dot cp,m * cp,m x cp,f * cp,cp flow,heat capacity flow,capacity flow,"
        "heat capacity,capacity,heat flow capacity,c,f,w,warmekapazitatsstrom",
        "mass_flow": "flow,air flow,gas flow,m,m dot,mf,f,w,mass,throughput,"
        "massenstrom,durchsatz,debit,debit massique,caudal,flujo",
        "volume_flow": "volume flow,volumetric flow,vol flow,v,v dot,q,air flow,volumenstrom,debit,caudal",
        "normal_flow": "flow,volume flow,volumetric flow,v,air flow,gas flow,volumenstrom,normvolumenstrom",
        "density": "rho,ρ,dichte",
        "humidity": "humidity ratio,absolute humidity,moisture,moisture content,x,feuchte",
        "relative_humidity": "rh,humidity,rel humidity,φ,feuchte,relative feuchte",
        "dew_point": "dew point temperature,t dew,taupunkt",
        "oxygen": "oxygen,oxygen content,o2 content,o2 dry",
        "cp": f"{_SPECIFIC},cp spec,mean cp,average cp,warmekapazitat,spezifische warmekapazitat,chaleur specifique",
        "latent_heat": "latent,heat of vaporisation,heat of vaporization,heat of evaporation,heat of condensation,"
        "enthalpy of vaporisation,enthalpy of vaporization,enthalpy of evaporation,dh vap,h vap,hfg,λ,lambda,dh,"
        "verdampfungswarme,verdampfungsenthalpie",
        "pressure": "p,druck,pression",
        "dt_contribution": _CONTRIBUTION,
        "h": _FILM,
        "start": "start time,time start,t start,starts,start hour,from,begin,time on,on at",
        "end": "end time,time end,t end,ends,end hour,stop,stop time,t stop,to,until,finish,time off,off at",
        "batches": "number of batches,no of batches,brews,cycles,runs",
        "duration": "batch duration,run duration,batch time,hours per batch,batch length,run length,dauer,duree",
        "every": "batch interval,cycle time,repeat every",
        "days": "weekdays,days of week",
        "energy": "energy per batch,heat per batch,batch energy,energy per brew,heat per brew",
        "batch_volume": "volume per batch,volume/batch,volume per brew,volume/brew,brew length",
        "hours": "hrs,operating hours,running hours,run hours,annual hours,operating time,running time,run time,"
        "betriebsstunden,betriebszeit",
        "utility_only": "utilities only,no recovery,no heat recovery",
    },
    "utilities": {
        "name": f"utility name,utility,utilities,{_NAME}",
        "type": _TYPE,
        "supply": f"{_SUPPLY},t,temp,temperature",
        "target": _TARGET,
        "dt_contribution": _CONTRIBUTION,
        "h": _FILM,
        "price": "cost,unit cost,unit price,energy price,day price,tariff,preis,prix",
        "capacity_price": "cost,unit cost,annual cost,yearly cost,annual price",
        "night_price": "night cost,night tariff,off-peak price",
        "co2": "co2 factor,co2e,co2 emissions,emissions,emission factor,carbon,carbon intensity",
        "efficiency": "cop,efficiency or cop,efficiency/cop,boiler efficiency,η,eta",
        "useful": "credit,useful heat",
    },
    "exchangers": {
        "name": f"exchanger name,exchanger,heat exchanger,hx,hex,unit,equipment,{_NAME}",
        "hot": "hot side,hot fluid,hot name,source",
        "cold": "cold side,cold fluid,cold name,sink",
        "duty": _DUTY,
        "area": "a,surface,surface area,heat transfer area,flache",
        "hot_in": "thi," + _ends("hot", "in,inlet,supply"),
        "hot_out": "tho," + _ends("hot", "out,outlet,target"),
        "cold_in": "tci," + _ends("cold", "in,inlet,supply"),
        "cold_out": "tco," + _ends("cold", "out,outlet,target"),
    },
}
_SWITCHES = {ON: "active,enabled,include,included,in use,use,on/off", OFF: "inactive,disabled,exclude,excluded"}
# A longer heading switches rows if it has one of these stems, and its other words say nothing else.
SWITCH_STEMS = {
    ON: re.compile("includ|inclu[is]|integr|use$|used$|activ|aktiv|enabl|consider|select|scope|berucksicht|verwend"),
    OFF: re.compile("exclu|ignor|skip|omit|disabl|inactiv"),
}
NEUTRAL = re.compile(
    "in|is|to|be|for|from|this|do|not|row|heat|pinch|analys[ie]s?|study|calculations?|model|targets?|targeting|"
    "recovery|network|hen|flag|y|n|yes|no|1|0"
)

# Taken only when a table has no other way to its duties, because they often mean something else.
LAST_RESORT = {"material": "fluid,medium,substance", "cp_a": "a", "cp_b": "b", "cp_c": "c", "cp_d": "d"}

_TITLES = {
    "streams": "stream,stream data,stream table,stream list,process streams,strome,stoffstrome",
    "utilities": "utility,utility data,utility table,utility list,utility streams,hot utilities,cold utilities",
    "exchangers": "exchanger,exchanger data,exchanger list,heat exchangers,existing exchangers",
}

_HOT = "hot,h,hot stream,hot streams,heiss,warm,chaud,caliente,quente,caldo,varm,source,heat source"
_COLD = "cold,c,cold stream,cold streams,kalt,froid,frio,freddo,koud,kald,kall,sink,heat sink"
_SIDES = {
    "streams": {
        "hot": f"{_HOT},cooling,to be cooled,condensing",
        "cold": f"{_COLD},heating,to be heated,boiling,evaporating",
    },
    "utilities": {
        "hot": f"{_HOT},heating,hot utility,hot utilities,hu",
        "cold": f"{_COLD},cooling,cold utility,cold utilities,cu",
        "both": "hot/cold,hot and cold,b",
    },
}
TICKS = ("x", "✓", "✔", "☑")
FLAGS = dict.fromkeys((*TICKS, "yes", "y", "true", "1", "on", "ja", "j", "wahr", "oui", "vrai", "si", "sí"), True)
FLAGS |= dict.fromkeys(("no", "n", "false", "0", "off", "nein", "nei", "nej", "falsch", "non", "faux", "-", "–"), False)
PLACEHOLDERS = {"-", "--", "---", "–", "—", "−", "n/a", "n.a.", "n.a", "na", "n.d.", "none", "null"}
_TOTALS = r"(?:sub-? ?|grand )?totals?|totale?s?|totaal|totalt|sum|summe|zwischensumme|gesamt|somme|suma|σ|∑"
TOTAL_WORD = re.compile(rf"(?<!\w)(?:{_TOTALS}|net|balance|average|mean)(?!\w)", re.IGNORECASE)
ONLY_TOTAL = re.compile(rf"(?:{_TOTALS}|average|mean)(?: hot| cold)?(?: streams)?\W*", re.IGNORECASE)
_FILLERS = {"stream", "of", "the", "de", "rate"}


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    plain = re.sub("delta|[δ∆]", "d", plain).replace("flowrate", "flow").replace("#", " no ")
    found = re.findall(r"[^\W_]+|\*", plain)
    return tuple(word for word in found if word not in _FILLERS) or tuple(found)


def compact(text: str) -> str:
    return "".join(words(text))


@cache
def readable_columns(table: str) -> dict[str, Column]:
    stated = {DT_MIN: Column("ΔTmin", DIFFERENCE)} | TIMETABLE if table == "streams" else {}
    return columns_of(TABLES[table]) | stated | SWITCHES


@cache
def clean_headings(table: str) -> dict[str, tuple[str, str]]:
    """The headings that Pinchboard itself writes, each with its key and its unit."""
    return {
        units.heading(column.label, column.quantity): (key, units.label(column.quantity or NUMBER))
        for key, column in readable_columns(table).items()
        for units in (Units("metric"), Units("us"))
    }


@cache
def spellings(table: str) -> dict[str, dict[str, int]]:
    """For each compact spelling: the keys that it may mean, and how far down each key's list it stands."""
    known: dict[str, dict[str, int]] = {}
    for key, column in readable_columns(table).items():
        others = (COLUMNS.get(table, {}) | _SWITCHES).get(key, "")
        for rank, spelling in enumerate((column.label, key, *others.split(","))):
            # Most spellings are plain already, and there are over a thousand to get through at every start.
            bare = spelling.replace(" ", "")
            plain = bare.isascii() and bare.isalnum() and bare.islower() and _FILLERS.isdisjoint(spelling.split())
            if name := bare if plain else compact(spelling):
                known.setdefault(name, {}).setdefault(key, rank)
    return known


@cache
def _titles() -> dict[str, str]:
    return {
        _letters(title): table for table in TABLES for title in (table, *_TITLES.get(table, "").split(",")) if title
    }


def _letters(text: str) -> str:
    return re.sub("[^a-z]", "", unicodedata.normalize("NFKD", text.casefold()))


def table_called(title: str) -> str | None:
    return _titles().get(_letters(title))


@cache
def choice_words(table: str, key: str) -> dict[str, str]:
    """The stored choice for each compact spelling."""
    known = {
        compact(word): stored for stored, shown in readable_columns(table)[key].choices for word in (stored, shown)
    }
    if key == "type":
        known |= {compact(word): side for side, others in _SIDES.get(table, {}).items() for word in others.split(",")}
    return known
