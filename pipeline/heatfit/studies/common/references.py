"""The literature that a report can name, and the list of those works that one does name."""

import re

from heatfit.report.document import Chapter, Report, Rewriter

# Each work stands under the words by which a report names it.
WORKS = {
    "Baehr": "Baehr, H. D. and Stephan, K. (2013). Heat and Mass Transfer. Springer.",
    "CoolProp": "Bell, I. H., Wronski, J., Quoilin, S. and Lemort, V. (2014). Pure and pseudo-pure fluid "
    "thermophysical property evaluation and the open-source thermophysical property library CoolProp. Ind. Eng. Chem. "
    "Res. 53, 2498–2508.",
    "Cheng (2008)": "Cheng, N.-S. (2008). Formula for the viscosity of a glycerol-water mixture. Ind. Eng. Chem. Res. "
    "47, 3285–3288.",
    "Chilton": "Chilton, T. H., Drew, T. B. and Jebens, R. H. (1944). Heat transfer coefficients in agitated vessels. "
    "Ind. Eng. Chem. 36, 510–516.",
    "Churchill (1983)": "Churchill, S. W. (1983). Free convection around immersed bodies. Heat Exchanger Design "
    "Handbook, section 2.5.7. Hemisphere.",
    "Churchill and Bernstein": "Churchill, S. W. and Bernstein, M. (1977). A correlating equation for forced "
    "convection from gases and liquids to a circular cylinder in crossflow. J. Heat Transfer 99, 300–306.",
    "Churchill and Chu": "Churchill, S. W. and Chu, H. H. S. (1975). Correlating equations for laminar and turbulent "
    "free convection from a horizontal cylinder, and from a vertical plate. Int. J. Heat Mass Transfer 18, 1049–1053 "
    "and 1323–1329.",
    "Cooper": "Cooper, M. G. (1984). Heat flow rates in saturated nucleate pool boiling: a wide-ranging examination "
    "using reduced properties. Advances in Heat Transfer 16, 157–239.",
    "Danilova": "Danilova, G. N. and Kuprijanova, A. V. (1967). Wärmeübergangskoeffizienten beim Sieden von Freon "
    "C-318 und 21 an einem horizontalen Rohr. German translation from Cholodil'naja tehnika 44 (11), 15–21.",
    "Dittus": "Dittus, F. W. and Boelter, L. M. K. (1930). Heat transfer in automobile radiators of the tubular type. "
    "University of California Publications in Engineering 2, 443–461.",
    "Gnielinski": "Gnielinski, V. (1976). New equations for heat and mass transfer in turbulent pipe and channel flow. "
    "Int. Chem. Eng. 16, 359–368.",
    "Gorenflo": "Gorenflo, D. (1993). Pool boiling. VDI Heat Atlas, chapter Ha. VDI-Verlag.",
    "Hausen": "Hausen, H. (1943). Darstellung des Wärmeüberganges in Rohren durch verallgemeinerte "
    "Potenzbeziehungen. Z. VDI, Beiheft Verfahrenstechnik 4, 91–98.",
    "Hilpert": "Hilpert, R. (1933). Wärmeabgabe von geheizten Drähten und Rohren im Luftstrom. Forsch. Geb. "
    "Ingenieurwes. 4, 215–224.",
    "Horváth": "Horváth, C. D. (1977). Three-fluid heat exchangers of two and three surfaces. Technical University of "
    "Budapest.",
    "Incropera": "Incropera, F. P. and DeWitt, D. P. (2002). Fundamentals of Heat and Mass Transfer, 5th edition. "
    "Wiley.",
    "Lienerth": "Lienerth, A. (1960). Untersuchung des instationären Wärmedurchganges bei Rührapparaten. Technical "
    "University of Budapest.",
    "Metzner": "Metzner, A. B. and Otto, R. E. (1957). Agitation of non-Newtonian fluids. AIChE J. 3, 3–10.",
    "Mostinski": "Mostinski, I. L. (1963). Application of the rule of corresponding states for the calculation of heat "
    "transfer and critical heat flux. Teploenergetika 4, 66.",
    "Nusselt's": "Nusselt, W. (1916). Die Oberflächenkondensation des Wasserdampfes. Z. VDI 60, 541–546 and 569–575.",
    "Rohsenow": "Rohsenow, W. M. (1952). A method of correlating heat-transfer data for surface boiling of liquids. "
    "Trans. ASME 74, 969–976.",
    "Sieder": "Sieder, E. N. and Tate, G. E. (1936). Heat transfer and pressure drop of liquids in tubes. Ind. Eng. "
    "Chem. 28, 1429–1435.",
    "Abdelsalam": "Stephan, K. and Abdelsalam, M. (1980). Heat-transfer correlations for natural convection boiling. "
    "Int. J. Heat Mass Transfer 23, 73–87.",
    "Tuma": "Tuma, M. (1971). Exergie der Wärme als Hilfsmittel zur kostenwirtschaftlichen Optimierung der "
    "Wärmetauscher im Dampfkraftwerk. Schweizerische Bauzeitung 89 (37).",
    "Vimmer": "Vimmer, L., Parti, M. and Molnár, K. (1973). Die wärmetechnische Untersuchung glasemaillierter "
    "Rührapparate. Technical University of Budapest.",
    "Volk and Kähler": "Volk, A. and Kähler, C. J. (2018). Density model for aqueous glycerol solutions. Exp. Fluids "
    "59, 75.",
    "Whitaker": "Whitaker, S. (1972). Forced convection heat transfer correlations for flow in pipes, past flat "
    "plates, single cylinders, single spheres, and for flow in packed beds and tube bundles. AIChE J. 18, 361–371.",
    "Wilson": "Wilson, E. E. (1915). A basis for rational design of heat transfer apparatus. Trans. ASME 37, 47–82.",
    "Zuber": "Zuber, N. (1958). On the stability of boiling heat transfer. Trans. ASME 80, 711–720.",
    "Zukauskas": "Zukauskas, A. (1972). Heat transfer from tubes in crossflow. Advances in Heat Transfer 8, 93–160.",
}


class _Reader(Rewriter):
    def __init__(self) -> None:
        self.texts: set[str] = set()

    def text(self, text: str) -> str:
        self.texts.add(text)
        return text


def references_chapter(report: Report) -> Chapter:
    reader = _Reader()
    reader.rewrite((report.title, report.description, report.content, report.warnings))
    text = "\n".join(reader.texts)
    named = [work for words, work in WORKS.items() if re.search(rf"\b{re.escape(words)}(?!\w)", text)]
    return Chapter("References", sorted(named), is_closing=True)
