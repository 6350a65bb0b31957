// XCAF documents, to and from graphs. Include ode_occt.hpp, which includes this.
//
// All geometry crosses as one shape, so that what the parts share stays shared. The graph and that shape have the same
// children in the same order, so a walk down both tells which node is which sub-shape.

#ifndef ODE_OCCT_DOCUMENTS_HPP
#define ODE_OCCT_DOCUMENTS_HPP

#include <cmath>
#include <unordered_map>
#include <unordered_set>

#include "ode_occt_labels.hpp"
#include "ode_occt_shapes.hpp"
#include "ode_occt_uids.hpp"

namespace ode {
namespace detail {

// Calls `visit` once for each reference at or below `top`, with the first placement of what it uses, and with whether
// that is met for the first time.
template <typename Visit>
void each_use(const Graph& graph, const OdeReference& top, const TopoDS_Shape& shape, Visit visit) {
  std::unordered_set<NodeId> seen;
  for (std::vector<std::pair<OdeReference, TopoDS_Shape>> pending{{top, shape}}; !pending.empty();) {
    const auto [own, placed] = std::move(pending.back());
    pending.pop_back();
    const bool is_new = seen.insert(own.child).second;
    visit(own, placed, is_new);
    if (!is_new || placed.NbChildren() == 0) continue;
    TopoDS_Iterator child(placed);
    for (const OdeReference& use : graph.children(own.child)) {
      pending.emplace_back(use, child.Value());
      child.Next();
    }
  }
}

// The nodes of a part's shapes, with their coedges, in the order in which its label lists their UIDs.
struct SubShapes {
  void add(const Graph& graph, const OdeReference& top, const TopoDS_Shape& shape) {
    each_use(graph, top, shape, [&](const OdeReference& use, const TopoDS_Shape& placed, bool is_new) {
      if (use.node.bits) nodes.push_back(use.node);
      fingerprint.add_use(placed);
      if (!is_new) return;
      nodes.push_back(use.child);
      fingerprint.add_payload(placed);
    });
  }

  Nodes nodes;
  Fingerprint fingerprint;
};

class FromXcaf {
 public:
  explicit FromXcaf(const Handle(TDocStd_Document)& document) : tools(document) {
    Labels roots;
    tools.shapes->GetFreeShapes(roots);
    for (const TDF_Label& root : roots) gather(root);
    graph = from_shape(compound(parts));
    const NodeId holder = graph.roots().at(0).child;
    const std::vector<OdeReference> uses = graph.children(holder);
    for (Product& product : products) make(product, uses);
    graph.remove(holder);
    graph.call(ode_history_clear);
    // Values are attached to UIDs, so those must be settled first.
    if (const auto next = stored_numbers(tools.shapes->Label(), NEXT_SERIAL); !next.empty()) {
      graph.call(ode_graph_adopt_uids, claimants.data(), claimants.size(), claims.data(), claims.size(), next[0]);
    }
    for (const Product& product : products) copy_attributes(product);
    if (double metres = 0; XCAFDoc_DocumentTool::GetLengthUnit(document, metres)) {
      graph.call(ode_graph_set_units, ode::text(ode_unit_symbol, metres).c_str());
    }
  }

  Graph graph;

 private:
  struct Component {
    TDF_Label label;
    std::size_t product;
    NodeId node = {};
  };

  struct Product {
    TDF_Label label;
    std::optional<std::size_t> part = {};
    std::vector<Component> components = {};
    NodeId node = {};
    // Its own shapes.
    std::vector<std::pair<OdeReference, TopoDS_Shape>> shapes = {};
  };

