"""The stepper: pseudo-arclength continuation along any `Curve`.

Each step predicts along the tangent, and then corrects back to the curve on the plane across that
tangent. The plane cuts the curve even where the parameter turns back, so a fold is no obstacle.

                        |  the plane
    here ---------------x  guess
         `--..__        |
                `--..   v  correction
                     `--o  there
                        |`.
                           `  the curve

The length adapts to the *strain*: the largest of several measures of how much happened in the
step, each scaled so that 1 is the most allowed. A step with more is tried again, shorter.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...errors import ComputationError
from ...model.field import Array
from ..tolerances import TINY
from .curve import Curve, Leg, Node, angle, norm

#: The strain that the next step aims at, after a success and after a failure. Both leave a margin,
#: since a refused step is wasted.
_AIM, _AIM_AGAIN = 0.75, 0.7
#: The most by which the length changes at once, as the strain says little about steps far from it.
_MOST_GROWTH, _MOST_SHRINKAGE = 2.5, 0.25
#: At a corner of min, max or abs the tangent turns however short the step. So a step within this
#: factor of the curve's shortest is taken at any strain.
_CORNER = 100
#: A coordinate this close to a side of the box, relative to the box, is on it: a few roundings.
_ON_EDGE = 1e-14
#: With its limited turn at each step, no curve can come full circle in fewer steps than this.
_FEWEST_IN_A_LOOP = 8
#: A step through the seed ends within its own length of it. This allows for the correction too.
_NEAR_SEED = 1.5
#: A step is stretched by at most this factor to land on a side of the box. If the tangent meets the
#: side further off, it was the bend that took the guess outside, and the tangent is a poor guide.
_STRETCH = 2


class _Step(NamedTuple):
    node: Node
    length: float
    strain: float


def follow(curve: Curve, seed: Node) -> Leg:
    """Follow a curve from `seed`, along its tangent, until it ends, closes or leaves the box."""
    nodes, length, bend = [seed], curve.pace(seed).first_step, np.zeros_like(seed.z)
    # Locating an end between two nodes raises if the corrector fails there. The nodes so far still
    # stand, so that is treated like a step that fails: the curve says whether it is lost.
    with suppress(ComputationError):
        while len(nodes) < curve.most_steps:
            here = nodes[-1]
            if leg := curve.end(nodes):
                return leg
            if _leaving(curve, here):
                return Leg(nodes)
            step = _step(curve, here, min(length, curve.longest_step(here)), bend)
            if step is None:
                break
            if last := _crossing(curve, here, step.node):
                return curve.end([*nodes, last]) or Leg([*nodes, last])
            if _closes(curve, nodes, step):
                return Leg([*nodes, seed], closed=True)
            nodes.append(step.node)
            length, bend = _next_step(here, step)
    return curve.stuck(nodes)


def shortened(length: float, strain: float) -> float:
    """Return the length to try after a step that was refused."""
    return length * max(_MOST_SHRINKAGE, _AIM_AGAIN / strain)


def _step(curve: Curve, here: Node, length: float, bend: Array) -> _Step | None:
    """Take one step, as near to `length` as the strain allows. Return None if none succeeds."""
    pace = curve.pace(here)
    while True:
        guess, normal, length = _predict(curve, here, length, bend)
        there = curve.correct(guess, normal, pace.tolerance, here.square)
        strain = math.inf
        if there is not None:
            turn = _turn(here, guess, there, length)
            strain = max(turn / pace.turn, curve.strain(here, there, length))
        if there is not None and (strain < 1 or length < _CORNER * curve.shortest_step):
            return _Step(there, length, strain)
        length = shortened(length, strain)
        if length < curve.shortest_step:
            return None


def _predict(curve: Curve, here: Node, length: float, bend: Array) -> tuple[Array, Array, float]:
    """Return a guess at the next point, the normal of the plane to correct in, and the length.

    A step that would leave the box is aimed at its side, and corrected within that side, since the
    model may mean nothing beyond it.
    """
    guess, normal = here.z + length * (here.tangent + length * bend), here.tangent
    for k, (low, high) in curve.box.items():
        if not low <= guess.item(k) <= high and (slope := here.tangent.item(k)):
            reach = ((high if slope > 0 else low) - here.z.item(k)) / slope
            if 0 < reach < _STRETCH * length:
                guess, length = here.z + reach * here.tangent, reach
                normal = math.copysign(1, slope) * curve.axis[k]
    return guess, normal, length


def _turn(here: Node, guess: Array, there: Node, length: float) -> float:
    """A sharp turn could hide a special point, and a long correction a jump to another curve."""
    turn = angle(float(there.tangent.dot(here.tangent)))
    # An arc that turns by some angle leaves its tangent by half that angle times its length.
    departure = 2 * norm(there.z - guess) / length
    return max(turn, departure)


def _next_step(here: Node, step: _Step) -> tuple[float, Array]:
    """Return the next length, and half the curvature, which makes the next guess a parabola's."""
    if step.strain >= 1:  # a corner, which says nothing of what follows
        return step.length, np.zeros_like(here.z)
    growth = min(_MOST_GROWTH, _AIM / (step.strain + TINY))
    return growth * step.length, (step.node.tangent - here.tangent) / (2 * step.length)


def _leaving(curve: Curve, node: Node) -> bool:
    """Say whether a node is on a side of the box, and heading out."""
    for k, (low, high) in curve.box.items():
        place, slope, slack = node.z.item(k), node.tangent.item(k), _slack(high)
        if (place >= high - slack and slope > 0) or (place <= low + slack and slope < 0):
            return True
    return False


def _crossing(curve: Curve, here: Node, there: Node) -> Node | None:
    """Return the point at which a step left the box, if its correction took it outside."""
    last = None
    for k, (low, high) in curve.box.items():
        place = (last or there).z.item(k)
        if not low <= place <= high and max(low - place, place - high) > _slack(high):
            side = low if place < low else high
            last = curve.locate(here, last or there, lambda node: node.z.item(k) - side)  # noqa: B023
    return last


def _slack(high: float) -> float:
    return _ON_EDGE * max(1, abs(high))


def _closes(curve: Curve, nodes: list[Node], step: _Step) -> bool:
    """Say whether a step has run through the seed again."""
    seed = nodes[0].z
    if len(nodes) <= _FEWEST_IN_A_LOOP or norm(step.node.z - seed) >= _NEAR_SEED * step.length:
        return False
    return curve.passes([nodes[-1], step.node], seed)
