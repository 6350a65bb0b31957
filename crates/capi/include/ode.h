/* ODE: CAD boundary representations, for C. This file is generated; do not edit it.
 *
 * Status      Every function returns one. After a failure, ode_last_error says why, and the graph is as it was.
 * Ownership   The caller owns a handle that comes back through a pointer to a pointer, and frees it with the _free
 *             function of its type. Nothing else changes hands: arguments are borrowed for the call, and results are
 *             copied into the caller's memory, apart from views.
 * Pointers    Each is valid for the call, and outputs do not overlap. One that must not be null is reported if it is.
 * Ids         They are 64-bit values. All zero is never a valid one.
 * Text        It is UTF-8 and ends in a zero byte, which a size counts.
 * Lists       Call once with a null buffer to get the count or size, and again with room for that. With too little
 *             room, the count is set, that buffer is not written, and the status is ODE_BUFFER_TOO_SMALL.
 * Options     Start from the _INIT macro or the _init function, or pass null. These structs never grow: later options
 *             come in other structs, through p_next.
 * Threads     Any number may read a graph at once. A call that would overlap with a change returns ODE_BUSY.
 * Fork        A child can use the library, and every graph that no other thread was using at the fork. It starts worker
 *             threads of its own, and ode_mesh runs the callbacks of layers on one of those.
 * Arithmetic  Floating-point traps are off during a call, in callbacks too, and are as they were afterwards.
 */

#ifndef ODE_H
#define ODE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Nodes, the references between them, their geometry, layers, history and element ids. */
typedef struct OdeGraph OdeGraph;
/* The new ids after a compaction. */
typedef struct OdeRemap OdeRemap;
/* The content of a file. */
typedef struct OdeBytes OdeBytes;
/* A shape as tables of numbers. */
typedef struct OdeTables OdeTables;
/* A curve in space or in a plane, and a surface. They are copies, and outlive their graph. */
typedef struct OdeCurve OdeCurve;
typedef struct OdeSurface OdeSurface;
/* The faces of a graph, ready to be picked. */
typedef struct OdePicker OdePicker;
/* What became of the elements of one revision in another. */
typedef struct OdeDiff OdeDiff;
/* What a layer's callback wants changed. It lasts for that call. */
typedef struct OdeLayerEdits OdeLayerEdits;

/* ---- Status ---- */

/* What every function returns. Later releases may add numbers, and never change one. */
typedef uint32_t OdeStatus;
enum {
  ODE_OK = 0,
  ODE_NULL_ARGUMENT = 1,
  ODE_INVALID_ARGUMENT = 2,
  /* What the id named was removed, or the graph was compacted, or it is of another graph. */
  ODE_STALE_ID = 3,
  ODE_WRONG_KIND = 4,
  /* There is no such value, UID, curve, surface or mesh. */
  ODE_NOT_FOUND = 5,
  ODE_BUFFER_TOO_SMALL = 6,
  /* A struct of options was not initialised, or is of a later release. */
  ODE_VERSION_MISMATCH = 7,
  /* This build cannot do it. */
  ODE_UNSUPPORTED = 8,
  /* Another call is using the graph, on another thread or further up the stack. */
  ODE_BUSY = 9,
  /* The numbers make no shape, or the shape has no such measure or mesh. */
  ODE_BAD_GEOMETRY = 10,
  ODE_MODELLING_FAILED = 11,
  ODE_CALLBACK_FAILED = 12,
  /* The progress callback asked to stop. */
  ODE_CANCELLED = 13,
  ODE_FILE_NOT_FOUND = 20,
  ODE_ALREADY_EXISTS = 21,
  ODE_UNKNOWN_FORMAT = 22,
  ODE_CORRUPT_FILE = 23,
  ODE_NEWER_FORMAT = 24,
  ODE_LIMIT_EXCEEDED = 25,
  ODE_IO_FAILED = 26,
  /* A fault in ODE itself. */
  ODE_INTERNAL = 99
};

/* Yes or no. */
typedef uint32_t OdeBool;
enum {
  ODE_FALSE = 0,
  ODE_TRUE = 1
};

/* Which way a use of a node faces. */
typedef uint32_t OdeOrientation;
enum {
  ODE_FORWARD = 0,
  ODE_REVERSED = 1,
  ODE_INTERNAL_USE = 2,
  ODE_EXTERNAL_USE = 3
};

/* The message of the last call on this thread that failed. Success does not clear it, and nor does this function.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_last_error(char *text, size_t capacity, size_t *size);

/* The status of that call.
 * Ownership: nothing changes hands. */
OdeStatus ode_last_status(OdeStatus *status);

/* The warnings of the last read, write or meshing on this thread, one to a line.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_last_warnings(char *text, size_t capacity, size_t *size);

/* The release of the library, such as 1.0.0.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_version(char *text, size_t capacity, size_t *size);

/* Whether this build has the modelling operations and IGES.
 * Ownership: nothing changes hands. */
OdeStatus ode_has_modelling(OdeBool *answer);

/* ---- Values and ids ---- */

/* A point or a vector. In the parameters of a surface, z is 0. */
typedef struct OdeVec3 {
  double x;
  double y;
  double z;
} OdeVec3;

/* A range of one parameter. An end of 2e100 or more in size stands for infinity. */
typedef struct OdeRange {
  double first;
  double last;
} OdeRange;

/* An origin and its axes. On input, they need not be unit vectors or exactly at a right angle. */
typedef struct OdeFrame {
  OdeVec3 origin;
  OdeVec3 z_axis;
  OdeVec3 x_axis;
  OdeBool is_left_handed;
} OdeFrame;

/* Three rows of a matrix that turns, mirrors or scales evenly, each followed by a part of the translation. */
typedef struct OdeTransform {
  double rows[3][4];
} OdeTransform;

/* What a node is. */
typedef uint32_t OdeKind;
enum {
  ODE_KIND_VERTEX = 1,
  ODE_KIND_EDGE = 2,
  /* One use of an edge in a wire. */
  ODE_KIND_COEDGE = 3,
  ODE_KIND_WIRE = 4,
  ODE_KIND_FACE = 5,
  ODE_KIND_SHELL = 6,
  ODE_KIND_SOLID = 7,
  ODE_KIND_COMPSOLID = 8,
  ODE_KIND_COMPOUND = 9,
  /* A part or an assembly. */
  ODE_KIND_PRODUCT = 10,
  /* One use of a product in another. */
  ODE_KIND_OCCURRENCE = 11
};

/* What a representation is. */
typedef uint32_t OdeRepKind;
enum {
  ODE_REP_SURFACE = 1,
  ODE_REP_CURVE = 2,
  ODE_REP_CURVE_2D = 3,
  ODE_REP_TRIANGULATION = 4,
  ODE_REP_POLYGON = 5,
  ODE_REP_POLYGON_2D = 6,
  ODE_REP_POLYGON_ON_TRIANGULATION = 7
};

/* A definition, such as a face. It is valid in its graph and later clones, until removal or compaction. */
typedef struct OdeNodeId {
  uint64_t bits;
} OdeNodeId;

/* One use of a node by its parent. It is valid as a node id is. */
typedef struct OdeRefId {
  uint64_t bits;
} OdeRefId;

/* A distinct curve, surface or mesh. It is valid while a node uses it, until compaction. */
typedef struct OdeRepId {
  uint64_t bits;
} OdeRepId;

/* The lasting identity of a node. It survives compaction and archives. */
typedef struct OdeUid {
  uint64_t bits;
} OdeUid;

/* The lasting identity of a reference. */
typedef struct OdeRefUid {
  uint64_t bits;
} OdeRefUid;

/* What data is attached to. It has the bits of an OdeUid or of an OdeRefUid, which never coincide. */
typedef struct OdeItem {
  uint64_t bits;
} OdeItem;

/* The name of a solid, face, edge or vertex in every rebuild of a model. */
typedef struct OdeElementId {
  uint64_t bits;
} OdeElementId;

/* The kind of a node.
 * Ownership: nothing changes hands. */
OdeStatus ode_node_kind(const OdeGraph *graph, OdeNodeId node, OdeKind *kind);

/* The kind of a representation.
 * Ownership: nothing changes hands. */
OdeStatus ode_rep_kind(const OdeGraph *graph, OdeRepId rep, OdeRepKind *kind);

/* The UID of a node.
 * Ownership: nothing changes hands. */
OdeStatus ode_node_uid(const OdeGraph *graph, OdeNodeId node, OdeUid *uid);

/* The UID of a reference.
 * Ownership: nothing changes hands. */
OdeStatus ode_ref_uid(const OdeGraph *graph, OdeRefId reference, OdeRefUid *uid);

/* The node that has a UID.
 * Ownership: nothing changes hands. */
OdeStatus ode_uid_node(const OdeGraph *graph, OdeUid uid, OdeNodeId *node);

/* The reference that has a UID.
 * Ownership: nothing changes hands. */
OdeStatus ode_ref_uid_ref(const OdeGraph *graph, OdeRefUid uid, OdeRefId *reference);

/* Every node, and in the same order their UIDs.
 * Ownership: nothing changes hands. May be null: nodes, uids. */
OdeStatus ode_uid_table(const OdeGraph *graph, OdeNodeId *nodes, size_t node_capacity, OdeUid *uids,
    size_t uid_capacity, size_t *count);

/* Every reference, and in the same order their UIDs.
 * Ownership: nothing changes hands. May be null: references, uids. */
OdeStatus ode_ref_uid_table(const OdeGraph *graph, OdeRefId *references, size_t reference_capacity, OdeRefUid *uids,
    size_t uid_capacity, size_t *count);

/* The number from which the graph's next UIDs count. None that it ever gave out is as high.
 * Ownership: nothing changes hands. */
OdeStatus ode_graph_next_serial(const OdeGraph *graph, uint64_t *serial);

