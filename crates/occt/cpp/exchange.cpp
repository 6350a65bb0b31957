// STEP and IGES, through an XCAF document.
#include <IGESCAFControl_Reader.hxx>
#include <IGESCAFControl_Writer.hxx>
#include <IGESControl_Controller.hxx>
#include <IGESData_IGESModel.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_Static.hxx>
#include <Quantity_ColorRGBA.hxx>
#include <STEPCAFControl_Controller.hxx>
#include <STEPCAFControl_ExternFile.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <STEPCAFControl_Writer.hxx>
#include <StepData_StepModel.hxx>
#include <TColStd_SequenceOfAsciiString.hxx>
#include <TDF_ChildIterator.hxx>
#include <TDF_LabelIntegerMap.hxx>
#include <TDF_LabelSequence.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <algorithm>
#include <cmath>
#include <mutex>
#include <unordered_map>

#include "support.h"

namespace ode {
namespace {
// OCCT keeps the settings of its translators in globals.
std::mutex translating;

struct Document {
  explicit Document(double unit) : lock(translating) {
    take_failures();
    STEPCAFControl_Controller::Init();
    IGESControl_Controller::Init();
    Interface_Static::SetIVal("read.stepcaf.subshapes.name", 1);
    Interface_Static::SetIVal("write.stepcaf.subshapes.name", 1);
    XCAFDoc_ShapeTool::SetAutoNaming(false);
    xcaf = new TDocStd_Document("BinXCAF");
    XCAFDoc_DocumentTool::Set(xcaf->Main());
    XCAFDoc_DocumentTool::SetLengthUnit(xcaf, unit);
    shapes = XCAFDoc_DocumentTool::ShapeTool(xcaf->Main());
    colors = XCAFDoc_DocumentTool::ColorTool(xcaf->Main());
  }

  Label read(const TDF_Label& from, std::size_t index) const {
    Label label{index, {}, {}};
    Handle(TDataStd_Name) name;
    if (from.FindAttribute(TDataStd_Name::GetID(), name)) {
      label.name = rust::String::lossy(name->Get().ToExtString(), name->Get().Length());
    }
    Quantity_ColorRGBA color;
    for (const XCAFDoc_ColorType type : {XCAFDoc_ColorSurf, XCAFDoc_ColorGen, XCAFDoc_ColorCurv}) {
      if (label.color.empty() && colors->GetColor(from, type, color)) {
        double red, green, blue;
        color.GetRGB().Values(red, green, blue, Quantity_TOC_sRGB);
        label.color = {red, green, blue, color.Alpha()};
      }
    }
    return label;
  }

  void write(const Label& label, const TDF_Label& to, bool is_curve = false) const {
    if (to.IsNull()) return;
    const std::string name(label.name.data(), label.name.size());
    if (!name.empty()) TDataStd_Name::Set(to, TCollection_ExtendedString(name.c_str(), true));
    if (const auto& c = label.color; !c.empty()) {
      const Quantity_ColorRGBA color(Quantity_Color(c[0], c[1], c[2], Quantity_TOC_sRGB), float(c[3]));
      colors->SetColor(to, color, is_curve ? XCAFDoc_ColorCurv : XCAFDoc_ColorSurf);
    }
  }

  std::lock_guard<std::mutex> lock;
  Handle(TDocStd_Document) xcaf;
  Handle(XCAFDoc_ShapeTool) shapes;
  Handle(XCAFDoc_ColorTool) colors;
};

class Gatherer {
 public:
  Gatherer(const Document& document, Scene& scene) : document(document), scene(scene) {
    TDF_LabelSequence roots;
    document.shapes->GetFreeShapes(roots);
    for (const TDF_Label& root : roots) add(root);
    const TopoDS_Shape whole = compound(contents);
    const Payloads payloads(whole);
    for (const TDF_Label& label : details) {
      if (const auto index = payloads.find(XCAFDoc_ShapeTool::GetShape(label)))
        scene.labels.push_back(document.read(label, *index));
    }
    scene.shapes = to_bytes(whole);
  }

 private:
  std::size_t add(const TDF_Label& label) {
    if (const int* known = indices.Seek(label)) return *known;
    Product product{
        document.read(label, 0), XCAFDoc_ShapeTool::IsAssembly(label) || XCAFDoc_ShapeTool::IsReference(label), {}};
    TDF_LabelSequence components;
    Shapes content;
    // A shape that stands at a place of its own is a reference, and becomes an assembly of one.
    if (XCAFDoc_ShapeTool::IsReference(label)) components.Append(label);
    XCAFDoc_ShapeTool::GetComponents(label, components);
    for (const TDF_Label& component : components) {
      if (TDF_Label placed; XCAFDoc_ShapeTool::GetReferredShape(component, placed)) {
        product.components.push_back(document.read(component, add(placed)));
        content.push_back(compound({}).Located(XCAFDoc_ShapeTool::GetLocation(component)));
      }
    }
    if (const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(label); !product.is_assembly && !shape.IsNull()) {
      content.push_back(shape);
      XCAFDoc_ShapeTool::GetSubShapes(label, details);
    }
    scene.products.push_back(std::move(product));
    contents.push_back(compound(content));
    indices.Bind(label, int(contents.size() - 1));
    return contents.size() - 1;
  }

