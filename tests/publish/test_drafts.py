import base64
import io

import nbformat
import pytest
from PIL import Image

from epimodels.publish.kernel import run_notebook

CELLS = [
    "from epimodels import plots\nfrom epimodels.publish import outputs\noutputs.show_drafts()",
    "drawn, png = [], outputs.png\noutputs.png = lambda f: drawn.append(f) or png(f)",
    "first, _ = plots.panels()",
    "first.set_facecolor('red')\noutputs.display_figure(first, 'a', 'A caption', 'Red', [])",
    "second, _ = plots.panels()\nsecond.set_facecolor('blue')",
    "pass",
    "print(len(drawn))",
]


@pytest.mark.parametrize(("last", "drawings"), [("", 3), ("pass", 2)])
def test_a_build_shows_the_same_figures_and_draws_each_once(tmp_path, last, drawings):
    cells = [nbformat.v4.new_code_cell(source) for source in CELLS]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    source = tmp_path / "drafts.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), source)
    executed, failure = run_notebook(source, {}, progress=False, last=last)
    assert not failure
    corners = [
        (k, Image.open(io.BytesIO(base64.b64decode(image))).getpixel((0, 0))[:3])
        for k, cell in enumerate(executed.cells)
        for output in cell.outputs
        if (image := output.get("data", {}).get("image/png"))
    ]
    assert corners == [(3, (255, 0, 0)), (4, (0, 0, 255))]
    assert int(executed.cells[6].outputs[0].text) == drawings
