// How an XCAF document holds ODE's UIDs: in OCCT's own integer arrays under a GUID of ODE's, which BinXCAF files keep.
//
// The label of a product or an occurrence has its UID. A part's label also has the UIDs of its sub-shapes, in the order
// of a walk, with a fingerprint of its topology and its vertices. They count only while that fits, so a part whose
// shape was replaced gets new ones. The label of all shapes has the number from which new UIDs must start.

#ifndef ODE_OCCT_UIDS_HPP
#define ODE_OCCT_UIDS_HPP

#include <BRep_TVertex.hxx>
#include <Standard_GUID.hxx>
#include <TDF_Label.hxx>
#include <TDataStd_IntegerArray.hxx>
#include <TopoDS_Shape.hxx>
#include <cstdint>
#include <cstring>
#include <vector>

namespace ode::detail {

inline constexpr const char* OWN_UID = "6f1d0de0-5b0a-4c57-9a31-0de000000001";
inline constexpr const char* UIDS_OF_SUB_SHAPES = "6f1d0de0-5b0a-4c57-9a31-0de000000002";
inline constexpr const char* NEXT_SERIAL = "6f1d0de0-5b0a-4c57-9a31-0de000000003";

// There must be at least one number. Each takes two integers, the low half first.
inline void store_numbers(const TDF_Label& label, const char* guid, const std::vector<std::uint64_t>& numbers) {
  const int length = static_cast<int>(2 * numbers.size());
  const Handle(TDataStd_IntegerArray) array = TDataStd_IntegerArray::Set(label, Standard_GUID(guid), 1, length);
  int index = 0;
  for (const std::uint64_t number : numbers) {
    array->SetValue(++index, static_cast<int>(static_cast<std::uint32_t>(number)));
    array->SetValue(++index, static_cast<int>(static_cast<std::uint32_t>(number >> 32)));
  }
}

inline std::vector<std::uint64_t> stored_numbers(const TDF_Label& label, const char* guid) {
  std::vector<std::uint64_t> numbers;
  if (Handle(TDataStd_IntegerArray) array; label.FindAttribute(Standard_GUID(guid), array)) {
    const auto half = [&](int index) { return std::uint64_t{static_cast<std::uint32_t>(array->Value(index))}; };
    for (int index = array->Lower(); index < array->Upper(); index += 2) {
      numbers.push_back(half(index) | half(index + 1) << 32);
    }
  }
  return numbers;
}

// FNV-1a over the kinds of payloads, their numbers of children, and the points of vertices.
class Fingerprint {
 public:
  void add(const TopoDS_Shape& shape) {
    mix(shape.ShapeType());
    mix(shape.NbChildren());
    if (shape.ShapeType() != TopAbs_VERTEX) return;
    const gp_Pnt& point = static_cast<const BRep_TVertex&>(*shape.TShape()).Pnt();
    for (const double coordinate : {point.X(), point.Y(), point.Z()}) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &coordinate, sizeof bits);
      mix(bits);
    }
  }

  std::uint64_t value() const { return value_; }

 private:
  static constexpr std::uint64_t OFFSET_BASIS = 0xcbf29ce484222325, PRIME = 0x100000001b3;

  void mix(std::uint64_t word) {
    for (int shift = 0; shift < 64; shift += 8) value_ = (value_ ^ (word >> shift & 0xff)) * PRIME;
  }

  std::uint64_t value_ = OFFSET_BASIS;
};

}  // namespace ode::detail

#endif
