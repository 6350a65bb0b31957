// An OCCT program that shares its process with a build of ODE that has the bridge. Usage: host FOLDER

#include <IGESControl_Controller.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <STEPCAFControl_Controller.hxx>
#include <UnitsMethods.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <cmath>
#include <locale>
#include <ode.hpp>

#include "check.hpp"

namespace {

struct Grouping : std::numpunct<char> {
  std::string do_grouping() const override { return "\3"; }
};

std::vector<std::string> settings() {
  std::vector<std::string> values{std::to_string(UnitsMethods::GetCasCadeLengthUnit()),
                                  std::to_string(XCAFDoc_ShapeTool::AutoNaming())};
  for (const char* name : {"write.iges.unit", "write.iges.brep.mode", "write.step.unit", "xstep.cascade.unit",
                           "read.stepcaf.subshapes.name", "write.stepcaf.subshapes.name"}) {
    values.emplace_back(Interface_Static::CVal(name));
  }
  for (const auto& printer : Message::DefaultMessenger()->Printers())
    values.emplace_back(printer->DynamicType()->Name());
  return values;
}

}  // namespace

int main(int count, char** arguments) {
  CHECK(count == 2);
  STEPCAFControl_Controller::Init();
  IGESControl_Controller::Init();
  std::locale::global(std::locale(std::locale::classic(), new Grouping));
  const std::vector<std::string> before = settings();

  // It has over a thousand sub-shapes, so that a count of them would get a separator.
  constexpr int CUBES = 40;
  ode::Graph graph;
  graph.set_units("in");
  ode::Nodes cubes;
  for (int index = 0; index < CUBES; ++index) {
    const OdeFrame frame{{2.0 * index, 0, 0}, {0, 0, 1}, {1, 0, 0}, ODE_FALSE};
    cubes.push_back(graph.make_box({1, 1, 1}, &frame));
  }
  graph.cut({graph.make_compound(cubes)}, {graph.make_box({0.5, 1, 1})});
  const std::string path = std::string(arguments[1]) + "/cubes.iges";
  graph.write(path);
  const ode::Graph again = ode::Graph::read(path);
  double volume = 0;
  for (const OdeReference& root : again.roots()) volume += again.volume(root.child).mass;
  CHECK(std::abs(volume / std::pow(25.4, 3) - (CUBES - 0.5)) < 1e-6);
  CHECK(settings() == before);
}
