"""The sample economy's codes. They are real, so that real scenarios apply; sizes are invented."""

from typing import NamedTuple


class Sector(NamedTuple):
    code: str
    name: str
    summary: str
    sector: str
    naics: str
    imported: float = 0.0  # typical share of imports in its use


class Category(NamedTuple):
    line: int
    name: str
    summary_line: int
    commodities: dict[str, float]  # spending at producers' prices in the first year, in billions


class Product(NamedTuple):
    hts: str
    commodity: str
    naics_2017: str
    end_use: str
    description: str


class Partner(NamedTuple):
    code: str
    name: str
    iso: str
    size: float


_BOTH = [
    Sector("1111B0", "Grain", "111CA", "11", "11113-6, 11119", 0.05),
    Sector("111300", "Fruit", "111CA", "11", "1113", 0.35),
    Sector("211000", "Oil and gas", "211", "21", "211", 0.35),
    Sector("221100", "Electricity", "22", "22", "2211"),
    Sector("331110", "Steel", "331", "33DG", "3311", 0.25),
    Sector("331313", "Primary aluminium", "331", "33DG", "331313", 0.4),
    Sector("332200", "Hand tools", "332", "33DG", "3322", 0.35),
    Sector("334111", "Computers", "334", "33DG", "334111", 0.7),
    Sector("334220", "Telephones", "334", "33DG", "33422", 0.8),
    Sector("334413", "Semiconductors", "334", "33DG", "334413", 0.45),
    Sector("335220", "Appliances", "335", "33DG", "33522", 0.4),
    Sector("336111", "Cars", "3361MV", "33DG", "336111", 0.55),
    Sector("336112", "Light trucks", "3361MV", "33DG", "336112", 0.35),
    Sector("336390", "Vehicle parts", "3361MV", "33DG", "33639", 0.4),
    Sector("337122", "Furniture", "337", "33DG", "337122", 0.55),
    Sector("339930", "Toys", "339", "33DG", "33993", 0.85),
    Sector("311810", "Bakery products", "311FT", "31ND", "31181", 0.08),
    Sector("315000", "Clothing", "315AL", "31ND", "315", 0.85),
    Sector("316000", "Shoes and luggage", "315AL", "31ND", "316", 0.85),
    Sector("324110", "Refined fuel", "324", "31ND", "32411", 0.1),
    Sector("325412", "Medicines", "325", "31ND", "325412", 0.4),
    Sector("325610", "Soap", "325", "31ND", "32561", 0.1),
    Sector("423A00", "Wholesale trade", "42", "42", "4232, 4233"),
    Sector("452000", "Retail trade", "452", "44RT", "452"),
    Sector("481000", "Air transport", "481", "48TW", "481", 0.15),
    Sector("484000", "Trucking", "484", "48TW", "484"),
    Sector("517110", "Telecommunications", "513", "51", "517311"),
    Sector("52A000", "Banking", "521CI", "52", "521, 5221", 0.02),
    Sector("531HSO", "Housing", "HS", "53", "n.a."),
    Sector("541100", "Legal services", "5411", "54", "5411", 0.02),
    Sector("621100", "Physicians", "621", "62", "6211"),
    Sector("622000", "Hospitals", "622", "62", "622"),
    Sector("722110", "Restaurants", "722", "72", "722511"),
    Sector("811100", "Car repair", "81", "81", "8111"),
]
INDUSTRIES = [*_BOTH, Sector("331314", "Secondary aluminium", "331", "33DG", "331314")]
COMMODITIES = [
    *_BOTH,
    Sector("S00401", "Scrap", "Used", "Used", "n.a.", 0.2),
    Sector("S00402", "Used goods", "Used", "Used", "n.a.", 0.1),
    Sector("S00300", "Noncomparable imports", "Other", "Other", "n.a.", 1.0),
    Sector("S00900", "Rest of the world adjustment", "Other", "Other", "n.a."),
]
MARGIN_COMMODITIES = ("484000", "423A00", "452000")