/* Gives nodes of a new graph, which has no layers and no history yet, the UIDs that they had in an earlier one. The
 * other nodes get new UIDs, from `next_serial` on. A UID of another kind, or one that is taken, is passed over.
 * Ownership: nothing changes hands. */
OdeStatus ode_graph_adopt_uids(OdeGraph *graph, const OdeNodeId *nodes, size_t node_count, const OdeUid *uids,
    size_t uid_count, uint64_t next_serial);

/* The 8 bytes of a UID of either kind, which are the same on every machine.
 * Ownership: nothing changes hands. May be null: bytes. */
OdeStatus ode_item_to_bytes(OdeItem item, uint8_t *bytes, size_t capacity, size_t *size);

/* The UID that has these bytes.
 * Ownership: nothing changes hands. */
OdeStatus ode_item_from_bytes(const void *bytes, size_t size, OdeItem *item);

/* A UID of either kind as text, such as face:17.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_item_to_text(OdeItem item, char *text, size_t capacity, size_t *size);

/* The UID that this text stands for.
 * Ownership: nothing changes hands. */
OdeStatus ode_item_from_text(const char *text, OdeItem *item);

/* The node of an element such as Face7, as the ode command and FreeCAD number them. In an assembly it can also be a
 * path: Bracket/Face7 is the seventh face of the part Bracket, and Bracket is the first occurrence of that.
 * Ownership: nothing changes hands. */
OdeStatus ode_element_node(const OdeGraph *graph, const char *element, OdeNodeId *node);

/* ---- Progress and cancellation ---- */

/* Watches reading, writing, meshing, measuring, checking and comparing, and can cancel them. */
typedef struct OdeProgressCallback {
  uint32_t version;
  const void *p_next;
  /* Passed to the callback. */
  void *user_data;
  /* Told the name of a stage and how much of it is done. It runs during a call, on any of the library's threads but
   * on one at a time, and must not call the library, throw or jump out. If it returns anything but ODE_OK, the call
   * soon fails with ODE_CANCELLED, and changes nothing. */
  OdeStatus (*progress)(void *user_data, const char *stage, uint64_t done, uint64_t total);
} OdeProgressCallback;
#define ODE_PROGRESS_CALLBACK_INIT {1, NULL, NULL, NULL}
/* Sets the defaults.
 * Ownership: nothing changes hands. */
OdeStatus ode_progress_callback_init(OdeProgressCallback *options);

/* Sets the callback for the later calls of this thread. Null removes it. The struct is copied.
 * Ownership: nothing changes hands. May be null: callback. */
OdeStatus ode_set_progress(const OdeProgressCallback *callback);

/* The callback of this thread, so that it can be put back. It has no function if there is none.
 * Ownership: nothing changes hands. */
OdeStatus ode_get_progress(OdeProgressCallback *callback);

/* ---- Graphs ---- */

/* When a node last changed. A later change has a greater number. Stamps mean something within one process only. */
typedef struct OdeStamp {
  /* Its own exact geometry, or the list of its children. */
  uint64_t own;
  /* That, its mesh, or anything below it. While this stays the same, so does a picture of the node's shape. */
  uint64_t subtree;
} OdeStamp;

/* A graph with nothing in it.
 * Ownership: the caller gets *graph, and frees it with ode_graph_free. */
OdeStatus ode_graph_new(OdeGraph **graph);

/* An independent copy. It shares geometry in memory, and accepts the ids that the original has now. It has the same
 * batches open.
 * Ownership: the caller gets *clone, and frees it with ode_graph_free. */
OdeStatus ode_graph_clone(const OdeGraph *graph, OdeGraph **clone);

/* Frees a graph, unless a call is using it.
 * Ownership: the caller gives up graph. May be null: graph. */
OdeStatus ode_graph_free(OdeGraph *graph);

/* The unit of length, such as mm.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_graph_units(const OdeGraph *graph, char *text, size_t capacity, size_t *size);

/* Says which unit the coordinates are in. It changes none of them.
 * Ownership: nothing changes hands. */
OdeStatus ode_graph_set_units(OdeGraph *graph, const char *units);

/* Opens a batch, whose edits are kept or undone together. With a name, it is one operation of the history. Batches
 * can nest. Setting units, setting callbacks and clearing the history are no edits, and are not undone.
 * Ownership: nothing changes hands. May be null: name. */
OdeStatus ode_batch_begin(OdeGraph *graph, const char *name);

/* Keeps the edits of the innermost batch.
 * Ownership: nothing changes hands. */
OdeStatus ode_batch_commit(OdeGraph *graph);

/* Undoes the edits of the innermost batch.
 * Ownership: nothing changes hands. */
OdeStatus ode_batch_abort(OdeGraph *graph);

/* When a node last changed.
 * Ownership: nothing changes hands. */
OdeStatus ode_node_stamp(const OdeGraph *graph, OdeNodeId node, OdeStamp *stamp);

/* Frees the room of what was removed. UIDs stay, and every node, reference and representation id becomes stale.
 * Ownership: the caller gets *remap, and frees it with ode_remap_free. */
OdeStatus ode_graph_compact(OdeGraph *graph, OdeRemap **remap);

/* The id of a node after a compaction.
 * Ownership: nothing changes hands. */
OdeStatus ode_remap_node(const OdeRemap *remap, OdeNodeId before, OdeNodeId *after);

/* The id of a reference after a compaction.
 * Ownership: nothing changes hands. */
OdeStatus ode_remap_ref(const OdeRemap *remap, OdeRefId before, OdeRefId *after);

/* The id of a representation after a compaction.
 * Ownership: nothing changes hands. */
OdeStatus ode_remap_rep(const OdeRemap *remap, OdeRepId before, OdeRepId *after);

/* Frees the result of a compaction.
 * Ownership: the caller gives up remap. May be null: remap. */
OdeStatus ode_remap_free(OdeRemap *remap);

/* The length in metres of a unit such as mm or inch. An unknown one gives ODE_UNSUPPORTED.
 * Ownership: nothing changes hands. */
OdeStatus ode_unit_metres(const char *unit, double *metres);

/* The symbol of the unit of this length. If there is none, the status is ODE_UNSUPPORTED.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_unit_symbol(double metres, char *text, size_t capacity, size_t *size);

/* ---- Files ---- */

/* How much of an archive is loaded. */
typedef uint32_t OdeContent;
enum {
  ODE_CONTENT_FULL = 0,
  ODE_CONTENT_WITHOUT_MESHES = 1,
  ODE_CONTENT_TOPOLOGY_ONLY = 2
};

/* Which equal geometry an archive stores once. */
typedef uint32_t OdeDeduplication;
enum {
  ODE_DEDUPLICATE_EXACT = 0,
  ODE_DEDUPLICATE_TOLERANT = 1,
  ODE_DEDUPLICATE_OFF = 2
};

/* How to read. A limit of 0 is the default one, which is far above real models. */
typedef struct OdeReadOptions {
  uint32_t version;
  const void *p_next;
  /* How much to load. */
  OdeContent content;
  /* The most bytes of one model, stored or unpacked. */
  uint64_t max_bytes;
  /* How many times its stored size an input may unpack to. */
  uint64_t max_expansion;
  /* The most objects of one kind. */
  uint64_t max_objects;
  /* The greatest depth of shapes within shapes. */
  uint64_t max_nesting;
  /* The most sub-shapes, with each use of a shared one counted. */
  uint64_t max_uses;
} OdeReadOptions;
#define ODE_READ_OPTIONS_INIT {1, NULL, 0, 0, 0, 0, 0, 0}
/* Sets the defaults.
 * Ownership: nothing changes hands. */
OdeStatus ode_read_options_init(OdeReadOptions *options);

/* How to write. Each format uses what applies to it. */
typedef struct OdeWriteOptions {
  uint32_t version;
  const void *p_next;
  /* Whether an output that exists is replaced. */
  OdeBool replace;
  /* Whether to return before the data is on the disk. */
  OdeBool skip_sync;
  /* Whether triangulations and polygons are left out. */
  OdeBool skip_meshes;
  /* Whether an archive's files are JSON. */
  OdeBool json;
  /* Whether an archive's files are compressed. */
  OdeBool compress;
  /* Which equal geometry an archive stores once. */
  OdeDeduplication deduplication;
  /* The version of a BRep file, or 0 for the newest. */
  uint32_t brep_version;
} OdeWriteOptions;
#define ODE_WRITE_OPTIONS_INIT {1, NULL, 0, 0, 0, 0, 0, 0, 0}
/* Sets the defaults.
 * Ownership: nothing changes hands. */
OdeStatus ode_write_options_init(OdeWriteOptions *options);

/* The names of the formats, one to a line. Each is the usual extension of its files.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_formats(char *text, size_t capacity, size_t *size);

/* Reads a file or an archive. Its format is told by its content.
 * Ownership: the caller gets *graph, and frees it with ode_graph_free. May be null: options. */
OdeStatus ode_graph_read(const char *path, const OdeReadOptions *options, OdeGraph **graph);

/* Reads the content of a file. An archive is given as .odez.
 * Ownership: the caller gets *graph, and frees it with ode_graph_free. May be null: options. */
OdeStatus ode_graph_read_memory(const void *data, size_t size, const OdeReadOptions *options, OdeGraph **graph);

/* Writes a file or an archive, whole or not at all. Its format is told by its extension.
 * Ownership: nothing changes hands. May be null: options. */
OdeStatus ode_graph_write(const OdeGraph *graph, const char *path, const OdeWriteOptions *options);

/* The content of a file in one of the formats. An archive comes as .odez.
 * Ownership: the caller gets *bytes, and frees it with ode_bytes_free. May be null: options. */
OdeStatus ode_graph_write_memory(const OdeGraph *graph, const char *format, const OdeWriteOptions *options,
    OdeBytes **bytes);

