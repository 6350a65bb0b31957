// The way of an operation's shapes into OCCT, and of only what it made or changed back out.
#pragma once

#include <TopTools_ListOfShape.hxx>
#include <functional>

#include "support.h"

namespace ode {
struct Outcome {
  TopoDS_Shape shape;
  // What a sub-shape of an operand became, or with `true` what it gave rise to.
  std::function<TopTools_ListOfShape(const TopoDS_Shape&, bool)> images;
};

class Passage {
 public:
  explicit Passage(const Request& request);
  Shapes operands() const { return children(parts[0]); }
  // Each placement in the operands of the payloads with these indices.
  Shapes placements(const rust::Vec<std::size_t>& picked) const;
  Reply reply(const Outcome& outcome) const;

 private:
  // Enough of a payload to tell whether an algorithm has changed it in place, as many do.
  struct State {
    explicit State(const TopoDS_Shape& shape);
    Shapes held;
    std::vector<double> numbers;
    std::vector<Handle(Standard_Transient)> objects;
  };

  TopoDS_Shape anchors_of(const TopoDS_Shape& shape) const;

  Shapes parts;
  Payloads sent;
  std::vector<State> before;
};
}  // namespace ode
