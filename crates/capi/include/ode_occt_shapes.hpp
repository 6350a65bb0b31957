// OCCT's shapes, to and from the library. Include ode_occt.hpp, which includes this.

#ifndef ODE_OCCT_SHAPES_HPP
#define ODE_OCCT_SHAPES_HPP

#include "ode.hpp"
#include "ode_occt_build.hpp"
#include "ode_occt_flatten.hpp"

namespace ode {
namespace detail {

// It frees the tables.
inline TopoDS_Shape shape_of(OdeTables* handle) {
  const Owner<OdeTables, ode_tables_free> tables(handle);
  const OdeBlock* blocks = nullptr;
  const auto count = tables.get<std::size_t>(ode_tables_view, &blocks);
  return ShapeBuilder::build(blocks, count).root;
}

// Calls a function of the library whose first two parameters are blocks and their count.
template <typename Function, typename... Arguments>
void call_with_tables(const TopoDS_Shape& shape, Function function, Arguments... arguments) {
  std::vector<Block> blocks;
  try {
    Flattener flattener;
    flattener.add_root(shape);
    blocks = flattener.take();
  } catch (const std::invalid_argument& refusal) {
    throw Error(ODE_UNSUPPORTED, refusal.what());
  }
  std::vector<OdeBlock> views;
  for (const Block& block : blocks) views.push_back(block.view());
  check(function(views.data(), views.size(), arguments...));
}

}  // namespace detail

// Writes a shape with its meshes. The extension picks the format, so .ode and .odez are archives.
inline void write_shape(const TopoDS_Shape& shape, const std::string& path, const OdeWriteOptions* options = nullptr) {
  detail::call_with_tables(shape, ode_tables_write, path.c_str(), options);
}

// Reads the shape of a model in any of the library's formats. Assemblies become compounds.
inline TopoDS_Shape read_shape(const std::string& path, const OdeReadOptions* options = nullptr) {
  return detail::shape_of(get<OdeTables*>(ode_tables_read, path.c_str(), options));
}

// The graph that has a shape as its root. It is empty for a null shape.
inline Graph from_shape(const TopoDS_Shape& shape) {
  OdeGraph* graph = nullptr;
  detail::call_with_tables(shape, ode_graph_from_tables, &graph);
  return Graph(graph);
}

// The root of a graph, a compound of its roots, or a null shape.
inline TopoDS_Shape to_shape(const Graph& graph) { return detail::shape_of(graph.get<OdeTables*>(ode_graph_tables)); }

}  // namespace ode

#endif