/* Converts a file to bytes in one of the formats. That is quicker than going through a graph.
 * Ownership: the caller gets *bytes, and frees it with ode_bytes_free. May be null: reading, writing. */
OdeStatus ode_convert_to_memory(const char *path, const OdeReadOptions *reading, const char *format,
    const OdeWriteOptions *writing, OdeBytes **bytes);

/* Converts bytes to a file. That is quicker than going through a graph.
 * Ownership: nothing changes hands. May be null: reading, writing. */
OdeStatus ode_convert_from_memory(const void *data, size_t size, const OdeReadOptions *reading, const char *path,
    const OdeWriteOptions *writing);

/* Where some bytes are, and how many.
 * Ownership: `data` points into `bytes`, and is valid until that is freed. */
OdeStatus ode_bytes_view(const OdeBytes *bytes, const void **data, size_t *size);

/* Frees bytes.
 * Ownership: the caller gives up bytes. May be null: bytes. */
OdeStatus ode_bytes_free(OdeBytes *bytes);

/* ---- Shapes as tables ---- */

/* What the records of a block are. */
typedef uint32_t OdeTable;
enum {
  ODE_TABLE_LOCATIONS = 0,
  ODE_TABLE_CURVES_2D = 1,
  ODE_TABLE_CURVES = 2,
  ODE_TABLE_SURFACES = 3,
  ODE_TABLE_POLYGONS_2D = 4,
  ODE_TABLE_POLYGONS_3D = 5,
  ODE_TABLE_POLYGONS_ON_TRIANGULATIONS = 6,
  ODE_TABLE_TRIANGULATIONS = 7,
  ODE_TABLE_SHAPES = 8,
  ODE_TABLE_ROOTS = 9
};

/* The next records of one table. docs/tables.md gives their layout. */
typedef struct OdeBlock {
  OdeTable table;
  /* How many whole records the two lists hold. */
  size_t count;
  const int32_t *integers;
  size_t integer_count;
  const double *reals;
  size_t real_count;
} OdeBlock;

/* Reads the shape of a model as tables, with no graph between. Assemblies become compounds.
 * Ownership: the caller gets *tables, and frees it with ode_tables_free. May be null: options. */
OdeStatus ode_tables_read(const char *path, const OdeReadOptions *options, OdeTables **tables);

/* The shape of a graph as tables: its root, or a compound of its roots.
 * Ownership: the caller gets *tables, and frees it with ode_tables_free. */
OdeStatus ode_graph_tables(const OdeGraph *graph, OdeTables **tables);

/* The blocks of tables.
 * Ownership: `blocks` points into `tables`, and is valid until that is freed. */
OdeStatus ode_tables_view(const OdeTables *tables, const OdeBlock **blocks, size_t *count);

/* Frees tables.
 * Ownership: the caller gives up tables. May be null: tables. */
OdeStatus ode_tables_free(OdeTables *tables);

/* Writes the shape that some blocks hold, as ode_graph_write would. Every record is checked.
 * Ownership: nothing changes hands. May be null: options. */
OdeStatus ode_tables_write(const OdeBlock *blocks, size_t count, const char *path, const OdeWriteOptions *options);

/* The graph of the shape that some blocks hold.
 * Ownership: the caller gets *graph, and frees it with ode_graph_free. */
OdeStatus ode_graph_from_tables(const OdeBlock *blocks, size_t count, OdeGraph **graph);

/* ---- Topology ---- */

/* One use of a node. */
typedef struct OdeReference {
  OdeRefId id;
  /* All zero for a root. */
  OdeNodeId parent;
  OdeNodeId child;
  /* The coedge or occurrence that this use is, or all zero. */
  OdeNodeId node;
  OdeTransform transform;
  OdeOrientation orientation;
} OdeReference;

/* One place at which a node stands, with the transforms and orientations along the way composed. */
typedef struct OdeUsage {
  OdeNodeId node;
  /* The last step of the way. */
  OdeRefId reference;
  OdeTransform transform;
  OdeOrientation orientation;
} OdeUsage;

/* The edges of a wire, in the order in which it uses them. A seam comes twice.
 * Ownership: nothing changes hands. May be null: edges. */
OdeStatus ode_wire_edges(const OdeGraph *graph, OdeNodeId wire, OdeNodeId *edges, size_t capacity, size_t *count);

/* The nodes of one kind.
 * Ownership: nothing changes hands. May be null: nodes. */
OdeStatus ode_nodes(const OdeGraph *graph, OdeKind kind, OdeNodeId *nodes, size_t capacity, size_t *count);

/* The uses of the nodes that no other node uses.
 * Ownership: nothing changes hands. May be null: uses. */
OdeStatus ode_roots(const OdeGraph *graph, OdeReference *uses, size_t capacity, size_t *count);

/* The uses that a node makes of its children, in order.
 * Ownership: nothing changes hands. May be null: uses. */
OdeStatus ode_children(const OdeGraph *graph, OdeNodeId node, OdeReference *uses, size_t capacity, size_t *count);

/* Each use of a node: by a parent, or as a root.
 * Ownership: nothing changes hands. May be null: uses. */
OdeStatus ode_parents(const OdeGraph *graph, OdeNodeId node, OdeReference *uses, size_t capacity, size_t *count);

/* The distinct nodes of one kind below a node.
 * Ownership: nothing changes hands. May be null: nodes. */
OdeStatus ode_descendants(const OdeGraph *graph, OdeNodeId node, OdeKind kind, OdeNodeId *nodes, size_t capacity,
    size_t *count);

/* The distinct nodes of one kind above a node: the faces of an edge, say.
 * Ownership: nothing changes hands. May be null: nodes. */
OdeStatus ode_ancestors(const OdeGraph *graph, OdeNodeId node, OdeKind kind, OdeNodeId *nodes, size_t capacity,
    size_t *count);

/* The other nodes of its kind that share a border with a node.
 * Ownership: nothing changes hands. May be null: nodes. */
OdeStatus ode_neighbours(const OdeGraph *graph, OdeNodeId node, OdeNodeId *nodes, size_t capacity, size_t *count);

/* Every place of every node of one kind below a node, or with none in the whole graph.
 * Ownership: nothing changes hands. May be null: from, usages. */
OdeStatus ode_explore(const OdeGraph *graph, const OdeNodeId *from, OdeKind kind, OdeUsage *usages, size_t capacity,
    size_t *count);

/* Every place at which a node stands in the world.
 * Ownership: nothing changes hands. May be null: usages. */
OdeStatus ode_usages(const OdeGraph *graph, OdeNodeId node, OdeUsage *usages, size_t capacity, size_t *count);

/* A reference by its id.
 * Ownership: nothing changes hands. */
OdeStatus ode_reference(const OdeGraph *graph, OdeRefId id, OdeReference *reference);

/* The reference that a coedge or an occurrence is. Its child is the edge or the product.
 * Ownership: nothing changes hands. */
OdeStatus ode_reference_of(const OdeGraph *graph, OdeNodeId node, OdeReference *reference);

/* The uses of an edge in wires.
 * Ownership: nothing changes hands. May be null: coedges. */
OdeStatus ode_edge_coedges(const OdeGraph *graph, OdeNodeId edge, OdeNodeId *coedges, size_t capacity,
    size_t *count);

/* The other side of a seam, or all zero if the coedge is on none.
 * Ownership: nothing changes hands. */
OdeStatus ode_coedge_seam_pair(const OdeGraph *graph, OdeNodeId coedge, OdeNodeId *other);

/* The vertices at the start and the end of an edge's range. One that it lacks is all zero.
 * Ownership: nothing changes hands. */
OdeStatus ode_edge_vertices(const OdeGraph *graph, OdeNodeId edge, OdeNodeId *start, OdeNodeId *end);

/* Whether an edge is a single point in space, like the one at a sphere's pole.
 * Ownership: nothing changes hands. */
OdeStatus ode_edge_is_degenerate(const OdeGraph *graph, OdeNodeId edge, OdeBool *answer);

/* The wire that goes around a face.
 * Ownership: nothing changes hands. */
OdeStatus ode_face_outer_wire(const OdeGraph *graph, OdeNodeId face, OdeNodeId *wire);

/* Whether a shell, a wire or an edge closes up. For other kinds it is false.
 * Ownership: nothing changes hands. */
OdeStatus ode_is_closed(const OdeGraph *graph, OdeNodeId node, OdeBool *answer);

/* The tolerance of a face, an edge or a vertex.
 * Ownership: nothing changes hands. */
OdeStatus ode_tolerance(const OdeGraph *graph, OdeNodeId node, double *tolerance);

/* The distinct curves, surfaces and meshes of a node. A face's surface comes first.
 * Ownership: nothing changes hands. May be null: reps. */
OdeStatus ode_representations(const OdeGraph *graph, OdeNodeId node, OdeRepId *reps, size_t capacity,
    size_t *count);

/* The nodes that use a representation.
 * Ownership: nothing changes hands. May be null: nodes. */
OdeStatus ode_rep_users(const OdeGraph *graph, OdeRepId rep, OdeNodeId *nodes, size_t capacity, size_t *count);

/* The 32 bytes of a digest of the exact geometry and topology of a node.
 * Ownership: nothing changes hands. May be null: bytes. */
OdeStatus ode_fingerprint(const OdeGraph *graph, OdeNodeId node, uint8_t *bytes, size_t capacity, size_t *size);

/* ---- Evaluating and measuring, in a node's own coordinates ---- */

/* Where a point lies with respect to a face. */
typedef uint32_t OdeContainment;
enum {
  ODE_OUTSIDE = 0,
  ODE_ON_BORDER = 1,
  ODE_INSIDE = 2
};

/* How much there is of something with a density of 1, and how it is spread. */
typedef struct OdeMass {
  /* The length, the area or the volume. */
  double mass;
  /* All zero if the mass is. */
  OdeVec3 centroid;
  /* About the centroid. */
  double inertia[3][3];
} OdeMass;

