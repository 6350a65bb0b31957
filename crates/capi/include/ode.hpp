// ODE for C++17: handles that free themselves, exceptions, strings and vectors over ode.h.
//
// Graph has the common calls as methods. Every other function of ode.h is reached through call, get, list and text:
//
//   auto tolerance = graph.get<double>(ode_tolerance, edge);
//   auto coedges = graph.list<ode::NodeId>(ode_edge_coedges, edge);

#ifndef ODE_HPP
#define ODE_HPP

#include "ode_geometry.hpp"
#include "ode_handles.hpp"

namespace ode {

struct Bytes : Owner<OdeBytes, ode_bytes_free> {
  using Owner::Owner;
  // It is valid as long as this object.
  std::string_view view() const {
    const void* data = nullptr;
    const auto size = get<std::size_t>(ode_bytes_view, &data);
    return {static_cast<const char*>(data), size};
  }
};

struct Remap : Owner<OdeRemap, ode_remap_free> {
  using Owner::Owner;
  NodeId operator[](NodeId before) const { return get<NodeId>(ode_remap_node, before); }
  RefId operator[](RefId before) const { return get<RefId>(ode_remap_ref, before); }
  RepId operator[](RepId before) const { return get<RepId>(ode_remap_rep, before); }
};

// What a reference to an element leads to.
struct Resolved {
  OdeResolution resolution;
  Nodes nodes;
};

struct Box {
  OdeVec3 low, high;
};

// What something is made of.
struct Material {
  std::string name;
  // In kilograms per cubic metre.
  std::optional<double> density;
};

class Graph : public Owner<OdeGraph, ode_graph_free> {
 public:
  using Owner::Owner;
  Graph() : Owner(ode::get<OdeGraph*>(ode_graph_new)) {}

  static Graph read(const std::string& path, const OdeReadOptions* options = nullptr) {
    return Graph(ode::get<OdeGraph*>(ode_graph_read, path.c_str(), options));
  }
  static Graph from_bytes(std::string_view bytes, const OdeReadOptions* options = nullptr) {
    return Graph(ode::get<OdeGraph*>(ode_graph_read_memory, bytes.data(), bytes.size(), options));
  }
  void write(const std::string& path, const OdeWriteOptions* options = nullptr) const {
    call(ode_graph_write, path.c_str(), options);
  }
  Bytes to_bytes(const std::string& format, const OdeWriteOptions* options = nullptr) const {
    return Bytes(get<OdeBytes*>(ode_graph_write_memory, format.c_str(), options));
  }
  Graph clone() const { return Graph(get<OdeGraph*>(ode_graph_clone)); }
  Remap compact() { return Remap(get<OdeRemap*>(ode_graph_compact)); }

  std::string units() const { return text(ode_graph_units); }
  void set_units(const std::string& units) { call(ode_graph_set_units, units.c_str()); }

  // The node of an element such as Face7 or Bracket/Face7.
  NodeId element(const std::string& number) const { return get<NodeId>(ode_element_node, number.c_str()); }
  OdeStamp stamp(NodeId node) const { return get<OdeStamp>(ode_node_stamp, node); }
  OdeKind kind(NodeId node) const { return get<OdeKind>(ode_node_kind, node); }
  Uid uid(NodeId node) const { return get<Uid>(ode_node_uid, node); }
  RefUid uid(RefId reference) const { return get<RefUid>(ode_ref_uid, reference); }
  NodeId node(Uid uid) const { return get<NodeId>(ode_uid_node, uid); }
  Nodes nodes(OdeKind kind) const { return list<NodeId>(ode_nodes, kind); }
  std::vector<OdeReference> roots() const { return list<OdeReference>(ode_roots); }
  std::vector<OdeReference> children(NodeId node) const { return list<OdeReference>(ode_children, node); }
  std::vector<OdeReference> parents(NodeId node) const { return list<OdeReference>(ode_parents, node); }
  Nodes descendants(NodeId node, OdeKind kind) const { return list<NodeId>(ode_descendants, node, kind); }
  Nodes ancestors(NodeId node, OdeKind kind) const { return list<NodeId>(ode_ancestors, node, kind); }
  Nodes neighbours(NodeId node) const { return list<NodeId>(ode_neighbours, node); }
  Nodes wire_edges(NodeId wire) const { return list<NodeId>(ode_wire_edges, wire); }
  NodeId outer_wire(NodeId face) const { return get<NodeId>(ode_face_outer_wire, face); }
  // Each placement of each node of a kind, in the whole graph.
  std::vector<OdeUsage> explore(OdeKind kind) const { return list<OdeUsage>(ode_explore, nullptr, kind); }
  std::vector<OdeUsage> usages(NodeId node) const { return list<OdeUsage>(ode_usages, node); }
  // What a node has become through the history, and what it came from.
  std::vector<Uid> images(Uid uid) const { return list<Uid>(ode_history_images, uid); }
  std::vector<Uid> origins(Uid uid) const { return list<Uid>(ode_history_origins, uid); }

