"""The reference list. A model cites an entry by naming it in its `source`."""

from collections.abc import Iterable

REVIEW = "Huang et al. (2022)"
BANK_COMPARISON = "Pei, Ma and Liu (2014)"
PITCH_STUDY = "Ma, Yuan, Liu and Hu"
FOULING_STUDY = "Hot tests of two spiral-finned banks"
ASHRAE_HANDBOOK = "the ASHRAE Handbook"
DATA_BOOK = "Thome's Engineering Data Book III"
PUBLIC_PROGRAMS = "public programs that quote it"

NOT_OPENED = (
    "Only the works marked as opened were read. No other original was: each formula was taken from, or checked "
    'against, what its model\'s source names, and "recalled" means written from memory and not checked.'
)

OPENED = {
    REVIEW: "Huang Shenjie, Xiong Tong, Wang Genfa, Liu Jie, Xu Zhansong and Yan Gang (2022). Review on Research "
    "Status and Prospects of Twisted Tape Inserts in Boiling Heat Transfer Enhancement. Journal of Refrigeration, "
    'no. 3. In Chinese. This is "the review", and the tape models\' equation numbers are its own.',
    BANK_COMPARISON: "Pei, Ma and Liu (2014). Comparison of the Correlation Formulae for Calculating the Heat "
    "Exchange and Resistance Characteristics of Serrated Spirally-finned Tube Bundles. Journal of Engineering for "
    "Thermal Energy and Power 29(6), 651–656. In Chinese.",
    PITCH_STUDY: "Ma Youfu, Yuan Yichao, Liu Yuzheng and Hu Xiaohong. Experimental Studies on the Effects of "
    "Transverse Pitch on Heat Transfer and Flow Resistance Characteristics of Serrated Spiral Finned Tube Banks. "
    "In Chinese.",
    FOULING_STUDY: "Hot tests of two spiral-finned banks in the flue of a coal-fired boiler in Jinan. A paper in "
    "Chinese; our copy lacks its title and authors.",
    ASHRAE_HANDBOOK: "ASHRAE Handbook, Fundamentals, chapter 5.",
    DATA_BOOK: "Thome, Engineering Data Book III, in a Chinese translation.",
    "ht library": "Bell, C. The ht library for Python.",
    "fluids library": "Bell, C. The fluids library for Python.",
}

_IJHMT = "International Journal of Heat and Mass Transfer"
# Each as works that cite it give it. Where none of them gave a title, the authors and the year stand alone.
ORIGINALS = {
    "Bennett et al. (1980)": "Bennett, Davies and Hertzler (1980). The suppression of saturated nucleate boiling by "
    "forced convective flow. AIChE Symposium Series 76(199), 91–103.",
    "Braun, Klein and Mitchell (1989)": "Braun, Klein and Mitchell (1989). Effectiveness models for cooling towers and "
    "cooling coils. ASHRAE Transactions, 164–174.",
    "Briggs (1963)": "Briggs and Young (1963). Convection heat transfer and pressure drop of air flowing across "
    "triangular banks of finned tubes. Chemical Engineering Progress Symposium Series 59(41).",
    "Chen (1966)": "Chen (1966). Correlation for boiling heat transfer to saturated fluids in convective flow. "
    "Industrial & Engineering Chemistry Process Design and Development 5(3), 322–329.",
    "Chisholm (1967)": "Chisholm (1967). A theoretical basis for the Lockhart-Martinelli correlation for two-phase "
    f"flow. {_IJHMT} 10(12), 1767–1778.",
    "Friedel (1979)": "Friedel (1979). Improved friction pressure drop correlations for horizontal and vertical "
    "two-phase pipe flow. European Two Phase Flow Group Meeting, Ispra.",
    "Gnielinski (1976)": "Gnielinski (1976). New equations for heat and mass transfer in turbulent pipe and channel "
    "flow. International Chemical Engineering 16(2), 359–368.",
    "Grönnerud (1972)": "Grönnerud (1972). Investigation of liquid hold-up, flow resistance and heat transfer in "
    "circulation type evaporators, part 4. IIR meeting, Freudenstadt, 127–138.",
    "Gungor and Winterton (1986)": "Gungor and Winterton (1986). A general correlation for flow boiling in tubes and "
    f"annuli. {_IJHMT} 29(3), 351–358.",
    "Kandlikar (1990)": "Kandlikar (1990). A general correlation for saturated two-phase flow boiling heat transfer "
    "inside horizontal and vertical tubes. Journal of Heat Transfer 112, 219–228.",
    "Kim and Mudawar (2013), part": "Kim and Mudawar (2013). Universal approach to predicting saturated flow boiling "
    f"heat transfer in mini/micro-channels, parts I and II. {_IJHMT} 64, 1226–1238 and 1239–1256.",
    "Liu and Winterton (1991)": "Liu and Winterton (1991). A general correlation for saturated and subcooled flow "
    f"boiling in tubes and annuli, based on a nucleate pool boiling equation. {_IJHMT} 34(11), 2759–2766.",
    "Lockhart and Martinelli (1949)": "Lockhart and Martinelli (1949). Proposed correlation of data for isothermal "
    "two-phase, two-component flow in pipes. Chemical Engineering Progress 45(1), 39–48.",
    "Manglik and Bergles (1993)": "Manglik and Bergles (1993). Heat transfer and pressure drop correlations for "
    "twisted-tape inserts in isothermal tubes. Journal of Heat Transfer 115(4), 881–896.",
    "Müller-Steinhagen and Heck (1986)": "Müller-Steinhagen and Heck (1986). A simple friction pressure drop "
    "correlation for two-phase flow in pipes. Chemical Engineering and Processing 20(6), 297–308.",
    "Rouhani and Axelsson (1970)": "Rouhani and Axelsson (1970). Calculation of void volume fraction in the subcooled "
    f"and quality boiling regions. {_IJHMT} 13(2), 383–393.",
    "Schmidt (1949)": "Schmidt (1949). Heat transfer calculations for extended surfaces. Refrigerating Engineering "
    "57, 351–357.",
    "Shah (1982)": "Shah (1982). Chart correlation for saturated boiling heat transfer: equations and further study. "
    "ASHRAE Transactions 88(1).",
    "Wang, Chi and Chang (2000)": "Wang, Chi and Chang (2000). Heat transfer and friction characteristics of plain "
    f"fin-and-tube heat exchangers, part II: correlation. {_IJHMT} 43(15), 2693–2700.",
    "Wang, Hwang and Lin (2002)": "Wang, Hwang and Lin (2002). Empirical correlations for heat transfer and flow "
    "friction characteristics of herringbone wavy fin-and-tube heat exchangers. International Journal of "
    "Refrigeration 25.",
    "Wang, Lee, Chang and Lin (1999)": "Wang, Lee, Chang and Lin (1999). Heat transfer and friction correlation for "
    f"compact louvered fin-and-tube heat exchangers. {_IJHMT} 42, 1945–1956.",
    "Wojtan, Ursenbacher and Thome (2005)": "Wojtan, Ursenbacher and Thome (2005). Investigation of flow boiling in "
    f"horizontal tubes, parts I and II. {_IJHMT} 48(14), 2955–2969 and 2970–2985.",
    "Zivi (1964)": "Zivi (1964). Estimation of steady-state steam void-fraction by means of the principle of minimum "
    "entropy production. Journal of Heat Transfer 86(2), 247–251.",
    "Žukauskas (1972)": "Žukauskas (1972). Heat transfer from tubes in crossflow. Advances in Heat Transfer 8, 93–160.",
    "Kim and Mudawar (2013), on friction": "Kim and Mudawar (2013), on friction in small boiling channels.",
    **{
        name: f"{name}."
        for name in (
            *("Bell and Ghaly (1973)", "Biasi et al. (1967)", "Choi, Kedzierski and Domanski (1999)"),
            *("Groeneveld and Delorme (1976)", "Gungor and Winterton (1987)", "Paliwoda (1992)", "Silver (1947)"),
            *("Kedzierski and Lin, NIST Technical Note 2224", "Petukhov and Roizen (1964)", "Steiner (1993)"),
            *("Thome, Kattan and Favrat (1997)", "Weierman (1976)", "Taborek (1983)", "Dabiri and Rice (1981)"),
        )
    },
}