/* Where a vertex is.
 * Ownership: nothing changes hands. */
OdeStatus ode_vertex_point(const OdeGraph *graph, OdeNodeId vertex, OdeVec3 *at);

/* The parameters of an edge.
 * Ownership: nothing changes hands. */
OdeStatus ode_edge_range(const OdeGraph *graph, OdeNodeId edge, OdeRange *range);

/* The point and the first derivative of an edge at a parameter.
 * Ownership: nothing changes hands. May be null: at, derivative. */
OdeStatus ode_edge_evaluate(const OdeGraph *graph, OdeNodeId edge, double parameter, OdeVec3 *at,
    OdeVec3 *derivative);

/* The parameters at which a walk along a coedge, with the face on its left, starts and ends.
 * Ownership: nothing changes hands. */
OdeStatus ode_coedge_travel(const OdeGraph *graph, OdeNodeId coedge, OdeNodeId face, double *start, double *end);

/* Where a coedge is in the parameters of its face, and the first derivative of that.
 * Ownership: nothing changes hands. May be null: uv, derivative. */
OdeStatus ode_coedge_evaluate(const OdeGraph *graph, OdeNodeId coedge, OdeNodeId face, double parameter,
    OdeVec3 *uv, OdeVec3 *derivative);

/* The ranges of the parameters that a face reaches over.
 * Ownership: nothing changes hands. */
OdeStatus ode_face_ranges(const OdeGraph *graph, OdeNodeId face, OdeRange *u, OdeRange *v);

/* The point of a face, its derivatives, and its unit normal when it is used forward. That is 0 if it has none.
 * Ownership: nothing changes hands. May be null: at, by_u, by_v, normal. */
OdeStatus ode_face_evaluate(const OdeGraph *graph, OdeNodeId face, double u, double v, OdeVec3 *at, OdeVec3 *by_u,
    OdeVec3 *by_v, OdeVec3 *normal);

/* The parameters of the point of a face's whole surface that is nearest to a point.
 * Ownership: nothing changes hands. */
OdeStatus ode_face_project(const OdeGraph *graph, OdeNodeId face, OdeVec3 from, OdeVec3 *uv);

/* Whether a point of the surface lies in the face. The tolerance is a distance in the parameters.
 * Ownership: nothing changes hands. */
OdeStatus ode_face_classify(const OdeGraph *graph, OdeNodeId face, double u, double v, double tolerance,
    OdeContainment *answer);

/* The tight box around a node.
 * Ownership: nothing changes hands. */
OdeStatus ode_bounding_box(const OdeGraph *graph, OdeNodeId node, OdeVec3 *low, OdeVec3 *high);

/* The area of the faces of a node, and the volume that its closed shells enclose.
 * Ownership: nothing changes hands. May be null: area, volume. */
OdeStatus ode_measure(const OdeGraph *graph, OdeNodeId node, OdeMass *area, OdeMass *volume);

/* The length of the distinct edges of a node.
 * Ownership: nothing changes hands. */
OdeStatus ode_length(const OdeGraph *graph, OdeNodeId node, OdeMass *length);

/* Where the topology and the geometry of a node disagree, one finding to a line. It is empty for a valid shape.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_check(const OdeGraph *graph, OdeNodeId node, char *text, size_t capacity, size_t *size);

/* ---- Curves ---- */

/* What a curve is. It says which extractor fits. */
typedef uint32_t OdeCurveKind;
enum {
  ODE_CURVE_LINE = 1,
  ODE_CURVE_CIRCLE = 2,
  ODE_CURVE_ELLIPSE = 3,
  ODE_CURVE_PARABOLA = 4,
  ODE_CURVE_HYPERBOLA = 5,
  ODE_CURVE_BEZIER = 6,
  ODE_CURVE_BSPLINE = 7,
  ODE_CURVE_TRIMMED = 8,
  ODE_CURVE_OFFSET = 9
};

/* One direction of a Bezier or B-spline curve or surface. */
typedef struct OdeBasis {
  uint32_t degree;
  OdeBool is_periodic;
  size_t pole_count;
} OdeBasis;

/* A distinct knot. */
typedef struct OdeKnot {
  double value;
  uint32_t multiplicity;
} OdeKnot;

/* The curve of an edge in space, and the transform that puts it into the edge's coordinates.
 * Ownership: the caller gets *curve, and frees it with ode_curve_free. May be null: transform. */
OdeStatus ode_edge_curve(const OdeGraph *graph, OdeNodeId edge, OdeTransform *transform, OdeCurve **curve);

/* The 2D curve of a coedge on a face. On a plane there may be none, and ode_coedge_evaluate works all the same.
 * Ownership: the caller gets *curve, and frees it with ode_curve_free. */
OdeStatus ode_coedge_curve(const OdeGraph *graph, OdeNodeId coedge, OdeNodeId face, OdeCurve **curve);

/* The curve that a representation is.
 * Ownership: the caller gets *curve, and frees it with ode_curve_free. */
OdeStatus ode_rep_curve(const OdeGraph *graph, OdeRepId rep, OdeCurve **curve);

/* Frees a curve.
 * Ownership: the caller gives up curve. May be null: curve. */
OdeStatus ode_curve_free(OdeCurve *curve);

/* The kind of a curve, and whether it has 2 or 3 dimensions.
 * Ownership: nothing changes hands. May be null: dimensions. */
OdeStatus ode_curve_kind(const OdeCurve *curve, OdeCurveKind *kind, uint32_t *dimensions);

/* The parameters of a curve.
 * Ownership: nothing changes hands. */
OdeStatus ode_curve_domain(const OdeCurve *curve, OdeRange *range);

/* The point of a curve, and its first two derivatives.
 * Ownership: nothing changes hands. May be null: at, first, second. */
OdeStatus ode_curve_evaluate(const OdeCurve *curve, double parameter, OdeVec3 *at, OdeVec3 *first, OdeVec3 *second);

/* For ODE_CURVE_LINE.
 * Ownership: nothing changes hands. */
OdeStatus ode_curve_line(const OdeCurve *curve, OdeVec3 *origin, OdeVec3 *direction);

/* For ODE_CURVE_CIRCLE. The frame of a conic is right-handed, so in 2D its Z axis may point down.
 * Ownership: nothing changes hands. */
OdeStatus ode_curve_circle(const OdeCurve *curve, OdeFrame *frame, double *radius);

/* For ODE_CURVE_ELLIPSE.
 * Ownership: nothing changes hands. */
OdeStatus ode_curve_ellipse(const OdeCurve *curve, OdeFrame *frame, double *major_radius, double *minor_radius);

/* For ODE_CURVE_HYPERBOLA.
 * Ownership: nothing changes hands. */
OdeStatus ode_curve_hyperbola(const OdeCurve *curve, OdeFrame *frame, double *major_radius, double *minor_radius);

/* For ODE_CURVE_PARABOLA.
 * Ownership: nothing changes hands. */
OdeStatus ode_curve_parabola(const OdeCurve *curve, OdeFrame *frame, double *focal_length);

/* For ODE_CURVE_BEZIER and ODE_CURVE_BSPLINE.
 * Ownership: nothing changes hands. May be null: basis, knots. */
OdeStatus ode_curve_knots(const OdeCurve *curve, OdeBasis *basis, OdeKnot *knots, size_t capacity, size_t *count);

/* For ODE_CURVE_BEZIER and ODE_CURVE_BSPLINE.
 * Ownership: nothing changes hands. May be null: poles. */
OdeStatus ode_curve_poles(const OdeCurve *curve, OdeVec3 *poles, size_t capacity, size_t *count);

/* For ODE_CURVE_BEZIER and ODE_CURVE_BSPLINE. There are none unless it is rational.
 * Ownership: nothing changes hands. May be null: weights. */
OdeStatus ode_curve_weights(const OdeCurve *curve, double *weights, size_t capacity, size_t *count);

/* For ODE_CURVE_OFFSET. The offset is along the tangent crossed with the axis, which in 2D is Z.
 * Ownership: nothing changes hands. */
OdeStatus ode_curve_offset(const OdeCurve *curve, double *distance, OdeVec3 *axis);

/* For ODE_CURVE_TRIMMED and ODE_CURVE_OFFSET: the curve that it is made from.
 * Ownership: the caller gets *basis, and frees it with ode_curve_free. */
OdeStatus ode_curve_basis(const OdeCurve *curve, OdeCurve **basis);

/* ---- Surfaces ---- */

/* What a surface is. It says which extractor fits. */
typedef uint32_t OdeSurfaceKind;
enum {
  ODE_SURFACE_PLANE = 1,
  ODE_SURFACE_CYLINDER = 2,
  ODE_SURFACE_CONE = 3,
  ODE_SURFACE_SPHERE = 4,
  ODE_SURFACE_TORUS = 5,
  ODE_SURFACE_EXTRUSION = 6,
  ODE_SURFACE_REVOLUTION = 7,
  ODE_SURFACE_BEZIER = 8,
  ODE_SURFACE_BSPLINE = 9,
  ODE_SURFACE_TRIMMED = 10,
  ODE_SURFACE_OFFSET = 11
};

/* One of the two parameters of a surface. */
typedef uint32_t OdeParameter;
enum {
  ODE_U = 0,
  ODE_V = 1
};

/* The surface of a face, and the transform that puts it into the face's coordinates.
 * Ownership: the caller gets *surface, and frees it with ode_surface_free. May be null: transform. */
OdeStatus ode_face_surface(const OdeGraph *graph, OdeNodeId face, OdeTransform *transform, OdeSurface **surface);

/* The surface that a representation is.
 * Ownership: the caller gets *surface, and frees it with ode_surface_free. */
OdeStatus ode_rep_surface(const OdeGraph *graph, OdeRepId rep, OdeSurface **surface);

/* Frees a surface.
 * Ownership: the caller gives up surface. May be null: surface. */