  const Document& document;
  Scene& scene;
  TDF_LabelIntegerMap indices;
  TDF_LabelSequence details;
  Shapes contents;
};

[[noreturn]] void fail(const std::string& what) {
  const std::vector<std::string> causes = take_failures();
  throw std::runtime_error(causes.empty() ? what : what + ": " + causes[0]);
}

void warn(Scene& scene, const std::string& text) {
  scene.warnings.push_back(rust::String::lossy(text.data(), text.size()));
}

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

void read_step(Document& document, const char* path, Scene& scene) {
  STEPCAFControl_Reader reader;
  if (reader.ReadFile(path) != IFSelect_RetDone) fail("OCCT cannot parse it");
  if (!reader.Transfer(document.xcaf)) fail("it holds no shape that OCCT can translate");
  warn_of_failures(scene, reader.ChangeReader().WS());
  for (const auto& file : reader.ExternFiles()) {
    if (file->GetLoadStatus() != IFSelect_RetDone)
      warn(scene, std::string("the part in ") + file->GetName()->ToCString() + " cannot be read");
  }
  TColStd_SequenceOfAsciiString lengths, angles, solid_angles;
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

void fill(const Document& document, const Scene& scene) {
  const TopoDS_Shape whole = from_bytes(scene.shapes);
  const Shapes contents = children(whole);
  const Payloads payloads(whole);
  std::unordered_map<std::size_t, const Label*> details;
  for (const Label& label : scene.labels) details.emplace(label.index, &label);
  std::vector<TDF_Label> labels;
  for (const Product& product : scene.products) {
    const TopoDS_Shape& content = contents.at(labels.size());
    const Shapes held = children(content);
    const TDF_Label label = labels.emplace_back(document.shapes->NewShape());
    for (std::size_t at = 0; at < product.components.size(); ++at) {
      const Label& component = product.components[at];
      document.write(component,
                     document.shapes->AddComponent(label, labels.at(component.index), held.at(at).Location()));
    }
    const TopoDS_Shape shape = held.size() == 1 && held[0].Location().IsIdentity() ? held[0] : content;
    if (!product.is_assembly) document.shapes->SetShape(label, shape);
    document.write(product.label, label);
    TopTools_IndexedMapOfShape all;
    if (!product.is_assembly && !details.empty()) TopExp::MapShapes(shape, all);
    for (int at = 1; at <= all.Extent(); ++at) {
      const auto detail = details.find(*payloads.find(all(at)));
      if (detail == details.end()) continue;
      if (all(at).IsSame(shape)) {
        document.write({0, product.label.name.empty() ? detail->second->name : "", detail->second->color}, label);
      } else {
        document.write(*detail->second, document.shapes->AddSubShape(label, all(at)),
                       all(at).ShapeType() >= TopAbs_WIRE);
      }
    }
  }
  document.shapes->UpdateAssemblies();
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
  const Document document(scene.unit);
  fill(document, scene);
  const std::string unit_name(scene.file_unit_name.data(), scene.file_unit_name.size());
  Interface_Static::SetCVal(iges ? "write.iges.unit" : "write.step.unit", unit_name.c_str());
  if (iges) {
    Interface_Static::SetIVal("write.iges.brep.mode", 1);
    // The writer of OCCT 7.6 crashes on a shape that has no name at all.
    for (TDF_ChildIterator label(document.shapes->Label(), true); label.More(); label.Next()) {
      if (!label.Value().IsAttribute(TDataStd_Name::GetID())) TDataStd_Name::Set(label.Value(), "");
    }
    IGESCAFControl_Writer writer;
    if (!writer.Transfer(document.xcaf)) fail(UNTRANSLATED);
    if (!writer.Write(text(path).c_str())) fail(UNWRITTEN);
  } else {
    STEPCAFControl_Writer writer;
    // OCCT 7.8 names the unit of the setting in the file, and does not scale to it unless it is told again.
    writer.ChangeWriter().Model()->SetWriteLengthUnit(scene.file_unit * 1e3);
    if (!writer.Transfer(document.xcaf)) fail(UNTRANSLATED);
    if (writer.Write(text(path).c_str()) != IFSelect_RetDone) fail(UNWRITTEN);
  }
}
}  // namespace ode