  OdeVec3 point(NodeId vertex) const { return get<OdeVec3>(ode_vertex_point, vertex); }
  Curve curve(NodeId edge, OdeTransform* place = nullptr) const {
    return Curve(get<OdeCurve*>(ode_edge_curve, edge, place));
  }
  Surface surface(NodeId face, OdeTransform* place = nullptr) const {
    return Surface(get<OdeSurface*>(ode_face_surface, face, place));
  }
  OdeMass volume(NodeId node) const { return get<OdeMass>(ode_measure, node, nullptr); }
  OdeMass area(NodeId node) const {
    OdeMass area{};
    call(ode_measure, node, &area, nullptr);
    return area;
  }
  OdeMass length(NodeId node) const { return get<OdeMass>(ode_length, node); }
  Box bounding_box(NodeId node) const {
    Box box{};
    call(ode_bounding_box, node, &box.low, &box.high);
    return box;
  }
  // Where topology and geometry disagree, one finding to a line. It is empty for a valid shape.
  std::string findings(NodeId node) const { return text(ode_check, node); }
  // Returns the number of faces that could not be meshed.
  std::size_t mesh(const OdeMeshOptions* options = nullptr) { return get<std::size_t>(ode_mesh, options); }
  // The view is valid until the graph is changed or destroyed.
  OdeTriangulation triangulation(NodeId face) const { return get<OdeTriangulation>(ode_face_triangulation, face); }

