/* A child and a grandchild use the library after their parent has. Usage: fork MODEL */

#define _POSIX_C_SOURCE 200809L

#include <ode.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

/* Only a hang takes this many seconds. */
#define TIMEOUT 60

static void require(int holds, const char* what, int line) {
  if (holds) return;
  fprintf(stderr, "line %d: %s\n", line, what);
  _exit(1);
}

#define CHECK(condition) require(condition, #condition, __LINE__)
#define OK(call) CHECK((call) == ODE_OK)

/* Meshes and measures a graph, both of which have work for the library's threads. Returns the volume. */
static double study(OdeGraph* graph) {
  OdeMeshOptions options = ODE_MESH_OPTIONS_INIT;
  OdeNodeId solid;
  OdeMass volume;
  OdeVec3 low, high;
  size_t count;
  options.remesh = 1;
  OK(ode_mesh(graph, &options, &count));
  CHECK(count == 0);
  OK(ode_nodes(graph, ODE_KIND_SOLID, &solid, 1, &count));
  OK(ode_bounding_box(graph, solid, &low, &high));
  OK(ode_measure(graph, solid, NULL, &volume));
  return volume.mass;
}

static void study_in_descendants(int generations, const char* path, OdeGraph* inherited, double volume) {
  int status;
  pid_t child = fork();
  CHECK(child >= 0);
  if (child == 0) {
    OdeGraph* own;
    alarm(TIMEOUT);
    OK(ode_graph_read(path, NULL, &own));
    CHECK(study(inherited) == volume && study(own) == volume);
    if (generations > 1) study_in_descendants(generations - 1, path, own, volume);
    OK(ode_graph_free(own));
    _exit(0);
  }
  CHECK(waitpid(child, &status, 0) == child && status == 0);
}

int main(int argc, char** argv) {
  OdeGraph* graph;
  double volume;
  CHECK(argc == 2);
  OK(ode_graph_read(argv[1], NULL, &graph));
  volume = study(graph);
  study_in_descendants(2, argv[1], graph, volume);
  CHECK(volume > 0 && study(graph) == volume);
  return ode_graph_free(graph);
}
