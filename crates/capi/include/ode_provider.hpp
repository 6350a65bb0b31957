// The DE_Provider of ODE archives. Include ode_occt.hpp, which includes this where OCCT has DE_Wrapper.

#ifndef ODE_PROVIDER_HPP
#define ODE_PROVIDER_HPP

#include <DE_ConfigurationContext.hxx>
#include <DE_ConfigurationNode.hxx>
#include <DE_Provider.hxx>
#include <DE_Wrapper.hxx>
#include <Message.hxx>
#include <NCollection_Buffer.hxx>
#include <Standard_Failure.hxx>
#include <XSControl_WorkSession.hxx>

#include "ode_occt.hpp"

namespace ode {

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
  Handle(DE_Provider) BuildProvider() override;
  bool IsImportSupported() const override { return true; }
  bool IsExportSupported() const override { return true; }
  TCollection_AsciiString GetFormat() const override { return "ODE"; }
  TCollection_AsciiString GetVendor() const override { return "ODE"; }

  TColStd_ListOfAsciiString GetExtensions() const override {
    TColStd_ListOfAsciiString all;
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

// A failure is sent to OCCT's messenger, and the method returns false.
class Provider : public DE_Provider {
  DEFINE_STANDARD_RTTI_INLINE(Provider, DE_Provider)
  using Path = const TCollection_AsciiString&;
  using Document = const Handle(TDocStd_Document)&;
  using Session = Handle(XSControl_WorkSession)&;
  using Progress = const Message_ProgressRange&;

 public:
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
      work();
      return true;
    } catch (const Standard_Failure& failure) {
      Message::SendFail() << "ODE: " << failure.GetMessageString();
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
