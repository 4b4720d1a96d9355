"""Cells in a real IPython kernel, as Jupyter runs them."""

import base64

import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager


@pytest.fixture(scope="module")
def cell(tmp_path_factory):
    """Runs code, and returns the messages that it gave, as (kind, content)."""
    folder = tmp_path_factory.mktemp("notebook")
    this_python = KernelSpecManager(kernel_dirs=[])
    manager = KernelManager(kernel_spec_manager=this_python)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IPYTHONDIR", str(folder))
        patch.delenv("MPLBACKEND", raising=False)
        manager.start_kernel(cwd=str(folder))
    client = manager.client()
    client.start_channels()

    def run(code):
        seen = []
        reply = client.execute_interactive(code, output_hook=seen.append, timeout=600)["content"]
        assert reply["status"] == "ok", "\n".join(reply["traceback"])
        return [(each["msg_type"], each["content"]) for each in seen]

    try:
        client.wait_for_ready(300)
        run("from creditnet.model import *\nmodel = EarlyWarningModel(seed=1, n_firms=40).run(30)")
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


def shown(messages, kind):
    outputs = [
        each["data"] for name, each in messages if name in ("execute_result", "display_data")
    ]
    return [each[kind] for each in outputs if kind in each]


def test_a_model_shows_its_summary(cell):
    (summary,) = shown(cell("model"), "text/html")
    assert "<b>Early warning</b>, seed 1, period 30" in summary


@pytest.mark.parametrize("before", ["", "import matplotlib.pyplot as plt; plt.close(plt.figure())"])
def test_a_plot_shows_once_with_or_without_pyplot(cell, before):
    cell(before)
    (picture,) = shown(cell("model.plot()"), "image/png")
    assert base64.b64decode(picture).startswith(b"\x89PNG")


def test_the_dashboard_opens_on_a_models_run(cell):
    opened = cell("from creditnet.viz import Page\nPage(model.to_scenario())")
    assert shown(opened, "application/vnd.jupyter.widget-view+json")
    (stage,) = [
        each["comm_id"]
        for name, each in opened
        if name == "comm_open" and each["data"]["state"].get("_anywidget_id", "").endswith(".Stage")
    ]
    message = {"content": {"data": {"method": "custom", "content": {"do": "step"}}}, "buffers": []}
    answers = cell(
        f"import comm\ncomm.get_comm_manager().get_comm({stage!r}).handle_msg({message})"
    )
    contents = [each["data"].get("content", {}) for name, each in answers if name == "comm_msg"]
    (frame,) = [each["frame"] for each in contents if "frame" in each]
    assert (frame["period"], frame["branches"][0]["network"]["sizes"]) == (31, [40, 50])


@pytest.mark.slow
def test_spawned_workers_run_a_class_from_a_cell(cell):
    messages = cell("""
import multiprocessing
from creditnet.agents import Firm
from creditnet.experiments import monte_carlo

multiprocessing.set_start_method("spawn", force=True)

class Thrifty(Firm):
    def choose_leverage(self):
        self.strategy = 1

def study(workers, **params):
    params["n_firms"] = 40
    return monte_carlo("early-warning", runs=2, periods=10, seed=1, params=params, workers=workers)

table = study(2, firm_class=Thrifty)
table.equals(study(1, firm_class=Thrifty)), table.equals(study(1))
""")
    assert shown(messages, "text/plain") == ["(True, False)"]