  NodeId make_box(OdeVec3 size, const OdeFrame* frame = nullptr) { return get<NodeId>(ode_make_box, frame, size); }
  NodeId make_cylinder(double radius, double height, const OdeFrame* frame = nullptr) {
    return get<NodeId>(ode_make_cylinder, frame, radius, height);
  }
  NodeId make_sphere(double radius, const OdeFrame* frame = nullptr) {
    return get<NodeId>(ode_make_sphere, frame, radius);
  }
  NodeId make_cone(double base_radius, double top_radius, double height, const OdeFrame* frame = nullptr) {
    return get<NodeId>(ode_make_cone, frame, base_radius, top_radius, height);
  }
  NodeId make_torus(double major_radius, double minor_radius, const OdeFrame* frame = nullptr) {
    return get<NodeId>(ode_make_torus, frame, major_radius, minor_radius);
  }
  NodeId make_vertex(OdeVec3 point) { return get<NodeId>(ode_make_vertex, point); }
  NodeId make_segment(NodeId start, NodeId end) { return get<NodeId>(ode_make_segment, start, end); }
  NodeId make_arc(NodeId start, OdeVec3 through, NodeId end) { return get<NodeId>(ode_make_arc, start, through, end); }
  NodeId make_edge(const Curve& curve, OdeRange range, NodeId start, NodeId end) {
    return get<NodeId>(ode_make_edge, curve.handle(), range, start, end);
  }
  NodeId make_wire(const Nodes& edges) { return get<NodeId>(ode_make_wire, edges.data(), edges.size()); }
  NodeId make_polygon(const Points& corners) { return get<NodeId>(ode_make_polygon, corners.data(), corners.size()); }
  NodeId make_face(NodeId outline, const Nodes& holes = {}) {
    return get<NodeId>(ode_make_face, outline, holes.data(), holes.size());
  }
  NodeId make_face(const Surface& surface, OdeRange u, OdeRange v) {
    return get<NodeId>(ode_make_surface_face, surface.handle(), u, v);
  }
  NodeId make_shell(const Nodes& faces) { return get<NodeId>(ode_make_shell, faces.data(), faces.size()); }
  NodeId make_solid(NodeId outer, const Nodes& voids = {}) {
    return get<NodeId>(ode_make_solid, outer, voids.data(), voids.size());
  }
  NodeId make_compound(const Nodes& children) {
    return get<NodeId>(ode_make_compound, children.data(), children.size());
  }
  NodeId make_prism(NodeId face, OdeVec3 along) { return get<NodeId>(ode_make_prism, face, along); }
  NodeId make_revolution(NodeId face, OdeVec3 origin, OdeVec3 axis, double angle) {
    return get<NodeId>(ode_make_revolution, face, origin, axis, angle);
  }
  NodeId make_copy(NodeId node, const OdeTransform* transform = nullptr) {
    return get<NodeId>(ode_make_copy, node, transform);
  }
  NodeId make_product(const Nodes& children = {}) {
    return get<NodeId>(ode_make_product, children.data(), children.size());
  }
  NodeId make_occurrence(NodeId assembly, NodeId product, const OdeTransform* place = nullptr) {
    return get<NodeId>(ode_make_occurrence, assembly, product, place);
  }
  void remove(NodeId node) { call(ode_remove, node); }
  void replace(NodeId node, NodeId replacement) { call(ode_replace, node, replacement); }
  RefId add_child(NodeId parent, NodeId child, const OdeTransform* place = nullptr,
                  OdeOrientation orientation = ODE_FORWARD) {
    return get<RefId>(ode_add_child, parent, child, place, orientation);
  }
  void set_placement(RefId reference, const OdeTransform* place, OdeOrientation orientation = ODE_FORWARD) {
    call(ode_set_placement, reference, place, orientation);
  }
  // Returns the number of edges that still have a face on one side only.
  std::size_t sew(const Nodes& faces, double tolerance) {
    return get<std::size_t>(ode_sew, faces.data(), faces.size(), tolerance);
  }

  // These need a library that was built with OCCT.
  NodeId fuse(const Nodes& objects, const Nodes& tools) { return boolean(ode_fuse, objects, tools); }
  NodeId cut(const Nodes& objects, const Nodes& tools) { return boolean(ode_cut, objects, tools); }
  NodeId common(const Nodes& objects, const Nodes& tools) { return boolean(ode_common, objects, tools); }
  NodeId fillet(NodeId shape, const Nodes& edges, double radius) {
    return get<NodeId>(ode_fillet, shape, edges.data(), edges.size(), radius);
  }
  NodeId chamfer(NodeId shape, const Nodes& edges, double distance) {
    return get<NodeId>(ode_chamfer, shape, edges.data(), edges.size(), distance);
  }
  NodeId section(const Nodes& objects, const Nodes& tools) { return boolean(ode_section, objects, tools); }
  NodeId split(const Nodes& objects, const Nodes& tools) { return boolean(ode_split, objects, tools); }
  NodeId offset(NodeId shape, double distance) { return get<NodeId>(ode_offset, shape, distance); }
  NodeId hollow(NodeId solid, const Nodes& openings, double thickness) {
    return get<NodeId>(ode_hollow, solid, openings.data(), openings.size(), thickness);
  }
  NodeId extrude(NodeId profile, OdeVec3 along) { return get<NodeId>(ode_extrude, profile, along); }
  NodeId revolve(NodeId profile, OdeVec3 origin, OdeVec3 axis, double angle) {
    return get<NodeId>(ode_revolve, profile, origin, axis, angle);
  }
  NodeId pipe(NodeId profile, NodeId path) { return get<NodeId>(ode_pipe, profile, path); }
  NodeId loft(const Nodes& sections, bool is_ruled = false) {
    return get<NodeId>(ode_loft, sections.data(), sections.size(), is_ruled);
  }
  NodeId unify(NodeId shape) { return get<NodeId>(ode_unify, shape); }

