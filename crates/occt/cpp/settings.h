// OCCT keeps the settings of its translators in globals, which belong to the program that ODE is in.
#pragma once

#include <IGESControl_Controller.hxx>
#include <Interface_Static.hxx>
#include <STEPCAFControl_Controller.hxx>
#include <UnitsMethods.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

namespace ode {
// One lives at a time. When it goes, each setting is as it was.
class Settings {
 public:
  Settings() : lock(translating()), was_auto_naming(XCAFDoc_ShapeTool::AutoNaming()) {
    STEPCAFControl_Controller::Init();
    IGESControl_Controller::Init();
    // Reading and writing both set it.
    length_unit = UnitsMethods::GetCasCadeLengthUnit();
    XCAFDoc_ShapeTool::SetAutoNaming(false);
  }
  Settings(const Settings&) = delete;
  Settings& operator=(const Settings&) = delete;

  ~Settings() {
    for (auto setting = earlier.rbegin(); setting != earlier.rend(); ++setting) {
      Interface_Static::SetCVal(setting->first, setting->second.c_str());
    }
    UnitsMethods::SetCasCadeLengthUnit(length_unit);
    XCAFDoc_ShapeTool::SetAutoNaming(was_auto_naming);
  }

  void set(const char* name, const char* value) {
    earlier.emplace_back(name, Interface_Static::CVal(name));
    Interface_Static::SetCVal(name, value);
  }

  void set(const char* name, int value) {
    earlier.emplace_back(name, Interface_Static::CVal(name));
    Interface_Static::SetIVal(name, value);
  }

 private:
  static std::mutex& translating() {
    static std::mutex mutex;
    return mutex;
  }

  std::lock_guard<std::mutex> lock;
  bool was_auto_naming;
  double length_unit = 1;
  std::vector<std::pair<const char*, std::string>> earlier;
};
}  // namespace ode
