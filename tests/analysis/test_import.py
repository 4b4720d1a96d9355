import subprocess
import sys


def test_importing_leaves_the_slow_libraries_unloaded():
    code = "import sys, creditnet.analysis; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "creditnet.analysis.cycles" in loaded
    assert not loaded & {"arch", "statsmodels", "scipy.stats", "scipy.sparse", "networkx"}
