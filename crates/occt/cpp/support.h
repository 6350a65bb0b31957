// Tables on their way to and from Rust, and OCCT's messages.
#pragma once

#include <Message_Printer.hxx>
#include <NCollection_Sequence.hxx>
#include <TopoDS_Shape.hxx>
#include <string>
#include <vector>

#include "ode-occt/src/ffi.rs.h"
#include "ode_occt_flatten.hpp"
#include "ode_occt_tables.hpp"

namespace ode {
using Shapes = std::vector<TopoDS_Shape>;
using detail::children;
using detail::compound;

detail::Objects from_blocks(const rust::Vec<Block>& blocks);
rust::Vec<Block> take_blocks(detail::Flattener& flattener);

// While it lives, OCCT's messages stay off standard output. Only one may live at a time.
class Quiet {
 public:
  Quiet();
  Quiet(const Quiet&) = delete;
  Quiet& operator=(const Quiet&) = delete;
  ~Quiet();

 private:
  Handle(Message_Printer) collector;
  NCollection_Sequence<Handle(Message_Printer)> printers_of_host;
};

// The failures that OCCT has reported on this thread since the last call, or since `Quiet` was made.
std::vector<std::string> take_failures();
}  // namespace ode
