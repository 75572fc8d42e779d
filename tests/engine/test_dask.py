import re
import subprocess
import sys
from pathlib import Path

from drawing import line_image

PAGE = Path(__file__).parents[2] / "docs/python.md"


def test_the_documented_example_reads_a_folder_on_a_local_cluster(tmp_path):
    """Its workers are daemonic processes, which may not have children through `multiprocessing`."""
    (example,) = (code for code in re.findall(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.S) if "dask" in code)
    local = "Client(n_workers=1, threads_per_worker=2, dashboard_address=None, host='127.0.0.1', local_directory='.')"
    (tmp_path / "example.py").write_text(example.replace("Client()", local))
    (tmp_path / "archive/old").mkdir(parents=True)
    line_image("Green harbour", margin=30).save(tmp_path / "archive/a.pdf")
    line_image("Market street", margin=30).save(tmp_path / "archive/old/b.pdf")
    (tmp_path / "archive/bad.pdf").write_text("%PDF-")
    out = subprocess.check_output([sys.executable, "example.py"], cwd=tmp_path, text=True, timeout=300)
    assert out == f"{tmp_path / 'archive/bad.pdf'}: the PDF is damaged or cut off\n"
    found = {path.relative_to(tmp_path).as_posix(): path.read_text() for path in tmp_path.glob("text/**/*.txt")}
    assert found == {"text/a.txt": "Green harbour\n", "text/old/b.txt": "Market street\n"}
