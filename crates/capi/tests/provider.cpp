// An OCCT program that uses ODE through DE_Wrapper. Usage: provider FOLDER [MODEL...]
//
// Each model is a BRep file. For each, FOLDER gets two pairs of files that must hold the same shape: what BinTools and
// the provider wrote, and what each of them read. OCCT rescales directions whenever it reads, so the pairs differ in
// their last bits. The times are the sums of the fastest of three runs.

#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <OSD.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <ode_occt.hpp>

#include "check.hpp"

namespace {

Handle(TDocStd_Document) new_document() {
  const Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
  XCAFDoc_DocumentTool::Set(document->Main());
  return document;
}

bool is_named(const TDF_Label& label, const char* expected) {
  Handle(TDataStd_Name) name;
  return label.FindAttribute(TDataStd_Name::GetID(), name) && name->Get() == TCollection_ExtendedString(expected, true);
}

void write_assembly(const std::string& path) {
  const Handle(TDocStd_Document) document = new_document();
  const auto shapes = XCAFDoc_DocumentTool::ShapeTool(document->Main());
  const auto colors = XCAFDoc_DocumentTool::ColorTool(document->Main());
  XCAFDoc_DocumentTool::SetLengthUnit(document, 0.0254);
  BRepPrimAPI_MakeBox box(1, 2, 3);
  const TDF_Label part = shapes->AddShape(box.Shape()), top = shapes->NewShape();
  gp_Trsf shift;
  shift.SetTranslation(gp_Vec(9, 0, 0));
  shapes->AddComponent(top, part, TopLoc_Location());
  const TDF_Label right = shapes->AddComponent(top, part, shift), lid = shapes->AddSubShape(part, box.TopFace());
  for (const auto& [label, name] : {std::pair{top, "pair"}, {part, "Block \"ü\""}, {right, "right"}, {lid, "蓋"}}) {
    TDataStd_Name::Set(label, TCollection_ExtendedString(name, true));
  }
  colors->SetColor(part, Quantity_Color(Quantity_NOC_ORANGE), XCAFDoc_ColorSurf);
  colors->SetColor(lid, Quantity_Color(Quantity_NOC_STEELBLUE), XCAFDoc_ColorSurf);
  shapes->UpdateAssemblies();
  CHECK(DE_Wrapper::GlobalWrapper()->Write(path.c_str(), document));
}

void check_assembly(const std::string& path) {
  const Handle(TDocStd_Document) document = new_document();
  CHECK(DE_Wrapper::GlobalWrapper()->Read(path.c_str(), document));
  const auto colors = XCAFDoc_DocumentTool::ColorTool(document->Main());
  TDF_LabelSequence roots, components, details;
  XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
  CHECK(roots.Length() == 1 && is_named(roots(1), "pair"));
  XCAFDoc_ShapeTool::GetComponents(roots(1), components);
  CHECK(components.Length() == 2 && is_named(components(2), "right"));
  CHECK(XCAFDoc_ShapeTool::GetLocation(components(2)).Transformation().TranslationPart().X() == 9);
  TDF_Label part, same;
  XCAFDoc_ShapeTool::GetReferredShape(components(1), part);
  XCAFDoc_ShapeTool::GetReferredShape(components(2), same);
  XCAFDoc_ShapeTool::GetSubShapes(part, details);
  CHECK(part == same && is_named(part, "Block \"ü\"") && details.Length() == 1 && is_named(details(1), "蓋"));
  Quantity_Color color;
  CHECK(colors->GetColor(part, XCAFDoc_ColorSurf, color) && color == Quantity_Color(Quantity_NOC_ORANGE));
  CHECK(colors->GetColor(details(1), XCAFDoc_ColorSurf, color) && color == Quantity_Color(Quantity_NOC_STEELBLUE));
  for (TopExp_Explorer it(XCAFDoc_ShapeTool::GetShape(details(1)), TopAbs_VERTEX); it.More(); it.Next()) {
    CHECK(BRep_Tool::Pnt(TopoDS::Vertex(it.Current())).Z() == 3);
  }
  double metres = 0;
  CHECK(XCAFDoc_DocumentTool::GetLengthUnit(document, metres) && metres == 0.0254);
}

void check_two_uses_of_a_solid() {
  const Handle(TDocStd_Document) before = new_document(), after = new_document();
  const auto shapes = XCAFDoc_DocumentTool::ShapeTool(before->Main());
  gp_Trsf shift;
  shift.SetTranslation(gp_Vec(9, 0, 0));
  const TopoDS_Shape left = BRepPrimAPI_MakeBox(1, 2, 3), right = left.Moved(shift);
  const TDF_Label part = shapes->AddShape(ode::detail::compound({left, right}), false);
  TDataStd_Name::Set(shapes->AddSubShape(part, left), "left");
  TDataStd_Name::Set(shapes->AddSubShape(part, right), "right");
  ode::Graph graph = ode::from_document(before);
  ode::to_document(graph, after);
  TDF_LabelSequence roots, details;
  XCAFDoc_DocumentTool::ShapeTool(after->Main())->GetFreeShapes(roots);
  CHECK(XCAFDoc_ShapeTool::GetSubShapes(roots(1), details) && details.Length() == 2);
  for (const TDF_Label& detail : details) {
    CHECK(is_named(detail, XCAFDoc_ShapeTool::GetShape(detail).Location().IsIdentity() ? "left" : "right"));
  }
  graph.call(ode_graph_set_units, "in");
  try {
    ode::to_document(graph, before);
    CHECK(!"inches went into a document in millimetres");
  } catch (const ode::Error& error) {
    CHECK(error.status() == ODE_UNSUPPORTED);
  }
}

template <typename Work>
double fastest(Work work) {
  double least = INFINITY;
  for (int run = 0; run < 3; ++run) {
    const auto started = std::chrono::steady_clock::now();
    CHECK(work());
    least =
        std::min(least, std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - started).count());
  }
  return least;
}

}  // namespace

