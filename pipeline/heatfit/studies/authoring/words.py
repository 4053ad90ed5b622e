"""What columns are called in English, German, Spanish and French. Each pattern is searched in `plain(name)`."""

import re
import unicodedata

BATCH = (
    r"batch|bulk|liquid|produ[ckit]|rea[ck]t|content|conten[iu]|inhalt|innen|inner|interi|intern|inside|charge|\bcarga"
    r"|tank|tanque|vessel|kettle|kessel|behae?lter|cuve|\bcuba\b|marmit|recipient|process|prozess|\bt ?[rb]\b"
)
WATER = r"water|wasser|\bagua|\beau\b"
OIL = r"\boil|\boe?l\b|aceite|huile|glyc|glic"
AIR = r"\bair|luft"
JACKET = r"jacket|mantel|chaqueta|camisa|enveloppe|chemise|service|utility|thermostat|termostato|\bt ?j(?:in|out)?\b"
BATH = r"bath|bad\b|\bbano|\bbain"
"""A thermostat that feeds the jacket, or the batch around a coil."""
COIL = r"\bcoil|schlange|serpentin"
COOLANT = r"coolant|cooling water|\bcw\b|kue?hl|refrigera|enfriamiento|refroid"
WALL = r"wall|wand|pared|paroi"
WALL_OR_WATER = r"^t? ?w(?: \d|$)"
STEAM = r"steam|dampf|vapou?r|vapeur"
CONDENSATE = r"[ck]ond(?:en|\b)|bucket|eimer|weigh|waage|balan[cz]|cubeta|seau"
COLLECTING = r"\bfill|bucket|collect|catch|fue?ll|eimer|llenado|recogi|cubeta|rempli|seau"
ORIFICE = r"orifice|venturi|nozzle|blende|orificio|diaphragm"
INLET = r"\b(?:t?[cjhw]?in|inlet|t?ein|supply|ent)\b|eintritt|einlass|eingang|vorlauf|zulauf|entrada|entree"
OUTLET = r"\b(?:t?[cjhw]?out|outlet|t?aus|return|sal)\b|austritt|auslass|ausgang|rue?cklauf|ablauf|salida|sortie|retour"
CONDENSER = r"conden[sz](?:er|or|ador|eur)|kondensator|reflux|rue?ckfluss|head ?space"
MAINS = r"supply|header|main|boiler|netz|caldera|chaudiere"
FEED = r"feed|dosing|dosier|speise|aliment"
HEATER = r"heater|heating|heiz|calef|calent|chauff|calib|kalib|resist|\bq ?c\b"
STIRRER = r"stir|agit|impeller|motor|moteur|rue?hr|shaft"
PUMP = r"pump|pompe|bomba|\bfan\b"
SPEED = r"speed|\b[ru]pm\b|drehzahl|velocidad|vitesse"
SCALE = r"rota|scale|skal|escala|\bdiv"
FLOW = SCALE + r"|flow|durchfl|strom\b|caudal|flujo|debit"
ROOM = r"\bt?amb|\broom|raum|umgeb|outside|outdoor|\bpiece|\bsala\b|\bcj|junction|panel"
HOT = r"hot|warm|heiss|caliente|chaud|\b(?:t ?)?h(?:in?|o|out)?\b"
COLD = r"cold|cool|kalt|kue?hl|\bfri[oa]|froid|\b(?:t ?)?c(?:in?|o|out)?\b"
SATURATION = r"sat\b|satur|sae?ttig|vap|dampf|siede"
SUPERHEAT = r"superheat|ue?berhitz|sobrecal|surchauffe"
POOL = WATER + r"|pool|liquid|bulk|fluid|flue?ssig"
SURFACE = WALL + r"|tube|rohr|tubo|surf|superfi|oberfl|heater|heiz|\brod|stab"
SENSOR = r"sensor|probe|fue?hler|sonda|sonde|capteur|\bch(?:annel)?\b|\btc?\b"
COPY = r"cop[iy]|kopie|backup|\bbak\b|\bold\b|\balt\b"
RUN = r"run|test|trial|exp(?:eriment)?|versuch|messung|lauf|ensayo|corrida|prueba|essai"
OTHER_QUANTITY = r"press|druck|presion|level|mass|humid|^rh\b|batt|valv|ventil|vanne"

NO_READING = (
    r"^(?:#|no|nr|idx|index|scan|sample|record|comment)$|^alarm"
    r"|\bset(?: ?point)?\b|\bsp\b|soll|consign|target|\bdew"
)
"""Counters, flags and set points."""
DERIVED = r"δ|delta|diff|^d ?t\b|^ln\b|\bt ?r t ?j\b|\bt ?j t ?r\b"


def plain(name: str) -> str:
    """In lower case, without accents, and with a blank between words, however they were joined."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])|[_.*()\[\]-]", " ", name)
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return " ".join("".join(letter for letter in letters if not unicodedata.combining(letter)).split())


def both(first: str, second: str) -> str:
    return rf"^(?=.*(?:{first}))(?=.*(?:{second}))"


def says(name: str, pattern: str) -> bool:
    return bool(re.search(pattern, plain(name)))
