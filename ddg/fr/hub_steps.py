"""Bellman–Ford steps by Monge searching, in the form that the hub algorithm runs on."""

from typing import NamedTuple

import numpy as np

from _planarsp.runtime import NONE, Indices, Numbers, empty_numbers, widen
from ddg.fr.bellman_ford import monge_step
from ddg.fr.descriptors import UnionDescriptor, new_loaded, reversed_descriptor
from ddg.fr.union import Union
from ddg.hubs import Runs, Steppable, link, note


class MongeSteps(NamedTuple):
    """A union of dense distance graphs, for one run at a time."""

    union: Union
    labels: Numbers  # when the step began
    places: Indices  # per vertex of the front

    def advance(self, runs: Runs) -> int:
        union, count = self.union, len(self.places)
        for place in range(runs.counts[0].front):
            self.places[runs.front[place]] = place
        for vertex in range(count):
            self.labels[vertex] = union.labels.distances[vertex] = runs.labels[vertex]
            union.labels.parents[vertex] = NONE
        monge_step(union, self.labels)
        for vertex in range(count):
            row = union.labels.parents[vertex]
            if row != NONE and self.labels[union.tails[row].vertex] < runs.constants[1]:
                runs.labels[vertex] = union.labels.distances[vertex]
                runs.links[vertex] = link(runs, widen(self.places[union.tails[row].vertex]), row)
                note(runs, vertex)
        return count


def monge_graph(descriptor: UnionDescriptor) -> Steppable:
    count, scale = descriptor.vertex_count, descriptor.scale

    def new_stepper(is_reversed: bool) -> MongeSteps:
        workspace = empty_numbers(count, scale.bits), np.empty(count, np.int32)
        return MongeSteps(
            new_loaded(reversed_descriptor(descriptor) if is_reversed else descriptor), *workspace
        )

    return Steppable(count, scale, 1, 100 * count, new_stepper)