# By a model's name: whose it is, in a sentence.
WHOSE = {
    **{
        name: f"{name.capitalize()}'s"
        for name in (
            *("agrawal", "biasi", "blatt", "chen", "choi", "friedel", "gnielinski", "jensen", "kandlikar", "kanizawa"),
            *("kawaguchi", "ma", "nir", "shah", "shishkin", "thome", "weierman", "wojtan"),
        )
    },
    **dict.fromkeys(("wang_plain", "wang_wavy", "wang_louvered"), "Wang's"),
    "agrawal_swirl": "Agrawal's second",
    "akhavan_behabadi": "Akhavan-Behabadi's",
    "bell_delaware": "the Bell-Delaware",
    "briggs_robinson": "Briggs and Robinson's",
    "cheng_chen": "Cheng and Chen's",
    "escoa": "ESCOA's",
    "groeneveld_delorme": "Groeneveld and Delorme's",
    "gronnerud": "Grönnerud's",
    "gungor_winterton": "Gungor and Winterton's",
    "gungor_winterton1987": "Gungor and Winterton's 1987",
    "he": "He Yan's",
    "kanizawa2011": "Kanizawa's 2011",
    "kanizawa2012": "Kanizawa's 2012",
    "kedzierski": "Kedzierski and Kim's",
    "kedzierski_lin": "Kedzierski and Lin's",
    "kim_mudawar": "Kim and Mudawar's",
    "liu_winterton": "Liu and Winterton's",
    "lockhart_martinelli": "Lockhart and Martinelli's",
    "manglik_bergles": "Manglik and Bergles'",
    "muller_steinhagen_heck": "Müller-Steinhagen and Heck's",
    "naess": "Næss's",
    "power_law": "your power-law",
    "ravigururajan_bergles": "Ravigururajan and Bergles'",
    "swirl": "our swirl",
    "wojtan_wetted": "Wojtan's wetted",
    "zukauskas": "Žukauskas's",
}


def from_review(authors: str, equations: str) -> str:
    return f"{authors}, as given in the review by {REVIEW}, {equations}"


def from_comparison(authors: str, equations: str) -> str:
    return f"{authors}, as given in {BANK_COMPARISON}, {equations}"


def cited(sources: Iterable[str]) -> list[str]:
    """The entries that some models' sources name, in alphabetical order."""
    # Files of release 0.1 call it only "the review".
    text = " ".join(sources).replace("in the review (", REVIEW)
    entries = {name: f"{entry} Opened." for name, entry in OPENED.items()} | ORIGINALS
    return sorted(entry for name, entry in entries.items() if name in text)
