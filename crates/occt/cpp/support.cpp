#include "support.h"

#include <Message.hxx>
#include <Message_PrinterOStream.hxx>
#include <utility>

#include "ode_occt_build.hpp"

namespace ode {
namespace {
thread_local std::vector<std::string> failures;

class Collector : public Message_Printer {
  // A damaged file can give one for each entity, and only the first is shown.
  static constexpr std::size_t MOST_FAILURES = 100;

  void send(const TCollection_AsciiString& text, const Message_Gravity gravity) const override {
    if (gravity >= Message_Fail && failures.size() < MOST_FAILURES) failures.emplace_back(text.ToCString());
  }
};

}  // namespace

Quiet::Quiet() : collector(new Collector), printers_of_host(Message::DefaultMessenger()->Printers()) {
  take_failures();
  Message::DefaultMessenger()->RemovePrinters(STANDARD_TYPE(Message_PrinterOStream));
  Message::DefaultMessenger()->AddPrinter(collector);
}

Quiet::~Quiet() {
  Message::DefaultMessenger()->RemovePrinter(collector);
  // One that is still there is not added twice.
  for (const Handle(Message_Printer)& printer : printers_of_host) Message::DefaultMessenger()->AddPrinter(printer);
}

std::vector<std::string> take_failures() { return std::exchange(failures, {}); }

rust::String version() { return OCC_VERSION_COMPLETE; }

detail::Objects from_blocks(const rust::Vec<Block>& blocks) {
  std::vector<OdeBlock> views;
  for (const Block& block : blocks) {
    views.push_back({block.table, block.count, block.integers.data(), block.integers.size(), block.reals.data(),
                     block.reals.size()});
  }
  detail::Objects objects = detail::ShapeBuilder::build(views.data(), views.size());
  // These shapes are the bridge's own, and OCCT's algorithms must be free to change them.
  for (TopoDS_Shape& shape : objects.shapes) {
    if (!shape.IsNull()) shape.Locked(false);
  }
  return objects;
}

rust::Vec<Block> take_blocks(detail::Flattener& flattener) {
  rust::Vec<Block> blocks;
  for (const detail::Block& block : flattener.take()) {
    blocks.push_back(copied_block(block.table, block.count, {block.integers.data(), block.integers.size()},
                                  {block.reals.data(), block.reals.size()}));
  }
  return blocks;
}
}  // namespace ode
