import json
import re
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from transforms.errors import InputError
from warehouse.inputs.source import Source
from warehouse.readers.recognition import recognise

SDMX = """DATAFLOW,freq,unit,stk_flow,induse,prod_na,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG
ESTAT:NAIO_10_CP1610(1.0),A,MIO_EUR,IMP,P3_S14,CPA_C10-12,AT,2010,1.5,p
ESTAT:NAIO_10_CP1610(1.0),A,MIO_EUR,IMP,P3_S14,CPA_C10-12,AT,2011,,c
ESTAT:NAIO_10_CP1610(1.0),A,MIO_EUR,IMP,P3_S14,CPA_C10-12,EL,2010,3,
ESTAT:NAIO_10_CP1610(1.0),A,MIO_EUR,IMP,P3_S14,CPA_C10-12,EL,2011,0,
ESTAT:NAIO_10_CP1610(1.0),A,MIO_EUR,IMP,P3_S13,CPA_C10-12,EL,2011,9,
ESTAT:NAIO_10_CP1610(1.0),A,MIO_EUR,IMP,P3_S14,D21X31,EL,2011,9,
ESTAT:NAIO_10_CP1610(1.0),A,MIO_EUR,IMP,P3_S14,CPA_C11,EL,2010,1,
ESTAT:NAIO_10_CP1610(1.0),A,MIO_EUR,IMP,P3_S14,CPA_C10-12,EA19,2011,9,
"""
BULK = (
    "freq,unit,stk_flow,ind_use,prd_ava,geo\\TIME_PERIOD\t2010 \t2011 \n"
    "A,MIO_EUR,IMP,P3_S14,CPA_C10-12,AT\t1.5 p\t: c\n"
    "A,MIO_EUR,IMP,P3_S14,CPA_C10-12,EL\t3 \t0 \n"
    "A,MIO_EUR,IMP,P3_S13,CPA_C10-12,EL\t9 \t9 \n"
)
BULK_KEY_LAST = re.sub(r"(?m)^(.+?)\t(.+)$", r"\2\t\1", BULK)
BULK_BY_COUNTRY = (
    "unit,stk_flow,induse,prod_na,time\\geo\tAT \tEL \n"
    "MIO_EUR,IMP,P3_S14,CPA_C10-12,2010\t1.5 p\t3 \n"
    "MIO_EUR,IMP,P3_S14,CPA_C10-12,2011\t: c\t0 \n"
)
FLAT_FIGARO = """icuseRow,icuseCol,refArea,rowPi,counterpartArea,colPi,obsValue
GB_CPA_C29,GR_P3_S14,GB,CPA_C29,GR,P3_S14,7.5
GR_CPA_C29,GR_P3_S14,GR,CPA_C29,GR,P3_S14,1
US_CPA_C29,GR_P3_S14,US,CPA_C29,GR,P3_S14,2
GB_CPA_C29,GR_C29,GB,CPA_C29,GR,C29,3
"""
MATRIX_FIGARO = "rowLabels,GR_C29,GR_P3_S14\nGB_CPA_C29,3,7.5\nGR_CPA_C29,0,1\nW2_D21X31,4,4\n"
BULK_FIGARO = "freq,ind_use,prd_ava,c_dest,unit,c_orig\\TIME_PERIOD\t2010 \nA,P3_S14,CPA_C29,EL,MIO_EUR,UK\t7.5 \n"
INDEX = "freq,unit,coicop,geo\\TIME_PERIOD\t2010-01 \nM,I15,CP0712-0714,AT\t99.5 \nM,I15,CP07121,AT\t9 \n"
DANISH = """"Danish Input-output table, 1000 DKK. Current prices",,Private consumption (Transaction code 3110),
,2010,Food,Drink
From/To,,11,120
Danish production,,,
1000,Farms,100,0
47000,Shops,50,-5
Imports,,,
1000,Farms,20,70
47000,Shops,0,0
VAT,,30,10
Household consumption,,200,75
"""


def jsonstat(**changes):
    codes = {
        "unit": ["MIO_EUR"],
        "stk_flow": ["IMP"],
        "induse": ["P3_S14"],
        "prod_na": ["CPA_C10-12"],
    }
    codes |= {"geo": {"EL": 1, "AT": 0}, "time": ["2010", "2011"]}
    document = {
        "class": "dataset",
        "id": list(codes),
        "size": [1, 1, 1, 1, 2, 2],
        "dimension": {name: {"category": {"index": index}} for name, index in codes.items()},
        "value": {"3": 0, "0": 1.5, "2": 3},
        "status": {"0": "p", "1": "c"},
    }
    return json.dumps(document | changes)


def read(folder, text, name="download.txt"):
    (folder / name).write_text(text, encoding="utf-8")
    reading = recognise(Source.from_path(folder / name))
    return reading and next(iter(reading.tables.values()), None)


