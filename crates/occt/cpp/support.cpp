#include "support.h"

#include <BRep_Builder.hxx>
#include <BinTools.hxx>
#include <Message.hxx>
#include <Message_PrinterOStream.hxx>
#include <Standard_Version.hxx>
#include <TopoDS_Iterator.hxx>
#include <mutex>
#include <sstream>
#include <utility>

namespace ode {
namespace {
thread_local std::vector<std::string> failures;

class Collector : public Message_Printer {
  void send(const TCollection_AsciiString& text, const Message_Gravity gravity) const override {
    if (gravity >= Message_Fail && failures.size() < 100) failures.emplace_back(text.ToCString());
  }
};
}  // namespace

std::vector<std::string> take_failures() {
  static std::once_flag once;
  std::call_once(once, [] {
    Message::DefaultMessenger()->RemovePrinters(STANDARD_TYPE(Message_PrinterOStream));
    Message::DefaultMessenger()->AddPrinter(new Collector);
  });
  return std::exchange(failures, {});
}

rust::String version() { return OCC_VERSION_COMPLETE; }

TopoDS_Shape from_bytes(const rust::Vec<std::uint8_t>& bytes) {
  std::istringstream stream(std::string(reinterpret_cast<const char*>(bytes.data()), bytes.size()));
  TopoDS_Shape shape;
  BinTools::Read(shape, stream);
  if (shape.IsNull()) throw std::runtime_error("OCCT cannot read the shapes");
  return shape;
}

rust::Vec<std::uint8_t> to_bytes(const TopoDS_Shape& shape) {
  std::ostringstream stream;
  BinTools::Write(shape, stream, true, true, BinTools_FormatVersion_VERSION_4);
  const std::string written = stream.str();
  rust::Vec<std::uint8_t> bytes;
  append(bytes, {reinterpret_cast<const std::uint8_t*>(written.data()), written.size()});
  return bytes;
}

Shapes children(const TopoDS_Shape& shape) {
  Shapes found;
  for (TopoDS_Iterator child(shape, false, false); child.More(); child.Next()) found.push_back(child.Value());
  return found;
}

TopoDS_Compound compound(const Shapes& shapes) {
  TopoDS_Compound whole;
  BRep_Builder().MakeCompound(whole);
  for (const TopoDS_Shape& shape : shapes) BRep_Builder().Add(whole, shape);
  return whole;
}

TopoDS_Shape bare(const TopoDS_Shape& shape) { return shape.Located({}).Oriented(TopAbs_FORWARD); }

std::size_t Payloads::slot_of(const TopoDS_TShape* payload) const {
  const std::size_t mask = slots.size() - 1;
  std::size_t at = (std::uint64_t(reinterpret_cast<std::uintptr_t>(payload)) * 0x9e3779b97f4a7c15 >> 32) & mask;
  while (slots[at].payload && slots[at].payload != payload) at = (at + 1) & mask;
  return at;
}

std::optional<std::size_t> Payloads::find(const TopoDS_Shape& shape) const {
  const Slot& slot = slots[slot_of(shape.TShape().get())];
  return slot.payload ? std::optional(slot.index) : std::nullopt;
}

// Rust has checked the depth against its limit.
void Payloads::add(const TopoDS_Shape& shape) {
  if (find(shape)) return;
  for (TopoDS_Iterator child(shape, false, false); child.More(); child.Next()) add(child.Value());
  if (2 * shapes.size() >= slots.size()) {
    for (const Slot& slot : std::exchange(slots, std::vector<Slot>(4 * slots.size()))) {
      if (slot.payload) slots[slot_of(slot.payload)] = slot;
    }
  }
  slots[slot_of(shape.TShape().get())] = {shape.TShape().get(), shapes.size()};
  shapes.push_back(bare(shape));
}
}  // namespace ode
