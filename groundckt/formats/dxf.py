"""Conductors in a DXF drawing."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from groundckt import limits
from groundckt.constants import Array
from groundckt.errors import InputError
from groundckt.formats.text import read_bytes
from groundckt.geometry.drawing import Part, chain, rods_at
from groundckt.geometry.electrodes import Drawing
from groundckt.geometry.snapping import close_gaps
from groundckt.notices import warn
from groundckt.spec import quoted, suggestion

_METRES = {"m": 1.0, "cm": 0.01, "mm": 1e-3, "km": 1e3, "ft": 0.3048, "in": 0.0254, "yd": 0.9144, "us-ft": 1200 / 3937}
_HEADER_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 21: "us-ft"}
_CURVES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_WRITING = ("TEXT", "MTEXT", "DIMENSION", "LEADER", "MULTILEADER", "ATTDEF", "ATTRIB", "HATCH")
_MOST_ENTITIES = 300_000
_DEEPEST_BLOCK = 20


def _open(file: str) -> Any:
    import io

    import ezdxf
    from ezdxf import recover

    data = read_bytes(file)
    if data.startswith(b"AC10"):
        raise InputError("is a DWG file; save it as DXF")
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    if data.startswith(b"AutoCAD Binary DXF"):
        return ezdxf.readfile(file)
    if not data.rstrip(b" \t\r\n\0\x1a").endswith(b"EOF"):
        raise InputError("is truncated, or is not a DXF file; save it again")
    return recover.read(io.BytesIO(data))[0]


def _flattened(entities: Iterable[Any], outer: str, symbols: set[str], depth: int = 0) -> Iterator[tuple[str, Any]]:
    """Each entity with its layer, blocks taken apart unless they are on a layer of `symbols`."""
    if depth > _DEEPEST_BLOCK:
        raise InputError("has a block that contains itself; explode it")
    for entity in entities:
        layer = entity.dxf.get("layer", "0")
        layer = outer if layer == "0" else layer
        if entity.dxftype() != "INSERT":
            yield layer, entity
            continue
        limits.refuse_above(entity.mcount, _MOST_ENTITIES, "copies of a block", "keep only the earthing")
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            yield layer, copy
            if layer.casefold() not in symbols:
                yield from _flattened(copy.virtual_entities(), layer, symbols, depth + 1)


def _points(entity: Any, tolerance: float) -> Array:
    """A curve's points, or the one point that a rod's symbol marks."""
    from ezdxf.path import make_path

    return np.array([tuple(point) for point in make_path(entity).flattening(tolerance)]).reshape(-1, 3)


def _marked(entity: Any) -> Array | None:
    key = {"POINT": "location", "CIRCLE": "center", "INSERT": "insert"}.get(entity.dxftype())
    return np.array(tuple(entity.ocs().to_wcs(entity.dxf.get(key, (0, 0, 0))))) if key else None


def _collect(drawing: Drawing) -> tuple[list[Array], list[Array], float]:
    """The curves and the rods' places in drawing units, and the metres in one unit."""
    document = _open(drawing.file)
    if (units := drawing.units or _HEADER_UNITS.get(document.header.get("$INSUNITS", 0))) is None:
        raise InputError('states no drawing unit that is known; give the electrode units = "m", "mm" or "ft"')
    marks = {name.casefold() for name in drawing.rod_layers}
    found = []
    for layer, entity in _flattened(document.modelspace(), "0", marks):
        found.append((layer, entity))
        limits.refuse_above(len(found), _MOST_ENTITIES, "entities", "keep only the earthing")
    present = sorted({layer for layer, entity in found if entity.dxftype() not in _WRITING})
    for name in (*drawing.layers, *drawing.rod_layers):
        if name.casefold() not in map(str.casefold, present):
            raise InputError(f"has nothing on layer {quoted(name)}; {suggestion(name, present)}")
    drawn_on = {layer.casefold() for layer, entity in found if entity.dxftype() in _CURVES} - marks
    if not drawing.layers and len(drawn_on) > 1:
        raise InputError(f"has lines on several layers; list the conductors' in layers, and {suggestion('', present)}")
    wanted = {name.casefold() for name in drawing.layers} or drawn_on
    curves, rods, skipped = [], [], Counter[str]()
    for layer, entity in found:
        kind = entity.dxftype()
        if layer.casefold() in marks and (place := _marked(entity)) is not None:
            rods.append(place)
        elif layer.casefold() in wanted and kind in _CURVES:
            curves.append(_points(entity, drawing.radius / 4 / _METRES[units]))
        elif layer.casefold() in wanted | marks and kind not in (*_WRITING, "INSERT"):
            skipped[kind] += 1
    if skipped:
        warn(
            f"a drawing's {', '.join(f'{count} {kind}' for kind, count in skipped.items())} are not read as conductors"
        )
    return curves, rods, _METRES[units]


def _in_site(points: Array, metres: float, drawing: Drawing) -> Array:
    """Points in metres, with z as depth."""
    points = points * metres
    points[:, 2] = drawing.depth_m if drawing.surface_z_m is None else (drawing.surface_z_m - points[:, 2]).round(9)
    if not ((abs(points) < 1e8).all() and (points[:, 2] >= 0).all()):
        raise InputError("has a conductor above the surface or absurdly far away; check surface_z_m and units")
    return points


def read_drawing(drawing: Drawing) -> list[Part]:
    """The conductors, with near misses joined, and then the rods."""
    try:
        curves, rods, metres = _collect(drawing)
    except InputError:
        raise
    except Exception as error:  # a damaged drawing makes ezdxf raise errors of many kinds
        raise InputError(f"is damaged, or is not a DXF file ({quoted(str(error))}); save it again") from None
    curves = [points for points in curves if len(points) > 1]
    if curves and drawing.surface_z_m is None and np.ptp(np.concatenate(curves)[:, 2]) * metres > 0.01:
        raise InputError("is not flat; in place of depth_m give surface_z_m, the z of the soil's surface")
    lines = np.concatenate(
        [np.empty((0, 2, 3)), *(chain(_in_site(one, metres, drawing), drawing.radius) for one in curves)]
    )
    lines = lines[np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1) > drawing.radius]
    count = len(lines)
    if drawing.rods and rods:
        tops = np.unique(_in_site(np.array(rods), metres, drawing).round(6), axis=0)
        lines = np.concatenate([lines, rods_at(tops[:, :2], tops[:, 2], drawing.rods.length_m)])
    limits.refuse_above(len(lines), limits.CONDUCTORS, "straight conductors", "simplify the drawing")
    if len(lines) == 0:
        raise InputError("has no conductor longer than its radius on those layers; check layers and units")
    if not 0.5 < (size := np.ptp(lines.reshape(-1, 3), axis=0).max()) < 5000:
        warn(f"a drawing comes out {size:.3g} m across; check its units")
    lines = close_gaps(lines, 2 * drawing.radius, drawing.snap_m)
    parts = (lines[:count], drawing), (lines[count:], drawing.rods)
    return [(part, metal) for part, metal in parts if len(part)]
