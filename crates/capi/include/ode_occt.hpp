// ODE for applications that use Open CASCADE: shapes and XCAF documents, in one call or through DE_Wrapper.
//
//   ode::write_shape(shape, "part.ode");
//   TopoDS_Shape again = ode::read_shape("part.ode");
//
//   ode::register_provider();  // OCCT 7.7 or later
//   DE_Wrapper::GlobalWrapper()->Write("gearbox.ode", document);
//
// It is compiled against the application's own OCCT, so the library needs none. Shapes cross as binary BRep in memory.

#ifndef ODE_OCCT_HPP
#define ODE_OCCT_HPP

#include <BRep_Builder.hxx>
#include <BinTools.hxx>
#include <Quantity_ColorRGBA.hxx>
#include <Standard_Version.hxx>
#include <TDF_LabelSequence.hxx>
#include <TDataStd_Name.hxx>
#include <TDocStd_Document.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Iterator.hxx>
#include <TopoDS_TShape.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <algorithm>
#include <cmath>
#include <sstream>
#include <unordered_map>
#include <unordered_set>

#include "ode.hpp"

namespace ode {
namespace detail {

inline std::string to_bytes(const TopoDS_Shape& shape) {
  std::ostringstream stream;
  BinTools::Write(shape, stream, true, true, BinTools_FormatVersion_VERSION_4);
  return stream.str();
}

inline TopoDS_Shape to_shape(const Bytes& bytes) {
  std::istringstream stream{std::string(bytes.view())};
  TopoDS_Shape shape;
  BinTools::Read(shape, stream);
  return shape;
}

inline TopoDS_Compound compound(const std::vector<TopoDS_Shape>& shapes) {
  TopoDS_Compound whole;
  BRep_Builder().MakeCompound(whole);
  for (const TopoDS_Shape& shape : shapes) BRep_Builder().Add(whole, shape);
  return whole;
}

// The children as the shape holds them, which is the order of the graph's.
inline std::vector<TopoDS_Shape> children(const TopoDS_Shape& shape) {
  std::vector<TopoDS_Shape> all;
  for (TopoDS_Iterator child(shape, false, false); child.More(); child.Next()) all.push_back(child.Value());
  return all;
}

// Calls `visit` once for each reference at or below `top`, with the first placement of what it uses.
template <typename Visit>
void each_use(const Graph& graph, const OdeReference& top, const TopoDS_Shape& shape, Visit visit) {
  std::unordered_set<NodeId> seen;
  for (std::vector<std::pair<OdeReference, TopoDS_Shape>> pending{{top, shape}}; !pending.empty();) {
    const auto [own, placed] = std::move(pending.back());
    pending.pop_back();
    visit(own, placed);
    if (!seen.insert(own.child).second) continue;
    TopoDS_Iterator child(placed);
    for (const OdeReference& use : graph.children(own.child)) {
      pending.emplace_back(use, child.Value());
      child.Next();
    }
  }
}

class FromXcaf {
 public:
  explicit FromXcaf(const Handle(TDocStd_Document)& document)
      : colors(XCAFDoc_DocumentTool::ColorTool(document->Main())) {
    TDF_LabelSequence roots;
    XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
    for (const TDF_Label& root : roots) gather(root);
    // All parts cross together, so that what they share stays shared.
    const TopoDS_Compound whole = compound(parts);
    graph = Graph::from_bytes(to_bytes(whole));
    const NodeId holder = graph.roots().at(0).child;
    const std::vector<OdeReference> uses = graph.children(holder);
    std::vector<NodeId> made;
    for (const Product& product : products) {
      const NodeId node = made.emplace_back(graph.make_product());
      copy(product.label, node);
      if (product.part) {
        const auto use = graph.get<RefId>(ode_add_child_like, node, uses.at(*product.part).id);
        copy_details(product.label, graph.get<OdeReference>(ode_reference, use), parts[*product.part]);
      }
      for (const auto& [component, index] : product.components) {
        const gp_Trsf matrix = XCAFDoc_ShapeTool::GetLocation(component).Transformation();
        OdeTransform place{};
        for (int at = 0; at < 12; ++at) place.rows[at / 4][at % 4] = matrix.Value(at / 4 + 1, at % 4 + 1);
        copy(component, graph.make_occurrence(node, made.at(index), &place));
      }
    }
    graph.remove(holder);
    graph.call(ode_history_clear);
    if (double metres = 0; XCAFDoc_DocumentTool::GetLengthUnit(document, metres)) {
      graph.call(ode_graph_set_units, ode::text(ode_unit_symbol, metres).c_str());
    }
  }

  Graph graph;

 private:
  struct Product {
    TDF_Label label;
    std::optional<std::size_t> part;
    std::vector<std::pair<TDF_Label, std::size_t>> components;
  };

