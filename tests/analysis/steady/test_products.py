"""Terms evaluated as products of factors, against the compiled terms and their derivatives."""

import numpy as np
import pytest

from epimodels.analysis.steady.products import products
from tests.generated import generated
from tests.models import by_equations

SATURATING = by_equations(
    "I J",
    {"b": 2, "p": 0.7, "c": 0.3},
    S="1 - b*S^2*I^p*exp(-c*I)/(S + I + J) - S*(1 - S/9)",
    I="b*S^2*I^p*exp(-c*I)/(S + I + J) - min(I, c) - I*sqrt(J)",
    J="max(S - 5, 0)*J - J",
)


@pytest.mark.parametrize("model", [SATURATING, *map(generated, range(6))])
@pytest.mark.parametrize("last_is_empty", [False, True])
def test_terms_and_slopes_are_those_of_the_compiled_field(model, last_is_empty):
    field, factored, values = model.system.field, products(model.system), model.values
    states = np.random.default_rng(0).uniform(0.1, 9, (5, len(model.compartments)))
    states[:, -1] *= not last_is_empty
    terms = factored.at(states, values)
    assert terms == pytest.approx(field.terms.separate.rhs.many(states.T, values), rel=1e-13)
    with np.errstate(all="ignore"):
        factors = factored.factors(states, values, factored.constants(values, len(states)))
        slopes = factored.log_slopes(factors, values, terms)
    expected = field.jacobian.many(states.T, values)[..., :-1] * states[:, None, :-1]
    assert slopes[..., :-1] == pytest.approx(expected, rel=1e-10, abs=1e-12)
