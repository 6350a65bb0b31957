// An OCCT program that uses ODE, through DE_Wrapper where its OCCT has that. Usage: provider FOLDER [MODEL...]
//
// Each model is a BRep file. For each, FOLDER gets two pairs of files that must hold the same shape: what BinTools and
// the provider wrote, and what each of them read. OCCT rescales directions whenever it reads, so the pairs differ in
// their last bits.

#include <sys/wait.h>
#include <unistd.h>

#include <BRepBuilderAPI_MakeFace.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepPrimAPI_MakeBox.hxx>
#include <BRepPrimAPI_MakeSphere.hxx>
#include <BRepTools.hxx>
#include <BRep_Tool.hxx>
#include <Message_ProgressIndicator.hxx>
#include <OSD.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <XCAFDoc_LayerTool.hxx>
#include <XCAFDoc_MaterialTool.hxx>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <gp_Pln.hxx>
#include <locale>
#include <ode_occt.hpp>

#include "check.hpp"

#define HAS_WRAPPER (OCC_VERSION_HEX >= 0x070700)

namespace {

using Labels = NCollection_Sequence<TDF_Label>;

#if HAS_WRAPPER
template <typename Thing>
void save(const Thing& thing, const std::string& path) {
  CHECK(DE_Wrapper::GlobalWrapper()->Write(path.c_str(), thing));
}

template <typename Thing>
void load(Thing& thing, const std::string& path) {
  CHECK(DE_Wrapper::GlobalWrapper()->Read(path.c_str(), thing));
}
#else
void save(const TopoDS_Shape& shape, const std::string& path) { ode::write_shape(shape, path); }
void save(const Handle(TDocStd_Document)& document, const std::string& path) {
  ode::from_document(document).write(path);
}
void load(TopoDS_Shape& shape, const std::string& path) { shape = ode::read_shape(path); }
void load(const Handle(TDocStd_Document)& document, const std::string& path) {
  ode::to_document(ode::Graph::read(path), document);
}
#endif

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
  save(document, path);
}

