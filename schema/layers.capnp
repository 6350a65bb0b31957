@0xa0086821f8399bb4;
# layers.capnp in an archive: names, colours and other data on nodes and references. It is optional, and one chunk.

struct LayerFile {
  layers @0 :List(Layer);
}

struct Layer {
  name @0 :Text;
  entries @1 :List(Entry);
}

struct Entry {
  uid @0 :UInt64;               # of a node or a reference; docs/format.md gives the bits
  value @1 :Value;
}

struct Value {
  union {
    bool @0 :Bool;
    integer @1 :Int64;
    real @2 :Float64;           # finite
    text @3 :Text;
    bytes @4 :Data;
    list @5 :List(Value);       # nested at most 16 deep
  }
}
