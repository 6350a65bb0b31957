// What every part of ODE for C++ stands on: ids, errors, and the ways to call a function of ode.h. Include ode.hpp.

#ifndef ODE_HANDLES_HPP
#define ODE_HANDLES_HPP

#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ode.h"

// The ids are distinct types. Each can be compared, ordered and hashed.
#define ODE_ID_TYPE(Id)                                                                \
  inline bool operator==(Id a, Id b) { return a.bits == b.bits; }                      \
  inline bool operator!=(Id a, Id b) { return a.bits != b.bits; }                      \
  inline bool operator<(Id a, Id b) { return a.bits < b.bits; }                        \
  template <>                                                                          \
  struct std::hash<Id> {                                                               \
    std::size_t operator()(Id id) const noexcept { return hash<uint64_t>()(id.bits); } \
  };
ODE_ID_TYPE(OdeNodeId)
ODE_ID_TYPE(OdeRefId)
ODE_ID_TYPE(OdeRepId)
ODE_ID_TYPE(OdeUid)
ODE_ID_TYPE(OdeRefUid)
ODE_ID_TYPE(OdeItem)
ODE_ID_TYPE(OdeElementId)
#undef ODE_ID_TYPE

namespace ode {

using NodeId = OdeNodeId;
using RefId = OdeRefId;
using RepId = OdeRepId;
using Uid = OdeUid;
using RefUid = OdeRefUid;
using ElementId = OdeElementId;
using Nodes = std::vector<NodeId>;

// A status other than ODE_OK, with the library's message.
class Error : public std::runtime_error {
 public:
  Error(OdeStatus status, const std::string& message) : std::runtime_error(message), status_(status) {}
  OdeStatus status() const noexcept { return status_; }

 private:
  OdeStatus status_;
};

inline void check(OdeStatus status) {
  if (status == ODE_OK) return;
  std::size_t size = 1;
  ode_last_error(nullptr, 0, &size);
  std::string message(size - 1, '\0');
  ode_last_error(message.data(), size, &size);
  throw Error(status, message);
}

// Calls a function whose last parameter is its result.
template <typename T, typename Function, typename... Arguments>
T get(Function function, Arguments... arguments) {
  T result{};
  check(function(arguments..., &result));
  return result;
}

// Calls a function that ends in a buffer, its capacity and a count.
template <typename T, typename Function, typename... Arguments>
std::vector<T> list(Function function, Arguments... arguments) {
  std::vector<T> items(get<std::size_t>(function, arguments..., static_cast<T*>(nullptr), std::size_t{0}));
  if (!items.empty()) items.resize(get<std::size_t>(function, arguments..., items.data(), items.size()));
  return items;
}

template <typename Function, typename... Arguments>
std::string text(Function function, Arguments... arguments) {
  const std::vector<char> bytes = list<char>(function, arguments...);
  return {bytes.begin(), bytes.end() - 1};
}

// Owns a handle of the library.
template <typename T, OdeStatus (*Free)(T*)>
class Owner {
 public:
  explicit Owner(T* handle) noexcept : handle_(handle) {}
  T* handle() noexcept { return handle_.get(); }
  const T* handle() const noexcept { return handle_.get(); }

  template <typename Function, typename... Arguments>
  void call(Function function, Arguments... arguments) {
    check(function(handle(), arguments...));
  }
  template <typename Function, typename... Arguments>
  void call(Function function, Arguments... arguments) const {
    check(function(handle(), arguments...));
  }
  template <typename R, typename Function, typename... Arguments>
  R get(Function function, Arguments... arguments) {
    return ode::get<R>(function, handle(), arguments...);
  }
  template <typename R, typename Function, typename... Arguments>
  R get(Function function, Arguments... arguments) const {
    return ode::get<R>(function, handle(), arguments...);
  }
  template <typename R, typename Function, typename... Arguments>
  std::vector<R> list(Function function, Arguments... arguments) const {
    return ode::list<R>(function, handle(), arguments...);
  }
  template <typename Function, typename... Arguments>
  std::string text(Function function, Arguments... arguments) const {
    return ode::text(function, handle(), arguments...);
  }

 private:
  struct Deleter {
    void operator()(T* handle) const noexcept { Free(handle); }
  };
  std::unique_ptr<T, Deleter> handle_;
};

}  // namespace ode

#endif
