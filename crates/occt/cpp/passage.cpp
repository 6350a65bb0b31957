#include "passage.h"

#include <TopExp_Explorer.hxx>
#include <cstring>
#include <optional>
#include <unordered_map>

namespace ode {
namespace {
// Appends enough of a payload's data to tell whether it was changed: its numbers, and the addresses of its geometry.
// All geometry that was sent stays alive, so none of those addresses can come to mean something else.
void describe_data(const TopoDS_TShape& payload, std::vector<std::uint64_t>& words) {
  const auto add_real = [&](double real) { std::memcpy(&words.emplace_back(), &real, sizeof real); };
  const auto add_object = [&](const auto& handle) { words.push_back(reinterpret_cast<std::uintptr_t>(handle.get())); };
  if (payload.ShapeType() == TopAbs_VERTEX) {
    const auto& vertex = static_cast<const BRep_TVertex&>(payload);
    for (const double real : {vertex.Tolerance(), vertex.Pnt().X(), vertex.Pnt().Y(), vertex.Pnt().Z()}) add_real(real);
    for (const auto& point : vertex.Points()) {
      add_real(point->Parameter());
      if (point->IsPointOnCurve()) {
        add_object(point->Curve());
      } else {
        add_object(point->Surface());
      }
    }
  } else if (payload.ShapeType() == TopAbs_EDGE) {
    const auto& edge = static_cast<const BRep_TEdge&>(payload);
    add_real(edge.Tolerance());
    words.insert(words.end(), {edge.SameParameter(), edge.SameRange(), edge.Degenerated()});
    for (const auto& curve : edge.Curves()) {
      if (curve->IsCurve3D() || curve->IsCurveOnSurface()) {
        add_real(static_cast<const BRep_GCurve&>(*curve).First());
        add_real(static_cast<const BRep_GCurve&>(*curve).Last());
      }
      if (curve->IsCurve3D()) add_object(curve->Curve3D());
      if (curve->IsCurveOnSurface() || curve->IsRegularity()) add_object(curve->Surface());
      if (curve->IsCurveOnSurface()) add_object(curve->PCurve());
      if (curve->IsCurveOnClosedSurface()) add_object(curve->PCurve2());
      if (curve->IsRegularity()) add_object(curve->Surface2());
    }
  } else if (payload.ShapeType() == TopAbs_FACE) {
    const auto& face = static_cast<const BRep_TFace&>(payload);
    add_real(face.Tolerance());
    add_object(face.Surface());
  }
}

// Tells the placements of payloads that come for the first time. Most payloads have one, and need no list.
class Placements {
 public:
  explicit Placements(std::size_t payloads) : first_(payloads) {}

  bool is_new(std::size_t number, const TopLoc_Location& place) {
    if (!first_[number]) {
      first_[number] = place;
      return true;
    }
    if (*first_[number] == place) return false;
    const auto [start, end] = later_.equal_range(number ^ hash_of(place));
    if (std::any_of(start, end, [&](const auto& entry) { return entry.second == std::pair(number, place); }))
      return false;
    later_.emplace(number ^ hash_of(place), std::pair(number, place));
    return true;
  }

 private:
  // OCCT's own hash has another signature in each version.
  static std::size_t hash_of(const TopLoc_Location& place) {
    constexpr std::size_t MULTIPLIER = 31;
    std::size_t hash = 0;
    for (const TopLoc_Location* rest = &place; !rest->IsIdentity(); rest = &rest->NextLocation()) {
      hash = hash * MULTIPLIER + reinterpret_cast<std::uintptr_t>(rest->FirstDatum().get()) + rest->FirstPower();
    }
    return hash;
  }

