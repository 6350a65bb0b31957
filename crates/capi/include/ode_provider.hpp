// The DE_Provider of ODE archives. Include ode_occt.hpp, which includes this where OCCT has DE_Wrapper.

#ifndef ODE_PROVIDER_HPP
#define ODE_PROVIDER_HPP

#include <DE_ConfigurationContext.hxx>
#include <DE_ConfigurationNode.hxx>
#include <DE_Provider.hxx>
#include <DE_Wrapper.hxx>
#include <Message.hxx>
#include <Message_ProgressScope.hxx>
#include <NCollection_Buffer.hxx>
#include <NCollection_List.hxx>
#include <Standard_Failure.hxx>
#include <XSControl_WorkSession.hxx>

#include "ode_occt.hpp"

namespace ode {
namespace detail {

// While it lives, this thread's calls of the library report to one of OCCT's ranges, and stop when the user breaks.
//
// The library does not know beforehand how many stages a call has. So each stage gets half of what is left.
class ProgressRelay {
 public:
  explicit ProgressRelay(const Message_ProgressRange& range) : scope_(range, "ODE", STEPS) {
    check(ode_get_progress(&previous_));
    if (!scope_.IsActive()) return;
    OdeProgressCallback own = ODE_PROGRESS_CALLBACK_INIT;
    own.user_data = this;
    own.progress = [](void* self, const char* stage, uint64_t done, uint64_t total) noexcept -> OdeStatus {
      try {
        return static_cast<ProgressRelay*>(self)->report(stage, done, total) ? ODE_OK : ODE_CANCELLED;
      } catch (...) {
        return ODE_CANCELLED;
      }
    };
    check(ode_set_progress(&own));
  }
  ProgressRelay(const ProgressRelay&) = delete;
  ProgressRelay& operator=(const ProgressRelay&) = delete;
  ~ProgressRelay() { ode_set_progress(&previous_); }

 private:
  // OCCT shows progress at each step, so this also bounds how often it does.
  static constexpr double STEPS = 100;

  // Returns whether to go on.
  bool report(const char* stage, uint64_t done, uint64_t total) {
    if (stage_ != stage) {
      stage_ = stage;
      stage_start_ = scope_.Value();
    }
    const double share = total > 0 ? static_cast<double>(done) / static_cast<double>(total) : 0;
    const double steps = std::floor(stage_start_ + share * (STEPS - stage_start_) / 2 - scope_.Value());
    if (steps > 0) scope_.Next(steps);
    return scope_.More();
  }

  Message_ProgressScope scope_;
  OdeProgressCallback previous_ = ODE_PROGRESS_CALLBACK_INIT;
  std::string stage_;
  double stage_start_ = 0;
};

}  // namespace detail

// The settings. In a resource file they are provider.ODE.ODE.write.compress, and likewise json, meshes and sync.
class ConfigurationNode : public DE_ConfigurationNode {
  DEFINE_STANDARD_RTTI_INLINE(ConfigurationNode, DE_ConfigurationNode)

 public:
  bool compress = false, json = false, meshes = true, sync = true;

  using DE_ConfigurationNode::Load;
  using DE_ConfigurationNode::Save;

  bool Load(const Handle(DE_ConfigurationContext)& resource) override {
    for (const auto& [key, field] : SETTINGS) this->*field = resource->BooleanVal(key, this->*field, SCOPE);
    return true;
  }

  TCollection_AsciiString Save() const override {
    TCollection_AsciiString text = "!Configuration for ODE archives\n";
    for (const auto& [key, field] : SETTINGS) text = text + SCOPE + "." + key + " :\t " + int(this->*field) + "\n";
    return text;
  }

  Handle(DE_ConfigurationNode) Copy() const override { return new ConfigurationNode(*this); }
  // If it were not inline here, every program would get this class, and need its toolkit.
  inline Handle(DE_Provider) BuildProvider() override;
  bool IsImportSupported() const override { return true; }
  bool IsExportSupported() const override { return true; }
  TCollection_AsciiString GetFormat() const override { return "ODE"; }
  TCollection_AsciiString GetVendor() const override { return "ODE"; }

  NCollection_List<TCollection_AsciiString> GetExtensions() const override {
    NCollection_List<TCollection_AsciiString> all;
    all.Append("ode");
    all.Append("odez");
    return all;
  }