  std::size_t gather(const TDF_Label& label) {
    if (const auto known = indices.find(label.Tag()); known != indices.end()) return known->second;
    Product product{label, {}, {}};
    TDF_LabelSequence components;
    // A shape that stands at a place of its own is a reference, and becomes an assembly of one.
    if (XCAFDoc_ShapeTool::IsReference(label)) components.Append(label);
    XCAFDoc_ShapeTool::GetComponents(label, components);
    for (const TDF_Label& component : components) {
      TDF_Label placed;
      if (XCAFDoc_ShapeTool::GetReferredShape(component, placed))
        product.components.emplace_back(component, gather(placed));
    }
    if (const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(label); components.IsEmpty() && !shape.IsNull()) {
      product.part = parts.size();
      parts.push_back(shape);
    }
    products.push_back(std::move(product));
    return indices[label.Tag()] = products.size() - 1;
  }

  // What a part places more than once has its name and colour on each use.
  void copy_details(const TDF_Label& part, const OdeReference& top, const TopoDS_Shape& shape) {
    TDF_LabelSequence details;
    if (!XCAFDoc_ShapeTool::GetSubShapes(part, details)) return;
    std::unordered_map<const TopoDS_TShape*, std::vector<std::pair<OdeReference, TopLoc_Location>>> uses;
    each_use(graph, top, shape, [&](const OdeReference& use, const TopoDS_Shape& placed) {
      uses[placed.TShape().get()].emplace_back(use, placed.Location());
    });
    for (const TDF_Label& label : details) {
      const TopoDS_Shape detail = XCAFDoc_ShapeTool::GetShape(label);
      const auto& all = uses[detail.TShape().get()];
      const auto is_here = [&](const auto& it) { return it.second == detail.Location(); };
      const auto own = std::find_if(all.begin(), all.end(), is_here);
      if (own != all.end() && !std::all_of(all.begin(), all.end(), is_here)) {
        copy(label, own->first.id);
      } else if (!all.empty()) {
        copy(label, all[0].first.child);
      }
    }
  }

  template <typename Id>
  void copy(const TDF_Label& label, Id node) {
    if (Handle(TDataStd_Name) name; label.FindAttribute(TDataStd_Name::GetID(), name)) {
      // OCCT makes up a name that starts so for a reference that has none.
      const std::string text = TCollection_AsciiString(name->Get()).ToCString();
      if (!text.empty() && text.rfind("=>", 0) != 0) graph.set_name(node, text);
    }
    for (const XCAFDoc_ColorType type : {XCAFDoc_ColorCurv, XCAFDoc_ColorGen, XCAFDoc_ColorSurf}) {
      if (Quantity_ColorRGBA color; colors->GetColor(label, type, color)) {
        OdeColor own{0, 0, 0, color.Alpha()};
        color.GetRGB().Values(own.red, own.green, own.blue, Quantity_TOC_sRGB);
        for (double* part : {&own.red, &own.green, &own.blue}) *part = std::clamp(*part, 0.0, 1.0);
        graph.set_color(node, own);
      }
    }
  }

  Handle(XCAFDoc_ColorTool) colors;
  std::vector<Product> products;
  std::vector<TopoDS_Shape> parts;
  std::unordered_map<int, std::size_t> indices;
};

class ToXcaf {
 public:
  ToXcaf(const Graph& graph, const Handle(TDocStd_Document)& document)
      : graph(graph),
        shapes(XCAFDoc_DocumentTool::ShapeTool(document->Main())),
        colors(XCAFDoc_DocumentTool::ColorTool(document->Main())) {
    adopt_unit(document);
    for (const char* layer : {"name", "color"}) {
      for (const OdeItem item : graph.list<OdeItem>(ode_layer_items, layer)) labelled.insert(item);
    }
    const std::vector<OdeReference> roots = graph.roots();
    const TopoDS_Shape whole = to_shape(graph.to_bytes("bbrep"));
    const std::vector<TopoDS_Shape> placed = roots.size() > 1 ? children(whole) : std::vector{whole};
    for (std::size_t at = 0; at < roots.size(); ++at) {
      const bool is_in_place = graph.kind(roots[at].child) == ODE_KIND_PRODUCT && placed[at].Location().IsIdentity();
      copy(roots[at].id, is_in_place ? product(roots[at].child, placed[at]) : holder({roots[at]}, {placed[at]}));
    }
    shapes->UpdateAssemblies();
  }

 private:
  void adopt_unit(const Handle(TDocStd_Document)& document) const {
    const std::string symbol = graph.text(ode_graph_units);
    TDF_LabelSequence present;
    shapes->GetShapes(present);
    const auto metres = ode::get<double>(ode_unit_metres, symbol.c_str());
    // A document that states no unit is in millimetres.
    double own = 1e-3;
    XCAFDoc_DocumentTool::GetLengthUnit(document, own);
    if (!present.IsEmpty() && std::abs(own / metres - 1) > 1e-9) {
      throw Error(ODE_UNSUPPORTED, "the model is in " + symbol + ", and the document has shapes in another unit");
    }
    XCAFDoc_DocumentTool::SetLengthUnit(document, metres);
  }

