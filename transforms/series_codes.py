"""The publishers' codes of the monthly series that the model uses."""

HEADLINE_PRICES = "DPCERG"
CORE_PRICES = "DPCCRG"
ALL_MANUFACTURING = "PCUOMFG--OMFG--"
ALL_IMPORTS = "EIUIR"
IMPORTS_LESS_FOOD_AND_FUELS = "EIUIREXFDFLS"

# The price index of each line of the summary bridge (NIPA table 2.4.5); model-labelled. Line
# numbers move between releases and series codes do not. Line 46, a net figure, has no index.
CATEGORY_PRICES = {
    5: "DNMVRG", 6: "DNPVRG", 7: "DMVPRG", 9: "DFFFRG", 10: "DAPPRG", 11: "DUTERG", 12: "DTOORG",
    14: "DVAPRG", 15: "DSPGRG", 16: "DWHLRG", 17: "DRBKRG", 18: "DMSCRG", 20: "DJRYRG",
    21: "DTAERG", 22: "DEBKRG", 23: "DLUGRG", 24: "DTCERG", 27: "DTFDRG", 28: "DAOPRG",
    29: "DFFDRG", 32: "DWGCRG", 33: "DMBCRG", 34: "DCICRG", 35: "DOCCRG", 37: "DMFLRG",
    38: "DFULRG", 40: "DPHMRG", 41: "DREIRG", 42: "DHOURG", 43: "DOPCRG", 44: "DTOBRG",
    45: "DNEWRG", 46: None, 51: "DTENRG", 52: "DOWNRG", 53: "DFARRG", 54: "DGRHRG", 56: "DWRSRG",
    58: "DELCRG", 59: "DGHERG", 62: "DPHYRG", 63: "DDENRG", 64: "DPMSRG", 66: "DHSPRG",
    67: "DNRSRG", 70: "DVMRRG", 71: "DOVSRG", 73: "DGRDRG", 74: "DAITRG", 75: "DWATRG",
    77: "DRLSRG", 78: "DAVPRG", 79: "DGAMRG", 80: "DOTRRG", 83: "DPMBRG", 84: "DFOORG",
    85: "DACCRG", 88: "DIMPRG", 89: "DOFIRG", 91: "DLIFRG", 92: "DFINRG", 93: "DHINRG",
    94: "DTINRG", 97: "DTCSRG", 98: "DPSSRG", 99: "DINTRG", 101: "DHEDRG", 102: "DNEHRG",
    103: "DVEDRG", 104: "DPRSRG", 105: "DPERRG", 106: "DSOCRG", 107: "DHHMRG", 109: "DFTRRG",
    110: "DEXFRG", 111: "DNPIRG",
}  # fmt: skip

# The aggregates into which the paper groups some summary lines of services; model-labelled.
SERVICE_GROUP_PRICES = {
    "DHSGRG": (51, 52, 53, 54), "DOUTRG": (62, 63, 64), "DHPNRG": (66, 67), "DMVSRG": (70, 71),
    "DPUBRG": (73, 74, 75), "DFSERG": (83, 84), "DFNLRG": (88, 89), "DINSRG": (91, 92, 93, 94),
    "DCOMRG": (97, 98, 99), "DTEDRG": (101, 102, 103),
}  # fmt: skip