int main(int count, char** arguments) {
  CHECK(count > 1);
  const std::string folder = std::string(arguments[1]) + "/";
  const Handle(DE_Wrapper) wrapper = DE_Wrapper::GlobalWrapper();
  const Handle(ode::ConfigurationNode) settings = ode::register_provider();
  for (const char* name : {"pair.ode", "pair.odez"}) {
    write_assembly(folder + name);
    check_assembly(folder + name);
  }
  CHECK(wrapper->Load("provider.ODE.ODE.write.sync : 0\n") && !settings->sync && settings == ode::register_provider());
  CHECK(wrapper->Save().Search("provider.ODE.ODE.write.sync :\t 0") > 0);
  check_two_uses_of_a_solid();
  // Applications that have OCCT catch signals turn floating-point traps on.
  OSD::SetFloatingSignal(true);
  ode::Graph trapped;
  CHECK(trapped.volume(trapped.make_sphere(1)).mass > 4 && trapped.mesh() == 0 && OSD::ToCatchFloatingSignals());
  OSD::SetFloatingSignal(false);
  TopoDS_Shape nothing;
  CHECK(!wrapper->Read((folder + "absent.ode").c_str(), nothing));

  double times[4] = {};
  for (int at = 2; at < count; ++at) {
    const std::string stem = folder + std::filesystem::path(arguments[at]).filename().string();
    const std::string before = stem + ".written.occt", archive = stem + ".ode";
    TopoDS_Shape shape;
    CHECK(BRepTools::Read(shape, arguments[at], BRep_Builder()) && !shape.IsNull());
    // Freeing what was read is not timed.
    std::vector<TopoDS_Shape> read;
    const auto save = [](const TopoDS_Shape& it, const std::string& path) {
      return BinTools::Write(it, path.c_str(), true, true, BinTools_FormatVersion_CURRENT);
    };
    times[0] += fastest([&] { return save(shape, before); });
    times[1] += fastest([&] { return wrapper->Write(archive.c_str(), shape); });
    times[2] += fastest([&] { return BinTools::Read(read.emplace_back(), before.c_str()); });
    times[3] += fastest([&] { return wrapper->Read(archive.c_str(), read.emplace_back()); });
    CHECK(save(read.front(), stem + ".read.occt") && save(read.back(), stem + ".read.ours"));
    const ode::Bytes stored(ode::get<OdeBytes*>(ode_convert_to_memory, archive.c_str(), nullptr, "bbrep", nullptr));
    CHECK(std::ofstream(stem + ".written.ours", std::ios::binary) << stored.view());
  }
  std::printf("OCCT %s, %d models: writing %.0f ms with BinTools and %.0f with ODE, reading %.0f and %.0f\n",
              OCC_VERSION_COMPLETE, count - 2, times[0], times[1], times[2], times[3]);
}