  std::vector<std::optional<TopLoc_Location>> first_;
  std::unordered_multimap<std::size_t, std::pair<std::size_t, TopLoc_Location>> later_;
};
}  // namespace

Passage::Passage(const Request& request) : sent(from_blocks(request.shapes)) {
  ends.reserve(sent.shapes.size());
  for (std::size_t number = 1; number < sent.shapes.size(); ++number) {
    const TopoDS_Shape& shape = sent.shapes[number];
    numbers.insert(shape.TShape().get(), static_cast<int>(number));
    for (TopoDS_Iterator child(shape, false, false); child.More(); child.Next())
      first_children.push_back(child.Value());
    describe_data(*shape.TShape(), first_words);
    ends.push_back({first_children.size(), first_words.size()});
  }
}

Passage::Run<TopoDS_Shape> Passage::children_of(std::size_t number) const {
  return {first_children.data() + ends[number - 1].children, first_children.data() + ends[number].children};
}

Shapes Passage::placements(const rust::Vec<std::size_t>& picked) const {
  Shapes found;
  if (picked.empty()) return found;
  std::unordered_map<std::size_t, Shapes> by_number;
  Placements seen(sent.shapes.size());
  for (TopExp_Explorer each(sent.root, sent.shapes.at(picked[0] + 1).ShapeType()); each.More(); each.Next()) {
    const std::size_t number = numbers.find(each.Current().TShape().get());
    if (seen.is_new(number, each.Current().Location())) by_number[number].push_back(each.Current());
  }
  for (const std::size_t index : picked)
    found.insert(found.end(), by_number[index + 1].begin(), by_number[index + 1].end());
  return found;
}

bool Passage::has_same_children(const TopoDS_Shape& shape, int number) const {
  TopoDS_Iterator child(shape, false, false);
  for (const TopoDS_Shape& before : children_of(number)) {
    if (!child.More() || !child.Value().IsEqual(before)) return false;
    child.Next();
  }
  return !child.More();
}

bool Passage::has_same_data(const TopoDS_Shape& shape, int number, std::vector<std::uint64_t>& scratch) const {
  scratch.clear();
  describe_data(*shape.TShape(), scratch);
  const auto before = first_words.begin();
  return std::equal(scratch.begin(), scratch.end(), before + ends[number - 1].words, before + ends[number].words);
}

// A payload is kept if it was sent, has the children that it had then, and all those are kept. Returns whether `shape`
// is. Rust has checked the depth against its limit.
bool Passage::find_kept(const TopoDS_Shape& shape, std::vector<Fate>& fates, detail::AddressMap& new_payloads) const {
  const int number = numbers.find(shape.TShape().get());
  if (number && fates[number] != Fate::Unseen) return fates[number] == Fate::Kept;
  if (!number && new_payloads.find(shape.TShape().get())) return false;
  if (!number) new_payloads.insert(shape.TShape().get(), 1);
  bool is_kept = number && has_same_children(shape, number);
  for (TopoDS_Iterator child(shape, false, false); child.More(); child.Next()) {
    is_kept &= find_kept(child.Value(), fates, new_payloads);
  }
  if (number) fates[number] = is_kept ? Fate::Kept : Fate::Replaced;
  return is_kept;
}

Reply Passage::reply(const Outcome& outcome) const {
  std::vector<Fate> fates(sent.shapes.size());
  detail::AddressMap new_payloads;
  find_kept(outcome.shape, fates, new_payloads);

  Reply reply{};
  detail::Flattener flattener(sent);
  std::vector<std::uint64_t> scratch;
  for (int number = 1; number < static_cast<int>(fates.size()); ++number) {
    if (fates[number] != Fate::Kept) continue;
    const TopoDS_Shape& shape = sent.shapes[number];
    flattener.assume(shape, number);
    if (has_same_data(shape, number, scratch)) continue;
    flattener.add_data(shape);
    reply.changed.push_back(number - 1);
  }
  for (std::size_t number = 1; number < fates.size(); ++number) reply.survives.push_back(fates[number] == Fate::Kept);
  reply.changes = take_blocks(flattener);
  flattener.add_root(outcome.shape);
  reply.result = take_blocks(flattener);
  add_images(outcome, flattener, reply);
  return reply;
}

// Asks for the history of each placement of each solid, face, edge and vertex of the operands.
void Passage::add_images(const Outcome& outcome, const detail::Flattener& flattener, Reply& reply) const {
  Placements seen(sent.shapes.size());
  for (Shapes pending = operands(); !pending.empty();) {
    const TopoDS_Shape shape = std::move(pending.back());
    pending.pop_back();
    const std::size_t number = numbers.find(shape.TShape().get());
    if (!seen.is_new(number, shape.Location())) continue;
    for (TopoDS_Shape child : children_of(number)) {
      child.Location(shape.Location() * child.Location(), false);
      child.Compose(shape.Orientation());
      pending.push_back(std::move(child));
    }
    const TopAbs_ShapeEnum kind = shape.ShapeType();
    if (kind != TopAbs_SOLID && kind != TopAbs_FACE && kind < TopAbs_EDGE) continue;
    const auto note = [&](const TopoDS_Shape& image, bool generated) {
      if (const std::size_t result = flattener.number_of(image))
        reply.images.push_back({number - 1, result - 1, generated});
    };
    if (!reply.survives[number - 1]) note(shape, false);
    for (const bool generated : {false, true}) {
      for (const TopoDS_Shape& image : outcome.images(shape, generated)) note(image, generated);
    }
  }
}
}  // namespace ode