# The price index of each line of the detail bridge (NIPA table 2.4.5U); model-labelled. Line 156
# also holds the rent of stationary homes.
DETAIL_PRICES = {
    7: "DNDCRG", 8: "DNFCRG", 9: "DNWTRG", 13: "DNPURG", 17: "DUTRRG", 21: "DTATRG", 22: "DPAARG",
    25: "DFNRRG", 26: "DCLFRG", 27: "DFLRRG", 28: "DWCTRG", 30: "DMHARG", 31: "DSEARG",
    33: "DCHNRG", 34: "DNECRG", 36: "DHDWRG", 37: "DLWNRG", 41: "DTVSRG", 42: "DOVARG",
    43: "DAUDRG", 45: "DRTDRG", 46: "DOVERG", 47: "DCAMRG", 49: "DCPPRG", 50: "DCPSRG",
    51: "DOIPRG", 52: "DSPGRG", 54: "DMCYRG", 55: "DBCYRG", 57: "DBOARG", 58: "DAIRRG",
    59: "DREVRG", 60: "DRBKRG", 61: "DMSCRG", 64: "DJLYRG", 65: "DWTCRG", 67: "DTMERG",
    68: "DEYERG", 69: "DEBKRG", 70: "DLUGRG", 71: "DTCERG", 77: "DGRARG", 78: "DBAKRG",
    80: "DBEERG", 81: "DPORRG", 82: "DMEARG", 83: "DPOURG", 84: "DFISRG", 86: "DMILRG",
    87: "DDAIRG", 88: "DGGSRG", 89: "DFATRG", 91: "DFRURG", 92: "DVEGRG", 93: "DPFVRG",
    94: "DSWERG", 95: "DOFDRG", 97: "DCTMRG", 98: "DJNBRG", 100: "DLIQRG", 101: "DWINRG",
    102: "DMLTRG", 103: "DFFDRG", 106: "DWGCRG", 107: "DMBCRG", 108: "DCICRG", 110: "DCSMRG",
    111: "DMICRG", 112: "DSHURG", 115: "DGASRG", 116: "DLUBRG", 118: "DOILRG", 119: "DLPFRG",
    122: "DPNPRG", 125: "DOMPRG", 127: "DDOLRG", 128: "DPRPRG", 129: "DFLORG", 130: "DFLMRG",
    132: "DCLERG", 133: "DPAPRG", 134: "DLINRG", 135: "DSEWRG", 136: "DMHPRG", 138: "DOPHRG",
    139: "DCOSRG", 140: "DEAPRG", 141: "DTOBRG", 143: "DMAGRG", 144: "DSTYRG", 147: "DARTRG",
    148: "DARSRG", 149: "DREMRG", 155: "DTMHRG", 156: "IA000629", 161: "DOMHRG", 162: "DOSTRG",
    163: "DFARRG", 164: "DGRHRG", 167: "DWSMRG", 168: "DREFRG", 170: "DELCRG", 171: "DGHERG",
    174: "DPHYRG", 175: "DDENRG", 177: "DHHCRG", 178: "DMLBRG", 180: "DOMSRG", 181: "DOMORG",
    184: "DNPHRG", 185: "DFPHRG", 186: "DGVHRG", 188: "DNPNRG", 189: "DFPNRG", 192: "DVMRRG",
    195: "DALERG", 196: "DTLERG", 197: "DMVRRG", 198: "DPFTRG", 201: "DIRRRG", 203: "DIBURG",
    204: "DTAXRG", 205: "DIMTRG", 206: "DORTRG", 207: "DAITRG", 208: "DWATRG", 211: "DMDFRG",
    212: "DORSRG", 214: "DMOVRG", 215: "DLIGRG", 216: "DSPERG", 217: "DMUSRG", 219: "DCTVRG",
    220: "DFDVRG", 221: "DPICRG", 222: "DAPIRG", 223: "DVIDRG", 227: "DCASRG", 228: "DLOTRG",
    229: "DPARRG", 231: "DVETRG", 232: "DHOLRG", 233: "DRRERG", 239: "DESLRG", 240: "DHSLRG",
    242: "DMLSRG", 243: "DMOERG", 244: "DMDPRG", 245: "DAPMRG", 246: "DFOORG", 250: "DHOTRG",
    251: "DSCHRG", 255: "DIMCRG", 256: "DIMNRG", 257: "DPENRG", 259: "DFEERG", 262: "DDCERG",
    263: "DDCORG", 265: "DICVRG", 266: "DICORG", 267: "DMUTRG", 268: "DPMIRG", 269: "DTRURG",
    271: "DLIFRG", 272: "DFINRG", 276: "DMINRG", 277: "DIINRG", 278: "DPWCRG", 279: "DTINRG",
    283: "DLOCRG", 284: "DLDTRG", 285: "DCELRG", 287: "DPSTRG", 288: "DODSRG", 289: "DINTRG",
    292: "DGEDRG", 293: "DPEDRG", 295: "DESCRG", 296: "DNSCRG", 297: "DVEDRG", 299: "DGALRG",
    301: "DTAPRG", 302: "DGENRG", 303: "DTHERG", 304: "DUNSRG", 305: "DAXSRG", 306: "DFUNRG",
    309: "DBBBRG", 310: "DMPCRG", 312: "DDRYRG", 313: "DLGRRG", 314: "DSCLRG", 316: "DCHCRG",
    318: "DELDRG", 319: "DMENRG", 320: "DFAMRG", 321: "DVOCRG", 322: "DCFORG", 323: "DSIARG",
    324: "DSADRG", 325: "DRELRG", 326: "DGIVRG", 328: "DDMSRG", 329: "DMSERG", 330: "DFRERG",
    331: "DERERG", 332: "DMHSRG", 335: "DAFTRG", 336: "DUSTRG", 337: "DUSSRG", 338: "DEXFRG",
    342: "DNPIRG",
}  # fmt: skip

# Indexes of several detail lines that are no summary category: the first line, the last, a name.
GROUP_PRICES = {
    "DNEARG": (7, 8, "New autos"),
    "DVAARG": (41, 46, "Video and audio equipment"),
    "DRECRG": (45, 46, "Recording media"),
    "DIPERG": (49, 51, "Information processing equipment"),
    "DBARRG": (57, 59, "Pleasure boats, aircraft, and other recreational vehicles"),
    "DFOFRG": (77, 95, "Food purchased for off-premises consumption"),
    "DNBVRG": (97, 98, "Nonalcoholic beverages purchased for off-premises consumption"),
    "DABDRG": (147, 148, "Expenditures abroad by U.S. residents"),
    "DELGRG": (170, 171, "Electricity and gas"),
    "DADMRG": (214, 216, "Admissions to specified spectator amusements"),
    "DPRORG": (301, 303, "Accounting and other business services"),
    "DPCSRG": (309, 310, "Personal care services"),
    "DCFSRG": (312, 314, "Clothing and footwear services"),
    "DSCWRG": (318, 323, "Social assistance"),
}

# Patterns that match a whole code.
SUMMARY_CATEGORY_PRICES = "|".join([*filter(None, CATEGORY_PRICES.values()), *SERVICE_GROUP_PRICES])
SUMMARY_PRICES = f"{HEADLINE_PRICES}|{CORE_PRICES}|{SUMMARY_CATEGORY_PRICES}"
CONSUMER_PRICES = "|".join([SUMMARY_PRICES, *DETAIL_PRICES.values(), *GROUP_PRICES])
IMPORT_PRICES = rf"EIUIZ[0-9]{{2,6}}|EIUIR[0-9]{{0,5}}|EIUIR1EXFUEL|{IMPORTS_LESS_FOOD_AND_FUELS}"
PRODUCER_PRICES = r"PCU[0-9A-Z-]{12,}"  # six characters of industry, then the product
HOURLY_EARNINGS = r"CES[0-9]{8}03"
