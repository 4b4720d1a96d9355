"""The page "Your data": a form for each command, and its result as soon as there is a file."""

from collections.abc import Callable
from functools import partial
from operator import itemgetter
from typing import Any

import solara

from ...own_data import sample_path
from ...support.table_reader import Upload
from ..controls.elements import Button, field, html, segments
from ..server.background_jobs import BackgroundJob, JobProgress, use_job
from ..server.limits import MAX_UPLOAD_BYTES
from .drop_zone import Drop
from .forms import FORMS, Form
from .report import Report, Request, answer

Download = Callable[[str, bytes], object]
_FORMATS = {".csv": "CSV", ".xlsx": "Excel", ".json": "JSON", ".png": "Figure"}


@solara.component_vue("report.vue", vuetify=False)
def _Findings(content: dict[str, Any]) -> None: ...


@solara.component
def YourData(hidden: bool, download: Download) -> Any:
    """All the forms stay alive, so that each keeps its files and its result."""
    chosen, choose = solara.use_state(next(iter(FORMS)))
    benches = [_Bench(form, chosen, choose, download) for form in FORMS.values()]
    return html(".cn-your-data", *benches, hidden=hidden)


@solara.component
def _Bench(form: Form, chosen: str, choose: Callable[[str], None], download: Download) -> Any:
    defaults, no_files = {each.name: each.default for each in form.options}, dict[str, Upload]()
    # One state, so that taking the sample starts one job and not two.
    (files, typed), change = solara.use_state((no_files, defaults))
    samples = solara.use_memo(lambda: _samples(form), [])

    def new_job() -> BackgroundJob | None:
        ready = form.slots[0].name in files
        return (
            BackgroundJob(answer, [Request(form.name, files, typed)], itemgetter(0))
            if ready
            else None
        )

    progress = use_job(solara.use_memo(new_job, [files, typed]))

    def take(name: str, upload: Upload | None) -> None:
        def changed(old: Any) -> Any:
            # A made-up table must not be left beside a real one.
            kept = {
                k: v for k, v in old[0].items() if k != name and not (upload and v is samples[k])
            }
            return kept | ({name: upload} if upload else {}), old[1]

        change(changed)

    def retype(name: str, text: str) -> None:
        change(lambda old: (old[0], {**old[1], name: text}))

    drops = [
        Drop(slot, files[slot.name].name if slot.name in files else "", partial(take, slot.name))
        for slot in form.slots
    ]
    options = [
        field(
            each.label,
            typed[each.name],
            partial(retype, each.name),
            each.choices,
            placeholder=each.placeholder,
        ).key(each.name)
        for each in form.options
        if each.applies(typed)
    ]
    sample = Button("Use the made-up sample", lambda: change((samples, defaults)), "table-large")
    limits = (
        f"CSV, TSV, Excel, Parquet or Stata, up to {MAX_UPLOAD_BYTES // 10**6} MB each. They go "
        f"to this server only, and are not stored. For more, use creditnet {form.command}."
    )
    sidebar = html(
        "aside.cn-sidebar",
        segments("Analysis", list(FORMS), chosen, choose),
        html(
            ".cn-scroll",
            html(".cn-block", html("h3", form.question), *drops, sample),
            html(".cn-block.cn-form.cn-options", *options),
            html(".cn-block", html("p.cn-note", limits)),
        ),
    )
    return html(".cn-body", sidebar, _Outcome(form, progress, download), hidden=form.name != chosen)


@solara.component
def _Outcome(form: Form, progress: JobProgress, download: Download) -> Any:
    last: Any = solara.use_ref(Report())  # shown faded while the next is on its way
    if not progress.running:
        last.current = progress.result or Report(problem=progress.error)
    report: Report = last.current
    waiting = "Waiting for another job" if progress.done is None else "Working"
    working = html(".cn-working", html("progress"), html("span.cn-note", waiting), role="status")
    if not report.content:
        refused = bool(report.problem) and not progress.running
        return html(
            ".cn-report.cn-empty",
            html("", working, hidden=not progress.running),
            html("p.cn-card.cn-refusal", report.problem, role="alert", hidden=not refused),
            html("p.cn-invitation", form.invitation, hidden=progress.job is not None),
        ).key("message")  # a widget that is used again keeps its old tag
    buttons = [
        Button(
            _FORMATS[suffix],
            partial(download, f"{form.command}{suffix}", content),
            "download",
            "cn-quiet",
            disabled=progress.running,
        )
        for suffix, content in report.downloads.items()
    ]
    title, busy = html("h2", report.content["title"]), progress.running
    return html(
        ".cn-report",
        html("header", title, html("", working, hidden=not busy), html(".cn-spacer"), *buttons),
        _Findings(content=report.content),
        aria_busy=str(busy).lower(),
    ).key("result")


def _samples(form: Form) -> dict[str, Upload]:
    paths = {slot.name: sample_path(slot.sample) for slot in form.slots}
    return {name: Upload(f"sample {path.name}", path.read_bytes()) for name, path in paths.items()}
