/* The C interface as a C99 program uses it. Usage: abi FOLDER, which must be empty. */

#include <math.h>
#include <ode.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PI 3.14159265358979323846

static void require(int holds, const char* what, int line) {
  char message[512] = "";
  size_t size;
  if (holds) return;
  ode_last_error(message, sizeof message, &size);
  fprintf(stderr, "line %d: %s (last error: %s)\n", line, what, message);
  exit(1);
}

#define CHECK(condition) require(condition, #condition, __LINE__)
#define OK(call) CHECK((call) == ODE_OK)
#define NEAR(a, b) CHECK(fabs((a) - (b)) < 1e-7)

static OdeNodeId first(const OdeGraph* graph, OdeNodeId node, OdeKind kind) {
  OdeNodeId nodes[64];
  size_t count;
  OK(ode_descendants(graph, node, kind, nodes, 64, &count));
  CHECK(count > 0);
  return nodes[0];
}

static OdeItem item_of(const OdeGraph* graph, OdeNodeId node) {
  OdeUid uid;
  OK(ode_node_uid(graph, node, &uid));
  return (OdeItem){uid.bits};
}

static double volume_of(const OdeGraph* graph, OdeNodeId node) {
  OdeMass volume;
  OK(ode_measure(graph, node, NULL, &volume));
  return volume.mass;
}