  TDF_Label product(NodeId node, const TopoDS_Shape& shape) {
    if (const auto known = labels.find(node); known != labels.end()) return known->second;
    const TDF_Label label = holder(graph.children(node), children(shape));
    copy(node, label);
    return labels[node] = label;
  }

  // XCAF has parts and assemblies, so what holds both shapes and products gets one more part.
  TDF_Label holder(const std::vector<OdeReference>& uses, const std::vector<TopoDS_Shape>& held) {
    const TDF_Label label = shapes->NewShape();
    std::vector<OdeReference> own_uses;
    std::vector<TopoDS_Shape> own;
    for (std::size_t at = 0; at < uses.size(); ++at) {
      if (graph.kind(uses[at].child) != ODE_KIND_PRODUCT) {
        own_uses.push_back(uses[at]);
        own.push_back(held.at(at));
        continue;
      }
      const TDF_Label component =
          shapes->AddComponent(label, product(uses[at].child, held.at(at)), held[at].Location());
      if (uses[at].node.bits) copy(uses[at].node, component);
      copy(uses[at].id, component);
    }
    if (own.empty()) return label;
    if (own.size() < uses.size()) {
      shapes->AddComponent(label, holder(own_uses, own), TopLoc_Location());
      return label;
    }
    const TopoDS_Shape shape = own.size() == 1 && own[0].Location().IsIdentity() ? own[0] : compound(own);
    shapes->SetShape(label, shape);
    for (std::size_t at = 0; at < own.size() && !labelled.empty(); ++at) {
      each_use(graph, uses[at], own[at], [&](const OdeReference& use, const TopoDS_Shape& part) {
        if (!labelled.count(graph.item(use.child)) && !labelled.count(graph.item(use.id))) return;
        TDF_Label detail = label;
        if (!part.IsSame(shape) && !shapes->FindSubShape(label, part, detail))
          detail = shapes->AddSubShape(label, part);
        copy(use.child, detail, part.ShapeType() >= TopAbs_WIRE);
        copy(use.id, detail, part.ShapeType() >= TopAbs_WIRE);
      });
    }
    return label;
  }

  template <typename Id>
  void copy(Id id, const TDF_Label& label, bool is_curve = false) const {
    if (label.IsNull()) return;
    if (const auto name = graph.name(id)) TDataStd_Name::Set(label, TCollection_ExtendedString(name->c_str(), true));
    if (const auto color = graph.color(id)) {
      const auto part = [](double value) { return std::clamp(value, 0.0, 1.0); };
      const Quantity_Color rgb(part(color->red), part(color->green), part(color->blue), Quantity_TOC_sRGB);
      const Quantity_ColorRGBA whole(rgb, static_cast<float>(part(color->opacity)));
      colors->SetColor(label, whole, is_curve ? XCAFDoc_ColorCurv : XCAFDoc_ColorSurf);
    }
  }

  const Graph& graph;
  Handle(XCAFDoc_ShapeTool) shapes;
  Handle(XCAFDoc_ColorTool) colors;
  std::unordered_map<NodeId, TDF_Label> labels;
  std::unordered_set<OdeItem> labelled;
};

}  // namespace detail

// Writes a shape with its meshes. The extension picks the format, so .ode and .odez are archives.
inline void write_shape(const TopoDS_Shape& shape, const std::string& path, const OdeWriteOptions* options = nullptr) {
  const std::string bytes = detail::to_bytes(shape);
  check(ode_convert_from_memory(bytes.data(), bytes.size(), nullptr, path.c_str(), options));
}

// Reads the shape of a model in any of the library's formats. Assemblies become compounds.
inline TopoDS_Shape read_shape(const std::string& path, const OdeReadOptions* options = nullptr) {
  return detail::to_shape(Bytes(get<OdeBytes*>(ode_convert_to_memory, path.c_str(), options, "bbrep", nullptr)));
}

// The free shapes of an XCAF document as a graph, with assemblies, names, colours and the unit of length.
inline Graph from_document(const Handle(TDocStd_Document)& document) {
  if (document.IsNull()) throw Error(ODE_NULL_ARGUMENT, "the document is null");
  return detail::FromXcaf(document).graph;
}

// Adds the roots of a graph to an XCAF document. Nothing is scaled: a document with no shapes takes the graph's unit.
inline void to_document(const Graph& graph, const Handle(TDocStd_Document)& document) {
  if (document.IsNull()) throw Error(ODE_NULL_ARGUMENT, "the document is null");
  detail::ToXcaf(graph, document);
}

}  // namespace ode

#if OCC_VERSION_HEX >= 0x070700
#include "ode_provider.hpp"
#endif

#endif
