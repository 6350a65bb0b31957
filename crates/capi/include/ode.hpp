// ODE for C++17: handles that free themselves, exceptions, strings and vectors over ode.h.
//
// Graph has the common calls as methods. Every other function of ode.h is reached through call, get, list and text:
//
//   auto wire = graph.get<ode::NodeId>(ode_face_outer_wire, face);
//   auto coedges = graph.list<ode::NodeId>(ode_edge_coedges, edge);

#ifndef ODE_HPP
#define ODE_HPP

#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ode.h"

// The ids are distinct types. Each can be compared, ordered and hashed.
#define ODE_ID_TYPE(Id)                                                                \
  inline bool operator==(Id a, Id b) { return a.bits == b.bits; }                      \
  inline bool operator!=(Id a, Id b) { return a.bits != b.bits; }                      \
  inline bool operator<(Id a, Id b) { return a.bits < b.bits; }                        \
  template <>                                                                          \
  struct std::hash<Id> {                                                               \
    std::size_t operator()(Id id) const noexcept { return hash<uint64_t>()(id.bits); } \
  };
ODE_ID_TYPE(OdeNodeId)
ODE_ID_TYPE(OdeRefId)
ODE_ID_TYPE(OdeRepId)
ODE_ID_TYPE(OdeUid)
ODE_ID_TYPE(OdeRefUid)
ODE_ID_TYPE(OdeItem)
ODE_ID_TYPE(OdeElementId)
#undef ODE_ID_TYPE

namespace ode {

using NodeId = OdeNodeId;
using RefId = OdeRefId;
using RepId = OdeRepId;
using Uid = OdeUid;
using RefUid = OdeRefUid;
using ElementId = OdeElementId;
using Nodes = std::vector<NodeId>;

// A status other than ODE_OK, with the library's message.
class Error : public std::runtime_error {
 public:
  Error(OdeStatus status, const std::string& message) : std::runtime_error(message), status_(status) {}
  OdeStatus status() const noexcept { return status_; }

 private:
  OdeStatus status_;
};

inline void check(OdeStatus status) {
  if (status == ODE_OK) return;
  std::size_t size = 1;
  ode_last_error(nullptr, 0, &size);
  std::string message(size - 1, '\0');
  ode_last_error(message.data(), size, &size);
  throw Error(status, message);
}

// Calls a function whose last parameter is its result.
template <typename T, typename Function, typename... Arguments>
T get(Function function, Arguments... arguments) {
  T result{};
  check(function(arguments..., &result));
  return result;
}

// Calls a function that ends in a buffer, its capacity and a count.
template <typename T, typename Function, typename... Arguments>
std::vector<T> list(Function function, Arguments... arguments) {
  std::vector<T> items(get<std::size_t>(function, arguments..., static_cast<T*>(nullptr), std::size_t{0}));
  if (!items.empty()) items.resize(get<std::size_t>(function, arguments..., items.data(), items.size()));
  return items;
}

template <typename Function, typename... Arguments>
std::string text(Function function, Arguments... arguments) {
  const std::vector<char> bytes = list<char>(function, arguments...);
  return {bytes.begin(), bytes.end() - 1};
}

// Owns a handle of the library.
template <typename T, OdeStatus (*Free)(T*)>
class Owner {
 public:
  explicit Owner(T* handle) noexcept : handle_(handle) {}
  T* handle() noexcept { return handle_.get(); }
  const T* handle() const noexcept { return handle_.get(); }

  template <typename Function, typename... Arguments>
  void call(Function function, Arguments... arguments) {
    check(function(handle(), arguments...));
  }
  template <typename Function, typename... Arguments>
  void call(Function function, Arguments... arguments) const {
    check(function(handle(), arguments...));
  }
  template <typename R, typename Function, typename... Arguments>
  R get(Function function, Arguments... arguments) {
    return ode::get<R>(function, handle(), arguments...);
  }
  template <typename R, typename Function, typename... Arguments>
  R get(Function function, Arguments... arguments) const {
    return ode::get<R>(function, handle(), arguments...);
  }
  template <typename R, typename Function, typename... Arguments>
  std::vector<R> list(Function function, Arguments... arguments) const {
    return ode::list<R>(function, handle(), arguments...);
  }
  template <typename Function, typename... Arguments>
  std::string text(Function function, Arguments... arguments) const {
    return ode::text(function, handle(), arguments...);
  }

 private:
  struct Deleter {
    void operator()(T* handle) const noexcept { Free(handle); }
  };
  std::unique_ptr<T, Deleter> handle_;
};

struct Bytes : Owner<OdeBytes, ode_bytes_free> {
  using Owner::Owner;
  // It is valid as long as this object.
  std::string_view view() const {
    const void* data = nullptr;
    const auto size = get<std::size_t>(ode_bytes_view, &data);
    return {static_cast<const char*>(data), size};
  }
};

struct Curve : Owner<OdeCurve, ode_curve_free> {
  using Owner::Owner;
  OdeCurveKind kind() const {
    OdeCurveKind kind = 0;
    call(ode_curve_kind, &kind, nullptr);
    return kind;
  }
};

struct Surface : Owner<OdeSurface, ode_surface_free> {
  using Owner::Owner;
  OdeSurfaceKind kind() const { return get<OdeSurfaceKind>(ode_surface_kind); }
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
  NodeId make_product(const Nodes& children = {}) {
    return get<NodeId>(ode_make_product, children.data(), children.size());
  }
  NodeId make_occurrence(NodeId assembly, NodeId product, const OdeTransform* place = nullptr) {
    return get<NodeId>(ode_make_occurrence, assembly, product, place);
  }
  void remove(NodeId node) { call(ode_remove, node); }
  NodeId fuse(const Nodes& objects, const Nodes& tools) { return boolean(ode_fuse, objects, tools); }
  NodeId cut(const Nodes& objects, const Nodes& tools) { return boolean(ode_cut, objects, tools); }
  NodeId common(const Nodes& objects, const Nodes& tools) { return boolean(ode_common, objects, tools); }
  NodeId fillet(NodeId shape, const Nodes& edges, double radius) {
    return get<NodeId>(ode_fillet, shape, edges.data(), edges.size(), radius);
  }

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
  OdeItem item(Id id) const {
    return {uid(id).bits};
  }

  void name_elements(const std::string& step, NodeId result, const OdeFrame* frame = nullptr) {
    call(ode_elements_update, step.c_str(), result, frame, nullptr, std::size_t{0}, nullptr, std::size_t{0});
  }
  std::string select(NodeId node) const { return text(ode_element_select, node); }
  Resolved find(const std::string& selection) const {
    Resolved found{};
    found.nodes = list<NodeId>(ode_element_find, selection.c_str(), &found.resolution);
    return found;
  }

 private:
  template <typename Function>
  NodeId boolean(Function function, const Nodes& objects, const Nodes& tools) {
    return get<NodeId>(function, objects.data(), objects.size(), tools.data(), tools.size());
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