CATEGORIES = [
    Category(7, "New cars", 5, {"336111": 6}),
    Category(9, "New light trucks", 5, {"336112": 10}),
    Category(13, "Used cars", 6, {"S00402": 5}),
    Category(22, "Vehicle parts", 7, {"336390": 3, "S00401": -0.2}),
    Category(25, "Furniture", 9, {"337122": 6, "S00402": 0.5}),
    Category(30, "Appliances", 10, {"335220": 3}),
    Category(36, "Tools", 12, {"332200": 2, "331110": 0.1}),
    Category(49, "Computers", 14, {"334111": 5, "334413": 0.2}),
    Category(70, "Luggage", 23, {"316000": 1}),
    Category(71, "Telephones", 24, {"334220": 2}),
    Category(78, "Bread and cereals", 27, {"311810": 30, "1111B0": 1}),
    Category(91, "Fruit", 27, {"111300": 8}),
    Category(106, "Women's clothing", 32, {"315000": 6}),
    Category(107, "Men's clothing", 33, {"315000": 4, "316000": 0.2}),
    Category(112, "Shoes", 35, {"316000": 3}),
    Category(115, "Motor fuel", 37, {"324110": 15}),
    Category(122, "Medicines", 40, {"325412": 18}),
    Category(127, "Toys", 41, {"339930": 3, "334413": 0.1}),
    Category(132, "Cleaning products", 42, {"325610": 6}),
    Category(162, "Housing", 52, {"531HSO": 140}),
    Category(170, "Electricity", 58, {"221100": 15}),
    Category(174, "Physicians", 62, {"621100": 65}),
    Category(184, "Nonprofit hospitals", 66, {"622000": 60}),
    Category(185, "Other hospitals", 66, {"622000": 25}),
    Category(192, "Car repair", 70, {"811100": 15}),
    Category(207, "Air travel", 74, {"481000": 8}),
    Category(243, "Restaurant meals", 83, {"722110": 55}),
    Category(259, "Bank charges", 89, {"52A000": 60}),
    Category(285, "Telephone services", 97, {"517110": 20}),
    Category(299, "Legal services", 104, {"541100": 15}),
    Category(335, "Fares for foreign travel", 109, {"481000": 4}),
    Category(336, "Travel abroad", 109, {"S00300": 9}),
    Category(338, "Less: spending by visitors", 110, {"S00900": -11}),
]
SUMMARY_CATEGORY_NAMES = {5: "New vehicles", 27: "Food", 66: "Hospitals", 109: "Foreign travel"}

PRODUCTS = [
    Product("0803900035", "111300", "111339", "00120", "Bananas"),
    Product("0804400040", "111300", "111339", "00120", "Avocados"),
    Product("1001990020", "1111B0", "111140", "00160", "Wheat"),
    Product("1905310041", "311810", "311812", "00180", "Sweet biscuits"),
    Product("2709002090", "211000", "211120", "10000", "Crude petroleum"),
    Product("2710121519", "324110", "324110", "10020", "Motor fuel"),
    Product("3004909228", "325412", "325412", "40100", "Medicaments in doses"),
    Product("3401115000", "325610", "325611", "40120", "Toilet soap"),
    Product("4202923131", "316000", "316998", "40040", "Travel bags"),
    Product("6110202079", "315000", "315240", "40000", "Cotton sweaters"),
    Product("6203424511", "315000", "315220", "40000", "Cotton trousers for men"),
    Product("6404119020", "316000", "316210", "40040", "Sports footwear"),
    Product("7204490070", "S00401", "910000", "14000", "Steel scrap"),
    Product("7208390030", "331110", "331110", "14100", "Hot-rolled steel coils"),
    Product("7210490091", "331110", "331110", "14100", "Galvanized steel sheet"),
    Product("7601106030", "331313", "331313", "14200", "Aluminum, not alloyed"),
    Product("7601209075", "331313", "331314", "14200", "Aluminum alloys"),
    Product("8204110030", "332200", "332216", "41050", "Hand wrenches"),
    Product("8418100075", "335220", "335220", "41030", "Refrigerator-freezers"),
    Product("8450200090", "335220", "335220", "41030", "Washing machines"),
    Product("8471300100", "334111", "334111", "21300", "Portable computers"),
    Product("8471500150", "334111", "334111", "21300", "Processing units"),
    Product("8517620020", "334220", "334220", "21400", "Switching and routing apparatus"),
    Product("8541406020", "334413", "334413", "21320", "Solar modules"),
    Product("8542310001", "334413", "334413", "21320", "Processors"),
    Product("8703220110", "336111", "336111", "30000", "Small passenger cars"),
    # A light truck to BEA alone.
    Product("8703230140", "336112", "336111", "30000", "Sport utility vehicles"),
    Product("8704310120", "336112", "336112", "30100", "Light trucks"),
    Product("8708295160", "336390", "336390", "30230", "Body parts of vehicles"),
    Product("8708998180", "336390", "336390", "30230", "Other parts of vehicles"),
    Product("9403608081", "337122", "337122", "41000", "Wooden furniture"),
    Product("9503000073", "339930", "339930", "41120", "Toys for children"),
    Product("9706000060", "S00402", "930000", "41320", "Antiques"),
    Product("9801001098", "", "980000", "50020", "Goods returned"),  # outside the model
]
NAICS_2022 = {
    "336111": "336110",
    "336112": "336110",
    "315220": "315250",
    "315240": "315250",
    "316998": "316990",
}

PARTNERS = [
    Partner("1220", "Canada", "CA", 13),
    Partner("2010", "Mexico", "MX", 15),
    Partner("3510", "Brazil", "BR", 2),
    Partner("3570", "Argentina", "AR", 0.5),
    Partner("4120", "United Kingdom", "GB", 3),
    Partner("4279", "France", "FR", 4),
    Partner("4280", "Germany", "DE", 8),
    Partner("5330", "India", "IN", 3),
    Partner("5520", "Vietnam", "VN", 4),
    Partner("5700", "China", "CN", 18),
    Partner("5800", "South Korea", "KR", 4),
    Partner("5880", "Japan", "JP", 6),
    Partner("6021", "Australia", "AU", 1),
]