@pytest.mark.parametrize(
    "text",
    [
        SDMX,
        SDMX + "Total,,,,,,,,32.5,\n",
        SDMX.replace(",geo,", ",geo:Geopolitical entity,").replace(",AT,", ",AT:Austria,"),
        SDMX.replace(",", ";").replace("1.5", "1,5"),
        BULK,
        BULK_BY_COUNTRY,
        BULK_KEY_LAST,
        jsonstat(),
        jsonstat(value=[1.5, None, 3, 0], status=["p", "c", None, None]),
    ],
    ids=[
        "sdmx",
        "total row",
        "codes and labels",
        "semicolons",
        "bulk",
        "bulk by country",
        "bulk with its first column moved",
        "sparse json",
        "dense json",
    ],
)
def test_every_format_gives_the_same_cells(tmp_path, text):
    rows = read(tmp_path, text).sort("country", "year")
    assert rows.select("country", "year", "cpa_code", "value", "flag").rows() == [
        ("AT", 2010, "C10T12", 1.5, "p"),
        ("AT", 2011, "C10T12", None, "c"),
        ("EL", 2010, "C10T12", 3, None),
        ("EL", 2011, "C10T12", 0, None),
    ]


@pytest.mark.parametrize(
    "text", [FLAT_FIGARO, MATRIX_FIGARO, BULK_FIGARO], ids=["flat", "matrix", "bulk"]
)
def test_figaro_gives_households_imports_from_the_eu(tmp_path, text):
    rows = read(tmp_path, text, "eu-ic-use_25ed_2010.csv")
    assert rows.select("country", "year", "origin", "cpa_code", "value").rows() == [
        ("EL", 2010, "UK", "C29", 7.5)
    ]


@pytest.mark.parametrize(("code", "measure"), [("midx", "index"), ("cind", "constant_tax")])
def test_a_bulk_index_is_known_by_its_name(tmp_path, code, measure):
    rows = read(tmp_path, INDEX, f"estat_prc_hicp_{code} (1).tsv")
    assert rows.rows() == [(measure, "AT", "I15", "CP0712_0714", date(2010, 1, 1), 99.5, None)]


def test_danish_sheet_adds_imports_and_restores_zeros(tmp_path):
    assert sorted(read(tmp_path, DANISH).drop("year").rows()) == [
        ("01000", "011", 120),
        ("01000", "120", 70),
        ("47000", "011", 50),
        ("47000", "120", -5),
    ]


REFUSALS = {
    "previous year's prices": (
        SDMX.replace("CP1610", "PYP1610"),
        "dataset naio_10_pyp1610.*naio_10_cp1610",
    ),
    "labels": (SDMX.replace(",AT,", ",Austria,"), "row 2, column geo.*codes in place of labels"),
    "no number": (SDMX.replace("1.5", "n/a"), "row 2, column OBS_VALUE.*not a number"),
    "code made a date": (SDMX.replace("CPA_C11", "01-Oct"), "row 8.*import this column as text"),
    "no households": (SDMX.replace("P3_S14", "P6"), "no values for household consumption"),
    "two values": (SDMX.replace("EL,2010,3", "AT,2010,3"), "two values for AT 2010"),
    "cut-off bulk": (BULK[:-6], "cut off"),
    "bulk with a year twice": (BULK.replace("2011", "2010"), "two columns have one heading"),
    "cut-off json": (jsonstat()[:-20], "cut off"),
    "json out of range": (jsonstat(value={"4": 1}), "outside the dimensions"),
    "unnamed index": (INDEX, "Put prc_hicp_midx, prc_hicp_cind"),
    "new coicop": (INDEX.replace("coicop", "coicop18"), "COICOP 2018"),
    "rates of change": (
        "geo,coicop,unit,time,index\nAT,CP00,RCH_A,2010-01,2\n",
        "not the code of an index",
    ),
    "vat as a fraction": ("geo,coicop,month,vat_pct\nAT,CP00,2010-01,0.2\n", "Write 25% as 25"),
    "figaro without a year": (FLAT_FIGARO, "does not state its year"),
    "danish volumes": (DANISH.replace("Current", "Previous years"), "current prices"),
    "danish edited": (DANISH.replace("100,0", "900,0"), "do not add up"),
    "danish blank": (DANISH.replace("100,0", "100,"), "row 5, column D"),
}


@pytest.mark.parametrize(("text", "message"), REFUSALS.values(), ids=REFUSALS)
def test_refusals_name_the_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [SDMX, BULK, jsonstat(), FLAT_FIGARO, MATRIX_FIGARO, DANISH],
    ids=["sdmx", "bulk", "json", "flat", "matrix", "danish"],
)
@given(st.data())
def test_damage_is_read_or_refused_but_never_crashes(tmp_path_factory, text, data):
    start = data.draw(st.integers(0, len(text)))
    end = start + data.draw(st.sampled_from([1, 7, 60, 10_000]))
    damaged = text[:start] + data.draw(st.sampled_from(["", ",", "\n", "x", '"'])) + text[end:]
    with suppress(InputError):
        rows = read(tmp_path_factory.getbasetemp(), damaged, "damaged_2010.txt")
        assert rows is None or all(
            column.null_count() == 0 for column in rows if column.name not in ("value", "flag")
        )