  // Id is NodeId or RefId.
  template <typename Id>
  std::optional<std::string> name(Id id) const {
    std::size_t size = 0;
    if (ode_name(handle(), item(id), nullptr, 0, &size) == ODE_NOT_FOUND) return std::nullopt;
    return text(ode_name, item(id));
  }
  template <typename Id>
  std::optional<OdeColor> color(Id id) const {
    OdeColor color{};
    const OdeStatus status = ode_color(handle(), item(id), &color);
    if (status == ODE_NOT_FOUND) return std::nullopt;
    check(status);
    return color;
  }
  template <typename Id>
  void set_name(Id id, const std::string& name) {
    call(ode_set_name, item(id), name.c_str());
  }
  template <typename Id>
  void set_color(Id id, const OdeColor& color) {
    call(ode_set_color, item(id), &color);
  }
  template <typename Id>
  bool is_hidden(Id id) const {
    const auto mark = value("hidden", id);
    return mark && mark->kind == ODE_VALUE_BOOL && mark->integer;
  }
  template <typename Id>
  void set_hidden(Id id, bool hidden) {
    const OdeValue mark{ODE_VALUE_BOOL, 1, 0, nullptr, 0};
    call(ode_set_value, "hidden", item(id), hidden ? &mark : nullptr);
  }
  template <typename Id>
  std::vector<std::string> drawing_layers(Id id) const {
    std::vector<std::string> names;
    while (const auto name = text_of(value("drawing-layers", id, {names.size()}))) names.push_back(*name);
    return names;
  }
  template <typename Id>
  void set_drawing_layers(Id id, const std::vector<std::string>& names) {
    std::vector<OdeValue> texts;
    for (const std::string& name : names) texts.push_back(text_value(name));
    set_list("drawing-layers", item(id), texts);
  }
  template <typename Id>
  std::optional<Material> material(Id id) const {
    const auto name = text_of(value("material", id, {0}));
    if (!name) return std::nullopt;
    const auto density = value("material", id, {1});
    return Material{*name, density && density->kind == ODE_VALUE_REAL ? std::optional(density->real) : std::nullopt};
  }
  template <typename Id>
  void set_material(Id id, const Material& material) {
    std::vector<OdeValue> parts{text_value(material.name)};
    if (material.density) parts.push_back({ODE_VALUE_REAL, 0, *material.density, nullptr, 0});
    set_list("material", item(id), parts);
  }
  // The value in any layer. `path` leads into lists. The result is valid until the graph is changed or destroyed.
  template <typename Id>
  std::optional<OdeValue> value(const char* layer, Id id, const std::vector<std::size_t>& path = {}) const {
    OdeValue found{};
    const OdeStatus status = ode_value(handle(), layer, item(id), path.data(), path.size(), &found);
    if (status == ODE_NOT_FOUND) return std::nullopt;
    check(status);
    return found;
  }
  template <typename Id>
  OdeItem item(Id id) const {
    return {uid(id).bits};
  }

  void name_elements(const std::string& step, NodeId result, const OdeFrame* frame = nullptr) {
    call(ode_elements_update, step.c_str(), result, frame, nullptr, std::size_t{0}, nullptr, std::size_t{0});
  }
  std::string select(NodeId node) const { return text(ode_element_select, node); }
  std::string select_all(const Nodes& nodes) const { return text(ode_element_select_all, nodes.data(), nodes.size()); }
  Resolved find(const std::string& selection) const {
    Resolved found{};
    found.nodes = list<NodeId>(ode_element_find, selection.c_str(), &found.resolution);
    return found;
  }
  // The id of the step that deleted what was selected, if one did.
  std::optional<std::string> deleted_by(const std::string& selection) const {
    if (find(selection).resolution != ODE_RESOLVED_DELETED) return std::nullopt;
    return text(ode_selection_deleted_by, selection.c_str());
  }

