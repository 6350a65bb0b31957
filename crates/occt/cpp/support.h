// Shapes as bytes, the numbering of their payloads, and OCCT's messages.
#pragma once

#include <TopoDS_Compound.hxx>
#include <TopoDS_Shape.hxx>
#include <optional>
#include <string>
#include <vector>

#include "ode-occt/src/ffi.rs.h"

namespace ode {
using Shapes = std::vector<TopoDS_Shape>;

TopoDS_Shape from_bytes(const rust::Vec<std::uint8_t>& bytes);
rust::Vec<std::uint8_t> to_bytes(const TopoDS_Shape& shape);

// The children as the payload holds them.
Shapes children(const TopoDS_Shape& shape);
TopoDS_Compound compound(const Shapes& shapes);
// The payload, in place and forward.
TopoDS_Shape bare(const TopoDS_Shape& shape);

// Each payload of a shape once, children first, as Rust's ShapeSet numbers them.
class Payloads {
 public:
  explicit Payloads(const TopoDS_Shape& root) { add(root); }
  std::optional<std::size_t> find(const TopoDS_Shape& shape) const;
  const Shapes& all() const { return shapes; }

 private:
  struct Slot {
    const TopoDS_TShape* payload;
    std::size_t index;
  };

  void add(const TopoDS_Shape& shape);
  std::size_t slot_of(const TopoDS_TShape* payload) const;

  Shapes shapes;
  // Open addressing, at most half full. The nodes of a standard map are a tenth of the bridge's time.
  std::vector<Slot> slots = std::vector<Slot>(64);
};

// Keeps OCCT's messages off standard output, and returns the failures that it has reported on this thread since
// the last call.
std::vector<std::string> take_failures();
}  // namespace ode
