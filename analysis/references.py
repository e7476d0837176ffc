"""The works that the methods follow. A source is given only where a published reference list shows it."""

from .method import Reference

AIKEN_2000 = Reference(
    "Aiken",
    2000,
    "A framework for construction and analysis of juvenile abundance indices for American shad (Alosa sapidissima) "
    "in the York River, Virginia",
    "Thesis, College of William and Mary",
)
ASMFC_1985 = Reference(
    "ASMFC",
    1985,
    "Fishery management plan for American shad and river herrings",
    "Atlantic States Marine Fisheries Commission, Fisheries Management Report 6",
)
ASMFC_2010 = Reference(
    "ASMFC",
    2010,
    "Amendment 3 to the interstate fishery management plan for shad and river herring (American shad management)",
    "Atlantic States Marine Fisheries Commission",
)
BROWNIE_1985 = Reference(
    "Brownie et al.",
    1985,
    "Statistical inference from band recovery data: a handbook, 2nd edition",
    "U.S. Fish and Wildlife Service Resource Publication 156",
)
CHAPMAN_1951 = Reference(
    "Chapman",
    1951,
    "Some properties of the hypergeometric distribution with applications to zoological sample censuses",
    "University of California Publications in Statistics 1:131–160",
)
CHAPMAN_ROBSON_1960 = Reference("Chapman and Robson", 1960, "The analysis of a catch curve", "Biometrics 16:354–368")
COCHRAN_1977 = Reference("Cochran", 1977, "Sampling techniques, 3rd edition", "Wiley")
EVANS_HOENIG_1998 = Reference(
    "Evans and Hoenig",
    1998,
    "Testing and viewing symmetry in contingency tables, with application to readers of fish ages",
    "Biometrics 54:620–629",
)
LATOUR_2012 = Reference(
    "Latour et al.",
    2012,
    "Evaluating the current status of American shad stocks in three Virginia rivers",
    "Marine and Coastal Fisheries 4:302–311",
)
LO_1992 = Reference(
    "Lo et al.",
    1992,
    "Indices of relative abundance from fish spotter data based on delta-lognormal models",
    "Canadian Journal of Fisheries and Aquatic Sciences 49",
)
MAKI_2001 = Reference(
    "Maki et al.",
    2001,
    "Estimating proportion mature at age when immature fish are unavailable for study, with application to American "
    "shad in the York River, Virginia",
    "North American Journal of Fisheries Management 21:703–716",
)
MAKI_2006 = Reference(
    "Maki et al.",
    2006,
    "Comparing historical catch rates of American shad in multifilament and monofilament nets: a step toward setting "
    "restoration targets for Virginia stocks",
    "North American Journal of Fisheries Management 26:282–288",
)
MANN_1945 = Reference("Mann", 1945, "Nonparametric tests against trend", "Econometrica 13:245–259")
MARYLAND_DNR_2021 = Reference(
    "Maryland DNR",
    2021,
    "Population assessment of American and hickory shad in the upper Chesapeake Bay",
    "Maryland Department of Natural Resources, Job VI",
)
MILLAR_2015 = Reference(
    "Millar",
    2015,
    "A better estimator of mortality rate from age-frequency data",
    "Canadian Journal of Fisheries and Aquatic Sciences 72:364–375",
)
NELSON_2006 = Reference(
    "Nelson",
    2006,
    "A guide to statistical sampling for the estimation of river herring run size using visual counts",
    "Massachusetts Division of Marine Fisheries Technical Report TR-25",
)
OLNEY_HOENIG_2001 = Reference(
    "Olney and Hoenig",
    2001,
    "Managing a fishery under moratorium: assessment opportunities for Virginia's stocks of American shad",
    "Fisheries 26(2):6–12",
)
RICKER_1975 = Reference(
    "Ricker",
    1975,
    "Computation and interpretation of biological statistics of fish populations",
    "Fisheries Research Board of Canada Bulletin 191",
)
SEN_1968 = Reference(
    "Sen",
    1968,
    "Estimates of the regression coefficient based on Kendall's tau",
    "Journal of the American Statistical Association 63:1379–1389",
)
VERSAR = Reference("Versar", None, source="Technical memorandum on restoration targets for Chesapeake Bay shad")
WOOD_2017 = Reference(
    "Wood", 2017, "Generalized additive models: an introduction with R, 2nd edition", "Chapman and Hall/CRC"
)
