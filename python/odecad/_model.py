"""The model."""

from __future__ import annotations

import contextlib
import io
import json
import os
from collections.abc import Iterable, MutableMapping
from typing import IO, TYPE_CHECKING, Any, ClassVar

from . import _io, _native, _options
from ._arrays import Features, Mesh, features_of, import_numpy, mesh_of
from ._diff import Diff
from ._element import Element, Elements
from ._errors import ArgumentError, Error, NoSuchElementError, StaleElementError, warn
from ._mappings import Metadata
from ._native import Element as NativeElement
from ._native import Model as NativeModel
from ._options import Limits, PathLike, Vector
from ._records import Finding, Hit, PartLine, ProgressCallback, as_point, native_callback
from ._shape import NOTEBOOK_SIZE, Shape

if TYPE_CHECKING:
    from pathlib import Path


class Model(Shape):
    """A shape or an assembly, with its names, colours and all else that its file held.

    `odecad.read` and `odecad.from_occt` make one. It can be copied and pickled with its UIDs, and threads can share it.

    A call that takes `progress` releases the GIL and stops on Ctrl-C. It calls that function with a `Progress` several
    times a second, on the calling thread. An exception from the function cancels the call, and reaches the caller.
    """

    __slots__ = ("__weakref__", "_lists", "_path", "_source")

    _native: NativeModel
    _path: str | None
    _source: dict[str, Any]
    # The elements of each kind, and the revision of the model that they are from.
    _lists: dict[str, tuple[int, list[NativeElement]]]

    # Python would otherwise iterate by asking for model[0].
    __iter__: ClassVar[None] = None

    def __init__(self, *arguments: object) -> None:
        raise TypeError("use odecad.read or odecad.from_occt to get a model")

    @classmethod
    def _of(cls, native: NativeModel, path: str | None = None, source: dict[str, Any] | None = None) -> Model:
        model = cls.__new__(cls)
        Shape.__init__(model)
        model._native = native
        model._path = path
        model._source = source or native.source()
        model._lists = {}
        return model

    def _check_current(self) -> None:
        self._native.revision()

    # What it was read from

    @property
    def path(self) -> Path | None:
        """The file or folder that it was read from."""
        from pathlib import Path

        return None if self._path is None else Path(self._path)

    @property
    def format(self) -> str | None:
        """The format that it was read from, for people to read: "text BRep V3", say."""
        format: str | None = self._source["format"]
        return format

    @property
    def file_size(self) -> int | None:
        """The number of bytes that it was read from."""
        size: int | None = self._source["file_size"]
        return size

    @property
    def warnings(self) -> list[str]:
        """What was odd about its file. `read` has given each as an OdeWarning."""
        return list(self._source["warnings"])

    @property
    def repairs(self) -> dict[str, int]:
        """How often each repair was needed to make valid shapes of a STEP file."""
        return dict(self._source["repairs"])

    @property
    def manifest(self) -> dict[str, Any] | None:
        """The manifest of the archive that it was read from."""
        return None if self._source["manifest"] is None else dict(json.loads(self._source["manifest"]))

    @property
    def metadata(self) -> MutableMapping[str, Any]:
        """What its author has recorded: "units", "tolerance", "application" and any other keys. Archives keep it."""
        return Metadata(self._native)

    @property
    def unit(self) -> str:
        """The unit of its lengths, such as "mm". To set `metadata["units"]` changes no coordinate."""
        return str(self.metadata["units"])

    # Elements

    def __getitem__(self, key: str) -> Element:
        """The element with a number such as "Face7", a UID such as "face:17", an element id, a name or a path.

        A path such as "Bracket/Face7" counts within a part. Of several placements, it is the first. If an occurrence
        and its part have the name, it is the occurrence.

        Raises:
            NoSuchElementError: There is none, or several have that name. It is a KeyError.
        """
        if not isinstance(key, str):
            raise TypeError(f'the key of an element is a str such as "Face7", not {type(key).__name__}')
        try:
            return Element(self, self._native.element(key))
        except (ArgumentError, NoSuchElementError) as error:
            named = _without_their_parts(self.find(key))
            count = len({element.uid for element in named})
            if count == 1:
                return named[0]
            if count == 0 and isinstance(error, NoSuchElementError):
                raise
        if count == 0:
            # That error is for text that is no path either.
            with contextlib.suppress(ArgumentError):
                return self.placements(key)[0]
        cause = (
            f"{count} elements have the name {key!r}; Model.find lists them"
            if count
            else f"{key!r} is no number such as Face7, no UID such as face:17, no path, no element id and no "
            "element's name"
        )
        raise NoSuchElementError(cause, kind="no_such_element", file=self._path)

    def __contains__(self, key: object) -> bool:
        if isinstance(key, Element):
            return key.model is self and key._is_current()
        try:
            return isinstance(key, str) and (bool(self.find(key)) or bool(self.placements(key)))
        except (ArgumentError, NoSuchElementError):
            return False

    def placements(self, key: str) -> Elements:
        """Every place at which the element with a number, a UID, an element id or a path stands."""
        return Elements(self, self._native.placements(key))

    def find(self, name: str) -> Elements:
        """Every place at which something with this name stands."""
        return Elements(self, self._native.named(name))

    def elements(self, kind: str) -> Elements:
        """All elements of one `Element.kind`. A product or an occurrence comes once, at its first placement."""
        revision = self._native.revision()
        if kind not in self._lists or self._lists[kind][0] != revision:
            self._lists[kind] = revision, self._native.elements(kind)
        return Elements(self, self._lists[kind][1])

    @property
    def assembly(self) -> Elements:
        """The products at the top of its tree, from which `Element.components` leads down. A bare shape has none."""
        return Elements(self, self._native.assembly())

    @property
    def parts(self) -> Elements:
        """Its products, each once: the parts and the assemblies."""
        return self.elements("product")

    def parts_list(self) -> list[PartLine]:
        """The tree as an indented list, in which equal components are counted and each product is opened once."""
        return [PartLine(**line) for line in self._native.parts_list()]

    @property
    def layers(self) -> list[str]:
        """The names of the layers in which any element has a value, such as "name" and "color"."""
        return self._native.layers()

    def show_all(self) -> None:
        """Makes everything visible that is hidden."""
        self._native.show_all()

    def drop_hidden(self) -> None:
        """Takes the hidden parts out, so that they are no longer measured or written. Earlier elements become stale."""
        self._native.drop_hidden()
        self._moments = None

    # Arrays

    def mesh(
        self,
        deflection: float | None = None,
        *,
        angle: float | None = None,
        max_triangles: int | None = None,
        progress: ProgressCallback | None = None,
    ) -> Mesh:
        """Its triangles, as NumPy arrays. A face that cannot be meshed is left out, with a warning.

        Args:
            deflection: How far the mesh may be from the exact shape. The default is a 2,000th of the model's size.
                Without this and `angle`, stored meshes are used where they are fine enough.
            angle: How far an edge may turn along one segment, in radians. The default is 10 degrees.
            max_triangles: About the most triangles to make; more raise LimitError. The default is 30 million.
        """
        import_numpy()
        flat = _native.mesh(self._native, _options.meshing(deflection, angle, max_triangles), native_callback(progress))
        warn(flat["warnings"], self._path)
        return mesh_of(flat)

    def store_meshes(
        self,
        deflection: float | None = None,
        *,
        angle: float | None = None,
        max_triangles: int | None = None,
        progress: ProgressCallback | None = None,
    ) -> None:
        """Gives each face a mesh that archives, BRep files and `to_occt` keep. Elements from before go stale.

        The arguments are those of `mesh`.
        """
        meshing = _options.meshing(deflection, angle, max_triangles)
        warn(_native.store_meshes(self._native, meshing, native_callback(progress)), self._path)

    def features(
        self,
        *,
        face_samples: int | tuple[int, int] = 10,
        edge_samples: int = 10,
        smooth_angle: float | None = None,
        progress: ProgressCallback | None = None,
    ) -> Features:
        """Arrays for machine learning: the adjacency of faces, types, sizes, convexity, and grids of samples.

        Args:
            face_samples: How many samples a face has along u and along v, each from 2 to 1,024.
            edge_samples: How many samples an edge has, from 2 to 1,024.
            smooth_angle: An edge is smooth if the normals of its faces differ by no more than this, in radians. The
                default is 5 degrees.
        """
        on_faces = _options.pair("face_samples", face_samples)
        on_edges = _options.count("edge_samples", edge_samples)
        import_numpy()
        flat = _native.features(self._native, on_faces, on_edges, smooth_angle, native_callback(progress))
        warn(flat["warnings"], self._path)
        return features_of(flat, on_faces, on_edges)

    # Checking and comparing

    def check(self, *, progress: ProgressCallback | None = None) -> list[Finding]:
        """The places at which its topology and its geometry disagree. A valid model has none."""
        findings = _native.check(self._native, native_callback(progress))
        for finding in findings:
            finding["element"] = self[finding["element"]]
            finding["other"] = None if finding["other"] is None else self[finding["other"]]
        return [Finding(**finding) for finding in findings]

    @property
    def is_valid(self) -> bool:
        """Whether `check` finds nothing."""
        return not _native.check(self._native, None)

    def diff(self, new: Model, *, tolerance: float | None = None, progress: ProgressCallback | None = None) -> Diff:
        """What became of each face of this model in `new`. The two may come from any program.

        Args:
            tolerance: How far a face may differ, as a share of its size, and still be unchanged. The default is 1e-6.
        """
        if not isinstance(new, Model):
            raise TypeError(f"a model is compared with a Model, not with {type(new).__name__}")
        return Diff(self, new, _native.Diff(self._native, new._native, tolerance, native_callback(progress)))

    def carry_over(
        self, old: Model, *, tolerance: float | None = None, progress: ProgressCallback | None = None
    ) -> Diff:
        """Makes this model the next revision of `old`, and returns `old.diff(self)`. Elements from before go stale.

        Each face that has a match in `old` gets the UID, the name, the colour and the other values of that.
        """
        diff = Model.diff(old, self, tolerance=tolerance, progress=progress)
        warn(diff._native.carry_over(), self._path)
        return diff

    # Pictures and picking

    def render(
        self,
        *,
        size: int | tuple[int, int] = (1200, 900),
        view: str | Vector = "iso",
        highlight: Element | str | Iterable[Element | str] = (),
        deflection: float | None = None,
        angle: float | None = None,
        progress: ProgressCallback | None = None,
    ) -> bytes:
        """A picture, as the bytes of a PNG file. It needs no GPU or display.

        Args:
            size: The width and the height in pixels.
            view: "iso", "front", "back", "left", "right", "top", "bottom", or the direction towards the viewer.
            highlight: Elements, or their keys, to show in orange even behind other faces. A UID or a name stands for
                all placements.
            deflection, angle: As for `mesh`.
        """
        chosen = [highlight] if isinstance(highlight, Element | str) else highlight
        keys = [self._key_of(element) for element in chosen]
        frame = _options.frame(size, view, deflection, angle)
        png, warnings = _native.render(self._native, frame, keys, native_callback(progress))
        warn(warnings, self._path)
        return png

    def _key_of(self, element: Element | str) -> str:
        if not isinstance(element, Element):
            # A UID stands for all placements, and a number for one.
            return element if element in self and not self.find(element) else str(self[element].uid)
        if element.model is not self:
            raise ArgumentError(f"{element!r} is in another model")
        return str(element)

    def cast_ray(self, origin: Vector, direction: Vector) -> Hit | None:
        """Where a ray first meets a face, on the exact geometry. The first pick meshes the model."""
        start, along = _options.three_numbers("origin", origin), _options.three_numbers("direction", direction)
        return self._hit(_native.cast_ray(self._native, start, along))

    def nearest(self, point: Vector) -> Hit | None:
        """The nearest point of any face, on the exact geometry. It is None if there are no faces."""
        return self._hit(_native.nearest(self._native, _options.three_numbers("point", point)))

    def _hit(self, hit: dict[str, Any] | None) -> Hit | None:
        if hit is None:
            return None
        face = Element(self, hit["face"])
        return Hit(face=face, point=as_point(hit["point"]), normal=as_point(hit["normal"]), distance=hit["distance"])

    # Writing

    def write(
        self,
        target: PathLike | IO[bytes],
        format: str | None = None,
        *,
        overwrite: bool = True,
        sync: bool = True,
        compress: bool = False,
        encoding: str | None = None,
        dedup: str | None = None,
        brep_version: int | None = None,
        step_schema: str | int | None = None,
        meshes: bool = True,
        deflection: float | None = None,
        angle: float | None = None,
        limits: Limits | None = None,
        progress: ProgressCallback | None = None,
    ) -> None:
        """Writes it to a path or to a binary file object, with a warning for what the format cannot hold.

        A path holds the old file or the whole new one, whatever happens. `.ode` and `.odez` hold everything.

        Args:
            format: An extension such as "step" or "glb"; `odecad.formats` lists them. The default is the target's.
            overwrite: Whether a file at the path may be replaced.
            sync: Whether to wait until the file is on the disk.
            compress: For archives: whether to compress. Nothing is lost.
            encoding: For archives: "capnp", which is the default, or "json".
            dedup: For archives: which equal geometry is stored once: "exact" (the default), "tolerant" or "off".
            brep_version: For BRep: 1 to 3 for text, and 1 to 4 for binary. The default is the newest.
            step_schema: For STEP: "ap214", which is the default, or "ap242".
            meshes: Whether stored meshes are written.
            deflection, angle: For glTF, STL, OBJ, IFC and USD: as for `mesh`.
            limits: As for `odecad.read`.
        """
        if isinstance(target, str | os.PathLike):
            path, file, name = os.fspath(target), None, os.fspath(target)
        else:
            _io.check_is_binary(target)
            path, file, name = None, target, _io.name_of(target) or ""
            format = format or os.path.splitext(name)[1] or None
        writing = {
            "format": format,
            "overwrite": bool(overwrite),
            "sync": bool(sync),
            "compress": bool(compress),
            "encoding": encoding,
            "dedup": dedup,
            "brep_version": None if brep_version is None else _options.count("brep_version", brep_version),
            "step_schema": None if step_schema is None else "ap" + str(step_schema).lower().removeprefix("ap"),
            "meshes": bool(meshes),
            "meshing": _options.meshing(deflection, angle),
            "limits": _options.limits_text(limits),
        }
        content, warnings = _native.write(self._native, path, writing, native_callback(progress))
        if file is not None:
            _io.write_all(file, content)
        warn(warnings, name)

    def to_bytes(self, format: str = "odez", **options: Any) -> bytes:
        """The content of a file in `format`. The options are those of `write`."""
        file = io.BytesIO()
        self.write(file, format, **options)
        return file.getvalue()

    # Other libraries. Their modules are imported on first use.

    def to_occt(self) -> Any:
        """Its geometry as one TopoDS_Shape of OCP, hidden parts too, with its stored meshes.

        A shape has no place for names, colours or other values. `to_xcaf` keeps the first two.
        """
        from ._exchange import occt

        return occt.shape_of(self._native)

    def to_xcaf(self) -> Any:
        """It as a TDocStd_Document of OCP, with its tree, names and colours."""
        from ._exchange import xcaf

        return xcaf.document_of(self._native)

    def to_cadquery(self, *, assembly: bool | None = None) -> Any:
        """It as a cadquery.Assembly with its tree, names and colours, or as a cadquery.Shape.

        Args:
            assembly: Which of the two. By default, only a model with no parts and no values gives a Shape.
        """
        from ._exchange import cadquery

        if assembly is None:
            assembly = bool(self.assembly or self.layers)
        return cadquery.assembly_of(self._native) if assembly else cadquery.shape_of(self._native)

    def to_build123d(self) -> Any:
        """It as a shape of build123d. An assembly is a Compound whose children have its labels and colours."""
        from ._exchange import build123d

        return build123d.shape_of(self._native)

    # Python's protocols

    def copy(self) -> Model:
        """An independent model with the same UIDs. The two share their geometry in memory."""
        return self._of(self._native.copy(), self._path, self._source)

    def __copy__(self) -> Model:
        return self.copy()

    def __deepcopy__(self, memo: dict[int, object]) -> Model:
        return self.copy()

    def __reduce__(self) -> tuple[Any, ...]:
        return Model._unpickled, (_native.to_own_bytes(self._native, "odez"), self._path, self._source)

    @classmethod
    def _unpickled(cls, archive: bytes, path: str | None, source: dict[str, Any]) -> Model:
        """Stored pickles refer to this method by its name."""
        return cls._of(_native.from_own_bytes(path or _io.MEMORY, archive), path, source)

    def __repr__(self) -> str:
        try:
            counts = self._native.counts()
        except StaleElementError:
            return "<odecad.Model that is closed>"
        name = "" if self._path is None else f" {self._path!r}"
        sizes = (f"{counts[kind]} {kind}{'' if counts[kind] == 1 else 's'}" for kind in ("solid", "face", "edge"))
        return f"<odecad.Model{name}: {', '.join(sizes)}>"

    def _repr_png_(self) -> bytes | None:
        try:
            png, _ = _native.render(self._native, _options.frame(NOTEBOOK_SIZE, "iso", None, None), [], None)
        except Error:
            return None
        return png


def _without_their_parts(elements: Elements) -> list[Element]:
    """Leaves out each product that one of the others places."""
    placed = {element.part.uid for element in elements if element.part is not None}
    return [element for element in elements if element.uid not in placed]
