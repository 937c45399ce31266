"""A case's conductors and soil, with the work that its studies share done once."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

from groundckt import limits
from groundckt.case.model import Case
from groundckt.errors import InputError
from groundckt.field.extraction import Extraction
from groundckt.field.medium import Medium, half_space
from groundckt.field.meshing import make_mesh
from groundckt.geometry.drawing import draw
from groundckt.geometry.joints import join
from groundckt.geometry.mesh import Mesh
from groundckt.geometry.refine import Size
from groundckt.notices import collecting, warn
from groundckt.soil.model import Earth

T = TypeVar("T")


class Site:
    """Solutions are kept by key, with their warnings, which each study that uses them is given again."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._kept: dict[Hashable, tuple[Any, list[str]]] = {}

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        if key not in self._kept:
            with collecting() as said:
                self._kept[key] = work(), said
        value, said = self._kept[key]
        for message in said:
            warn(message)
        return value

    @property
    def earth(self) -> Earth:
        if self.case.soil is None:
            raise InputError("this study needs a [soil]; add one")
        return self.case.soil.earth()

    @property
    def medium(self) -> Medium:
        return half_space(self.earth.resistivities[0])

    @property
    def spans(self) -> Mesh:
        """The conductors between their joints."""
        case = self.case
        return self.once("spans", lambda: join(draw(case.electrode), case.ports, case.mesh.join_gap_m))

    def mesh(self, limit: int, sizes: Sequence[Size] = ()) -> Mesh:
        return make_mesh(self.spans, self.medium, self.case.mesh, limit, sizes)

    def extract(self, mesh: Mesh) -> Extraction:
        """The field of a mesh; studies whose meshes are the same share it."""
        key = mesh.start.tobytes(), mesh.nodes.tobytes()
        return self.once(key, lambda: Extraction(mesh, self.earth, self.medium))

    def static(self, sizes: Sequence[Size] = ()) -> Extraction:
        """The field at power frequency."""
        return self.extract(self.mesh(limits.STATIC_SEGMENTS, sizes))