  std::size_t gather(const TDF_Label& label) {
    if (const auto known = indices.find(label.Tag()); known != indices.end()) return known->second;
    Product product{label};
    Labels components;
    // A shape that stands at a place of its own is a reference, and becomes an assembly of one.
    if (XCAFDoc_ShapeTool::IsReference(label)) components.Append(label);
    XCAFDoc_ShapeTool::GetComponents(label, components);
    for (const TDF_Label& component : components) {
      if (TDF_Label placed; XCAFDoc_ShapeTool::GetReferredShape(component, placed)) {
        product.components.push_back({component, gather(placed)});
      }
    }
    if (const TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(label); components.IsEmpty() && !shape.IsNull()) {
      product.part = parts.size();
      parts.push_back(shape);
    }
    products.push_back(std::move(product));
    return indices[label.Tag()] = products.size() - 1;
  }

  void make(Product& product, const std::vector<OdeReference>& uses_of_parts) {
    product.node = graph.make_product();
    claim(product.node, product.label);
    if (product.part) add_shapes(product, uses_of_parts.at(*product.part));
    for (Component& component : product.components) {
      const gp_Trsf matrix = XCAFDoc_ShapeTool::GetLocation(component.label).Transformation();
      OdeTransform place{};
      for (int row = 0; row < 3; ++row) {
        for (int column = 0; column < 4; ++column) place.rows[row][column] = matrix.Value(row + 1, column + 1);
      }
      component.node = graph.make_occurrence(product.node, products.at(component.product).node, &place);
      claim(component.node, component.label);
    }
  }

  void add_shapes(Product& product, const OdeReference& whole) {
    const TopoDS_Shape& shape = parts[*product.part];
    const std::optional<PartUids> stored = PartUids::of(product.label);
    const bool unwraps = stored && stored->is_wrapped && shape.ShapeType() == TopAbs_COMPOUND &&
                         shape.Location().IsIdentity() && shape.Orientation() == TopAbs_FORWARD;
    const std::vector<OdeReference> uses = unwraps ? graph.children(whole.child) : std::vector{whole};
    const std::vector<TopoDS_Shape> held = unwraps ? children(shape) : std::vector{shape};
    SubShapes found;
    for (std::size_t index = 0; index < uses.size(); ++index) {
      const auto use = graph.get<RefId>(ode_add_child_like, product.node, uses[index].id);
      product.shapes.emplace_back(graph.get<OdeReference>(ode_reference, use), held[index]);
      if (stored) found.add(graph, uses[index], held[index]);
    }
    if (!stored || stored->fingerprint != found.fingerprint.value() || stored->uids.size() != found.nodes.size())
      return;
    claimants.insert(claimants.end(), found.nodes.begin(), found.nodes.end());
    for (const std::uint64_t bits : stored->uids) claims.push_back({bits});
  }

  void claim(NodeId node, const TDF_Label& label) {
    for (const std::uint64_t bits : stored_numbers(label, OWN_UID)) {
      claimants.push_back(node);
      claims.push_back({bits});
    }
  }

  void copy_attributes(const Product& product) {
    for (const Component& component : product.components) set(component.node, tools.read(component.label));
    const Attributes own = tools.read(product.label);
    set(product.node, own);
    copy_details(product);
    paint_edges(product.node, own);
  }

  // What a part places more than once has its attributes on each use.
  void copy_details(const Product& product) {
    Labels details;
    if (!product.part || !XCAFDoc_ShapeTool::GetSubShapes(product.label, details)) return;
    std::unordered_map<const TopoDS_TShape*, std::vector<std::pair<OdeReference, TopLoc_Location>>> uses;
    for (const auto& [top, shape] : product.shapes) {
      each_use(graph, top, shape, [&](const OdeReference& use, const TopoDS_Shape& placed, bool) {
        uses[placed.TShape().get()].emplace_back(use, placed.Location());
      });
    }
    // An edge keeps the first colour that it gets, so the innermost shapes come first.
    std::vector<TDF_Label> inside_out(details.begin(), details.end());
    std::stable_sort(inside_out.begin(), inside_out.end(), [](const TDF_Label& a, const TDF_Label& b) {
      return XCAFDoc_ShapeTool::GetShape(a).ShapeType() > XCAFDoc_ShapeTool::GetShape(b).ShapeType();
    });
    for (const TDF_Label& label : inside_out) {
      const TopoDS_Shape detail = XCAFDoc_ShapeTool::GetShape(label);
      const auto& all = uses[detail.TShape().get()];
      if (all.empty()) continue;
      const Attributes attributes = tools.read(label);
      const auto is_here = [&](const auto& use) { return use.second == detail.Location(); };
      const auto own = std::find_if(all.begin(), all.end(), is_here);
      if (own != all.end() && !std::all_of(all.begin(), all.end(), is_here)) {
        set(own->first.id, attributes);
      } else {
        set(all[0].first.child, attributes);
      }
      paint_edges(all[0].first.child, attributes);
    }
  }

