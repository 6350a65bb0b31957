// The functions that Rust calls. src/ffi.rs defines their types.
#pragma once

#include <Standard_Failure.hxx>
#include <exception>
#include <string>

#include "ode_occt_tables.hpp"
#include "rust/cxx.h"

// Before version 8, OCCT's exceptions do not derive from std::exception, which is all that cxx catches by itself.
namespace rust::behavior {
template <typename Try, typename Fail>
static void trycatch(Try&& call, Fail&& fail) noexcept try {
  call();
} catch (const Standard_Failure& failure) {
  fail(ode::detail::describe(failure).c_str());
} catch (const std::exception& error) {
  fail(error.what());
} catch (...) {
  fail("OCCT raised an unknown exception");
}
}  // namespace rust::behavior

namespace ode {
struct Request;
struct Reply;
struct Scene;

Reply run(const Request& request);
Scene read_scene(rust::Slice<const std::uint8_t> path, bool iges);
void write_scene(const Scene& scene, rust::Slice<const std::uint8_t> path, bool iges);
rust::String version();
}  // namespace ode
