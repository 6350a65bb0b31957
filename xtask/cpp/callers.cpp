// What callers in C and C++ get, beside OCCT's BinTools in the same process. Usage: callers SCRATCH RUNS MODEL...
//
// It prints one JSON object, whose values are sums over the models of the fastest run. In each run all take turns.

#include <BRepTools.hxx>
#include <BinTools.hxx>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <ode_occt.hpp>

namespace {

using Seconds = std::map<std::string, double>;

TopoDS_Shape read_with_occt(const std::string& path) {
  std::string head(64, ' ');
  std::ifstream(path, std::ios::binary).read(head.data(), static_cast<std::streamsize>(head.size()));
  TopoDS_Shape shape;
  const bool is_binary = head.find("Open CASCADE Topology") != std::string::npos;
  if (!(is_binary ? BinTools::Read(shape, path.c_str()) : BRepTools::Read(shape, path.c_str(), BRep_Builder()))) {
    throw std::runtime_error("OCCT cannot read " + path);
  }
  return shape;
}

// The C library's allocator leaves much of the work of freeing to the next large request, whoever makes that.
void finish_freeing() {
  constexpr std::size_t LARGE = 1 << 16;
  void* volatile block = std::malloc(LARGE);
  std::free(block);
}

// Freeing what `work` returns is not timed.
template <typename Work>
void improve(Seconds& least, const std::string& name, Work work) {
  finish_freeing();
  const auto started = std::chrono::steady_clock::now();
  [[maybe_unused]] const auto result = work();
  const double taken = std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
  const auto known = least.emplace(name, taken).first;
  known->second = std::min(known->second, taken);
}

Seconds measure(const TopoDS_Shape& shape, const std::string& scratch, int runs) {
  const std::string theirs = scratch + "/occt.bbrep", ours = scratch + "/ours.odez", of_graph = scratch + "/graph.odez";
  OdeWriteOptions options = ODE_WRITE_OPTIONS_INIT;
  // OCCT does not sync either.
  options.skip_sync = options.replace = ODE_TRUE;
  ode::from_shape(shape).write(of_graph, &options);
  Seconds least;
  for (int run = 0; run < runs; ++run) {
    std::filesystem::remove(theirs);
    std::filesystem::remove(ours);
    improve(least, "binary write", [&] { return BinTools::Write(shape, theirs.c_str()); });
    improve(least, "shape write", [&] {
      ode::write_shape(shape, ours, &options);
      return true;
    });
    improve(least, "binary read", [&] {
      TopoDS_Shape read;
      BinTools::Read(read, theirs.c_str());
      return read;
    });
    improve(least, "shape read", [&] { return ode::read_shape(ours); });
    improve(least, "graph read", [&] { return ode::Graph::read(ours); });
    improve(least, "saved graph read", [&] { return ode::Graph::read(of_graph); });
  }
  return least;
}

}  // namespace

int main(int count, char** arguments) {
  Seconds sums;
  for (int index = 3; index < count; ++index) {
    for (const auto& [name, seconds] :
         measure(read_with_occt(arguments[index]), arguments[1], std::stoi(arguments[2]))) {
      sums[name] += seconds;
    }
  }
  const char* separator = "{";
  for (const auto& [name, seconds] : sums)
    std::printf("%s\"%s\": %.6f", std::exchange(separator, ", "), name.c_str(), seconds);
  std::puts("}");
}
