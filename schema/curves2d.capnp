@0x845fcb8aa1b6d263;
# curves2d.capnp in an archive: the curves in the parameters of surfaces. Each chunk is one Curve2DFile.

using Ode = import "ode.capnp";

struct Curve2DFile {
  curves @0 :List(Ode.Curve);
  pools @1 :Ode.Pools;
}
