// The C++ header as a program uses it.

#include <cmath>
#include <ode.hpp>
#include <type_traits>
#include <unordered_set>

#include "check.hpp"

static_assert(!std::is_convertible_v<ode::NodeId, ode::Uid> && !std::is_convertible_v<ode::RefId, ode::NodeId>);
static_assert(sizeof(ode::NodeId) == 8 && !std::is_copy_constructible_v<ode::Graph>);

template <typename Work>
OdeStatus failure_of(Work work) {
  try {
    work();
  } catch (const ode::Error& error) {
    CHECK(std::string(error.what()).rfind("ode_", 0) == 0);
    return error.status();
  }
  return ODE_OK;
}

ode::Graph pad(double height) {
  ode::Graph graph;
  graph.name_elements("pad", graph.make_box({4, 3, height}));
  return graph;
}

int main() {
  ode::Graph graph = pad(1);
  const ode::Nodes faces = graph.nodes(ODE_KIND_FACE);
  CHECK(std::unordered_set<ode::NodeId>(faces.begin(), faces.end()).size() == 6);
  CHECK(graph.neighbours(faces[0]).size() == 4 && graph.surface(faces[0]).kind() == ODE_SURFACE_PLANE);
  CHECK(graph.curve(graph.descendants(faces[0], ODE_KIND_EDGE)[0]).kind() == ODE_CURVE_LINE);

  const ode::Graph taller = pad(5);
  for (const ode::NodeId face : faces) {
    const ode::Resolved found = taller.find(graph.select(face));
    CHECK(found.resolution == ODE_RESOLVED_FOUND);
    CHECK(std::abs(taller.area(found.nodes.at(0)).centroid.z - 5 * graph.area(face).centroid.z) < 1e-9);
  }

  const OdeStatus status = failure_of([&] {
    ode::Batch batch(graph);
    graph.remove(faces[0]);
    graph.make_sphere(-1);
    batch.commit();
  });
  CHECK(status == ODE_BAD_GEOMETRY && graph.nodes(ODE_KIND_FACE).size() == 6);

  const ode::NodeId part = graph.make_product({graph.roots().at(0).child}), pair = graph.make_product();
  const OdeTransform shift{{{1, 0, 0, 9}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
  graph.make_occurrence(pair, part);
  const ode::NodeId right = graph.make_occurrence(pair, part, &shift);
  graph.set_name(right, "right");
  const ode::Uid uid = graph.uid(right);
  CHECK(graph.mesh() == 0 && graph.triangulation(faces[0]).triangle_count == 2);
  CHECK(graph.to_bytes("stl").view().size() == 84 + 24 * 50);

  const ode::Graph again = ode::Graph::from_bytes(graph.to_bytes("odez").view());
  CHECK(again.name(again.node(uid)) == "right" && !again.color(again.node(uid)));
  CHECK(std::abs(again.volume(again.roots().at(0).child).mass - 24) < 1e-9);
  CHECK(again.list<OdeUsage>(ode_explore, nullptr, ODE_KIND_SOLID).at(1).transform.rows[0][3] == 9);
  const ode::NodeId moved = graph.compact()[right];
  CHECK(graph.uid(moved) == uid && failure_of([&] { graph.uid(right); }) == ODE_STALE_ID);
  std::cout << "C++: passed\n";
}