OdeStatus ode_surface_free(OdeSurface *surface);

/* The kind of a surface.
 * Ownership: nothing changes hands. */
OdeStatus ode_surface_kind(const OdeSurface *surface, OdeSurfaceKind *kind);

/* The parameters of a surface.
 * Ownership: nothing changes hands. */
OdeStatus ode_surface_domain(const OdeSurface *surface, OdeRange *u, OdeRange *v);

/* The point of a surface, and its first derivatives.
 * Ownership: nothing changes hands. May be null: at, by_u, by_v. */
OdeStatus ode_surface_evaluate(const OdeSurface *surface, double u, double v, OdeVec3 *at, OdeVec3 *by_u,
    OdeVec3 *by_v);

/* For ODE_SURFACE_PLANE.
 * Ownership: nothing changes hands. */
OdeStatus ode_surface_plane(const OdeSurface *surface, OdeFrame *frame);

/* For ODE_SURFACE_CYLINDER.
 * Ownership: nothing changes hands. */
OdeStatus ode_surface_cylinder(const OdeSurface *surface, OdeFrame *frame, double *radius);

/* For ODE_SURFACE_CONE. The radius is that in the XY plane of the frame.
 * Ownership: nothing changes hands. */
OdeStatus ode_surface_cone(const OdeSurface *surface, OdeFrame *frame, double *radius, double *half_angle);

/* For ODE_SURFACE_SPHERE.
 * Ownership: nothing changes hands. */
OdeStatus ode_surface_sphere(const OdeSurface *surface, OdeFrame *frame, double *radius);

/* For ODE_SURFACE_TORUS.
 * Ownership: nothing changes hands. */
OdeStatus ode_surface_torus(const OdeSurface *surface, OdeFrame *frame, double *major_radius, double *minor_radius);

/* For ODE_SURFACE_EXTRUSION.
 * Ownership: the caller gets *curve, and frees it with ode_curve_free. */
OdeStatus ode_surface_extrusion(const OdeSurface *surface, OdeVec3 *direction, OdeCurve **curve);

/* For ODE_SURFACE_REVOLUTION.
 * Ownership: the caller gets *curve, and frees it with ode_curve_free. */
OdeStatus ode_surface_revolution(const OdeSurface *surface, OdeVec3 *origin, OdeVec3 *axis, OdeCurve **curve);

/* For ODE_SURFACE_BEZIER and ODE_SURFACE_BSPLINE.
 * Ownership: nothing changes hands. May be null: basis, knots. */
OdeStatus ode_surface_knots(const OdeSurface *surface, OdeParameter along, OdeBasis *basis, OdeKnot *knots,
    size_t capacity, size_t *count);

/* For ODE_SURFACE_BEZIER and ODE_SURFACE_BSPLINE. They come in rows along v.
 * Ownership: nothing changes hands. May be null: poles. */
OdeStatus ode_surface_poles(const OdeSurface *surface, OdeVec3 *poles, size_t capacity, size_t *count);

/* For ODE_SURFACE_BEZIER and ODE_SURFACE_BSPLINE. There are none unless it is rational.
 * Ownership: nothing changes hands. May be null: weights. */
OdeStatus ode_surface_weights(const OdeSurface *surface, double *weights, size_t capacity, size_t *count);

/* For ODE_SURFACE_OFFSET.
 * Ownership: nothing changes hands. */
OdeStatus ode_surface_offset(const OdeSurface *surface, double *distance);

/* For ODE_SURFACE_TRIMMED and ODE_SURFACE_OFFSET: the surface that it is made from.
 * Ownership: the caller gets *basis, and frees it with ode_surface_free. */
OdeStatus ode_surface_basis(const OdeSurface *surface, OdeSurface **basis);

/* ---- New curves and surfaces ---- */

/* A line in space.
 * Ownership: the caller gets *curve, and frees it with ode_curve_free. */
OdeStatus ode_curve_new_line(OdeVec3 origin, OdeVec3 direction, OdeCurve **curve);

/* A circle in the XY plane of a frame.
 * Ownership: the caller gets *curve, and frees it with ode_curve_free. May be null: frame. */
OdeStatus ode_curve_new_circle(const OdeFrame *frame, double radius, OdeCurve **curve);

/* The part of a circle that runs from one point through a second to a third. It is a trimmed curve.
 * Ownership: the caller gets *curve, and frees it with ode_curve_free. */
OdeStatus ode_curve_new_arc(OdeVec3 start, OdeVec3 through, OdeVec3 end, OdeCurve **curve);

/* An ellipse in the XY plane of a frame.
 * Ownership: the caller gets *curve, and frees it with ode_curve_free. May be null: frame. */
OdeStatus ode_curve_new_ellipse(const OdeFrame *frame, double major_radius, double minor_radius, OdeCurve **curve);

/* A parabola in the XY plane of a frame, which opens along X.
 * Ownership: the caller gets *curve, and frees it with ode_curve_free. May be null: frame. */
OdeStatus ode_curve_new_parabola(const OdeFrame *frame, double focal_length, OdeCurve **curve);

/* The branch of a hyperbola in the XY plane of a frame that opens along X.
 * Ownership: the caller gets *curve, and frees it with ode_curve_free. May be null: frame. */
OdeStatus ode_curve_new_hyperbola(const OdeFrame *frame, double major_radius, double minor_radius,
    OdeCurve **curve);

/* A Bezier curve in space. It has a weight for each pole, or none.
 * Ownership: the caller gets *curve, and frees it with ode_curve_free. */
OdeStatus ode_curve_new_bezier(const OdeVec3 *poles, size_t pole_count, const double *weights, size_t weight_count,
    OdeCurve **curve);

/* A B-spline curve in space. It has a weight for each pole, or none.
 * Ownership: the caller gets *curve, and frees it with ode_curve_free. */
OdeStatus ode_curve_new_bspline(uint32_t degree, OdeBool is_periodic, const OdeKnot *knots, size_t knot_count,
    const OdeVec3 *poles, size_t pole_count, const double *weights, size_t weight_count, OdeCurve **curve);

/* A range of a curve in space.
 * Ownership: the caller gets *curve, and frees it with ode_curve_free. */
OdeStatus ode_curve_new_trimmed(const OdeCurve *basis, OdeRange range, OdeCurve **curve);

/* The curve at a distance from one in space, along its tangent crossed with an axis.
 * Ownership: the caller gets *curve, and frees it with ode_curve_free. */
OdeStatus ode_curve_new_offset(const OdeCurve *basis, double distance, OdeVec3 axis, OdeCurve **curve);

/* The XY plane of a frame.
 * Ownership: the caller gets *surface, and frees it with ode_surface_free. May be null: frame. */
OdeStatus ode_surface_new_plane(const OdeFrame *frame, OdeSurface **surface);

/* A cylinder around the Z axis of a frame.
 * Ownership: the caller gets *surface, and frees it with ode_surface_free. May be null: frame. */
OdeStatus ode_surface_new_cylinder(const OdeFrame *frame, double radius, OdeSurface **surface);

/* A cone around the Z axis of a frame. The radius is that in its XY plane, and the angle is in radians.
 * Ownership: the caller gets *surface, and frees it with ode_surface_free. May be null: frame. */
OdeStatus ode_surface_new_cone(const OdeFrame *frame, double radius, double half_angle, OdeSurface **surface);

/* A sphere around the origin of a frame.
 * Ownership: the caller gets *surface, and frees it with ode_surface_free. May be null: frame. */
OdeStatus ode_surface_new_sphere(const OdeFrame *frame, double radius, OdeSurface **surface);

/* A torus around the Z axis of a frame.
 * Ownership: the caller gets *surface, and frees it with ode_surface_free. May be null: frame. */
OdeStatus ode_surface_new_torus(const OdeFrame *frame, double major_radius, double minor_radius,
    OdeSurface **surface);

/* The surface that a curve in space sweeps along a direction.
 * Ownership: the caller gets *surface, and frees it with ode_surface_free. */
OdeStatus ode_surface_new_extrusion(const OdeCurve *curve, OdeVec3 direction, OdeSurface **surface);

/* The surface that a curve in space sweeps about an axis.
 * Ownership: the caller gets *surface, and frees it with ode_surface_free. */
OdeStatus ode_surface_new_revolution(const OdeCurve *curve, OdeVec3 origin, OdeVec3 axis, OdeSurface **surface);

/* A Bezier surface. Its poles come in rows along v. It has a weight for each, or none.
 * Ownership: the caller gets *surface, and frees it with ode_surface_free. */
OdeStatus ode_surface_new_bezier(uint32_t u_degree, uint32_t v_degree, const OdeVec3 *poles, size_t pole_count,
    const double *weights, size_t weight_count, OdeSurface **surface);

/* A B-spline surface. Its poles come in rows along v. It has a weight for each, or none.
 * Ownership: the caller gets *surface, and frees it with ode_surface_free. */
OdeStatus ode_surface_new_bspline(uint32_t u_degree, OdeBool u_is_periodic, const OdeKnot *u_knots,
    size_t u_knot_count, uint32_t v_degree, OdeBool v_is_periodic, const OdeKnot *v_knots, size_t v_knot_count,
    const OdeVec3 *poles, size_t pole_count, const double *weights, size_t weight_count, OdeSurface **surface);

/* Ranges of a surface.
 * Ownership: the caller gets *surface, and frees it with ode_surface_free. */
OdeStatus ode_surface_new_trimmed(const OdeSurface *basis, OdeRange u, OdeRange v, OdeSurface **surface);

/* The surface at a distance from another, along its normal.
 * Ownership: the caller gets *surface, and frees it with ode_surface_free. */
OdeStatus ode_surface_new_offset(const OdeSurface *basis, double distance, OdeSurface **surface);

/* ---- Building and editing ---- */

/* A box with one corner at the origin of a frame, or with none of the world. Like every new node, it is a root
 * until something uses it.
 * Ownership: nothing changes hands. May be null: frame. */
