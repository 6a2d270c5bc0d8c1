"""Sizes a detail of a frame: the layouts under which all its joints pass, and none clashes."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

from attrs import Factory, evolve, frozen

from treenail.engine.assessment import JointResult, utilization_of
from treenail.engine.frame.review import Review
from treenail.engine.joints import IN_DOUBT, Joint, Load
from treenail.engine.numbers.values import Given
from treenail.engine.search import details
from treenail.engine.search.sizing import Layout, Layouts, Sizing

MOST_LAYOUTS = 5
_MOST_ROUNDS = 4
_FEW = 4
"""A few joints are at most one in this many."""


def size_detail(review: Review, joints: Sequence[Joint]) -> Sizing:
    """The lightest layouts for the joints of one detail."""
    assert joints[0].position
    search, ids = _Search(review), [joint.id for joint in joints]
    # What a frame supplies can rest on keys that are left to the search.
    open_ = (v for v in joints[0].standard.varied if not (v.onward or v.name in joints[0].given))
    seeded = details.derived_again(review, ids, {v.name: v.values[0] for v in open_})
    found = search.sizing([one or joint for one, joint in zip(seeded, joints, strict=True)])
    name = joints[0].position.detail if joints[1:] else joints[0].id
    found = evolve(found, joint=evolve(found.joint, id=name), joints=tuple(ids))
    if not found.layouts or len(joints) < _FEW:
        return found
    results = search.results(ids, found.layouts[0].values)
    easier = sorted(filter(None, results), key=utilization_of)[: len(ids) - len(ids) // _FEW]
    rest = search.passing([one.joint for one in easier], most=1)[0]
    if not rest or _choices(rest[0]) == _choices(found.layouts[0]):
        return found
    again = zip(ids, details.retried(review, ids, rest[0].values), strict=True)
    governing = tuple(mark for mark, one in again if one is None or one.stops_pass)
    return evolve(found, governing=governing, rest=rest[0]) if governing else found


def _choices(layout: Layout) -> list[Given | None]:
    varied = layout.result.joint.standard.varied
    return [layout.values.get(one.name) for one in varied if not one.stepped]


def _hardest(loads: Sequence[Load]) -> list[Load]:
    """Of each duration, the cases in which a force is greatest or least."""
    extremes: dict[object, tuple[float, Load]] = {}
    for load in loads:
        words = tuple(value for value in load.given.values() if not isinstance(value, float))
        for (name, value), sign in itertools.product(load.given.items(), (1, -1)):
            if (
                isinstance(value, float)
                and sign * value > extremes.get((words, name, sign), [0])[0]
            ):
                extremes[words, name, sign] = sign * value, load
    return list({load.name: load for _, load in extremes.values()}.values()) or list(loads[:1])


def _pooled(joints: Sequence[Joint]) -> Joint:
    """One joint that has the first one's timbers, under the hardest loads of all that do."""
    first = joints[0]
    alike = (joint for joint in joints if joint.given == first.given)
    loads = [evolve(x, name=f"{j.id}, {x.name}") for j in alike for x in j.loads]
    # Doubts and clashes are weighed afterwards, when each layout is tried in the frame.
    doubt = first.standard.inputs.get(IN_DOUBT)
    given = {name: v for name, v in first.given.items() if not (doubt and name == doubt.name)}
    return evolve(first, given=given, loads=tuple(_hardest(loads)), clashes=())


@frozen
class _Search:
    """Sizes for one joint, and then also for each that the layouts so found do not serve."""

    review: Review
    clashes: dict[str, None] = Factory(dict)
    _tried: dict[object, list[JointResult | None]] = Factory(dict)

    def sizing(self, joints: Sequence[Joint]) -> Sizing:
        passing, last = self.passing(joints, MOST_LAYOUTS)
        # What stands in the way is costly to find, and is told only where nothing passes.
        found = Sizing(last.joint, (), (), 0) if passing else last.sizing()
        return evolve(found, layouts=tuple(passing), clashes=tuple(self.clashes))

    def passing(self, joints: Sequence[Joint], most: int) -> tuple[list[Layout], Layouts]:
        """The first layouts that serve all these joints, and the last search that was needed."""
        ids = [joint.id for joint in joints]
        searches = [Layouts(_pooled(sorted(joints, key=_heaviest, reverse=True)))]
        while True:
            passing, unserved = self._round(ids, searches, most)
            if unserved is None:
                return passing, searches[-1]
            joint = unserved.joint
            failing = (c.load for c in unserved.cases if not c.verdict.startswith("pass"))
            loads = {load.name: load for load in (*_hardest(joint.loads), *failing)}
            searches.append(Layouts(evolve(_pooled([joint]), loads=tuple(loads.values()))))
            ids = [joint.id, *(mark for mark in ids if mark != joint.id)]

    def _round(
        self, ids: Sequence[str], searches: Sequence[Layouts], most: int
    ) -> tuple[list[Layout], JointResult | None]:
        """The layouts that pass; or else a joint that needs a search of its own."""
        passing: list[Layout] = []
        for values in _common(searches):
            *others, last = self.results(ids, values)
            if last and not last.stops_pass:
                worst = max(filter(None, (*others, last)), key=utilization_of)
                passing.append(Layout(values, worst, None))
            elif last and last.joint.clashes:
                self.clashes[last.joint.clashes[0]] = None
            elif last and not passing and len(searches) < _MOST_ROUNDS:
                return [], last
            if len(passing) == most:
                break
        return passing, None

    def results(self, ids: Sequence[str], values: Mapping[str, Given]) -> list[JointResult | None]:
        """Each joint under a layout, up to the first that does not pass; None if that is unfit."""
        key = frozenset(ids), frozenset(values.items())
        if key not in self._tried:
            results = self._tried[key] = []
            for result in details.retried(self.review, ids, values):
                results.append(result)
                if result is None or result.stops_pass:
                    break
        return self._tried[key]


def _heaviest(joint: Joint) -> float:
    symbol = joint.standard.inputs.get("load.tension")
    pulls = (load.given.get(symbol.name) for load in joint.loads) if symbol else ()
    return max((pull for pull in pulls if isinstance(pull, float)), default=0.0)


def _common(searches: Sequence[Layouts]) -> Iterator[dict[str, Given]]:
    """Each choice that all of these allow, with the greatest distances that any needs."""
    for choice in searches[0].choices:
        found = list(itertools.takewhile(bool, (search.passing(choice) for search in searches)))
        if len(found) == len(searches):
            values: dict[str, Given] = {}
            for name, value in (pair for one in filter(None, found) for pair in one.values.items()):
                held = values.setdefault(name, value)
                if isinstance(value, float) and isinstance(held, float):
                    values[name] = max(held, value)
            yield values
