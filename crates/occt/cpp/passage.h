// The way of an operation's shapes into OCCT, and of only what it made or changed back out.
//
// The tables of the reply go on from those of the request. So whatever OCCT has left alone, be it a payload, a surface
// or a datum, is only a number in the reply, and Rust puts the original in its place.
#pragma once

#include <NCollection_List.hxx>
#include <functional>

#include "support.h"

namespace ode {
using ShapeList = NCollection_List<TopoDS_Shape>;

struct Outcome {
  TopoDS_Shape shape;
  // What a sub-shape of an operand became, or with `true` what it gave rise to.
  std::function<ShapeList(const TopoDS_Shape&, bool)> images;
};

class Passage {
 public:
  explicit Passage(const Request& request);
  Shapes operands() const {
    return {children_of(sent.shapes.size() - 1).begin(), children_of(sent.shapes.size() - 1).end()};
  }
  // Each placement in the operands of the payloads with these indices.
  Shapes placements(const rust::Vec<std::size_t>& picked) const;
  Reply reply(const Outcome& outcome) const;

 private:
  template <typename Item>
  struct Run {
    const Item *first, *last;
    const Item* begin() const { return first; }
    const Item* end() const { return last; }
  };

  // Where the children and the words of a payload end in the two lists below.
  struct Ends {
    std::size_t children = 0, words = 0;
  };

  // What has become of a payload that was sent.
  enum class Fate : char { Unseen, Kept, Replaced };

  Run<TopoDS_Shape> children_of(std::size_t number) const;
  bool has_same_children(const TopoDS_Shape& shape, int number) const;
  bool has_same_data(const TopoDS_Shape& shape, int number, std::vector<std::uint64_t>& scratch) const;
  bool find_kept(const TopoDS_Shape& shape, std::vector<Fate>& fates, detail::AddressMap& new_payloads) const;
  void add_images(const Outcome& outcome, const detail::Flattener& flattener, Reply& reply) const;

  detail::Objects sent;
  detail::AddressMap numbers;
  // Each payload as it was sent, since many algorithms change their operands in place.
  std::vector<Ends> ends{1};
  Shapes first_children;
  std::vector<std::uint64_t> first_words;
};
}  // namespace ode
