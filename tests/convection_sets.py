"""Study files for the measured sets in ../shared/public/convection, with the rigs' facts as their README gives them."""

import shutil

HEAD = 'format = 1\nkind = "convection"\n'
HEATED_CYLINDER = """
[body]
shape = "cylinder"
diameter = "0.75 in"
length = "4.5 in"
emissivity = 0.71
[stream]
fluid = "air"
[channels]
body = ["T1", "T2"]
stream = "21.3 degC"
voltage = "Voltage"
current = "Current"
[series.Al]
[series.Brass]
[find_runs]
logs = "heated-cylinder/*.xlsx"
sheets = true
"""
SMALL_CYLINDER = """
[body]
shape = "cylinder"
diameter = "10 mm"
length = "70 mm"
emissivity = 0.95
[stream]
fluid = "air"
velocity_factor = 1.22
[channels]
body = { column = "surface_C", unit = "degC" }
stream = { column = "air_C", unit = "degC" }
voltage = "voltage"
current = "current"
"""
SPEED = 'velocity = "duct_speed"\n'
BATH = """
[stream]
fluid = "water"
[channels]
body = { column = "T3", unit = "degC" }
stream = "T1"
[series.brass]
body = { conductivity = "121 W/(m K)", diffusivity = "3.7e-5 m2/s" }
[series.steel]
body = { conductivity = "25 W/(m K)", diffusivity = "6e-6 m2/s" }
""" + "".join(
    f'[[runs]]\nid = "{metal}_{shape}"\nlogs = "bath/{metal}_{shape}.xlsx"\nseries = "{metal}"\n'
    f'body = {{ shape = "{shape}", diameter = "{diameter} mm" }}\n'
    for metal in ("brass", "steel")
    for shape, diameter in (("sphere", 45), ("cylinder", 20))
)
GLASS_PROBE = """
runs = [{ id = "v less than 1", velocity = "0.6 m/s" }]
[body]
shape = "cylinder"
diameter = "11.3 mm"
mass = "38.8 g"
cp = "830 J/(kg K)"
area = "67.5 cm2"
emissivity = 0.75
[stream]
fluid = "air"
[channels]
body = { column = "column 2", unit = "degC" }
stream = "32.5 degC"
[find_runs]
logs = "glass-probe/*.txt"
velocity = { from = "name", unit = "m/s" }
"""
SPHERE = """
runs = [{ id = "sphere", logs = "sphere-50Hz.txt" }]
[body]
shape = "sphere"
diameter = "38.1 mm"
density = "7930 kg/m3"
cp = "500 J/(kg K)"
[stream]
fluid = "air"
[channels]
body = "Temperature_1 (Filtered)"
stream = "20 degC"
"""
STUDIES = {
    "heated": HEATED_CYLINDER,
    "forced": 'points = "small-cylinder-forced.csv"\n' + SMALL_CYLINDER + SPEED,
    "by voltage": 'points = { path = "small-cylinder-forced.csv", series_column = "voltage" }\n'
    + SMALL_CYLINDER
    + SPEED,
    "still": 'points = "small-cylinder-still.csv"\n' + SMALL_CYLINDER + 'velocity = "0 m/s"\n',
    "bath": BATH,
    "glass": GLASS_PROBE,
    "sphere": SPHERE,
}


def write_study(name, shared, folder):
    shutil.copytree(shared / "public/convection", folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    (folder / "study.toml").write_text(HEAD + STUDIES[name], encoding="utf-8")
    return folder