OdeStatus ode_make_box(OdeGraph *graph, const OdeFrame *frame, OdeVec3 size, OdeNodeId *solid);

/* A cylinder that stands on the XY plane of a frame.
 * Ownership: nothing changes hands. May be null: frame. */
OdeStatus ode_make_cylinder(OdeGraph *graph, const OdeFrame *frame, double radius, double height, OdeNodeId *solid);

/* A cone that stands on the XY plane of a frame. Either radius may be 0.
 * Ownership: nothing changes hands. May be null: frame. */
OdeStatus ode_make_cone(OdeGraph *graph, const OdeFrame *frame, double base_radius, double top_radius,
    double height, OdeNodeId *solid);

/* A sphere around the origin of a frame.
 * Ownership: nothing changes hands. May be null: frame. */
OdeStatus ode_make_sphere(OdeGraph *graph, const OdeFrame *frame, double radius, OdeNodeId *solid);

/* A ring around the Z axis of a frame.
 * Ownership: nothing changes hands. May be null: frame. */
OdeStatus ode_make_torus(OdeGraph *graph, const OdeFrame *frame, double major_radius, double minor_radius,
    OdeNodeId *solid);

/* A vertex.
 * Ownership: nothing changes hands. */
OdeStatus ode_make_vertex(OdeGraph *graph, OdeVec3 at, OdeNodeId *vertex);

/* The straight edge from one vertex to another.
 * Ownership: nothing changes hands. */
OdeStatus ode_make_segment(OdeGraph *graph, OdeNodeId start, OdeNodeId end, OdeNodeId *edge);

/* The edge along a circle from one vertex through a point to another.
 * Ownership: nothing changes hands. */
OdeStatus ode_make_arc(OdeGraph *graph, OdeNodeId start, OdeVec3 through, OdeNodeId end, OdeNodeId *edge);

/* The edge along a range of a curve in space, from one vertex to another, which may be the same.
 * Ownership: nothing changes hands. */
OdeStatus ode_make_edge(OdeGraph *graph, const OdeCurve *curve, OdeRange range, OdeNodeId start, OdeNodeId end,
    OdeNodeId *edge);

/* The wire along edges, each of which shares a vertex with the one before it.
 * Ownership: nothing changes hands. */
OdeStatus ode_make_wire(OdeGraph *graph, const OdeNodeId *edges, size_t count, OdeNodeId *wire);

/* The closed wire through points. ode_wire_edges gives its sides, of which the first starts at the first point.
 * Ownership: nothing changes hands. */
OdeStatus ode_make_polygon(OdeGraph *graph, const OdeVec3 *corners, size_t count, OdeNodeId *wire);

/* The flat face inside one wire and outside others.
 * Ownership: nothing changes hands. */
OdeStatus ode_make_face(OdeGraph *graph, OdeNodeId outline, const OdeNodeId *holes, size_t count, OdeNodeId *face);

/* The face over ranges of a surface's parameters.
 * Ownership: nothing changes hands. */
OdeStatus ode_make_surface_face(OdeGraph *graph, const OdeSurface *surface, OdeRange u, OdeRange v,
    OdeNodeId *face);

/* The shell of faces that share their edges. They are reversed as needed to agree with the first.
 * Ownership: nothing changes hands. */
OdeStatus ode_make_shell(OdeGraph *graph, const OdeNodeId *faces, size_t count, OdeNodeId *shell);

/* The solid inside one closed shell and outside others.
 * Ownership: nothing changes hands. */
OdeStatus ode_make_solid(OdeGraph *graph, OdeNodeId outer, const OdeNodeId *voids, size_t count, OdeNodeId *solid);

/* A compound of any shapes.
 * Ownership: nothing changes hands. */
OdeStatus ode_make_compound(OdeGraph *graph, const OdeNodeId *children, size_t count, OdeNodeId *compound);

/* The solid that a face sweeps along a vector, with history. The face stays as it is.
 * Ownership: nothing changes hands. */
OdeStatus ode_make_prism(OdeGraph *graph, OdeNodeId face, OdeVec3 along, OdeNodeId *solid);

/* The solid that a face sweeps about an axis, by an angle in radians, with history. The face stays as it is.
 * Ownership: nothing changes hands. */
OdeStatus ode_make_revolution(OdeGraph *graph, OdeNodeId face, OdeVec3 origin, OdeVec3 axis, double angle,
    OdeNodeId *solid);

/* A copy of a node whose geometry is transformed. The history has its elements as generated from the original's.
 * Ownership: nothing changes hands. May be null: transform. */
OdeStatus ode_make_copy(OdeGraph *graph, OdeNodeId node, const OdeTransform *transform, OdeNodeId *copy);

/* A part made of shapes, an assembly of products, or with no children an empty product.
 * Ownership: nothing changes hands. */
OdeStatus ode_make_product(OdeGraph *graph, const OdeNodeId *children, size_t count, OdeNodeId *product);

/* Places a product in an assembly.
 * Ownership: nothing changes hands. May be null: transform, occurrence. */
OdeStatus ode_make_occurrence(OdeGraph *graph, OdeNodeId assembly, OdeNodeId product, const OdeTransform *transform,
    OdeNodeId *occurrence);

/* Joins the edges of faces that coincide within a tolerance, puts the faces into shells, and tells how many edges
 * still have a face on one side only.
 * Ownership: nothing changes hands. May be null: free_edges. */
OdeStatus ode_sew(OdeGraph *graph, const OdeNodeId *faces, size_t count, double tolerance, size_t *free_edges);

/* Appends a child to a parent.
 * Ownership: nothing changes hands. May be null: transform, reference. */
OdeStatus ode_add_child(OdeGraph *graph, OdeNodeId parent, OdeNodeId child, const OdeTransform *transform,
    OdeOrientation orientation, OdeRefId *reference);

/* Appends to a parent the node of a reference, in the very same place. No transform is rounded or copied.
 * Ownership: nothing changes hands. May be null: reference. */
OdeStatus ode_add_child_like(OdeGraph *graph, OdeNodeId parent, OdeRefId model, OdeRefId *reference);

/* Moves and turns one use of a node.
 * Ownership: nothing changes hands. May be null: transform. */
OdeStatus ode_set_placement(OdeGraph *graph, OdeRefId reference, const OdeTransform *transform,
    OdeOrientation orientation);

/* Makes every use of one node a use of another of its kind, and removes the first.
 * Ownership: nothing changes hands. */
OdeStatus ode_replace(OdeGraph *graph, OdeNodeId node, OdeNodeId replacement);

/* Removes a node from all its parents, with everything below it that nothing else uses.
 * Ownership: nothing changes hands. */
OdeStatus ode_remove(OdeGraph *graph, OdeNodeId node);

/* Removes one use of a node. If it was the last, the node goes too.
 * Ownership: nothing changes hands. */
OdeStatus ode_remove_use(OdeGraph *graph, OdeRefId reference);

/* ---- Meshes ---- */

/* The arrays of a face's mesh, in the face's coordinates. */
typedef struct OdeTriangulation {
  size_t node_count;
  /* Three for each node. */
  const double *nodes;
  /* Two for each node, or null. */
  const double *uvs;
  /* Three for each node, or null. */
  const float *normals;
  size_t triangle_count;
  /* Three nodes for each triangle, counted from 0, and anticlockwise when the face is used forward. */
  const void *triangles;
  /* 2 if those are uint16_t, and 4 if they are uint32_t. */
  size_t index_size;
  double deflection;
} OdeTriangulation;

/* The arrays of a polygon. */
typedef struct OdePolygon {
  size_t node_count;
  /* The number of coordinates of a node: 3, 2, or 0 for a polygon on a triangulation. */
  size_t dimensions;
  /* Null for a polygon on a triangulation. */
  const double *coordinates;
  /* Nodes of the triangulation, counted from 0, or null. A file may hold ones that are out of range. */
  const uint32_t *indices;
  /* The edge's parameter at each node, or null. */
  const double *parameters;
  double deflection;
} OdePolygon;

/* How fine a mesh is. */
typedef struct OdeMeshOptions {
  uint32_t version;
  const void *p_next;
  /* How far it may be from the exact shape, or 0 for a 2,000th of the model's size. */
  double deflection;
  /* How far an edge may turn along one segment, in radians, or 0 for 10 degrees. */
  double angle;
  /* Whether meshes that still fit are made anew as well. */
  OdeBool remesh;
} OdeMeshOptions;
#define ODE_MESH_OPTIONS_INIT {1, NULL, 0, 0, 0}
/* Sets the defaults.
 * Ownership: nothing changes hands. */
OdeStatus ode_mesh_options_init(OdeMeshOptions *options);

/* Meshes the faces that need it, and tells how many could not be. ode_last_warnings names those.
 * Ownership: nothing changes hands. May be null: options, failures. */
OdeStatus ode_mesh(OdeGraph *graph, const OdeMeshOptions *options, size_t *failures);

/* The mesh of a face. Nothing is copied.
 * Ownership: the view points into the graph, and is valid until that is changed or freed. */
OdeStatus ode_face_triangulation(const OdeGraph *graph, OdeNodeId face, OdeTriangulation *view);

/* The polygon of a coedge on the mesh of its face. Nothing is copied.
 * Ownership: the view points into the graph, and is valid until that is changed or freed. */
OdeStatus ode_coedge_polygon(const OdeGraph *graph, OdeNodeId coedge, OdeNodeId face, OdePolygon *view);

/* The mesh that a representation is. Nothing is copied.
 * Ownership: the view points into the graph, and is valid until that is changed or freed. */
OdeStatus ode_rep_triangulation(const OdeGraph *graph, OdeRepId rep, OdeTriangulation *view);

/* The polygon of any kind that a representation is. Nothing is copied.
 * Ownership: the view points into the graph, and is valid until that is changed or freed. */