 private:
  static OdeValue text_value(const std::string& text) { return {ODE_VALUE_TEXT, 0, 0, text.data(), text.size()}; }
  static std::optional<std::string> text_of(const std::optional<OdeValue>& value) {
    if (!value || value->kind != ODE_VALUE_TEXT) return std::nullopt;
    return std::string(static_cast<const char*>(value->data), value->size);
  }
  // An empty list removes the value.
  void set_list(const char* layer, OdeItem holder, const std::vector<OdeValue>& values) {
    const OdeValue list{ODE_VALUE_LIST, 0, 0, values.data(), values.size()};
    call(ode_set_value, layer, holder, values.empty() ? nullptr : &list);
  }

  template <typename Function>
  NodeId boolean(Function function, const Nodes& objects, const Nodes& tools) {
    return get<NodeId>(function, objects.data(), objects.size(), tools.data(), tools.size());
  }
};

// What became of each face of `before` in `after`.
inline std::vector<OdeDifference> diff(const Graph& before, const Graph& after,
                                       const OdeDiffOptions* options = nullptr) {
  const Owner<OdeDiff, ode_diff_free> found(get<OdeDiff*>(ode_diff, before.handle(), after.handle(), options));
  return found.list<OdeDifference>(ode_diff_differences);
}

// A part that differs, with its paths. One that was added has no path before, and one that was removed none after.
struct PartChange {
  OdePartChange change;
  std::string before, after;
};

// The parts that differ between `before` and `after`.
inline std::vector<PartChange> diff_parts(const Graph& before, const Graph& after,
                                          const OdeDiffOptions* options = nullptr) {
  const Owner<OdeDiff, ode_diff_free> found(get<OdeDiff*>(ode_diff, before.handle(), after.handle(), options));
  std::vector<PartChange> parts;
  for (const OdePartChange& change : found.list<OdePartChange>(ode_diff_parts)) {
    const size_t index = parts.size();
    parts.push_back({change, change.added ? "" : found.text(ode_diff_part_before, index),
                     change.removed ? "" : found.text(ode_diff_part_after, index)});
  }
  return parts;
}

// Picks the faces of a graph as they were when it was made.
class Picker : public Owner<OdePicker, ode_picker_free> {
 public:
  explicit Picker(const Graph& graph) : Owner(graph.get<OdePicker*>(ode_picker_new)) {}

  std::optional<OdeHit> cast_ray(OdeVec3 origin, OdeVec3 direction) const {
    return pick(ode_pick_ray, origin, direction);
  }
  std::optional<OdeHit> nearest(OdeVec3 point) const { return pick(ode_pick_point, point); }

 private:
  template <typename Function, typename... Arguments>
  std::optional<OdeHit> pick(Function function, Arguments... arguments) const {
    OdeHit hit{};
    const OdeStatus status = function(handle(), arguments..., &hit);
    if (status == ODE_NOT_FOUND) return std::nullopt;
    check(status);
    return hit;
  }
};

// Undoes the edits made while it lives, unless it is committed. It must not outlive its graph.
class Batch {
 public:
  explicit Batch(Graph& graph, const char* name = nullptr) : graph_(graph.handle()) {
    check(ode_batch_begin(graph_, name));
  }
  Batch(const Batch&) = delete;
  Batch& operator=(const Batch&) = delete;
  ~Batch() {
    if (graph_) ode_batch_abort(graph_);
  }
  void commit() {
    check(ode_batch_commit(graph_));
    graph_ = nullptr;
  }

 private:
  OdeGraph* graph_;
};

}  // namespace ode

#endif
