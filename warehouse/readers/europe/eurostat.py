"""Tells Eurostat's datasets apart, in any format, and refuses by name those that are not used."""

import re

from transforms.errors import WrongKind
from warehouse.inputs.source import Source
from warehouse.readers import Reading, reader
from warehouse.readers.europe.dataset import find_table
from warehouse.readers.europe.figaro import read_figaro
from warehouse.readers.europe.hicp import ENDED, read_hicp
from warehouse.readers.europe.jsonstat import find_jsonstat
from warehouse.readers.europe.use_tables import read_use_table

_GET_INSTEAD = (
    "Take it out of the data folder. From Eurostat, get the use table at basic prices "
    "(naio_10_cp1610), HICP weights (prc_hicp_inw), the HICP (prc_hicp_midx), the HICP at constant "
    "tax rates (prc_hicp_cind) or FIGARO (naio_10_fcp_u1)."
)


@reader(rank=25)
def read_eurostat(source: Source) -> Reading | None:
    dataset = find_jsonstat(source) or find_table(source)
    if dataset is None:
        return None

    def may_be(pattern: str) -> bool:
        return not dataset.code or bool(re.fullmatch(pattern, dataset.code))

    if dataset.has("coicop18"):
        cause = "it follows COICOP 2018, whose codes mean other things than those used here."
        raise dataset.refuse(cause, f"{_GET_INSTEAD} {ENDED}")
    if dataset.has("geo", "origin", "product", "use") and may_be(r"naio_10_fcp_(u|ip|ii)\d"):
        return read_figaro(dataset)
    if dataset.has("geo", "time", "flow", "product") and may_be("naio_10_cp(1610|1700|1750)"):
        return read_use_table(dataset)
    if dataset.has("geo", "time", "coicop") and may_be("prc_hicp_(inw|midx|cind)"):
        return read_hicp(dataset)
    if dataset.code or dataset.title:
        name = " ".join(filter(None, [dataset.code, dataset.title and repr(dataset.title[:100])]))
        cause = f"this is Eurostat's dataset {name}, which is not used here or lacks a dimension."
        if not may_be("naio_10_(fcp_.*|cp1610|cp17.0)|prc_hicp_(inw|midx|cind)"):
            raise WrongKind(source.name, cause, _GET_INSTEAD)
    elif dataset.has("origin") and not dataset.has("product", "use"):
        return None  # some other table of flows between countries
    else:
        columns = ", ".join(filter(None, dataset.header.cells))[:150]
        cause = f"this looks like a Eurostat table, but none used here has the columns {columns}."
    raise dataset.refuse(cause, _GET_INSTEAD)