OdeStatus ode_rep_polygon(const OdeGraph *graph, OdeRepId rep, OdePolygon *view);

/* ---- Picking ---- */

/* Where a face was picked, in the coordinates of the whole model. */
typedef struct OdeHit {
  OdeNodeId face;
  /* Its number, as 7 for Face7. Each placement of a face has its own. */
  size_t number;
  /* It is on the exact face. */
  OdeVec3 point;
  /* It points out of the material. */
  OdeVec3 normal;
  /* From the origin of the ray, or from the point that was given. */
  double distance;
} OdeHit;

/* Makes the faces of a graph ready to be picked, as they are now and without those that are hidden. That takes as
 * long as meshing them. Any number of threads may then pick at once, and the graph may change or be freed.
 * Ownership: the caller gets *picker, and frees it with ode_picker_free. */
OdeStatus ode_picker_new(const OdeGraph *graph, OdePicker **picker);

/* Where a ray first meets a face, from either side. The status is ODE_NOT_FOUND if it meets none.
 * Ownership: nothing changes hands. */
OdeStatus ode_pick_ray(const OdePicker *picker, OdeVec3 origin, OdeVec3 direction, OdeHit *hit);

/* The nearest point of any face. The status is ODE_NOT_FOUND if there are no faces.
 * Ownership: nothing changes hands. */
OdeStatus ode_pick_point(const OdePicker *picker, OdeVec3 at, OdeHit *hit);

/* Frees a picker.
 * Ownership: the caller gives up picker. May be null: picker. */
OdeStatus ode_picker_free(OdePicker *picker);

/* ---- Layers ---- */

/* What a layer holds for an item. */
typedef uint32_t OdeValueKind;
enum {
  ODE_VALUE_BOOL = 1,
  ODE_VALUE_INTEGER = 2,
  ODE_VALUE_REAL = 3,
  ODE_VALUE_TEXT = 4,
  ODE_VALUE_BYTES = 5,
  ODE_VALUE_LIST = 6
};

/* Red, green and blue in sRGB, and opacity, each from 0 to 1. */
typedef struct OdeColor {
  double red;
  double green;
  double blue;
  double opacity;
} OdeColor;

/* A value. Only the fields of its kind count. */
typedef struct OdeValue {
  OdeValueKind kind;
  /* For a boolean too. */
  int64_t integer;
  double real;
  /* UTF-8 with no zero at its end, or bytes. To set a list, it points to OdeValues; when one is read, it is null. */
  const void *data;
  /* In bytes, or for a list in values. */
  size_t size;
} OdeValue;

/* The name of a node or a reference.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_name(const OdeGraph *graph, OdeItem item, char *text, size_t capacity, size_t *size);

/* Sets a name, or removes it.
 * Ownership: nothing changes hands. May be null: name. */
OdeStatus ode_set_name(OdeGraph *graph, OdeItem item, const char *name);

/* The colour of a node or a reference.
 * Ownership: nothing changes hands. */
OdeStatus ode_color(const OdeGraph *graph, OdeItem item, OdeColor *color);

/* Sets a colour, or removes it.
 * Ownership: nothing changes hands. May be null: color. */
OdeStatus ode_set_color(OdeGraph *graph, OdeItem item, const OdeColor *color);

/* The value of an item in a layer. The path leads into lists, by an index for each level, and may be empty.
 * Ownership: the value's data points into the graph, and is valid until that is changed or freed. */
OdeStatus ode_value(const OdeGraph *graph, const char *layer, OdeItem item, const size_t *path, size_t depth,
    OdeValue *value);

/* Sets the value of an item in a layer, or removes it. Start the name of a layer with one of your own and a dot.
 * Ownership: nothing changes hands. May be null: value. */
OdeStatus ode_set_value(OdeGraph *graph, const char *layer, OdeItem item, const OdeValue *value);

/* The items that have a value in a layer.
 * Ownership: nothing changes hands. May be null: items. */
OdeStatus ode_layer_items(const OdeGraph *graph, const char *layer, OdeItem *items, size_t capacity, size_t *count);

/* How many layers hold anything.
 * Ownership: nothing changes hands. */
OdeStatus ode_layer_count(const OdeGraph *graph, size_t *count);

/* The name of one of those.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_layer_name(const OdeGraph *graph, size_t index, char *text, size_t capacity, size_t *size);

/* The code of a layer. Each callback may be null, and runs after a batch has committed, on that thread.
 * It may query the graph that it is given, and no other handle of that graph. It must not throw or jump out. If it
 * returns anything but ODE_OK, its edits are dropped, and the layer does what one without callbacks does. */
typedef struct OdeLayerCallbacks {
  uint32_t version;
  const void *p_next;
  /* Passed to each callback. Clones of the graph share it. */
  void *user_data;
  /* An item was removed. Its value can still be read, and is dropped afterwards. */
  OdeStatus (*removed)(void *user_data, const OdeGraph *graph, OdeLayerEdits *edits, OdeItem item);
  /* A node became others. With no callback, its value is copied to each of them that has none. */
  OdeStatus (*replaced)(void *user_data, const OdeGraph *graph, OdeLayerEdits *edits, OdeUid before, const OdeUid *after, size_t count);
  /* The geometry of a node, or the list of its children, changed. */
  OdeStatus (*modified)(void *user_data, const OdeGraph *graph, OdeLayerEdits *edits, OdeItem item);
  /* The graph was compacted. */
  OdeStatus (*compacted)(void *user_data, const OdeGraph *graph, OdeLayerEdits *edits);
  /* No graph has these callbacks any longer. */
  void (*release)(void *user_data);
} OdeLayerCallbacks;
#define ODE_LAYER_CALLBACKS_INIT {1, NULL, NULL, NULL, NULL, NULL, NULL, NULL}
/* Sets the defaults.
 * Ownership: nothing changes hands. */
OdeStatus ode_layer_callbacks_init(OdeLayerCallbacks *options);

/* Has callbacks look after a layer, in place of any before them. They are cloned with the graph, and not saved.
 * Ownership: the struct is copied. On success, its user data is the library's until `release` is called.
 * May be null: callbacks. */
OdeStatus ode_observe_layer(OdeGraph *graph, const char *layer, const OdeLayerCallbacks *callbacks);

/* From a callback: sets the value of an item in its own layer when it returns, or removes the value.
 * Ownership: nothing changes hands. May be null: value. */
OdeStatus ode_layer_edits_set(OdeLayerEdits *edits, OdeItem item, const OdeValue *value);

/* Fails if any callback has failed since the last call of this function, and says which in the last error.
 * Ownership: nothing changes hands. */
OdeStatus ode_take_layer_failures(OdeGraph *graph);

/* ---- History ---- */

/* What an operation did with a node. */
typedef uint32_t OdeChangeKind;
enum {
  ODE_MODIFIED = 1,
  ODE_GENERATED = 2,
  ODE_DELETED = 3
};

/* One source with one of its results. That of a deletion is all zero. */
typedef struct OdeChange {
  OdeUid source;
  OdeUid result;
  OdeChangeKind kind;
} OdeChange;

/* How many operations the history has. They are numbered from 0, the oldest first.
 * Ownership: nothing changes hands. */
OdeStatus ode_history_length(const OdeGraph *graph, size_t *count);

/* The name of an operation.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_history_name(const OdeGraph *graph, size_t index, char *text, size_t capacity, size_t *size);

/* What an operation did.
 * Ownership: nothing changes hands. May be null: changes. */
OdeStatus ode_history_changes(const OdeGraph *graph, size_t index, OdeChange *changes, size_t capacity,
    size_t *count);

/* What a node has become through every later modification. It is the node itself if nothing happened to that.
 * Ownership: nothing changes hands. May be null: images. */
OdeStatus ode_history_images(const OdeGraph *graph, OdeUid uid, OdeUid *images, size_t capacity, size_t *count);

/* Every earlier node that a node was modified or generated from, the nearest first.
 * Ownership: nothing changes hands. May be null: origins. */
OdeStatus ode_history_origins(const OdeGraph *graph, OdeUid uid, OdeUid *origins, size_t capacity, size_t *count);

/* The number of the operation that deleted a node.
 * Ownership: nothing changes hands. */
OdeStatus ode_history_deleted_by(const OdeGraph *graph, OdeUid uid, size_t *index);

/* Notes in the open batch that a node became others. Its values in the layers follow.
 * Ownership: nothing changes hands. */
OdeStatus ode_history_record_modified(OdeGraph *graph, OdeNodeId source, const OdeNodeId *results, size_t count);

/* Notes in the open batch that a node gave rise to others.
 * Ownership: nothing changes hands. */
OdeStatus ode_history_record_generated(OdeGraph *graph, OdeNodeId source, const OdeNodeId *results, size_t count);

/* Forgets the history. UIDs stay as they are.
 * Ownership: nothing changes hands. */
OdeStatus ode_history_clear(OdeGraph *graph);

/* ---- Element ids ---- */

/* What a reference leads to. */
typedef uint32_t OdeResolution;
enum {
  ODE_RESOLVED_UNKNOWN = 0,
  /* One node. */
  ODE_RESOLVED_FOUND = 1,
  /* Several together. */
  ODE_RESOLVED_SPLIT = 2,
  /* Perhaps one or more of the nodes. */
  ODE_RESOLVED_AMBIGUOUS = 3,
  /* None. ode_element_deleted_by and ode_selection_deleted_by say which step deleted it. */
  ODE_RESOLVED_DELETED = 4
};

/* Names what a step of a build made. The step's id must be the same in every rebuild. The frame is the one that a
 * primitive was built in. Some nodes may be named by labels of the caller's, one for each.
 * Ownership: nothing changes hands. May be null: frame. */
OdeStatus ode_elements_update(OdeGraph *graph, const char *step, OdeNodeId result, const OdeFrame *frame,
    const OdeNodeId *nodes, size_t node_count, const char *const *labels, size_t label_count);

