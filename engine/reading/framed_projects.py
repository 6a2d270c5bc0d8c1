"""Reads a project whose joints follow from a frame."""

from collections.abc import Callable, Mapping

from attrs import evolve, frozen

from treenail.engine.fields.documents import Document
from treenail.engine.fields.field import Field, Opener, find
from treenail.engine.fields.typed_values import NOISE, plain_text, refused
from treenail.engine.frame.model import Frame
from treenail.engine.frame.review import Review
from treenail.engine.frame.timbers import Timbers
from treenail.engine.joints import Joint, Loading, Position, Remark, UnreadableJoint
from treenail.engine.library import Library
from treenail.engine.numbers.figures import stated
from treenail.engine.reading import binding, frames
from treenail.engine.reading.binder import Binder
from treenail.engine.reading.frame_forces import with_forces
from treenail.engine.reading.projects import ProjectTables, inherit
from treenail.engine.reading.refusals import Cleared, Refusals
from treenail.engine.reading.written_joints import OTHERS_RULES, WrittenJoint
from treenail.grammar.diagnostics import Diagnostic, Faults, TreenailError, advice, suggest

Bind = Callable[[WrittenJoint], Joint | UnreadableJoint]


@frozen
class Part:
    """Asks for only some joints of a frame, each among its neighbors."""

    of: str | None
    """The id of a detail, or of a joint that is changed. None for no joint."""
    timbers: Timbers | None = None
    """The frame with its forces and its details' places, if those were read before."""


