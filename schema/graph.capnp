@0xa202e72b8d963958;
# graph.capnp in an archive: lasting identities and assemblies. It is optional, and one chunk.
#
# docs/format.md gives the order in which the nodes and references of the topology are counted. An archive
# without this file numbers them from 1 in that order.

struct GraphFile {
  nextNode @0 :UInt64;          # the serial number of the next node to be made; numbers are never used twice
  nextReference @1 :UInt64;
  nodes @2 :List(Run);          # the serial number of each node, in order
  references @3 :List(Run);
  products @4 :List(UInt32);    # which shapes, counted in that order from 0, are products; all are compounds
  severalRoots @5 :Bool;        # the archive's root is no node, but a compound that holds the graph's roots
  structure @6 :UInt32;         # a CRC-32 that ties this file to its topology
}

struct Run {
  # `count` consecutive numbers.

  first @0 :UInt64;
  count @1 :UInt32;
}
