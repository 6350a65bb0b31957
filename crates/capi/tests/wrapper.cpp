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

const double PI = std::acos(-1.0);

bool is_near(OdeVec3 a, OdeVec3 b) { return std::hypot(a.x - b.x, a.y - b.y, a.z - b.z) < 1e-9; }

void check_every_kind_of_curve() {
  using ode::Curve;
  const Curve line = Curve::line({1, 0, 0}, {0, 2, 0});
  CHECK(is_near(line.point(3), {1, 3, 0}));
  CHECK(is_near(Curve::circle(2).point(PI / 2), {0, 2, 0}));
  CHECK(is_near(Curve::ellipse(3, 2).point(PI), {-3, 0, 0}));
  CHECK(is_near(Curve::parabola(0.25).point(2), {4, 2, 0}));
  CHECK(is_near(Curve::hyperbola(3, 2).point(1), {3 * std::cosh(1.0), 2 * std::sinh(1.0), 0}));
  const ode::Points corner{{1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
  const double half = std::sqrt(0.5);
  CHECK(is_near(Curve::bezier(corner, {1, half, 1}).point(0.5), {half, half, 0}));
  CHECK(is_near(Curve::bspline({1, {{0, 2}, {1, 1}, {2, 2}}}, corner).point(1.5), {0.5, 1, 0}));
  CHECK(line.trimmed({1, 4}).domain().last == 4 && line.trimmed({1, 4}).kind() == ODE_CURVE_TRIMMED);
  CHECK(is_near(line.offset(2, {0, 0, 1}).point(0), {3, 0, 0}));
  const Curve arc = Curve::arc({6, 5, 1}, {5, 4, 1}, {5, 6, 1});
  CHECK(std::abs(arc.domain().last - 1.5 * PI) < 1e-9 && is_near(arc.point(PI), {4, 5, 1}));
  CHECK(failure_of([] { Curve::arc({0, 0, 0}, {1, 1, 1}, {3, 3, 3}); }) == ODE_BAD_GEOMETRY);
  CHECK(failure_of([&] { Curve::bezier(corner).trimmed({0, 2}); }) == ODE_BAD_GEOMETRY);
  CHECK(failure_of([] { Curve::bezier({}); }) == ODE_INVALID_ARGUMENT);
}

void check_every_kind_of_surface() {
  using ode::Surface;
  const ode::Curve upright = ode::Curve::line({2, 0, 0}, {0, 0, 1});
  CHECK(is_near(Surface::plane().point(1, 2), {1, 2, 0}));
  CHECK(is_near(Surface::cylinder(2).point(PI, 5), {-2, 0, 5}));
  CHECK(is_near(Surface::cone(1, PI / 6).point(0, 2), {2, 0, std::sqrt(3.0)}));
  CHECK(is_near(Surface::sphere(2).point(0, PI / 2), {0, 0, 2}));
  CHECK(is_near(Surface::torus(3, 1).point(PI / 2, PI / 2), {0, 3, 1}));
  CHECK(is_near(Surface::extrusion(upright, {0, 1, 0}).point(3, 4), {2, 4, 3}));
  CHECK(is_near(Surface::revolution(upright, {0, 0, 0}, {0, 0, 1}).point(PI / 2, 7), {0, 2, 7}));
  const ode::Points saddle{{0, 0, 0}, {0, 1, 0}, {1, 0, 0}, {1, 1, 4}};
  const ode::Knots straight{1, {{0, 2}, {2, 2}}};
  CHECK(is_near(Surface::bezier(1, 1, saddle).point(0.25, 0.5), {0.25, 0.5, 0.5}));
  CHECK(is_near(Surface::bspline(straight, straight, saddle).point(0.5, 1), {0.25, 0.5, 0.5}));
  CHECK(Surface::plane().trimmed({0, 1}, {0, 1}).kind() == ODE_SURFACE_TRIMMED);
  CHECK(is_near(Surface::sphere(2).offset(1).point(0, 0), {3, 0, 0}));
}

void check_a_sketch() {
  ode::Graph graph;
  const ode::NodeId left = graph.make_vertex({-1, 0, 0}), right = graph.make_vertex({1, 0, 0});
  const ode::NodeId outline =
      graph.make_wire({graph.make_segment(left, right), graph.make_arc(right, {0, 1, 0}, left)});
  const ode::NodeId solid = graph.make_prism(graph.make_face(outline), {0, 0, 2});
  CHECK(std::abs(graph.volume(solid).mass - PI) < 1e-8 && graph.findings(solid).empty());
  CHECK(std::abs(graph.bounding_box(solid).high.y - 1) < 1e-6);
  const ode::Nodes sides = graph.wire_edges(graph.make_polygon({{0, 0, 0}, {3, 0, 0}, {3, 4, 0}}));
  CHECK(sides.size() == 3);
  for (std::size_t side = 0; side < 3; ++side) CHECK(std::abs(graph.length(sides[side]).mass - (3.0 + side)) < 1e-9);
}

void check_picking_stamps_and_differences() {
  ode::Graph graph = pad(1);
  const ode::NodeId solid = graph.roots().at(0).child, top = graph.element("Face6");
  const ode::Picker picker(graph);
  const OdeHit hit = picker.cast_ray({1, 1, 5}, {0, 0, -1}).value();
  CHECK(hit.face == top && hit.number == 6 && is_near(hit.point, {1, 1, 1}) && is_near(hit.normal, {0, 0, 1}));
  CHECK(!picker.cast_ray({1, 1, 5}, {0, 0, 1}) && std::abs(picker.nearest({7, 7, 1}).value().distance - 5) < 1e-9);

  const OdeStamp before = graph.stamp(solid), of_bottom = graph.stamp(graph.element("Face5"));
  graph.remove(top);
  CHECK(graph.stamp(solid).subtree > before.subtree && graph.stamp(solid).own == before.own);
  CHECK(graph.stamp(graph.element("Face5")).subtree == of_bottom.subtree);
  std::size_t removed = 0;
  for (const OdeDifference& difference : ode::diff(pad(1), graph)) removed += difference.fate == ODE_FATE_REMOVED;
  CHECK(removed == 1);
  const std::vector<ode::PartChange> parts = ode::diff_parts(pad(1), pad(2));
  CHECK(parts.size() == 1 && parts[0].change.changed && parts[0].before == "Solid1" && parts[0].after == "Solid1");
}

// A vertex at (1, 2, 3), as docs/tables.md lays it out.
void check_tables() {
  const int32_t vertex[] = {7, 0, 0, 0}, root[] = {1, 0, 0}, stray[] = {2, 0, 0};
  const double numbers[] = {1e-7, 1, 2, 3};
  OdeBlock blocks[] = {{ODE_TABLE_SHAPES, 1, vertex, 4, numbers, 4}, {ODE_TABLE_ROOTS, 1, root, 3, nullptr, 0}};
  const auto graph_of_blocks = [&] { return ode::Graph(ode::get<OdeGraph*>(ode_graph_from_tables, blocks, 2)); };
  const ode::Graph graph = graph_of_blocks();
  CHECK(is_near(graph.point(graph.element("Vertex1")), {1, 2, 3}));
  blocks[1].integers = stray;
  CHECK(failure_of(graph_of_blocks) == ODE_CORRUPT_FILE);
}

int main() {
  check_every_kind_of_curve();
  check_every_kind_of_surface();
  check_a_sketch();
  check_picking_stamps_and_differences();
  check_tables();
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
  const std::string all_faces = graph.select_all(faces);
  CHECK(taller.find(all_faces).nodes.size() == 6 && !taller.deleted_by(all_faces));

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