/* The element ids of a node, the oldest first.
 * Ownership: nothing changes hands. May be null: ids. */
OdeStatus ode_element_ids(const OdeGraph *graph, OdeNodeId node, OdeElementId *ids, size_t capacity, size_t *count);

/* What an element id leads to, by history alone.
 * Ownership: nothing changes hands. May be null: nodes. */
OdeStatus ode_element_resolve(const OdeGraph *graph, OdeElementId id, OdeResolution *resolution, OdeNodeId *nodes,
    size_t capacity, size_t *count);

/* A reference to a node as text, for a feature to keep. It outlasts more changes than an id does.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_element_select(const OdeGraph *graph, OdeNodeId node, char *text, size_t capacity, size_t *size);

/* One reference to several nodes, such as the halves of a rim that a seam splits. It is found only if all are.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_element_select_all(const OdeGraph *graph, const OdeNodeId *nodes, size_t node_count, char *text,
    size_t capacity, size_t *size);

/* What such a reference leads to, in this build or another.
 * Ownership: nothing changes hands. May be null: nodes. */
OdeStatus ode_element_find(const OdeGraph *graph, const char *selection, OdeResolution *resolution,
    OdeNodeId *nodes, size_t capacity, size_t *count);

/* The id of the step that deleted an element. The status is ODE_NOT_FOUND unless it resolves as deleted.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_element_deleted_by(const OdeGraph *graph, OdeElementId id, char *text, size_t capacity, size_t *size);

/* The same for a reference from ode_element_select, or for any element of one from ode_element_select_all.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_selection_deleted_by(const OdeGraph *graph, const char *selection, char *text, size_t capacity,
    size_t *size);

/* The id of the step that made an element id.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_element_operation(const OdeGraph *graph, OdeElementId id, char *text, size_t capacity, size_t *size);

/* The ids that an element id was named from, directly or not, the nearest first.
 * Ownership: nothing changes hands. May be null: ids. */
OdeStatus ode_element_lineage(const OdeGraph *graph, OdeElementId id, OdeElementId *ids, size_t capacity,
    size_t *count);

/* An element id as text.
 * Ownership: nothing changes hands. May be null: text. */
OdeStatus ode_element_id_to_text(OdeElementId id, char *text, size_t capacity, size_t *size);

/* The element id that this text stands for.
 * Ownership: nothing changes hands. */
OdeStatus ode_element_id_from_text(const char *text, OdeElementId *id);

/* ---- Comparing ---- */

/* What became of an element. */
typedef uint32_t OdeFate;
enum {
  ODE_FATE_UNCHANGED = 0,
  ODE_FATE_MODIFIED = 1,
  ODE_FATE_REMOVED = 2,
  ODE_FATE_ADDED = 3,
  /* It resembles several too evenly to be paired. */
  ODE_FATE_AMBIGUOUS = 4
};

/* What became of a face, of an edge that is on no face, or of a vertex that is on no edge. */
typedef struct OdeDifference {
  OdeFate fate;
  OdeKind kind;
  /* Its number in the earlier revision, as 7 for Face7, or 0 if it has none there. */
  size_t before;
  /* The same in the later revision. */
  size_t after;
  /* Ambiguous elements that may be each other have the same group, from 1. For the rest it is 0. */
  size_t group;
} OdeDifference;

/* How one placement of a part differs. In a model that is no assembly, each solid is a part. */
typedef struct OdePartChange {
  OdeBool added;
  OdeBool removed;
  /* Its shape differs. */
  OdeBool changed;
  OdeBool moved;
  /* It has another name, or is in another assembly. */
  OdeBool renamed;
  OdeBool recoloured;
  OdeBool hidden;
  OdeBool shown;
  /* Another value differs, such as its material or the name of a face. */
  OdeBool relabelled;
  /* Only a part that was added, removed or changed is measured. Otherwise it is 0. */
  double volume_before;
  double volume_after;
  /* The way that it went, if it was moved. */
  OdeVec3 shift;
  /* By how many radians it was turned. */
  double angle;
} OdePartChange;

/* How to compare. */
typedef struct OdeDiffOptions {
  uint32_t version;
  const void *p_next;
  /* By what fraction of its size an element may differ and still be unchanged, or 0 for 1e-6. */
  double tolerance;
} OdeDiffOptions;
#define ODE_DIFF_OPTIONS_INIT {1, NULL, 0}
/* Sets the defaults.
 * Ownership: nothing changes hands. */
OdeStatus ode_diff_options_init(OdeDiffOptions *options);

/* Compares two revisions of a model, as the command ode diff does.
 * Ownership: the caller gets *diff, and frees it with ode_diff_free. May be null: options. */
OdeStatus ode_diff(const OdeGraph *before, const OdeGraph *after, const OdeDiffOptions *options, OdeDiff **diff);

/* The matches, and then what was removed, what was added and what is ambiguous.
 * Ownership: nothing changes hands. May be null: differences. */
OdeStatus ode_diff_differences(const OdeDiff *diff, OdeDifference *differences, size_t capacity, size_t *count);

/* The parts that differ.
 * Ownership: nothing changes hands. May be null: parts. */
OdeStatus ode_diff_parts(const OdeDiff *diff, OdePartChange *parts, size_t capacity, size_t *count);

/* The path of one of those in the earlier revision, such as Gearbox/Bolt. One that was added has none.
 * Ownership: nothing changes hands. May be null: path. */
OdeStatus ode_diff_part_before(const OdeDiff *diff, size_t index, char *path, size_t capacity, size_t *size);

/* The same in the later revision. One that was removed has none.
 * Ownership: nothing changes hands. May be null: path. */
OdeStatus ode_diff_part_after(const OdeDiff *diff, size_t index, char *path, size_t capacity, size_t *size);

/* Frees the result of a comparison.
 * Ownership: the caller gives up diff. May be null: diff. */
OdeStatus ode_diff_free(OdeDiff *diff);

/* ---- Modelling ---- */

/* What is in any of the objects or tools. The result takes the place of the first object, the other operands go if
 * they are roots, and the history says what became of each element. This and the other modelling operations return
 * ODE_UNSUPPORTED in a build without Open CASCADE.
 * Ownership: nothing changes hands. */
OdeStatus ode_fuse(OdeGraph *graph, const OdeNodeId *objects, size_t object_count, const OdeNodeId *tools,
    size_t tool_count, OdeNodeId *result);

/* What is in the objects and not in the tools.
 * Ownership: nothing changes hands. */
OdeStatus ode_cut(OdeGraph *graph, const OdeNodeId *objects, size_t object_count, const OdeNodeId *tools,
    size_t tool_count, OdeNodeId *result);

/* What is in both the objects and the tools.
 * Ownership: nothing changes hands. */
OdeStatus ode_common(OdeGraph *graph, const OdeNodeId *objects, size_t object_count, const OdeNodeId *tools,
    size_t tool_count, OdeNodeId *result);

/* The objects, in the pieces that the tools cut them into.
 * Ownership: nothing changes hands. */
OdeStatus ode_split(OdeGraph *graph, const OdeNodeId *objects, size_t object_count, const OdeNodeId *tools,
    size_t tool_count, OdeNodeId *result);

/* The edges and vertices at which the operands meet, as a new root. The operands stay.
 * Ownership: nothing changes hands. */
OdeStatus ode_section(OdeGraph *graph, const OdeNodeId *objects, size_t object_count, const OdeNodeId *tools,
    size_t tool_count, OdeNodeId *result);

/* Rounds edges of a shape. The result takes its place.
 * Ownership: nothing changes hands. */
OdeStatus ode_fillet(OdeGraph *graph, OdeNodeId shape, const OdeNodeId *edges, size_t count, double radius,
    OdeNodeId *result);

/* Bevels edges of a shape. The result takes its place.
 * Ownership: nothing changes hands. */
OdeStatus ode_chamfer(OdeGraph *graph, OdeNodeId shape, const OdeNodeId *edges, size_t count, double distance,
    OdeNodeId *result);

/* Moves every face of a shape out, or for a negative distance in. The result takes its place.
 * Ownership: nothing changes hands. */
OdeStatus ode_offset(OdeGraph *graph, OdeNodeId shape, double distance, OdeNodeId *result);

/* Leaves of a solid only walls, open at some faces. The result takes its place.
 * Ownership: nothing changes hands. */
OdeStatus ode_hollow(OdeGraph *graph, OdeNodeId solid, const OdeNodeId *openings, size_t count, double thickness,
    OdeNodeId *result);

/* Merges neighbouring faces on one surface, and edges on one curve. The result takes the place of the shape.
 * Ownership: nothing changes hands. */
OdeStatus ode_unify(OdeGraph *graph, OdeNodeId shape, OdeNodeId *result);

/* Sweeps a profile along a vector, with history. The result is a new root, and a profile that is a root goes.
 * Ownership: nothing changes hands. */
OdeStatus ode_extrude(OdeGraph *graph, OdeNodeId profile, OdeVec3 along, OdeNodeId *result);

/* Sweeps a profile about an axis, by an angle in radians.
 * Ownership: nothing changes hands. */
OdeStatus ode_revolve(OdeGraph *graph, OdeNodeId profile, OdeVec3 origin, OdeVec3 axis, double angle,
    OdeNodeId *result);

/* Sweeps a profile along an edge or a smooth wire.
 * Ownership: nothing changes hands. */
OdeStatus ode_pipe(OdeGraph *graph, OdeNodeId profile, OdeNodeId path, OdeNodeId *result);

/* The solid through sections that are faces, or the shell through ones that are wires.
 * Ownership: nothing changes hands. */
OdeStatus ode_loft(OdeGraph *graph, const OdeNodeId *sections, size_t count, OdeBool is_ruled, OdeNodeId *result);

#ifdef __cplusplus
}
#endif

#endif
