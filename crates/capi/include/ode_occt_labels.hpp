// What ODE takes from a label of an XCAF document, and gives to one. The bridge uses it too.

#ifndef ODE_OCCT_LABELS_HPP
#define ODE_OCCT_LABELS_HPP

#include <NCollection_Sequence.hxx>
#include <Quantity_ColorRGBA.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TDataStd_Name.hxx>
#include <TDataStd_TreeNode.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <XCAFDoc.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_LayerTool.hxx>
#include <XCAFDoc_MaterialTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ode::detail {

using Labels = NCollection_Sequence<TDF_Label>;

// Red, green and blue in sRGB, and opacity.
using Rgba = std::array<double, 4>;

// Text is UTF-8, and is empty where there is none.
struct Attributes {
  std::string name;
  std::optional<Rgba> color;
  // For the edges of a shape that has faces. It is only read.
  std::optional<Rgba> edge_color;
  std::vector<std::string> layers;
  std::string material;
  // In kilograms per cubic metre, or 0 if it is not known.
  double density = 0;
  bool is_hidden = false;
};

class LabelTools {
 public:
  explicit LabelTools(const Handle(TDocStd_Document)& document)
      : shapes(XCAFDoc_DocumentTool::ShapeTool(document->Main())),
        main_(document->Main()),
        colors_(XCAFDoc_DocumentTool::ColorTool(document->Main())) {}

  Attributes read(const TDF_Label& label) const {
    Attributes found;
    if (Handle(TDataStd_Name) name; label.FindAttribute(TDataStd_Name::GetID(), name)) found.name = utf8(name->Get());
    // OCCT makes up a name that starts so for a reference that has none.
    if (found.name.rfind("=>", 0) == 0) found.name.clear();
    found.color = color(label, XCAFDoc_ColorSurf);
    if (!found.color) found.color = color(label, XCAFDoc_ColorGen);
    if (const auto of_curves = color(label, XCAFDoc_ColorCurv)) {
      const bool has_faces = TopExp_Explorer(XCAFDoc_ShapeTool::GetShape(label), TopAbs_FACE).More();
      (has_faces ? found.edge_color : found.color) = of_curves;
    }
    found.is_hidden = !colors_->IsVisible(label);
    read_layers(label, found);
    read_material(label, found);
    return found;
  }

  // `is_curve` says that the label is that of a wire, an edge or a vertex.
  void write(const Attributes& given, const TDF_Label& label, bool is_curve = false) {
    if (label.IsNull()) return;
    if (!given.name.empty()) TDataStd_Name::Set(label, extended(given.name));
    if (given.color) {
      Rgba parts = *given.color;
      for (double& part : parts) part = std::clamp(part, 0.0, 1.0);
      const Quantity_Color rgb(parts[0], parts[1], parts[2], Quantity_TOC_sRGB);
      const XCAFDoc_ColorType type = is_curve ? XCAFDoc_ColorCurv : XCAFDoc_ColorSurf;
      colors_->SetColor(label, Quantity_ColorRGBA(rgb, static_cast<float>(parts[3])), type);
    }
    if (given.is_hidden) colors_->SetVisibility(label, false);
    for (const std::string& layer : given.layers)
      XCAFDoc_DocumentTool::LayerTool(main_)->SetLayer(label, extended(layer));
    if (!given.material.empty()) write_material(given, label);
  }

  const Handle(XCAFDoc_ShapeTool) shapes;

 private:
  // XCAF's densities are in grams per cubic centimetre.
  static constexpr double DENSITY_UNIT = 1000;

  static std::string utf8(const TCollection_ExtendedString& text) { return TCollection_AsciiString(text).ToCString(); }
  static TCollection_ExtendedString extended(const std::string& text) { return {text.c_str(), true}; }

  std::optional<Rgba> color(const TDF_Label& label, XCAFDoc_ColorType type) const {
    Quantity_ColorRGBA found;
    if (!colors_->GetColor(label, type, found)) return std::nullopt;
    Rgba parts{0, 0, 0, found.Alpha()};
    found.GetRGB().Values(parts[0], parts[1], parts[2], Quantity_TOC_sRGB);
    for (double& part : parts) part = std::clamp(part, 0.0, 1.0);
    return parts;
  }

  // As in OCCT's viewer, what is only on invisible layers is hidden.
  void read_layers(const TDF_Label& label, Attributes& found) const {
    if (!label.IsAttribute(XCAFDoc::LayerRefGUID())) return;
    const Handle(XCAFDoc_LayerTool) tool = XCAFDoc_DocumentTool::LayerTool(main_);
    Labels layers;
    tool->GetLayers(label, layers);
    bool is_on_a_visible_layer = layers.IsEmpty();
    for (const TDF_Label& layer : layers) {
      if (TCollection_ExtendedString name; tool->GetLayer(layer, name)) found.layers.push_back(utf8(name));
      is_on_a_visible_layer |= tool->IsVisible(layer);
    }
    found.is_hidden |= !is_on_a_visible_layer;
    std::sort(found.layers.begin(), found.layers.end());
    found.layers.erase(std::unique(found.layers.begin(), found.layers.end()), found.layers.end());
  }

  void read_material(const TDF_Label& label, Attributes& found) const {
    Handle(TDataStd_TreeNode) link;
    if (!label.FindAttribute(XCAFDoc::MaterialRefGUID(), link) || !link->HasFather()) return;
    Handle(TCollection_HAsciiString) name, description, density_name, density_type;
    double density = 0;
    const Handle(XCAFDoc_MaterialTool) tool = XCAFDoc_DocumentTool::MaterialTool(main_);
    if (tool->GetMaterial(link->Father()->Label(), name, description, density, density_name, density_type) && name) {
      found.material = name->ToCString();
      found.density = std::max(density, 0.0) * DENSITY_UNIT;
    }
  }

  void write_material(const Attributes& given, const TDF_Label& label) {
    const auto text = [](const std::string& words) -> Handle(TCollection_HAsciiString) {
      return new TCollection_HAsciiString(words.c_str());
    };
    const Handle(XCAFDoc_MaterialTool) tool = XCAFDoc_DocumentTool::MaterialTool(main_);
    TDF_Label& material = materials_[{given.material, given.density}];
    if (material.IsNull()) {
      material = tool->AddMaterial(text(given.material), text(""), given.density / DENSITY_UNIT, text("density"),
                                   text("POSITIVE_RATIO_MEASURE"));
    }
    tool->SetMaterial(label, material);
  }

  TDF_Label main_;
  Handle(XCAFDoc_ColorTool) colors_;
  std::map<std::pair<std::string, double>, TDF_Label> materials_;
};

}  // namespace ode::detail

#endif
