import io

import numpy as np
from PIL import Image

from epimodels import plots
from epimodels.plots.style import rendered


def test_one_drawing_gives_the_image_of_savefig():
    def drawn():
        figure, axes = plots.panels([r"$\beta$ = 1", r"$R_0 < 1$"])
        axes[0].plot([0, 1], [0, 1e-6], label=r"$I^*$")
        axes[1].semilogy([0, 1], [1e-3, 10], label=r"$\beta$")
        plots.legend(figure)
        return figure

    saved = io.BytesIO()
    (figure := drawn()).savefig(saved, format="png", dpi=110)
    rendered(figure, 150)  # which leaves its mathematics, at another size, with the shared parser
    assert np.array_equal(Image.open(io.BytesIO(rendered(drawn(), 110))), Image.open(saved))
