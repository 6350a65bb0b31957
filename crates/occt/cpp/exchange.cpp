// STEP and IGES, through an XCAF document.
#include <IGESCAFControl_Reader.hxx>
#include <IGESCAFControl_Writer.hxx>
#include <IGESData_IGESModel.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <STEPCAFControl_ExternFile.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <STEPCAFControl_Writer.hxx>
#include <StepData_StepModel.hxx>
#include <StepShape_SolidModel.hxx>
#include <StepShape_TopologicalRepresentationItem.hxx>
#include <TDF_ChildIterator.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <unordered_set>

#include "ode_occt_labels.hpp"
#include "settings.h"
#include "support.h"

namespace ode {
namespace {
using detail::Labels;

// cxx's own conversions are compiled for one kind of std::string, and OCCT may have been built for the other.
rust::String to_rust(const std::string& text) { return rust::String::lossy(text.data(), text.size()); }
std::string from_rust(const rust::String& text) { return {text.data(), text.size()}; }

Handle(TDocStd_Document) new_document(double unit) {
  const Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
  XCAFDoc_DocumentTool::Set(document->Main());
  XCAFDoc_DocumentTool::SetLengthUnit(document, unit);
  return document;
}

struct Document {
  explicit Document(double unit) : xcaf(new_document(unit)), tools(xcaf) {}

  Settings settings;
  Quiet quiet;
  Handle(TDocStd_Document) xcaf;
  detail::LabelTools tools;
  // The names that a STEP file gives to solids, shells, faces, edges and vertices.
  std::vector<std::pair<TopoDS_Shape, std::string>> names;
};

Label label_of(const detail::Attributes& attributes, std::size_t index) {
  Label label{};
  label.index = index;
  label.name = to_rust(attributes.name);
  if (const auto& parts = attributes.color) std::copy(parts->begin(), parts->end(), std::back_inserter(label.color));
  if (const auto& parts = attributes.edge_color)
    std::copy(parts->begin(), parts->end(), std::back_inserter(label.edge_color));
  for (const std::string& layer : attributes.layers) label.layers.push_back(to_rust(layer));
  label.material = to_rust(attributes.material);
  label.density = attributes.density;
  label.is_hidden = attributes.is_hidden;
  return label;
}

detail::Attributes attributes_of(const Label& label) {
  detail::Attributes attributes;
  attributes.name = from_rust(label.name);
  if (const auto& parts = label.color; !parts.empty()) attributes.color = {parts[0], parts[1], parts[2], parts[3]};
  for (const rust::String& layer : label.layers) attributes.layers.push_back(from_rust(layer));
  attributes.material = from_rust(label.material);
  attributes.density = label.density;
  attributes.is_hidden = label.is_hidden;
  return attributes;
}

class Gatherer {
 public:
  Gatherer(const Document& document, Scene& scene) : tools(document.tools), scene(scene) {
    Labels roots;
    tools.shapes->GetFreeShapes(roots);
    for (const TDF_Label& root : roots) add(root);
    const TopoDS_Shape whole = compound(contents);
    detail::Flattener flattener;
    flattener.add_root(whole);
    const auto add_label = [&](const TopoDS_Shape& shape, const detail::Attributes& attributes) {
      if (const int number = flattener.number_of(shape)) scene.labels.push_back(label_of(attributes, number - 1));
    };
    for (const auto& [shape, name] : document.names) {
      detail::Attributes only_a_name;
      only_a_name.name = name;
      if (!whole_parts.count(shape.TShape().get())) add_label(shape, only_a_name);
    }
    for (const TDF_Label& label : details) add_label(XCAFDoc_ShapeTool::GetShape(label), tools.read(label));
    scene.shapes = take_blocks(flattener);
  }

 private:
  std::size_t add(const TDF_Label& label) {
    if (const auto known = indices.find(label.Tag()); known != indices.end()) return known->second;
    const bool is_assembly = XCAFDoc_ShapeTool::IsAssembly(label) || XCAFDoc_ShapeTool::IsReference(label);
    Product product{label_of(tools.read(label), 0), is_assembly, {}};
    Labels components;
    Shapes content;
    // A shape that stands at a place of its own is a reference, and becomes an assembly of one.
    if (XCAFDoc_ShapeTool::IsReference(label)) components.Append(label);
    XCAFDoc_ShapeTool::GetComponents(label, components);
    for (const TDF_Label& component : components) {
      if (TDF_Label placed; XCAFDoc_ShapeTool::GetReferredShape(component, placed)) {
        product.components.push_back(label_of(tools.read(component), add(placed)));
        content.push_back(compound({}).Located(XCAFDoc_ShapeTool::GetLocation(component), false));
      }
    }
    if (const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(label); !is_assembly && !shape.IsNull()) {
      content.push_back(shape);
      whole_parts.insert(shape.TShape().get());
      XCAFDoc_ShapeTool::GetSubShapes(label, details);
    }
    scene.products.push_back(std::move(product));
    contents.push_back(compound(content));
    return indices[label.Tag()] = contents.size() - 1;
  }