static void bad_arguments_are_reported(OdeGraph* graph) {
  OdeNodeId box, zero = {0}, nodes[2];
  OdeWriteOptions options = ODE_WRITE_OPTIONS_INIT, same;
  OdeTransform skew = {{{1, 1, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
  OdeGraph* other;
  OdeVec3 point;
  OdeStatus last;
  char message[200];
  size_t count;
  CHECK(ode_make_box(NULL, NULL, (OdeVec3){1, 1, 1}, &box) == ODE_NULL_ARGUMENT);
  CHECK(ode_make_box(graph, NULL, (OdeVec3){1, 1, 1}, NULL) == ODE_NULL_ARGUMENT);
  CHECK(ode_last_error(message, 3, &count) == ODE_BUFFER_TOO_SMALL);
  OK(ode_last_error(message, count, &count));
  OK(ode_last_status(&last));
  CHECK(strcmp(message, "ode_make_box: solid: it is null") == 0 && last == ODE_NULL_ARGUMENT);
  OK(ode_roots(graph, NULL, 0, &count));
  CHECK(count == 0 && ode_make_box(graph, NULL, (OdeVec3){1, NAN, 1}, &box) == ODE_BAD_GEOMETRY);

  OK(ode_make_box(graph, NULL, (OdeVec3){1, 1, 1}, &box));
  CHECK(ode_vertex_point(graph, zero, &point) == ODE_INVALID_ARGUMENT);
  CHECK(ode_vertex_point(graph, box, &point) == ODE_WRONG_KIND);
  CHECK(ode_nodes(graph, 77, NULL, 0, &count) == ODE_INVALID_ARGUMENT);
  CHECK(ode_nodes(graph, ODE_KIND_FACE, nodes, 2, &count) == ODE_BUFFER_TOO_SMALL && count == 6);
  CHECK(ode_make_wire(graph, NULL, 3, nodes) == ODE_NULL_ARGUMENT);
  CHECK(ode_make_copy(graph, box, &skew, nodes) == ODE_BAD_GEOMETRY);
  CHECK(ode_set_name(graph, item_of(graph, box), "\xff") == ODE_INVALID_ARGUMENT);
  CHECK(ode_graph_read("no such file.ode", NULL, &other) == ODE_FILE_NOT_FOUND);
  CHECK(ode_graph_read_memory("PK\3\4 and no more", 16, NULL, &other) == ODE_CORRUPT_FILE);
  CHECK(ode_graph_write(graph, "a.docx", NULL) == ODE_UNKNOWN_FORMAT);
  OK(ode_write_options_init(&same));
  CHECK(same.version == options.version && !same.p_next && !same.replace);
  options.p_next = &same;
  CHECK(ode_graph_write(graph, "a.ode", &options) == ODE_UNSUPPORTED);
  options.version = 0;
  CHECK(ode_graph_write(graph, "a.ode", &options) == ODE_VERSION_MISMATCH);

  OK(ode_graph_new(&other));
  CHECK(ode_remove(other, box) == ODE_STALE_ID);
  OK(ode_remove(graph, box));
  CHECK(ode_remove(graph, box) == ODE_STALE_ID && ode_batch_commit(graph) == ODE_INVALID_ARGUMENT);
  OK(ode_graph_free(other));
  OK(ode_graph_free(NULL));
}

static void shapes_are_built_and_queried(OdeGraph* graph) {
  const OdeVec3 corners[] = {{-2, -2, 0}, {2, -2, 0}, {2, 2, 0}, {-2, 2, 0}};
  OdeNodeId outline, vertex, rim, hole, face, solid, coedges[4], ends[2], other;
  OdeCurve *circle, *stored;
  OdeContainment where;
  OdeReference use;
  OdeFrame frame;
  OdeVec3 a, b;
  OdeMass length;
  double radius;
  size_t count;
  OK(ode_make_polygon(graph, corners, 4, &outline));
  OK(ode_curve_new_circle(NULL, 1, &circle));
  OK(ode_make_vertex(graph, (OdeVec3){1, 0, 0}, &vertex));
  OK(ode_make_edge(graph, circle, (OdeRange){0, 2 * PI}, vertex, vertex, &rim));
  OK(ode_make_wire(graph, &rim, 1, &hole));
  OK(ode_make_face(graph, outline, &hole, 1, &face));
  OK(ode_make_prism(graph, face, (OdeVec3){0, 0, 3}, &solid));
  NEAR(volume_of(graph, solid), 3 * (16 - PI));
  OK(ode_check(graph, solid, NULL, 0, &count));
  OK(ode_bounding_box(graph, solid, &a, &b));
  CHECK(count == 1 && a.x == -2 && b.z == 3);

  OK(ode_length(graph, rim, &length));
  NEAR(length.mass, 2 * PI);
  OK(ode_edge_evaluate(graph, rim, PI / 2, &a, &b));
  NEAR(a.y - b.x, 2);
  OK(ode_edge_vertices(graph, rim, &ends[0], &ends[1]));
  OK(ode_edge_coedges(graph, rim, coedges, 4, &count));
  OK(ode_reference_of(graph, coedges[0], &use));
  OK(ode_face_outer_wire(graph, face, &other));
  CHECK(ends[1].bits == vertex.bits && use.child.bits == rim.bits && other.bits == outline.bits);
  OK(ode_coedge_evaluate(graph, coedges[0], face, 1, &a, NULL));
  OK(ode_face_evaluate(graph, face, a.x, a.y, &b, NULL, NULL, NULL));
  NEAR(b.y, sin(1));
  OK(ode_face_project(graph, face, (OdeVec3){0, 0, 9}, &a));
  OK(ode_face_classify(graph, face, a.x, a.y, 1e-9, &where));
  CHECK(where == ODE_OUTSIDE);

  OK(ode_edge_curve(graph, rim, NULL, &stored));
  OK(ode_curve_circle(stored, &frame, &radius));
  CHECK(radius == 1 && frame.z_axis.z == 1 && ode_curve_line(stored, &a, &b) == ODE_WRONG_KIND);
  OK(ode_curve_free(stored));
  OK(ode_curve_free(circle));
}

static void splines_come_back_as_they_went_in(OdeGraph* graph) {
  const OdeKnot knots[] = {{0, 2}, {1, 2}};
  const OdeVec3 poles[] = {{0, 0, 0}, {0, 1, 0}, {2, 0, 0}, {2, 1, 4}};
  OdeSurface *made, *stored;
  OdeSurfaceKind kind;
  OdeNodeId face;
  OdeRepId reps[4];
  OdeVec3 back[4], at;
  OdeBasis basis;
  size_t count;
  OK(ode_surface_new_bspline(1, ODE_FALSE, knots, 2, 1, ODE_FALSE, knots, 2, poles, 4, NULL, 0, &made));
  OK(ode_make_surface_face(graph, made, (OdeRange){0, 1}, (OdeRange){0, 1}, &face));
  OK(ode_representations(graph, face, reps, 4, &count));
  OK(ode_rep_surface(graph, reps[0], &stored));
  OK(ode_surface_kind(stored, &kind));
  OK(ode_surface_knots(stored, ODE_V, &basis, NULL, 0, &count));
  CHECK(kind == ODE_SURFACE_BSPLINE && basis.degree == 1 && basis.pole_count == 2 && count == 2);
  OK(ode_surface_poles(stored, back, 4, &count));
  OK(ode_surface_evaluate(stored, 1, 0.5, &at, NULL, NULL));
  CHECK(memcmp(back, poles, sizeof back) == 0 && at.x == 2 && at.z == 2);
  OK(ode_surface_free(made));
  OK(ode_surface_free(stored));
}

static void batches_clones_and_compaction_keep_uids(OdeGraph* graph) {
  OdeNodeId ball, gone, after, nodes[32];
  OdeUid uids[32];
  OdeGraph* clone;
  OdeRemap* remap;
  OdeItem item, again;
  uint8_t bytes[8];
  size_t count;
  OK(ode_make_sphere(graph, NULL, 1, &ball));
  item = item_of(graph, ball);
  OK(ode_batch_begin(graph, "trial"));
  OK(ode_remove(graph, ball));
  OK(ode_make_torus(graph, NULL, 3, 1, &gone));
  OK(ode_batch_abort(graph));
  CHECK(ode_remove(graph, gone) == ODE_STALE_ID);

  OK(ode_graph_clone(graph, &clone));
  OK(ode_graph_compact(graph, &remap));
  OK(ode_remap_node(remap, ball, &after));
  CHECK(ode_remove(graph, ball) == ODE_STALE_ID && item_of(graph, after).bits == item.bits);
  NEAR(volume_of(clone, ball), 4 * PI / 3);
  OK(ode_uid_table(graph, nodes, 32, uids, 32, &count));
  CHECK(count == 13 && item_of(graph, nodes[12]).bits == uids[12].bits);
  OK(ode_item_to_bytes(item, bytes, 8, &count));
  OK(ode_item_from_bytes(bytes, 8, &again));
  CHECK(again.bits == item.bits && bytes[0] == ODE_KIND_SOLID);
  OK(ode_remap_free(remap));
  OK(ode_graph_free(clone));
}

typedef struct Watcher {
  OdeGraph* outer;
  int removed, released;
} Watcher;

static OdeStatus doubled(void* user_data, const OdeGraph* graph, OdeLayerEdits* edits, OdeUid before,
                         const OdeUid* after, size_t count) {
  OdeValue value;
  CHECK(count == 1 && ode_history_clear(((Watcher*)user_data)->outer) == ODE_BUSY);
  CHECK(ode_graph_free(((Watcher*)user_data)->outer) == ODE_BUSY);
  OK(ode_value(graph, "test.load", (OdeItem){before.bits}, NULL, 0, &value));
  value.real *= 2;
  return ode_layer_edits_set(edits, (OdeItem){after[0].bits}, &value);
}

static OdeStatus refused(void* user_data, const OdeGraph* graph, OdeLayerEdits* edits, OdeItem item) {
  (void)graph, (void)edits, (void)item;
  ++((Watcher*)user_data)->removed;
  return ODE_NOT_FOUND;
}

static void released(void* user_data) { ++((Watcher*)user_data)->released; }

static void layers_hear_of_edits(OdeGraph* graph) {
  OdeLayerCallbacks callbacks = ODE_LAYER_CALLBACKS_INIT;
  OdeValue value = {ODE_VALUE_REAL, 0, 1.5, NULL, 0};
  Watcher watcher = {NULL, 0, 0};
  OdeNodeId a, b;
  OdeChange changes[4];
  OdeItem old;
  size_t count;
  watcher.outer = graph;
  callbacks.user_data = &watcher, callbacks.replaced = doubled;
  callbacks.removed = refused, callbacks.release = released;
  OK(ode_make_vertex(graph, (OdeVec3){0, 0, 0}, &a));
  OK(ode_make_vertex(graph, (OdeVec3){1, 0, 0}, &b));
  OK(ode_set_value(graph, "test.load", old = item_of(graph, a), &value));
  OK(ode_observe_layer(graph, "test.load", &callbacks));
  OK(ode_replace(graph, a, b));
  OK(ode_value(graph, "test.load", item_of(graph, b), NULL, 0, &value));
  CHECK(value.real == 3 && watcher.removed > 0 && ode_take_layer_failures(graph) == ODE_CALLBACK_FAILED);
  OK(ode_take_layer_failures(graph));
  OK(ode_history_changes(graph, 0, changes, 4, &count));
  CHECK(count == 1 && changes[0].kind == ODE_MODIFIED && changes[0].source.bits == old.bits);
  OK(ode_observe_layer(graph, "test.load", NULL));
  CHECK(watcher.released == 1);
}

static const char* folder;

static void everything_survives_an_archive(OdeGraph* graph) {
  const OdeValue parts[] = {{ODE_VALUE_INTEGER, -7, 0, NULL, 0}, {ODE_VALUE_TEXT, 0, 0, "Maß", 4}};
  const OdeColor red = {1, 0, 0, 0.5};
  const size_t second = 1;
  OdeValue value = {ODE_VALUE_LIST, 0, 0, NULL, 2};
  OdeNodeId pin, face, found;
  OdeTriangulation mesh;
  OdePolygon polygon;
  OdeResolution resolution;
  OdeElementId id;
  OdeGraph* again;
  OdeColor color;
  OdeItem item;
  char path[4096], name[16];
  size_t count;
  value.data = parts;
  OK(ode_make_cylinder(graph, NULL, 1, 2, &pin));
  OK(ode_elements_update(graph, "pin", pin, NULL, NULL, 0, NULL, 0));
  item = item_of(graph, face = first(graph, pin, ODE_KIND_FACE));
  OK(ode_element_ids(graph, face, &id, 1, &count));
  OK(ode_set_name(graph, item, "蓋"));
  OK(ode_set_color(graph, item, &red));
  OK(ode_set_value(graph, "test.list", item, &value));
  CHECK(ode_face_triangulation(graph, face, &mesh) == ODE_NOT_FOUND);
  OK(ode_mesh(graph, NULL, NULL));
  snprintf(path, sizeof path, "%s/pin.ode", folder);
  OK(ode_graph_write(graph, path, NULL));
  CHECK(ode_graph_write(graph, path, NULL) == ODE_ALREADY_EXISTS);

  OK(ode_graph_read(path, NULL, &again));
  OK(ode_uid_node(again, (OdeUid){item.bits}, &face));
  OK(ode_element_resolve(again, id, &resolution, &found, 1, &count));
  OK(ode_name(again, item, name, sizeof name, &count));
  OK(ode_color(again, item, &color));
  CHECK(resolution == ODE_RESOLVED_FOUND && found.bits == face.bits);
  CHECK(strcmp(name, "蓋") == 0 && count == 4 && color.opacity == 0.5);
  OK(ode_value(again, "test.list", item, &second, 1, &value));
  CHECK(value.kind == ODE_VALUE_TEXT && value.size == 4 && memcmp(value.data, "Maß", 4) == 0);
  OK(ode_face_triangulation(again, face, &mesh));
  OK(ode_coedge_polygon(again, first(again, face, ODE_KIND_COEDGE), face, &polygon));
  CHECK(mesh.triangle_count >= 34 && mesh.index_size == 2 && polygon.node_count >= 2);
  for (count = 0; count < 3 * mesh.triangle_count; ++count) {
    const double* node = mesh.nodes + 3 * ((const uint16_t*)mesh.triangles)[count];
    NEAR(hypot(node[0], node[1]), 1);
  }
  NEAR(hypot(mesh.nodes[3 * polygon.indices[1]], mesh.nodes[3 * polygon.indices[1] + 1]), 1);
  OK(ode_graph_free(again));
}

static void modelling_works_or_says_that_it_is_absent(OdeGraph* graph) {
  OdeNodeId box, ball, result;
  OdeBytes* step = NULL;
  OdeBool present;
  OK(ode_has_modelling(&present));
  OK(ode_make_box(graph, NULL, (OdeVec3){2, 2, 2}, &box));
  OK(ode_make_sphere(graph, NULL, 1, &ball));
  CHECK(ode_cut(graph, &box, 1, &ball, 1, &result) == (present ? ODE_OK : ODE_UNSUPPORTED));
  OK(ode_graph_write_memory(graph, "step", NULL, &step));
  if (present) NEAR(volume_of(graph, result), 8 - PI / 6);
  OK(ode_bytes_free(step));
}

static void selections_hold_several_elements_and_name_what_deleted_them(OdeGraph* graph) {
  static char selection[1 << 14];
  OdeNodeId pin, ball, faces[3], found[3];
  OdeResolution resolution;
  OdeElementId id;
  char step[16];
  size_t count;
  OK(ode_make_cylinder(graph, NULL, 1, 2, &pin));
  OK(ode_elements_update(graph, "pin", pin, NULL, NULL, 0, NULL, 0));
  OK(ode_descendants(graph, pin, ODE_KIND_FACE, faces, 3, &count));
  OK(ode_element_ids(graph, faces[0], &id, 1, &count));
  CHECK(ode_element_select_all(graph, faces, 0, selection, sizeof selection, &count) != ODE_OK);
  OK(ode_element_select_all(graph, faces, 2, selection, sizeof selection, &count));
  OK(ode_element_find(graph, selection, &resolution, found, 3, &count));
  CHECK(resolution == ODE_RESOLVED_SPLIT && count == 2);
  CHECK(found[0].bits == faces[0].bits && found[1].bits == faces[1].bits);
  CHECK(ode_selection_deleted_by(graph, selection, step, sizeof step, &count) == ODE_NOT_FOUND);
  CHECK(ode_element_deleted_by(graph, id, step, sizeof step, &count) == ODE_NOT_FOUND);

  OK(ode_remove(graph, pin));
  OK(ode_make_sphere(graph, NULL, 1, &ball));
  OK(ode_elements_update(graph, "swap", ball, NULL, NULL, 0, NULL, 0));
  OK(ode_selection_deleted_by(graph, selection, step, sizeof step, &count));
  CHECK(strcmp(step, "swap") == 0);
  step[0] = 0;
  OK(ode_element_deleted_by(graph, id, step, sizeof step, &count));
  CHECK(strcmp(step, "swap") == 0);
}

typedef struct Watch {
  const char* stage;
  int calls;
  OdeStatus answer;
} Watch;

static OdeStatus on_progress(void* user_data, const char* stage, uint64_t done, uint64_t total) {
  Watch* watch = user_data;
  CHECK(done <= total);
  if (strcmp(stage, watch->stage) != 0) return ODE_OK;
  ++watch->calls;
  return watch->answer;
}

/* Makes `call` with a callback that cancels `stage`, and then with one that does not. */
#define CANCELS_AND_COMPLETES(name, call)               \
  do {                                                  \
    watch = (Watch){name, 0, ODE_CANCELLED};            \
    CHECK((call) == ODE_CANCELLED && watch.calls == 1); \
    watch = (Watch){name, 0, ODE_OK};                   \
    CHECK((call) == ODE_OK && watch.calls > 0);         \
  } while (0)

static void long_calls_report_progress_and_can_be_cancelled(OdeGraph* graph) {
  OdeProgressCallback callback = ODE_PROGRESS_CALLBACK_INIT;
  Watch watch;
  OdeNodeId box;
  OdeMass volume;
  OdeDiff* diff = NULL;
  size_t size;
  OK(ode_make_box(graph, NULL, (OdeVec3){1, 2, 3}, &box));
  callback.user_data = &watch;
  callback.progress = on_progress;
  OK(ode_set_progress(&callback));
  CANCELS_AND_COMPLETES("meshing", ode_mesh(graph, NULL, NULL));
  CANCELS_AND_COMPLETES("measuring", ode_measure(graph, box, NULL, &volume));
  CANCELS_AND_COMPLETES("checking", ode_check(graph, box, NULL, 0, &size));
  CANCELS_AND_COMPLETES("comparing", ode_diff(graph, graph, NULL, &diff));
  NEAR(volume.mass, 6);
  OK(ode_diff_free(diff));
  watch = (Watch){"checking", 0, ODE_CANCELLED};
  OK(ode_set_progress(NULL));
  CHECK(ode_check(graph, box, NULL, 0, &size) == ODE_OK && watch.calls == 0);
}

static void revisions_are_compared(OdeGraph* graph) {
  OdeGraph* later;
  OdeNodeId node;
  OdeDiff* diff;
  OdeDiffOptions options = ODE_DIFF_OPTIONS_INIT;
  OdeDifference rows[8];
  size_t count, at;
  OK(ode_make_box(graph, NULL, (OdeVec3){1, 2, 3}, &node));
  OK(ode_graph_clone(graph, &later));
  OK(ode_make_sphere(later, NULL, 9, &node));
  OK(ode_diff(graph, later, &options, &diff));
  OK(ode_diff_differences(diff, rows, 8, &count));
  CHECK(count == 7);
  for (at = 0; at < 6; ++at) CHECK(rows[at].fate == ODE_FATE_UNCHANGED && rows[at].before == rows[at].after);
  CHECK(rows[6].fate == ODE_FATE_ADDED && rows[6].kind == ODE_KIND_FACE && rows[6].before == 0 && rows[6].after == 7);
  OK(ode_diff_free(diff));
  options.tolerance = -1;
  CHECK(ode_diff(graph, later, &options, &diff) == ODE_INVALID_ARGUMENT);
  OK(ode_graph_free(later));
}

static void parts_have_paths_and_are_compared(OdeGraph* graph) {
  OdeGraph* later;
  OdeNodeId box, part, assembly, occurrence, found, other;
  OdeDiff* diff;
  OdePartChange changes[2];
  char path[16];
  size_t count;
  OK(ode_make_box(graph, NULL, (OdeVec3){1, 2, 3}, &box));
  OK(ode_make_product(graph, &box, 1, &part));
  OK(ode_set_name(graph, item_of(graph, part), "Block"));
  OK(ode_make_product(graph, NULL, 0, &assembly));
  OK(ode_make_occurrence(graph, assembly, part, NULL, &occurrence));
  OK(ode_element_node(graph, "Block/Face6", &found));
  OK(ode_element_node(graph, "Face6", &other));
  CHECK(found.bits == other.bits);
  CHECK(ode_element_node(graph, "Block", &found) == ODE_OK && found.bits == occurrence.bits);
  CHECK(ode_element_node(graph, "Block/Face7", &found) == ODE_NOT_FOUND);

  OK(ode_graph_clone(graph, &later));
  OK(ode_set_name(later, item_of(later, part), "Brick"));
  OK(ode_diff(graph, later, NULL, &diff));
  OK(ode_diff_parts(diff, changes, 2, &count));
  CHECK(count == 1 && changes[0].renamed && !changes[0].changed && !changes[0].moved);
  CHECK(ode_diff_part_before(diff, 0, path, sizeof path, &count) == ODE_OK && strcmp(path, "Block") == 0);
  CHECK(ode_diff_part_after(diff, 0, path, sizeof path, &count) == ODE_OK && strcmp(path, "Brick") == 0);
  CHECK(ode_diff_part_after(diff, 1, path, sizeof path, &count) == ODE_NOT_FOUND);
  OK(ode_diff_free(diff));
  OK(ode_graph_free(later));
}

static void units_have_lengths(OdeGraph* graph) {
  char symbol[8];
  size_t size;
  double metres;
  OK(ode_graph_units(graph, symbol, sizeof symbol, &size));
  CHECK(ode_unit_metres(symbol, &metres) == ODE_OK && metres == 0.001);
  CHECK(ode_unit_symbol(0.0254, symbol, sizeof symbol, &size) == ODE_OK && strcmp(symbol, "in") == 0);
  CHECK(ode_unit_metres("furlong", &metres) == ODE_UNSUPPORTED);
}

int main(int count, char** arguments) {
  void (*const tests[])(OdeGraph*) = {bad_arguments_are_reported,
                                      shapes_are_built_and_queried,
                                      splines_come_back_as_they_went_in,
                                      batches_clones_and_compaction_keep_uids,
                                      layers_hear_of_edits,
                                      everything_survives_an_archive,
                                      selections_hold_several_elements_and_name_what_deleted_them,
                                      long_calls_report_progress_and_can_be_cancelled,
                                      revisions_are_compared,
                                      parts_have_paths_and_are_compared,
                                      units_have_lengths,
                                      modelling_works_or_says_that_it_is_absent};
  size_t at;
  CHECK(count == 2);
  folder = arguments[1];
  for (at = 0; at < sizeof tests / sizeof *tests; ++at) {
    OdeGraph* graph;
    OK(ode_graph_new(&graph));
    tests[at](graph);
    OK(ode_graph_free(graph));
  }
  printf("C: %d tests passed\n", (int)at);
  return 0;
}
