// ODE for applications that use Open CASCADE: shapes and XCAF documents, in one call or through DE_Wrapper.
//
//   ode::write_shape(shape, "part.ode");
//   TopoDS_Shape again = ode::read_shape("part.ode");
//
//   ode::register_provider();  // OCCT 7.7 or later
//   DE_Wrapper::GlobalWrapper()->Write("gearbox.ode", document);
//
// It is compiled against the application's own OCCT, so the library needs none. ode_occt_shapes.hpp and
// ode_occt_documents.hpp end with the functions to call.

#ifndef ODE_OCCT_HPP
#define ODE_OCCT_HPP

// The first release included these, so programs may rely on that.
#include <BinTools.hxx>
#include <Standard_Version.hxx>
#include <algorithm>
#include <sstream>
#if OCC_VERSION_MAJOR < 8
#include <TDF_LabelSequence.hxx>
#endif

#include "ode_occt_documents.hpp"
#include "ode_occt_shapes.hpp"

#if OCC_VERSION_HEX >= 0x070700
#include "ode_provider.hpp"
#endif

#endif