  const detail::LabelTools& tools;
  Scene& scene;
  std::unordered_map<int, std::size_t> indices;
  // They go by the names of their products.
  std::unordered_set<const TopoDS_TShape*> whole_parts;
  Labels details;
  Shapes contents;
};

[[noreturn]] void fail(const std::string& what) {
  const std::vector<std::string> causes = take_failures();
  throw std::runtime_error(causes.empty() ? what : what + ": " + causes[0]);
}

void warn(Scene& scene, const std::string& text) { scene.warnings.push_back(to_rust(text)); }

// OCCT goes on past entities that it cannot read or translate.
void warn_of_failures(Scene& scene, const Handle(XSControl_WorkSession)& session) {
  const Interface_CheckIterator lists[] = {session->ModelCheckList(),
                                           session->TransferReader()->TransientProcess()->CheckList(true)};
  std::size_t count = 0;
  std::string first;
  for (const Interface_CheckIterator& checks : lists) {
    for (checks.Start(); checks.More(); checks.Next()) {
      if (!checks.Value()->HasFailed()) continue;
      // A wrong parameter outside any entity is in the header, which has no geometry.
      bool in_header = !checks.Value()->HasEntity();
      for (int at = 1; at <= checks.Value()->NbFails(); ++at) {
        in_header &= std::string(checks.Value()->CFail(at)).rfind("Parameter #", 0) == 0;
      }
      if (in_header || count++ > 0) continue;
      if (checks.Value()->HasEntity())
        first = std::string(session->Model()->StringLabel(checks.Value()->Entity())->ToCString()) + ": ";
      first += checks.Value()->CFail(1);
    }
  }
  if (count > 0)
    warn(scene, "OCCT reports " + std::to_string(count) +
                    " faulty entities, so something may be missing; the first is " + first);
}

// OCCT's own setting for this makes version 7.6 crash on items that are not topology, such as tessellations.
void find_names(Document& document, const Handle(XSControl_WorkSession)& session) {
  if (session.IsNull() || session->TransferReader().IsNull()) return;
  const Handle(Transfer_TransientProcess) process = session->TransferReader()->TransientProcess();
  for (int index = 1; !process.IsNull() && index <= process->NbMapped(); ++index) {
    const auto item = Handle(StepRepr_RepresentationItem)::DownCast(process->Mapped(index));
    if (item.IsNull() || item->Name().IsNull() || item->Name()->IsEmpty()) continue;
    const bool is_topology = item->IsKind(STANDARD_TYPE(StepShape_TopologicalRepresentationItem)) ||
                             item->IsKind(STANDARD_TYPE(StepShape_SolidModel));
    const TopoDS_Shape shape = is_topology ? TransferBRep::ShapeResult(process->MapItem(index)) : TopoDS_Shape();
    if (!shape.IsNull()) document.names.emplace_back(shape, item->Name()->ToCString());
  }
}

void read_step(Document& document, const char* path, Scene& scene) {
  document.settings.set("read.stepcaf.subshapes.name", 0);
  STEPCAFControl_Reader reader;
  if (reader.ReadFile(path) != IFSelect_RetDone) fail("OCCT cannot parse it");
  if (!reader.Transfer(document.xcaf)) fail("it holds no shape that OCCT can translate");
  warn_of_failures(scene, reader.ChangeReader().WS());
  find_names(document, reader.ChangeReader().WS());
  for (const auto& file : reader.ExternFiles()) {
    find_names(document, file->GetWS());
    if (file->GetLoadStatus() != IFSelect_RetDone)
      warn(scene, std::string("the part in ") + file->GetName()->ToCString() + " cannot be read");
  }
  NCollection_Sequence<TCollection_AsciiString> lengths, angles, solid_angles;
  reader.ChangeReader().FileUnits(lengths, angles, solid_angles);
  if (lengths.Length() == 1) scene.file_unit_name = rust::String::lossy(lengths.First().ToCString());
}

void read_iges(Document& document, const char* path, Scene& scene) {
  IGESCAFControl_Reader reader;
  if (reader.ReadFile(path) != IFSelect_RetDone) fail("OCCT cannot parse it");
  if (!reader.Transfer(document.xcaf)) fail("it holds no shape that OCCT can translate");
  warn_of_failures(scene, reader.WS());
  scene.file_unit = reader.IGESModel()->GlobalSection().UnitValue() * 1e-3;
}

// Calls `visit` for each placement in `shape` of each payload that has a label.
template <typename Visit>
void each_labelled(const TopoDS_Shape& shape, const std::unordered_map<const TopoDS_TShape*, const Label*>& labels,
                   Visit visit) {
  for (Shapes pending{shape}; !pending.empty() && !labels.empty();) {
    const TopoDS_Shape next = std::move(pending.back());
    pending.pop_back();
    if (const auto label = labels.find(next.TShape().get()); label != labels.end()) visit(next, *label->second);
    for (TopoDS_Iterator child(next); child.More(); child.Next()) pending.push_back(child.Value());
  }
}

void fill(Document& document, const Scene& scene) {
  const detail::Objects objects = from_blocks(scene.shapes);
  const Shapes contents = children(objects.root);
  detail::LabelTools& tools = document.tools;
  std::unordered_map<const TopoDS_TShape*, const Label*> details;
  for (const Label& label : scene.labels) details.emplace(objects.shapes.at(label.index + 1).TShape().get(), &label);
  std::vector<TDF_Label> labels;
  for (const Product& product : scene.products) {
    const TopoDS_Shape& content = contents.at(labels.size());
    const Shapes held = children(content);
    const TDF_Label label = labels.emplace_back(tools.shapes->NewShape());
    for (std::size_t index = 0; index < product.components.size(); ++index) {
      const Label& component = product.components[index];
      tools.write(attributes_of(component),
                  tools.shapes->AddComponent(label, labels.at(component.index), held.at(index).Location()));
    }
    tools.write(attributes_of(product.label), label);
    if (product.is_assembly) continue;
    const TopoDS_Shape shape = held.size() == 1 && held[0].Location().IsIdentity() ? held[0] : content;
    tools.shapes->SetShape(label, shape);
    each_labelled(shape, details, [&](const TopoDS_Shape& part, const Label& own) {
      detail::Attributes attributes = attributes_of(own);
      if (!part.IsSame(shape)) {
        // The label is null if this placement has one already.
        tools.write(attributes, tools.shapes->AddSubShape(label, part), part.ShapeType() >= TopAbs_WIRE);
        return;
      }
      if (!product.label.name.empty()) attributes.name.clear();
      tools.write(attributes, label);
    });
  }
  tools.shapes->UpdateAssemblies();
}

std::string text(rust::Slice<const std::uint8_t> path) { return {path.begin(), path.end()}; }
}  // namespace

Scene read_scene(rust::Slice<const std::uint8_t> path, bool iges) {
  Scene scene{};
  scene.unit = scene.file_unit = 1e-3;
  Document document(scene.unit);
  (iges ? read_iges : read_step)(document, text(path).c_str(), scene);
  Gatherer(document, scene);
  return scene;
}

void write_scene(const Scene& scene, rust::Slice<const std::uint8_t> path, bool iges) {
  constexpr auto UNTRANSLATED = "OCCT finds nothing in the model that it can translate to this format";
  constexpr auto UNWRITTEN = "OCCT cannot write its temporary file";
  Document document(scene.unit);
  fill(document, scene);
  const std::string unit_name = from_rust(scene.file_unit_name);
  document.settings.set(iges ? "write.iges.unit" : "write.step.unit", unit_name.c_str());
  if (iges) {
    document.settings.set("write.iges.brep.mode", 1);
    // The writer of OCCT 7.6 crashes on a shape that has no name at all.
    for (TDF_ChildIterator label(document.tools.shapes->Label(), true); label.More(); label.Next()) {
      if (!label.Value().IsAttribute(TDataStd_Name::GetID())) TDataStd_Name::Set(label.Value(), "");
    }
    IGESCAFControl_Writer writer;
    if (!writer.Transfer(document.xcaf)) fail(UNTRANSLATED);
    if (!writer.Write(text(path).c_str())) fail(UNWRITTEN);
  } else {
    document.settings.set("write.stepcaf.subshapes.name", 1);
    STEPCAFControl_Writer writer;
    // OCCT 7.8 names the unit of the setting in the file, and does not scale to it unless it is told again.
    writer.ChangeWriter().Model()->SetWriteLengthUnit(scene.file_unit * 1e3);
    if (!writer.Transfer(document.xcaf)) fail(UNTRANSLATED);
    if (writer.Write(text(path).c_str()) != IFSelect_RetDone) fail(UNWRITTEN);
  }
}
}  // namespace ode