void check_assembly(const std::string& path) {
  const Handle(TDocStd_Document) document = new_document();
  load(document, path);
  const auto colors = XCAFDoc_DocumentTool::ColorTool(document->Main());
  Labels roots, components, details;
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
  Labels roots, details;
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

void check_layers_materials_and_visibility() {
  const Handle(TDocStd_Document) before = new_document(), after = new_document();
  const auto text = [](const char* words) {
    return Handle(TCollection_HAsciiString)(new TCollection_HAsciiString(words));
  };
  const auto shapes = XCAFDoc_DocumentTool::ShapeTool(before->Main());
  const auto colors = XCAFDoc_DocumentTool::ColorTool(before->Main());
  const TDF_Label block = shapes->AddShape(BRepPrimAPI_MakeBox(1, 2, 3).Shape());
  XCAFDoc_DocumentTool::LayerTool(before->Main())->SetLayer(block, TCollection_ExtendedString("Gefräst", true));
  XCAFDoc_DocumentTool::MaterialTool(before->Main())
      ->SetMaterial(block, text("S235"), text(""), 7.85, text(""), text(""));
  colors->SetColor(block, Quantity_Color(Quantity_NOC_BLACK), XCAFDoc_ColorCurv);
  colors->SetVisibility(shapes->AddShape(BRepPrimAPI_MakeSphere(9).Shape()), false);

  const ode::Graph graph = ode::from_document(before);
  const ode::NodeId part = graph.roots().at(0).child;
  CHECK(graph.drawing_layers(part) == std::vector<std::string>{"Gefräst"});
  CHECK(graph.material(part)->name == "S235" && graph.material(part)->density == 7850);
  CHECK(!graph.is_hidden(part) && graph.is_hidden(graph.roots().at(1).child));
  CHECK(!graph.color(part) && graph.color(graph.descendants(part, ODE_KIND_EDGE).at(11)));

  ode::to_document(graph, after);
  Labels roots;
  XCAFDoc_DocumentTool::ShapeTool(after->Main())->GetFreeShapes(roots);
  CHECK(XCAFDoc_DocumentTool::LayerTool(after->Main())->IsSet(roots(1), TCollection_ExtendedString("Gefräst", true)));
  CHECK(XCAFDoc_MaterialTool::GetDensityForShape(roots(1)) == XCAFDoc_MaterialTool::GetDensityForShape(block));
  const auto colors_after = XCAFDoc_DocumentTool::ColorTool(after->Main());
  CHECK(colors_after->IsVisible(roots(1)) && !colors_after->IsVisible(roots(2)));
}

void check_uids() {
  ode::Graph graph;
  graph.remove(graph.make_sphere(1));
  const ode::NodeId kept = graph.make_product({graph.make_box({1, 2, 3}), graph.make_cylinder(1, 5)});
  const ode::NodeId replaced = graph.make_product({graph.make_box({4, 5, 6})}), top = graph.make_product();
  for (const ode::NodeId part : {kept, kept, replaced}) graph.make_occurrence(top, part);
  const Handle(TDocStd_Document) document = new_document();
  ode::to_document(graph, document);

  const ode::Graph again = ode::from_document(document);
  for (OdeKind kind = ODE_KIND_VERTEX; kind <= ODE_KIND_OCCURRENCE; ++kind) {
    CHECK(again.nodes(kind).size() == graph.nodes(kind).size());
    for (const ode::NodeId node : graph.nodes(kind)) {
      const ode::NodeId same = again.node(graph.uid(node));
      CHECK(kind != ODE_KIND_FACE || std::abs(again.area(same).centroid.z - graph.area(node).centroid.z) < 1e-9);
    }
  }

  const auto shapes = XCAFDoc_DocumentTool::ShapeTool(document->Main());
  Labels all;
  shapes->GetShapes(all);
  shapes->SetShape(all.Last(), BRepPrimAPI_MakeBox(7, 8, 9).Shape());
  shapes->UpdateAssemblies();
  const ode::Graph edited = ode::from_document(document);
  std::size_t survivors = 0;
  for (const ode::NodeId face : edited.nodes(ODE_KIND_FACE)) {
    ode::NodeId before;
    survivors += ode_uid_node(graph.handle(), edited.uid(face), &before) == ODE_OK;
  }
  CHECK(edited.nodes(ODE_KIND_FACE).size() == 15 && survivors == 9);
}

void check_two_graphs_in_one_document() {
  ode::Graph first, second;
  const ode::NodeId small = first.make_box({1, 1, 1});
  second.make_box({2, 2, 2});
  const Handle(TDocStd_Document) document = new_document();
  ode::to_document(first, document);
  ode::to_document(second, document);
  const ode::Graph both = ode::from_document(document);
  CHECK(both.nodes(ODE_KIND_SOLID).size() == 2 && std::abs(both.volume(both.node(first.uid(small))).mass - 1) < 1e-9);
}

class OwnPlane : public Geom_Plane {
  DEFINE_STANDARD_RTTI_INLINE(OwnPlane, Geom_Plane)

 public:
  OwnPlane() : Geom_Plane(gp_Pnt(), gp_Dir(0, 0, 1)) {}
};

void check_odd_shapes() {
  CHECK(ode::to_shape(ode::from_shape({})).IsNull());
  // A ball has degenerate edges.
  TopoDS_Shape ball = BRepPrimAPI_MakeSphere(2);
  ball.Locked(true);
  const TopoDS_Shape again = ode::to_shape(ode::from_shape(ball));
  CHECK(BRepCheck_Analyzer(again).IsValid() && again.Locked() && again.Free() == ball.Free());

  // BRep files cannot hold a polygon on a surface.
  const TopoDS_Face face = BRepBuilderAPI_MakeFace(gp_Pln(), 0, 1, 0, 1);
  const Handle(Poly_Polygon2D) polygon = new Poly_Polygon2D(2);
  polygon->ChangeNodes()(2) = gp_Pnt2d(0.25, 1);
  const auto first_edge = [](const TopoDS_Shape& shape) {
    return TopoDS::Edge(TopExp_Explorer(shape, TopAbs_EDGE).Current());
  };
  BRep_Builder().UpdateEdge(first_edge(face), polygon, face);
  const TopoDS_Face copy = TopoDS::Face(ode::to_shape(ode::from_shape(face)));
  CHECK(BRep_Tool::PolygonOnSurface(first_edge(copy), copy)->Nodes()(2).X() == 0.25);

  TopoDS_Face foreign;
  BRep_Builder().MakeFace(foreign, Handle(Geom_Surface)(new OwnPlane), 1e-7);
  try {
    ode::from_shape(foreign);
    CHECK(!"a class of the application's own was taken");
  } catch (const ode::Error& error) {
    CHECK(error.status() == ODE_UNSUPPORTED && std::string(error.what()).find("OwnPlane") != std::string::npos);
  }
}

TopoDS_Shape many_boxes() {
  std::vector<TopoDS_Shape> boxes;
  for (int size = 1; size <= 200; ++size) boxes.push_back(BRepPrimAPI_MakeBox(size, 2, 3));
  return ode::detail::compound(boxes);
}

void check_a_locale_that_groups_digits(const std::string& path) {
  struct Grouping : std::numpunct<char> {
    std::string do_grouping() const override { return "\3"; }
  };
  const std::locale usual = std::locale::global(std::locale(std::locale::classic(), new Grouping));
  TopoDS_Shape again;
  save(many_boxes(), path);
  load(again, path);
  std::locale::global(usual);
  CHECK(again.NbChildren() == 200);
}

// The shape is large enough for the passage to use threads.
void check_a_forked_child() {
  const TopoDS_Shape shape = many_boxes();
  const auto comes_back = [&] { return ode::to_shape(ode::from_shape(shape)).NbChildren() == shape.NbChildren(); };
  CHECK(comes_back());
  const pid_t child = fork();
  if (child == 0) {
    // Only a hang takes this many seconds.
    alarm(60);
    _exit(comes_back() ? 0 : 1);
  }
  int status = 1;
  CHECK(child > 0 && waitpid(child, &status, 0) == child && status == 0);
}

#if HAS_WRAPPER
// It breaks once it has been shown more than `limit` of the work.
struct Indicator : Message_ProgressIndicator {
  explicit Indicator(double limit) : limit(limit) {}
  void Show(const Message_ProgressScope&, const bool) override { positions.push_back(GetPosition()); }
  bool UserBreak() override { return !positions.empty() && positions.back() > limit; }

  double limit;
  std::vector<double> positions;
};

void check_the_wrapper(const std::string& folder) {
  const Handle(DE_Wrapper) wrapper = DE_Wrapper::GlobalWrapper();
  const Handle(ode::ConfigurationNode) settings = ode::register_provider();
  CHECK(wrapper->Load("provider.ODE.ODE.write.sync : 0\n") && !settings->sync && settings == ode::register_provider());
  CHECK(wrapper->Save().Search("provider.ODE.ODE.write.sync :\t 0") > 0);
  TopoDS_Shape shape;
  CHECK(!wrapper->Read((folder + "absent.ode").c_str(), shape));

  const std::string path = folder + "watched.odez";
  const auto is_between = [](double position) { return position > 0 && position < 1; };
  const Handle(Indicator) impatient = new Indicator(0), patient = new Indicator(2);
  CHECK(!wrapper->Write(path.c_str(), many_boxes(), impatient->Start()) && !std::filesystem::exists(path));
  CHECK(wrapper->Write(path.c_str(), many_boxes(), patient->Start()));
  CHECK(std::any_of(patient->positions.begin(), patient->positions.end(), is_between));
  CHECK(std::is_sorted(patient->positions.begin(), patient->positions.end()) && patient->GetPosition() > 0.999);
  impatient->positions.clear();
  CHECK(!wrapper->Read(path.c_str(), shape, impatient->Start()) && shape.IsNull());
}
#endif

void write_with_bintools(const TopoDS_Shape& shape, const std::string& path) {
  CHECK(BinTools::Write(shape, path.c_str(), true, true, BinTools_FormatVersion_CURRENT));
}

void write_pairs(const std::string& model, const std::string& folder) {
  const std::string stem = folder + std::filesystem::path(model).filename().string(), archive = stem + ".ode";
  TopoDS_Shape shape, theirs, ours;
  // OCCT takes the file of a null shape for a failure.
  CHECK(BRepTools::Read(shape, model.c_str(), BRep_Builder()) || std::filesystem::exists(model));
  write_with_bintools(shape, stem + ".written.occt");
  save(shape, archive);
  const ode::Bytes stored(ode::get<OdeBytes*>(ode_convert_to_memory, archive.c_str(), nullptr, "bbrep", nullptr));
  CHECK(std::ofstream(stem + ".written.ours", std::ios::binary) << stored.view());
  CHECK(BinTools::Read(theirs, (stem + ".written.occt").c_str()) || shape.IsNull());
  load(ours, archive);
  write_with_bintools(theirs, stem + ".read.occt");
  write_with_bintools(ours, stem + ".read.ours");
  CHECK(ours.IsNull() || BRepCheck_Analyzer(ours, false).IsValid() == BRepCheck_Analyzer(theirs, false).IsValid());
}

}  // namespace

int main(int count, char** arguments) {
  CHECK(count > 1);
  const std::string folder = std::string(arguments[1]) + "/";
#if HAS_WRAPPER
  check_the_wrapper(folder);
#endif
  for (const char* name : {"pair.ode", "pair.odez"}) {
    write_assembly(folder + name);
    check_assembly(folder + name);
  }
  check_two_uses_of_a_solid();
  check_layers_materials_and_visibility();
  check_uids();
  check_two_graphs_in_one_document();
  check_odd_shapes();
  check_a_forked_child();
  check_a_locale_that_groups_digits(folder + "grouped.odez");
  // Applications that have OCCT catch signals turn floating-point traps on.
  OSD::SetFloatingSignal(true);
  ode::Graph trapped;
  CHECK(trapped.volume(trapped.make_sphere(1)).mass > 4 && trapped.mesh() == 0 && OSD::ToCatchFloatingSignals());
  OSD::SetFloatingSignal(false);
  for (int index = 2; index < count; ++index) write_pairs(arguments[index], folder);
  std::printf("OCCT %s, %d models\n", OCC_VERSION_COMPLETE, count - 2);
}
