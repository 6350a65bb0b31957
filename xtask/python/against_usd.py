"""Has OpenUSD validate and read our .usda and .usdz. Usage: against_usd.py ODE MODEL_OR_FOLDER...

The hard cases of scenes.py are always checked too. The packages are in requirements-scenes.txt.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np
from pxr import Tf, Usd, UsdGeom, UsdShade, UsdUtils, UsdValidation

import scenes

VALIDATORS = UsdValidation.ValidationRegistry().GetOrLoadAllValidators()


def prims_of(stage: Any) -> list[Any]:
    return list(stage.Traverse(Usd.TraverseInstanceProxies()))


def colour_of(prim: Any) -> str | None:
    """That of the preview surface which is bound to `prim`, or to what it is in."""
    material, _ = UsdShade.MaterialBindingAPI(prim).ComputeBoundMaterial()
    if not material:
        return None
    shader, _, _ = material.ComputeSurfaceSource()
    if not shader or shader.GetShaderId() != "UsdPreviewSurface":
        return None
    linear = shader.GetInput("diffuseColor").Get()
    srgb = [12.92 * it if it <= 0.0031308 else 1.055 * it ** (1 / 2.4) - 0.055 for it in linear]
    return scenes.colour_code([*srgb, shader.GetInput("opacity").Get()])


def corners_of(mesh: Any, values: Any) -> Any:
    """The `values` of the points of `mesh`, for each corner of each triangle."""
    return np.array(values, dtype=float)[np.array(mesh.GetFaceVertexIndicesAttr().Get()).reshape(-1, 3)]


def triangles_of(stage: Any, meshes: list[Any]) -> scenes.Triangles:
    transforms, metres = UsdGeom.XformCache(), UsdGeom.GetStageMetersPerUnit(stage)
    triangles: scenes.Triangles = {}
    for mesh in meshes:
        matrix = np.array(transforms.GetLocalToWorldTransform(mesh.GetPrim()))
        corners = (corners_of(mesh, mesh.GetPointsAttr().Get()) @ matrix[:3, :3] + matrix[3, :3]) * metres
        # A triangle's front is decided before its transform, so a mirror turns nothing inside out.
        if (np.linalg.det(matrix) < 0) != (mesh.GetOrientationAttr().Get() == UsdGeom.Tokens.leftHanded):
            corners = corners[:, ::-1]
        is_left = np.full(len(corners), True)
        for subset in UsdShade.MaterialBindingAPI(mesh).GetMaterialBindSubsets():
            indices = np.array(subset.GetIndicesAttr().Get())
            triangles.setdefault(colour_of(subset.GetPrim()), []).append(corners[indices])
            is_left[indices] = False
        if is_left.any():
            triangles.setdefault(colour_of(mesh.GetPrim()), []).append(corners[is_left])
    return triangles


def mesh_problems(mesh: Any) -> Iterator[str]:
    """What no validator looks at."""
    points, normals, counts = (
        attribute.Get() for attribute in (mesh.GetPointsAttr(), mesh.GetNormalsAttr(), mesh.GetFaceVertexCountsAttr())
    )
    is_valid, reason = UsdGeom.Mesh.ValidateTopology(mesh.GetFaceVertexIndicesAttr().Get(), counts, len(points))
    if not is_valid or set(counts) != {3}:
        yield reason or "has faces that are no triangles"
    if mesh.GetSubdivisionSchemeAttr().Get() != UsdGeom.Tokens.none:
        yield "is subdivided"
    if mesh.GetExtentAttr().Get() != UsdGeom.PointBased.ComputeExtent(points):
        yield "has an extent that is not that of its points"
    if mesh.GetNormalsInterpolation() != UsdGeom.Tokens.vertex or len(normals or ()) != len(points):
        yield "has not one normal for each point"
        return
    if not np.allclose(np.linalg.norm(normals, axis=1), 1, atol=1e-4):
        yield "has normals whose length is not 1"
    corners = corners_of(mesh, points)
    fronts = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    sizes, is_against = np.linalg.norm(fronts, axis=1), (fronts * corners_of(mesh, normals).sum(axis=1)).sum(axis=1) < 0
    if sizes[is_against].sum() > scenes.TOLERANCE * sizes.sum():
        yield "has normals that point to the back of their triangles"


def name_problems(model: scenes.Model, prims: list[Any]) -> Iterator[str]:
    """The name of a use is the display name. If its product has another, that is in the custom data."""
    yield from (f"{it.GetPath()} is no ASCII identifier" for it in prims if not Tf.IsValidIdentifier(it.GetName()))
    if not model.areas:
        shown = {prim.GetMetadata("displayName") for prim in prims}
        kept = shown | {prim.GetCustomDataByKey("part") for prim in prims}
        lost = (model.names("occurrence", "face") - shown) | (model.names("product", "solid") - kept)
        yield from (f"the name {name[:60]!r} is lost" for name in lost)


def stage_problems(model: scenes.Model, stage: Any) -> Iterator[str]:
    yield from map(str, stage.GetCompositionErrors())
    yield from (finding.GetErrorAsString() for finding in UsdValidation.ValidationContext(VALIDATORS).Validate(stage))
    if (axis := UsdGeom.GetStageUpAxis(stage)) != UsdGeom.Tokens.z:
        yield f"{axis} is up"
    if not np.isclose(metres := UsdGeom.GetStageMetersPerUnit(stage), model.metres):
        yield f"the unit is {metres} m, not {model.metres} m"
    prims = prims_of(stage)
    yield from name_problems(model, prims)

    meshes = [UsdGeom.Mesh(prim) for prim in prims if prim.IsA(UsdGeom.Mesh)]
    stored = {
        (it.GetPrimInPrototype() if it.IsInstanceProxy() else it).GetPath() for it in map(Usd.Typed.GetPrim, meshes)
    }
    for path in sorted(stored):
        yield from (f"{path} {problem}" for problem in mesh_problems(UsdGeom.Mesh(stage.GetPrimAtPath(path))))
    solids = {solid["uid"] for solid in model.of_kinds("solid")}
    # A solid that is also used inside out is two parts.
    sides = 2 if any(orientation == "-" for orientation, _ in model.members) else 1
    if model.has_only_solids and len(stored) > sides * len(solids):
        yield f"{len(stored)} meshes are stored for {len(solids)} different solids"
    triangles = triangles_of(stage, meshes)
    yield from scenes.shape_problems(model, triangles)
    yield from scenes.colour_problems(model, triangles)


def check(model: scenes.Model, tally: Counter[str]) -> Iterator[str]:
    for suffix in ("usda", "usdz"):
        # USD knows a layer by its path, so no path is used twice.
        tally["files"] += 1
        path = model.export(f"{tally['files']}.{suffix}")
        diagnostics = UsdUtils.CoalescingDiagnosticDelegate()
        try:
            problems = list(stage_problems(model, Usd.Stage.Open(str(path))))
        except Tf.ErrorException as error:
            problems = [str(error).strip()]
        problems += (warning.commentary for warning in diagnostics.TakeUncoalescedDiagnostics())
        yield from (f"as .{suffix}, {problem}" for problem in problems)
        path.unlink()


if __name__ == "__main__":
    sys.exit(scenes.check_all("USD", check, *sys.argv[1:]))