  void paint_edges(NodeId node, const Attributes& attributes) {
    if (!attributes.edge_color) return;
    for (const NodeId edge : graph.descendants(node, ODE_KIND_EDGE)) {
      if (!graph.color(edge)) graph.set_color(edge, color_of(*attributes.edge_color));
    }
  }

  static OdeColor color_of(const Rgba& parts) { return {parts[0], parts[1], parts[2], parts[3]}; }

  template <typename Id>
  void set(Id id, const Attributes& attributes) {
    if (!attributes.name.empty()) graph.set_name(id, attributes.name);
    if (attributes.color) graph.set_color(id, color_of(*attributes.color));
    if (attributes.is_hidden) graph.set_hidden(id, true);
    if (!attributes.layers.empty()) graph.set_drawing_layers(id, attributes.layers);
    if (attributes.material.empty()) return;
    graph.set_material(
        id, {attributes.material, attributes.density > 0 ? std::optional(attributes.density) : std::nullopt});
  }

  LabelTools tools;
  std::vector<Product> products;
  std::vector<TopoDS_Shape> parts;
  std::unordered_map<int, std::size_t> indices;
  Nodes claimants;
  std::vector<Uid> claims;
};

class ToXcaf {
 public:
  ToXcaf(const Graph& graph, const Handle(TDocStd_Document)& document) : graph(graph), tools(document) {
    const TopoDS_Shape whole = to_shape(graph);
    Labels present;
    tools.shapes->GetShapes(present);
    adopt_unit(document, present.IsEmpty());
    stores_uids = present.IsEmpty() || stored_numbers(tools.shapes->Label(), NEXT_SERIAL).empty();
    for (const char* layer : {"name", "color", "hidden", "drawing-layers", "material"}) {
      for (const OdeItem item : graph.list<OdeItem>(ode_layer_items, layer)) labelled.insert(item);
    }
    const std::vector<OdeReference> roots = graph.roots();
    const std::vector<TopoDS_Shape> placed = roots.size() > 1 ? children(whole) : std::vector{whole};
    for (std::size_t index = 0; index < roots.size(); ++index) {
      const OdeReference& root = roots[index];
      const bool is_in_place = graph.kind(root.child) == ODE_KIND_PRODUCT && placed[index].Location().IsIdentity();
      copy(root.id, is_in_place ? product(root.child, placed[index]) : holder({root}, {placed[index]}));
    }
    tools.shapes->UpdateAssemblies();
    if (stores_uids)
      store_numbers(tools.shapes->Label(), NEXT_SERIAL, {graph.get<std::uint64_t>(ode_graph_next_serial)});
  }

 private:
  void adopt_unit(const Handle(TDocStd_Document)& document, bool is_empty) const {
    const std::string symbol = graph.units();
    const auto metres = ode::get<double>(ode_unit_metres, symbol.c_str());
    // A document that states no unit is in millimetres.
    double own = 1e-3;
    XCAFDoc_DocumentTool::GetLengthUnit(document, own);
    if (!is_empty && std::abs(own / metres - 1) > 1e-9) {
      throw Error(ODE_UNSUPPORTED, "the model is in " + symbol + ", and the document has shapes in another unit");
    }
    XCAFDoc_DocumentTool::SetLengthUnit(document, metres);
  }