  // Like OCCT's own providers, it replaces an output that exists.
  OdeWriteOptions write_options() const {
    OdeWriteOptions options = ODE_WRITE_OPTIONS_INIT;
    options.replace = ODE_TRUE;
    options.compress = compress;
    options.json = json;
    options.skip_meshes = !meshes;
    options.skip_sync = !sync;
    return options;
  }

 private:
  static constexpr const char* SCOPE = "provider.ODE.ODE";
  static constexpr std::pair<const char*, bool ConfigurationNode::*> SETTINGS[] = {
      {"write.compress", &ConfigurationNode::compress},
      {"write.json", &ConfigurationNode::json},
      {"write.meshes", &ConfigurationNode::meshes},
      {"write.sync", &ConfigurationNode::sync}};
};

// A failure is sent to OCCT's messenger, and the method returns false. So it does after a user's break.
class Provider : public DE_Provider {
  DEFINE_STANDARD_RTTI_INLINE(Provider, DE_Provider)
  using Path = const TCollection_AsciiString&;
  using Document = const Handle(TDocStd_Document)&;
  using Session = Handle(XSControl_WorkSession)&;
  using Progress = const Message_ProgressRange&;

 public:
  using DE_Provider::Read;
  using DE_Provider::Write;

  explicit Provider(const Handle(DE_ConfigurationNode)& node = new ConfigurationNode) : DE_Provider(node) {}

  TCollection_AsciiString GetFormat() const override { return "ODE"; }
  TCollection_AsciiString GetVendor() const override { return "ODE"; }

  bool Read(Path path, TopoDS_Shape& shape, Progress progress = {}) override {
    return attempt(progress, [&] { shape = read_shape(path.ToCString()); });
  }
  bool Read(Path path, Document document, Progress progress = {}) override {
    return attempt(progress, [&] { to_document(Graph::read(path.ToCString()), document); });
  }
  bool Write(Path path, const TopoDS_Shape& shape, Progress progress = {}) override {
    return attempt(progress, [&, own = options()] { write_shape(shape, path.ToCString(), &own); });
  }
  bool Write(Path path, Document document, Progress progress = {}) override {
    return attempt(progress, [&, own = options()] { from_document(document).write(path.ToCString(), &own); });
  }

  bool Read(Path path, TopoDS_Shape& shape, Session, Progress progress = {}) override {
    return Read(path, shape, progress);
  }
  bool Read(Path path, Document document, Session, Progress progress = {}) override {
    return Read(path, document, progress);
  }
  bool Write(Path path, const TopoDS_Shape& shape, Session, Progress progress = {}) override {
    return Write(path, shape, progress);
  }
  bool Write(Path path, Document document, Session, Progress progress = {}) override {
    return Write(path, document, progress);
  }

 private:
  OdeWriteOptions options() const {
    const auto node = Handle(ConfigurationNode)::DownCast(GetNode());
    return node.IsNull() ? ConfigurationNode().write_options() : node->write_options();
  }

  template <typename Work>
  static bool attempt(Progress progress, Work work) {
    if (progress.UserBreak()) return false;
    try {
      const detail::ProgressRelay relay(progress);
      work();
      return true;
    } catch (const Error& error) {
      if (error.status() != ODE_CANCELLED) Message::SendFail() << "ODE: " << error.what();
    } catch (const Standard_Failure& failure) {
      Message::SendFail() << "ODE: " << detail::describe(failure).c_str();
    } catch (const std::exception& error) {
      Message::SendFail() << "ODE: " << error.what();
    }
    return false;
  }
};

inline Handle(DE_Provider) ConfigurationNode::BuildProvider() { return new Provider(this); }

// Lets a wrapper read and write .ode and .odez, and returns the settings.
inline Handle(ConfigurationNode) register_provider(const Handle(DE_Wrapper)& wrapper = DE_Wrapper::GlobalWrapper()) {
  if (Handle(DE_ConfigurationNode) known; wrapper->Find("ODE", "ODE", known)) {
    return Handle(ConfigurationNode)::DownCast(known);
  }
  const Handle(ConfigurationNode) node = new ConfigurationNode;
  wrapper->Bind(node);
  return node;
}

}  // namespace ode

#endif
