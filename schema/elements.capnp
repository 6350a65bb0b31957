@0xc28bc1ba801aed6b;
# elements.capnp in an archive: the element map. It is optional, and one chunk.
#
# Entries are numbered from 0 through all steps. Their ids are not stored; docs/format.md says how they follow.

struct ElementFile {
  steps @0 :List(Step);         # the oldest first
  forms @1 :List(Form);         # a pool: features of one kind have entries of the same forms
  entries @2 :List(UInt32);     # the form of each entry
  nodes @3 :List(UInt64);       # for each entry that has a node: how far its serial number is from the last such
                                # entry's, or from 0, as 2d for a difference d of 0 or more, and else as -2d - 1
  operations @4 :UInt64;        # how many operations of the history the map has followed
  check @5 :UInt64;             # a digest of the last of those; if it does not fit, as 0 will not, the next update
                                # goes through the whole history
  naming @6 :UInt32;            # the version of the naming; 0 stands for 1
  keys @7 :List(UInt32);        # in version 2, the key of each entry that has siblings, in the order of the entries
}

struct Step {
  id @0 :Text;                  # 1 to 1,024 bytes
  entries @1 :UInt32;           # how many it made
}

struct Form {
  kind @0 :UInt8;               # as in a UID: vertex 1, edge 2, face 5, solid 7
  origin @1 :Origin;
  role @2 :UInt16;
  fate @3 :Fate;
  axis @4 :UInt8;               # what the siblings are ranked by: 0 to 2 for x, y and z, and 3 for size
  rank @5 :UInt32;              # from 0
  siblings @6 :UInt32;          # how many others there are
  lasted @7 :UInt32;            # how many steps after its own it was split or deleted
  sources @8 :List(Int32);      # other entries: by number, or if negative, counted back from this one
  context @9 :List(Int32);
  label @10 :Text;
  ruler @11 :List(Int32);       # none, or the face whose axes put the siblings in order
}

enum Origin {
  label @0;
  role @1;
  generated @2;
  copy @3;
  piece @4;
  parents @5;
  boundary @6;
}

enum Fate {
  node @0;
  split @1;
  deleted @2;
}