  TDF_Label product(NodeId node, const TopoDS_Shape& shape) {
    if (const auto known = labels.find(node); known != labels.end()) return known->second;
    const TDF_Label label = holder(graph.children(node), children(shape));
    copy(node, label);
    if (stores_uids) store_numbers(label, OWN_UID, {graph.uid(node).bits});
    return labels[node] = label;
  }

  // XCAF has parts and assemblies, so what holds both shapes and products gets one more part.
  TDF_Label holder(const std::vector<OdeReference>& uses, const std::vector<TopoDS_Shape>& held) {
    const TDF_Label label = tools.shapes->NewShape();
    std::vector<OdeReference> own_uses;
    std::vector<TopoDS_Shape> own;
    for (std::size_t index = 0; index < uses.size(); ++index) {
      const OdeReference& use = uses[index];
      if (graph.kind(use.child) != ODE_KIND_PRODUCT) {
        own_uses.push_back(use);
        own.push_back(held.at(index));
        continue;
      }
      const TDF_Label placed = product(use.child, held.at(index));
      const TDF_Label component = tools.shapes->AddComponent(label, placed, held[index].Location());
      if (use.node.bits) {
        copy(use.node, component);
        if (stores_uids) store_numbers(component, OWN_UID, {graph.uid(use.node).bits});
      }
      copy(use.id, component);
    }
    if (own.size() == uses.size() && !own.empty()) {
      fill_part(label, own_uses, own);
    } else if (!own.empty()) {
      tools.shapes->AddComponent(label, holder(own_uses, own), TopLoc_Location());
    }
    return label;
  }

  void fill_part(const TDF_Label& label, const std::vector<OdeReference>& uses, const std::vector<TopoDS_Shape>& held) {
    const bool is_wrapped = held.size() > 1 || !held[0].Location().IsIdentity();
    const TopoDS_Shape shape = is_wrapped ? compound(held) : held[0];
    tools.shapes->SetShape(label, shape);
    SubShapes found;
    for (std::size_t index = 0; index < held.size(); ++index) {
      if (stores_uids) found.add(graph, uses[index], held[index]);
      if (labelled.empty()) continue;
      each_use(graph, uses[index], held[index], [&](const OdeReference& use, const TopoDS_Shape& part, bool) {
        if (!labelled.count(graph.item(use.child)) && !labelled.count(graph.item(use.id))) return;
        TDF_Label detail = label;
        if (!part.IsSame(shape) && !tools.shapes->FindSubShape(label, part, detail)) {
          detail = tools.shapes->AddSubShape(label, part);
        }
        copy(use.child, detail, part.ShapeType() >= TopAbs_WIRE);
        copy(use.id, detail, part.ShapeType() >= TopAbs_WIRE);
      });
    }
    PartUids stored{is_wrapped, found.fingerprint.value(), {}};
    for (const NodeId node : found.nodes) stored.uids.push_back(graph.uid(node).bits);
    stored.store(label);
  }

  template <typename Id>
  void copy(Id id, const TDF_Label& label, bool is_curve = false) {
    if (!labelled.count(graph.item(id))) return;
    Attributes attributes;
    attributes.name = graph.name(id).value_or("");
    if (const auto color = graph.color(id)) attributes.color = {color->red, color->green, color->blue, color->opacity};
    attributes.is_hidden = graph.is_hidden(id);
    attributes.layers = graph.drawing_layers(id);
    if (const auto material = graph.material(id)) {
      attributes.material = material->name;
      attributes.density = material->density.value_or(0);
    }
    tools.write(attributes, label, is_curve);
  }

  const Graph& graph;
  LabelTools tools;
  bool stores_uids = false;
  std::unordered_map<NodeId, TDF_Label> labels;
  std::unordered_set<OdeItem> labelled;
};

}  // namespace detail

// The free shapes of an XCAF document as a graph, with assemblies, names, colours, layers, materials, hidden marks and
// the unit of length. What came from a graph has its UIDs again.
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

#endif
