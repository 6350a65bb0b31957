// How an XCAF document holds ODE's UIDs: in OCCT's own integer arrays under a GUID of ODE's, which BinXCAF files keep.
//
// The label of a product or an occurrence has its UID. A part's label also has the UIDs of its sub-shapes, in the order
// of a walk, with a fingerprint. They count only while that fits, so a part whose shape was replaced gets new ones. The
// label of all shapes has the number from which new UIDs must start. Those of two graphs would clash, so a document
// holds only the UIDs of the first.

#ifndef ODE_OCCT_UIDS_HPP
#define ODE_OCCT_UIDS_HPP

#include <BRep_TFace.hxx>
#include <BRep_TVertex.hxx>
#include <Geom_Surface.hxx>
#include <Poly_Triangulation.hxx>
#include <Standard_GUID.hxx>
#include <TDF_Label.hxx>
#include <TDataStd_IntegerArray.hxx>
#include <TopoDS_Shape.hxx>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <optional>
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

// What a part's label says of its sub-shapes.
struct PartUids {
  // Whether its shape is a compound that was made to hold the part's shapes.
  bool is_wrapped;
  std::uint64_t fingerprint;
  std::vector<std::uint64_t> uids;

  void store(const TDF_Label& label) const {
    std::vector<std::uint64_t> numbers{is_wrapped, fingerprint};
    numbers.insert(numbers.end(), uids.begin(), uids.end());
    store_numbers(label, UIDS_OF_SUB_SHAPES, numbers);
  }

  static std::optional<PartUids> of(const TDF_Label& label) {
    const std::vector<std::uint64_t> numbers = stored_numbers(label, UIDS_OF_SUB_SHAPES);
    if (numbers.size() < 2) return std::nullopt;
    return PartUids{numbers[0] != 0, numbers[1], {numbers.begin() + 2, numbers.end()}};
  }
};

// FNV-1a over each use's orientation and place, and over each payload's kind, number of children and a sign of its
// data.
class Fingerprint {
 public:
  void add_use(const TopoDS_Shape& shape) {
    mix(shape.Orientation());
    if (shape.Location().IsIdentity()) return;
    for (int row = 1; row <= 3; ++row) {
      for (int column = 1; column <= 4; ++column) mix_real(shape.Location().Transformation().Value(row, column));
    }
  }

  void add_payload(const TopoDS_Shape& shape) {
    mix(shape.ShapeType());
    mix(shape.NbChildren());
    if (shape.ShapeType() == TopAbs_VERTEX) mix_point(static_cast<const BRep_TVertex&>(*shape.TShape()).Pnt());
    if (shape.ShapeType() != TopAbs_FACE) return;
    const auto& face = static_cast<const BRep_TFace&>(*shape.TShape());
    if (!face.Surface().IsNull()) {
      for (const char* letter = face.Surface()->DynamicType()->Name(); *letter; ++letter) mix(*letter);
    } else if (const auto& mesh = face.Triangulation(); !mesh.IsNull() && mesh->NbNodes() > 0) {
      mix(mesh->NbNodes());
      mix_point(mesh->Node(1));
    }
  }

  std::uint64_t value() const { return value_; }

 private:
  static constexpr std::uint64_t OFFSET_BASIS = 0xcbf29ce484222325, PRIME = 0x100000001b3;

  // OCCT moves the last bits of a location when it reads a file, so numbers count only in steps of this size.
  static constexpr double STEP = 0x1p-20;

  void mix_point(const gp_Pnt& point) {
    for (const double coordinate : {point.X(), point.Y(), point.Z()}) mix_real(coordinate);
  }

  void mix_real(double real) {
    // The sum turns a negative zero into the positive one.
    const double steps = std::round(real / STEP) + 0.0;
    std::uint64_t bits = 0;
    std::memcpy(&bits, &steps, sizeof bits);
    mix(bits);
  }

  void mix(std::uint64_t word) {
    for (int shift = 0; shift < 64; shift += 8) value_ = (value_ ^ (word >> shift & 0xff)) * PRIME;
  }

  std::uint64_t value_ = OFFSET_BASIS;
};

}  // namespace ode::detail

#endif
