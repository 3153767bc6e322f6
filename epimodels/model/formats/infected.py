"""What to say when a file does not tell which of its compartments are infected."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ...errors import InputError
from ..expansion import formula
from ..model import Model
from ..names import listed, spell

#: Names such as E, I_h, Iv2 and Exposed, which decide only what the equations leave open.
_SOUNDS_INFECTED = re.compile(
    r"[EIJYei](?![A-Za-z]{2})|(?i:(?!un|non).*(infect|expos|latent|sympt|carrier))"
)
_SOUNDS_LIKE_A_TALLY = re.compile(r"cum|total|dea[dt]", re.IGNORECASE)


def check_infected(keys: Mapping[str, Any]) -> None:
    """Ask for the infected compartments, unless `keys` has a list of them that will do."""
    given, names = listed(keys.get("infected") or []), list(keys.get("compartments") or ())
    if not isinstance(given, Sequence):
        return  # `Model` says what is wrong with it
    known = set(map(spell, names))
    unknown = [str(name) for name in given if spell(str(name)) not in known]
    if given and not unknown:
        return
    # Any deeper fault comes first, since no list would mend it.
    model = Model(**{**keys, "infected": names})
    problem = "The file does not say which compartments are infected"
    if unknown:
        problem = f"Unknown compartment '{unknown[0][:64]}' among the infected"
    found = _from_equations(model)
    chosen = found or list(filter(_sounds_infected, names))
    basis = "the equations" if found else "the names alone"
    advice = f"A suggestion from {basis}, for you to check:" if chosen else "Name them, as in"
    chosen = chosen or [names[-1]]
    raise InputError(
        f"{problem}. The compartments are {', '.join(names)}. {advice} "
        f"--infected {','.join(chosen)} (in Python, load(path, infected={chosen}))."
    )


def _sounds_infected(name: str) -> bool:
    return bool(_SOUNDS_INFECTED.match(name) and not _SOUNDS_LIKE_A_TALLY.search(name))


def _from_equations(model: Model) -> list[str]:
    """The compartments that stay empty without infection, and from which it can start."""
    system, names = model.system, model.compartments
    flows = [(flow.source, flow.target, system.written_out(flow.rate)) for flow in model.flows]
    flows += [(*ends, formula(rate)) for ends, rate in system.transfers.items()]
    left = {source for source, *_ in flows}
    flows = [flow for flow in flows if flow[1]]
    rates = system.compile([rate for *_, rate in flows])
    # Small, so that a term such as 1 - S - I is positive, and unequal, so that nothing cancels.
    levels = np.linspace(0.1, 0.3, len(names)) / len(names)

    def running(occupied: set[str]) -> list[tuple[Any, Any]]:
        state = levels * np.isin(names, list(occupied))
        speeds = rates(state, model.values)
        return [(a, b) for (a, b, _), speed in zip(flows, speeds, strict=True) if speed > 0]

    def filled(start: Iterable[str]) -> set[str]:
        occupied = set(start)
        while more := {target for _, target in running(occupied)} - occupied:
            occupied |= more
        return occupied

    # A contact is a move that the compartment left behind cannot bring about on its own.
    alone = {name: filled([name]) for name in names}
    contacts = [(a, b) for a, b in running(set(names)) if a and b not in alone[a]]
    struck = {target for _, target in contacts}
    healthy = filled(source for source, _ in contacts if not alone[source] & struck)
    contacts = [(a, b) for a, b in contacts if a in healthy and b not in healthy]
    empty = [name for name in names if name not in healthy]
    reach = {name: filled([*healthy, name]) for name in empty}
    spreading = {name for name in empty if {*running(reach[name])} & {*contacts}}
    # A predator looks just like a second strain.
    named = {name for name in spreading if any(map(_sounds_infected, reach[name] - healthy))}
    spreading = named or spreading
    # Hosts who pass nothing on look just like those who are vaccinated or isolated in an outbreak.
    dead_ends = {name for name in empty if name in left and _sounds_infected(name)}
    return [name for name in empty if name in spreading | dead_ends] if spreading else []
