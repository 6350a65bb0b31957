// Each modelling operation, with the history that OCCT gives for it.
#include <BRepAlgoAPI_BooleanOperation.hxx>
#include <BRepAlgoAPI_Splitter.hxx>
#include <BRepBuilderAPI_MakeWire.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepFilletAPI_MakeChamfer.hxx>
#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRepGProp.hxx>
#include <BRepOffsetAPI_MakePipe.hxx>
#include <BRepOffsetAPI_MakeThickSolid.hxx>
#include <BRepOffsetAPI_ThruSections.hxx>
#include <BRepPrimAPI_MakePrism.hxx>
#include <BRepPrimAPI_MakeRevol.hxx>
#include <BRepTools.hxx>
#include <GProp_GProps.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>
#include <TopoDS.hxx>
#include <algorithm>
#include <chrono>
#include <memory>
#include <sstream>

#include "passage.h"

namespace ode {
namespace {
constexpr double TOLERANCE = 1e-7;

ShapeList listed(Shapes::const_iterator first, Shapes::const_iterator last) {
  ShapeList list;
  for (; first != last; ++first) list.Append(*first);
  return list;
}

template <typename Maker>
Outcome finished(std::shared_ptr<Maker> maker, const char* failure) {
  if (!maker->IsDone() || maker->Shape().IsNull()) throw std::runtime_error(failure);
  return {maker->Shape(), [maker](const TopoDS_Shape& source, bool generated) -> ShapeList {
            return generated ? maker->Generated(source) : maker->Modified(source);
          }};
}

// A compound of one shape becomes that shape.
Outcome unwrapped(Outcome outcome) {
  if (outcome.shape.ShapeType() == TopAbs_COMPOUND && outcome.shape.NbChildren() == 1) {
    outcome.shape = children(outcome.shape)[0];
  }
  return outcome;
}

template <typename Maker>
Outcome boolean(std::shared_ptr<Maker> maker, const Shapes& operands, std::size_t objects) {
  maker->SetArguments(listed(operands.begin(), operands.begin() + objects));
  maker->SetTools(listed(operands.begin() + objects, operands.end()));
  maker->Build();
  std::ostringstream causes;
  maker->DumpErrors(causes);
  return unwrapped(finished(maker, ("OCCT says: " + causes.str()).c_str()));
}

template <typename Maker>
Outcome blend(const TopoDS_Shape& shape, const Shapes& edges, double size) {
  const auto maker = std::make_shared<Maker>(shape);
  for (const TopoDS_Shape& edge : edges) {
    maker->Add(size, TopoDS::Edge(edge));
    if (maker->Contour(TopoDS::Edge(edge)) == 0)
      throw std::runtime_error("an edge is not a sharp one between two faces");
  }
  maker->Build();
  Outcome outcome = finished(maker, "OCCT finds no solution; the size may be too large for the faces beside the edges");
  return shape.ShapeType() == TopAbs_COMPOUND ? outcome : unwrapped(outcome);
}

// The profile becomes the first end, and generates the sides and the last end.
template <typename Maker>
Outcome swept(std::shared_ptr<Maker> maker) {
  Outcome outcome = finished(maker, "OCCT cannot sweep the profile");
  outcome.images = [maker](const TopoDS_Shape& source, bool generated) {
    ShapeList images;
    if (generated) images = maker->Generated(source);
    const TopoDS_Shape first = maker->FirstShape(source), end = generated ? maker->LastShape(source) : first;
    if (!end.IsNull() && !(generated && end.IsSame(first))) images.Append(end);
    return images;
  };
  return outcome;
}

TopoDS_Wire as_wire(const TopoDS_Shape& shape) {
  switch (shape.ShapeType()) {
    case TopAbs_EDGE:
      return BRepBuilderAPI_MakeWire(TopoDS::Edge(shape));
    case TopAbs_WIRE:
      return TopoDS::Wire(shape);
    case TopAbs_FACE:
      if (shape.NbChildren() == 1) return BRepTools::OuterWire(TopoDS::Face(shape));
      [[fallthrough]];
    default:
      throw std::runtime_error("a path or a section must be an edge, a wire or a face without holes");
  }
}

Outcome loft(const Shapes& sections, bool ruled) {
  const bool solid =
      std::any_of(sections.begin(), sections.end(), [](const auto& it) { return it.ShapeType() == TopAbs_FACE; });
  const auto maker = std::make_shared<BRepOffsetAPI_ThruSections>(solid, ruled);
  for (const TopoDS_Shape& section : sections) {
    if (section.ShapeType() != TopAbs_VERTEX) {
      maker->AddWire(as_wire(section));
    } else if (&section == &sections.front() || &section == &sections.back()) {
      maker->AddVertex(TopoDS::Vertex(section));
    } else {
      throw std::runtime_error("only the first and the last section may be a vertex");
    }
  }
  maker->Build();
  Outcome outcome = finished(maker, "OCCT cannot join the sections");
  outcome.images = [maker, sections](const TopoDS_Shape& source, bool generated) {
    ShapeList images;
    if (generated && source.ShapeType() >= TopAbs_EDGE) images = maker->Generated(source);
    if (!generated && source.ShapeType() == TopAbs_FACE && source.IsSame(sections.front()))
      images.Append(maker->FirstShape());
    if (!generated && source.ShapeType() == TopAbs_FACE && source.IsSame(sections.back()))
      images.Append(maker->LastShape());
    return images;
  };
  return outcome;
}

Outcome offset(const TopoDS_Shape& shape, double distance) {
  const auto maker = std::make_shared<BRepOffsetAPI_MakeOffsetShape>();
  maker->PerformByJoin(shape, distance, TOLERANCE);
  Outcome outcome = finished(maker, "OCCT finds no solution; the distance may be too large");
  // OCCT calls a face's offset generated. Since the face is gone, that is what it has become.
  outcome.images = [maker](const TopoDS_Shape& source, bool generated) {
    ShapeList images;
    for (const TopoDS_Shape& image : maker->Generated(source)) {
      if ((image.ShapeType() != source.ShapeType()) == generated) images.Append(image);
    }
    return images;
  };
  return outcome;
}

double volume(const TopoDS_Shape& shape) {
  GProp_GProps properties;
  BRepGProp::VolumeProperties(shape, properties);
  return properties.Mass();
}

Outcome unify(const TopoDS_Shape& shape) {
  ShapeUpgrade_UnifySameDomain unifier(shape);
  unifier.Build();
  return {unifier.Shape(), [history = unifier.History()](const TopoDS_Shape& source, bool generated) {
            return generated ? history->Generated(source) : history->Modified(source);
          }};
}

Outcome perform(const Request& request, const Shapes& operands, const Shapes& picked) {
  const TopoDS_Shape& first = operands.at(0);
  const auto value = [&](std::size_t at) { return request.values.at(at); };
  const auto triple = [&](std::size_t at) { return gp_XYZ(value(at), value(at + 1), value(at + 2)); };
  const auto combine = [&](BOPAlgo_Operation operation) {
    const auto maker = std::make_shared<BRepAlgoAPI_BooleanOperation>();
    maker->SetOperation(operation);
    return boolean(maker, operands, request.objects);
  };
  switch (request.algorithm) {
    case Algorithm::Fuse:
      return combine(BOPAlgo_FUSE);
    case Algorithm::Cut:
      return combine(BOPAlgo_CUT);
    case Algorithm::Common:
      return combine(BOPAlgo_COMMON);
    case Algorithm::Section:
      return combine(BOPAlgo_SECTION);
    case Algorithm::Split:
      return boolean(std::make_shared<BRepAlgoAPI_Splitter>(), operands, request.objects);
    case Algorithm::Fillet:
      return blend<BRepFilletAPI_MakeFillet>(first, picked, value(0));
    case Algorithm::Chamfer:
      return blend<BRepFilletAPI_MakeChamfer>(first, picked, value(0));
    case Algorithm::Offset:
      return offset(first, value(0));
    case Algorithm::Hollow: {
      const auto maker = std::make_shared<BRepOffsetAPI_MakeThickSolid>();
      maker->MakeThickSolidByJoin(first, listed(picked.begin(), picked.end()), -value(0), TOLERANCE);
      Outcome outcome = finished(maker, "OCCT finds no solution; the walls may be too thick");
      // OCCT calls the rim a modification of the opening. The opening is gone, and gave rise to the rim.
      outcome.images = [maker, picked](const TopoDS_Shape& source, bool generated) -> ShapeList {
        if (std::any_of(picked.begin(), picked.end(), [&](const auto& it) { return it.IsSame(source); })) {
          return generated ? maker->Modified(source) : ShapeList();
        }
        return generated ? maker->Generated(source) : maker->Modified(source);
      };
      // Where the walls would meet, OCCT gives back the solid as it was.
      if (volume(outcome.shape) > volume(first) * (1 - 1e-9)) throw std::runtime_error("the walls are too thick");
      return outcome;
    }
    case Algorithm::Extrude:
      return swept(std::make_shared<BRepPrimAPI_MakePrism>(first, gp_Vec(triple(0)), true));
    case Algorithm::Revolve:
      return swept(std::make_shared<BRepPrimAPI_MakeRevol>(first, gp_Ax1(triple(0), triple(3)), value(6), true));
    case Algorithm::Pipe: {
      const auto maker = std::make_shared<BRepOffsetAPI_MakePipe>(as_wire(operands.at(1)), first);
      Outcome outcome = finished(maker, "OCCT cannot sweep the profile along the path");
      outcome.images = [maker, first](const TopoDS_Shape& source, bool generated) {
        ShapeList images;
        if (generated) images = maker->Generated(source);
        if (source.IsSame(first)) images.Append(generated ? maker->LastShape() : maker->FirstShape());
        return images;
      };
      return outcome;
    }
    case Algorithm::Loft:
      return loft(operands, false);
    case Algorithm::RuledLoft:
      return loft(operands, true);
    case Algorithm::Unify:
      return unify(first);
  }
  throw std::logic_error("unknown algorithm");
}
}  // namespace

Reply run(const Request& request) {
  const Passage passage(request);
  const Shapes operands = passage.operands(), picked = passage.placements(request.picked);
  const auto started = std::chrono::steady_clock::now();
  Outcome outcome = perform(request, operands, picked);
  std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;
  // These algorithms can report success for a shape that crosses itself. The operand is read again, as they change it.
  const bool is_local = request.algorithm >= Algorithm::Fillet && request.algorithm <= Algorithm::Hollow;
  if (is_local && !BRepCheck_Analyzer(outcome.shape).IsValid() &&
      BRepCheck_Analyzer(Passage(request).operands()[0]).IsValid()) {
    throw std::runtime_error("the result is not a valid shape; the size may be too large");
  }
  Reply reply = passage.reply(outcome);
  // Freeing the algorithm's own tables is a part of running it.
  const auto finished = std::chrono::steady_clock::now();
  outcome.images = nullptr;
  taken += std::chrono::steady_clock::now() - finished;
  reply.seconds = taken.count();
  return reply;
}
}  // namespace ode
