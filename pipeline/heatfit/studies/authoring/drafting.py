"""Drafting a study file from a folder of logs, and guessing its kind."""

from collections.abc import Callable, Mapping
from pathlib import Path

from heatfit.ingest.options import ReadOptions
from heatfit.ingest.study_file import FILL_IN, FORMAT
from heatfit.messages import InputError, argument, naming, quoted, study_key
from heatfit.studies import FILE_NAME, load_kind, measured_kinds
from heatfit.studies.authoring.layout import any_layout
from heatfit.studies.authoring.lines import comment, guessed, paragraph, text, to_fill
from heatfit.studies.authoring.roles import Roles
from heatfit.studies.authoring.survey import Survey, survey_folder

_MOST_UNREAD = 10  # files to name


def case_draft(hints: Mapping[str, str]) -> Callable[[Survey], str]:
    """Makes the draft function of a kind that reads no logs."""
    return lambda survey: "\n".join(['\n[[cases]]\nid = "first"', *(to_fill(key, hint) for key, hint in hints.items())])


def guess_kind(survey: Survey) -> tuple[str, str]:
    """Returns the kind with the strongest sign, and the reason. Of equal signs, the kind registered first wins."""
    roles = Roles(any_layout(survey))
    signs = [(sign, kind) for kind in measured_kinds() for sign in load_kind(kind).signs]
    for sign, kind in sorted(signs, key=lambda pair: -pair[0].strength):
        if why := sign.reason(roles):
            return kind, why
    *others, last = measured_kinds()
    message = (
        f"The kind of study cannot be told from the columns {quoted(roles.layout.columns)}. "
        f"Name it with {argument('kind')} and one of {', '.join(others)} or {last}."
    )
    raise InputError("missing_key", "", message)


@naming(options=study_key)  # a draft has no options; they go into the file that it writes
def draft_text(directory: Path, kind: str | None, options: ReadOptions | None = None) -> str:
    """The logs are read with the `options`, which the caller must then add to the draft."""
    if kind is not None:
        load_kind(kind)  # refuses a misspelt one before the logs are read
    survey = survey_folder(directory, options)
    try:
        kind, why = guess_kind(survey) if kind is None else (kind, "")
        body = load_kind(kind).draft(survey)
    except InputError as error:
        unread = "".join(f"\n  {error}" for error in survey.unread[:_MOST_UNREAD])
        raise InputError(error.code, str(directory), error.message + unread) from None
    head = [
        comment(f"A draft. Replace each {FILL_IN} with your value, and check each line marked as a guess."),
        comment('A quantity is text with its unit, and optionally its standard uncertainty: "290 +/- 1.5 kg".'),
        *(comment(f"Not read: {error}") for error in survey.unread[:_MOST_UNREAD]),
        *(paragraph(f"Not used, as copies of other files: {quoted(survey.copies)}") if survey.copies else []),
        f"format = {FORMAT}",
        guessed("kind", text(kind), why) if why else f"kind = {text(kind)}",
        f"title = {text(directory.resolve().name)}",
    ]
    if any(table.simulated for logs in survey.runs.values() for table in logs):
        head.append('source = "simulated"')
    return "\n".join(head) + "\n" + body + "\n"


def draft_study(directory: str | Path, kind: str | None = None) -> Path:
    r"""Write a commented study.toml for the logs in a folder.

    The runs are found, and each column's role is guessed from its name and from how its curve behaves. Every guess has
    its reason beside it. What the logs cannot tell is marked, to be filled in before a run.

    Parameters
    ----------
    directory : str or Path
        The folder of the logs.
    kind : str, optional
        The kind of study, as in a study file, such as "vessel". By default it is guessed among those that read logs.

    Returns
    -------
    Path
        The study file.

    Raises
    ------
    InputError
        If the folder is missing, lacks the logs that the kind needs, or has a study file already; or if the kind
        cannot be guessed.

    Examples
    --------
    >>> from pathlib import Path
    >>> Path("rig").mkdir()
    >>> _ = Path("rig/run1.csv").write_text("time [s],batch [degC],jacket [degC]\n0,20,90\n60,31,90\n120,40,90\n")
    >>> heatfit.draft_study("rig").as_posix()
    'rig/study.toml'
    """
    directory = Path(directory)
    target = directory / FILE_NAME
    if not directory.is_dir():
        raise InputError("missing_file", str(directory), "There is no such folder. Name the one that holds the logs.")
    if target.exists():
        raise InputError("would_overwrite", str(target), "The study file exists. Rename it to get a new draft.")
    drafted = draft_text(directory, kind)
    try:
        with target.open("x", encoding="utf-8", errors="replace") as file:
            file.write(drafted)
    except OSError as error:
        message = f"It cannot be written ({error.strerror}). Copy the logs to a folder of your own."
        raise InputError("cannot_write", str(target), message) from None
    return target