@frozen
class FrameReader:
    """Makes a joint for each end that a detail covers."""

    document: Document
    top: Mapping[str, Field]
    tables: ProjectTables
    library: Library
    opened: Opener
    bind: Bind
    """Types a joint's own keys, and tests nothing that rests on the frame."""
    for_sizing: bool = False
    part: Part | None = None

    def read(self, remarks: list[str]) -> tuple[list[Joint | UnreadableJoint], Review]:
        details = self._details()
        if not (timbers := self.part and self.part.timbers):
            frame = self._frame(remarks)
            timbers = Timbers(evolve(frame, positions=frames.positions_of(frame, details.values())))
        for detail in details.values():
            patterns = [find(detail.fields, key) for key in frames.PATTERNS]
            detail.fields[:] = [one for one in detail.fields if not any(one is p for p in patterns)]
        frame = timbers.frame
        changes = self._changes(frame)
        wanted = {mark for mark, at in frame.positions.items() if self._is_wanted(at, changes)}
        hosts = {frame.positions[mark].into for mark in wanted}
        shared: dict[str, tuple[WrittenJoint, Joint | UnreadableJoint]] = {}
        own = {}
        for mark, position in frame.positions.items():
            if position.into not in hosts:
                continue
            if (change := changes.get(mark.casefold())) or position.detail not in shared:
                written = self._written(details[position.detail], change)
                pair = written, self.bind(written)
                if not change:
                    shared[position.detail] = pair
            written, joint = pair if change else shared[position.detail]
            own[mark] = written, self._at(joint, position, written)
        review = Review(
            frame, [joint for _, joint in own.values() if isinstance(joint, Joint)], timbers
        )
        cleared: Cleared = set()
        joints = (
            self._tested(written, review, joint, cleared) if isinstance(joint, Joint) else joint
            for mark, (written, joint) in own.items()
            if mark in wanted
        )
        return list(filter(None, joints)), review

    def _is_wanted(self, position: Position, changes: Mapping[str, WrittenJoint]) -> bool:
        change = changes.get(position.id.casefold())
        return self.part is None or self.part.of == (change.id if change else position.detail)

    def _details(self) -> dict[str, WrittenJoint]:
        details: dict[str, WrittenJoint] = {}
        for detail in self.tables.details:
            if details.setdefault(detail.id, detail) is not detail:
                at = find(detail.fields, "id")
                assert at
                raise refused(at, f'Two details have the id "{detail.id}".', "Give each its own.")
        return details

    def _frame(self, remarks: list[str]) -> Frame:
        library, defaults = self.library, self.tables.defaults
        named = frames.settings_of(self.document, self.top["frame"]).get("section_rules")
        rules = library.standard(plain_text(named) if named else frames.SECTION_RULES)
        frame = frames.read_frame(self.document, self.top, self.opened, rules, remarks)
        if defaults.force_table is None:
            fix = advice("force-table", 'Add [forces], which "treenail init --forces" drafts.')
            raise refused(self.top["frame"], "This frame has no table of member forces.", fix)
        listing = library.standard(OTHERS_RULES)
        binder = Binder(defaults, listing, library, self.opened, NOISE, Faults())

        def combine(effects: list[list[Field]], said: list[Remark]) -> Loading:
            loading, _ = binding.combined(binder, effects, defaults.fields)
            if binder.faults.found:
                raise TreenailError(*binder.faults.found)
            said += binder.remarks
            return evolve(loading, effects=tuple(evolve(e, forces={}) for e in loading.effects))

        return with_forces(
            frame, defaults.force_table, listing, binding.kinds_of_load(library), combine
        )

    def _changes(self, frame: Frame) -> dict[str, WrittenJoint]:
        """The [[joint]] tables, each of which changes the detail of one end."""
        known, changes = {mark.casefold() for mark in frame.positions}, dict[str, WrittenJoint]()
        for change in self.tables.joints():
            if change.id.casefold() not in known:
                marks = list(frame.positions)[:2000]
                fix = suggest(change.id, marks, "In a frame, its id is MEMBER:start or MEMBER:end.")
                at = find(change.fields, "id") or self.top["frame"]
                raise refused(at, f'No detail makes a joint "{change.id}".', fix)
            changes[change.id.casefold()] = change
        return changes

    def _written(self, detail: WrittenJoint, change: WrittenJoint | None) -> WrittenJoint:
        written = WrittenJoint((change or detail).locate, detail.id)
        if change:
            written.absorb(change)
            inherit(written, evolve(detail, neighbors=self.tables.defaults.neighbors))
        else:
            written.absorb(detail)
        return inherit(written, self.tables.defaults)

    def _at(
        self, joint: Joint | UnreadableJoint, position: Position, written: WrittenJoint
    ) -> Joint | UnreadableJoint:
        faults = [] if isinstance(joint, Joint) else list(joint.diagnostics)
        if rows := [*written.loads, *written.effects]:
            message = "In a frame, a joint's loads come from the table of forces."
            faults = [rows[0][0].fault("value", message, "Put this load in the model.")]
        if isinstance(joint, Joint) and not joint.standard.takes:
            message = (
                f"{joint.standard.label} takes nothing from a frame, so it cannot be a detail."
            )
            fix = "Use its newest edition, or hand it to others."
            faults.append(Diagnostic("value", message, fix, written.locate("rules"), "rules"))
        if faults or not isinstance(joint, Joint):
            return UnreadableJoint(position.id, joint.title, tuple(faults))
        return evolve(joint, id=position.id, position=position)

    def _tested(
        self, written: WrittenJoint, review: Review, own: Joint, cleared: Cleared
    ) -> Joint | UnreadableJoint | None:
        """The whole joint, unless its detail contradicts the frame or cannot be built in it."""
        standard, placed = own.standard, review.placed[own.id]
        binder = Binder(written, standard, self.library, self.opened, NOISE, Faults())
        origins = binding.origins_of(binder)
        try:
            joint = review.joint(own.id)
        except TreenailError as error:
            return UnreadableJoint(own.id, own.title, error.diagnostics)
        if joint is None:
            return None
        for symbol, value in placed.contradicted.items():
            message = f"The frame gives {stated(value, symbol.kind, standard.system)} at {own.id}."
            binder.fault(origins[symbol.name], message, "Leave it out: the frame supplies it.")
        varied = [one.name for one in standard.varied if not one.onward] if self.for_sizing else []
        refusals = Refusals(binder, cleared, varied)
        for load in joint.loads:
            refusals.refuse({**joint.given, **load.given}, origins, None)
        if not refusals.tested:
            refusals.refuse(joint.given, origins, None)
        if faults := binder.faults.found:
            return UnreadableJoint(own.id, own.title, tuple(dict.fromkeys(faults)))
        return joint
