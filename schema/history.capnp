@0x80c6aa36c65ce783;
# history.capnp in an archive: what each operation did, by the UIDs of nodes. It is optional, and one chunk.

struct HistoryFile {
  operations @0 :List(Operation);   # the oldest first
}

struct Operation {
  name @0 :Text;
  modified @1 :List(Relation);      # each source became its results
  generated @2 :List(Relation);     # each source gave rise to its results
  deleted @3 :List(UInt64);         # these were removed, and became nothing
}

struct Relation {
  source @0 :UInt64;
  results @1 :List(UInt64);
}
