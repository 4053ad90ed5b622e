import re
from heatfit.studies.authoring.lines import *
from heatfit.studies.authoring.patterns import *
def finds_speeds(layout): return any('rpm' in n for n in layout.runs)
def points_line(t, **k): return f"points = {text(t.path)}"
def run_lines(layout, *a, **k):
    return ["logs="+text(patterns_for([l.tables[0].path for l in layout.runs.values()], layout.survey.root)), str({l.split for l in layout.runs.values()})]
