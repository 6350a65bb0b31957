@0x9bd91aa7f59e144f;
# curves3d.capnp in an archive: the curves in space. Each chunk is one Curve3DFile.

using Ode = import "ode.capnp";

struct Curve3DFile {
  curves @0 :List(Ode.Curve);
  pools @1 :Ode.Pools;
}
