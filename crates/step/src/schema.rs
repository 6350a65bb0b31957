//! The entity types that the reader knows.

macro_rules! kinds {
    ($($(#[$meta:meta])* $kind:ident = $($keyword:literal)|+,)+) => {
        /// What an instance is. Subtypes that add nothing that the reader needs share the kind of their supertype.
        ///
        /// A complex instance has the last of the kinds of its parts, so a subtype stands after its supertype.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Kind {
            Other,
            $($(#[$meta])* $kind,)+
            /// A dimension, a tolerance, a datum or a note.
            Annotation,
        }

        fn named(keyword: &str) -> Option<Kind> {
            match keyword {
                $($($keyword)|+ => Some(Kind::$kind),)+
                _ => None,
            }
        }
    };
}

kinds! {
    Point = "CARTESIAN_POINT",
    PointOnCurve = "POINT_ON_CURVE",
    PointOnSurface = "POINT_ON_SURFACE",
    Direction = "DIRECTION",
    Vector = "VECTOR",
    Axis = "AXIS1_PLACEMENT",
    Placement2d = "AXIS2_PLACEMENT_2D",
    Placement = "AXIS2_PLACEMENT_3D",
    Operator = "CARTESIAN_TRANSFORMATION_OPERATOR_3D",

    Line = "LINE",
    Circle = "CIRCLE",
    Ellipse = "ELLIPSE",
    Parabola = "PARABOLA",
    Hyperbola = "HYPERBOLA",
    Polyline = "POLYLINE",
    BSplineCurve = "B_SPLINE_CURVE_WITH_KNOTS",
    BezierCurve = "BEZIER_CURVE",
    UniformCurve = "UNIFORM_CURVE",
    QuasiUniformCurve = "QUASI_UNIFORM_CURVE",
    TrimmedCurve = "TRIMMED_CURVE",
    OffsetCurve = "OFFSET_CURVE_3D",
    CurveReplica = "CURVE_REPLICA",
    SurfaceCurve = "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE",
    CompositeCurve = "COMPOSITE_CURVE" | "COMPOSITE_CURVE_ON_SURFACE" | "BOUNDARY_CURVE" | "OUTER_BOUNDARY_CURVE",

    Plane = "PLANE",
    Cylinder = "CYLINDRICAL_SURFACE",
    Cone = "CONICAL_SURFACE",
    Sphere = "SPHERICAL_SURFACE",
    Torus = "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE",
    Extrusion = "SURFACE_OF_LINEAR_EXTRUSION",
    Revolution = "SURFACE_OF_REVOLUTION",
    BSplineSurface = "B_SPLINE_SURFACE_WITH_KNOTS",
    BezierSurface = "BEZIER_SURFACE",
    UniformSurface = "UNIFORM_SURFACE",
    QuasiUniformSurface = "QUASI_UNIFORM_SURFACE",
    TrimmedSurface = "RECTANGULAR_TRIMMED_SURFACE",
    CurveBoundedSurface = "CURVE_BOUNDED_SURFACE",
    OffsetSurface = "OFFSET_SURFACE",
    SurfaceReplica = "SURFACE_REPLICA",
    CompositeSurface = "RECTANGULAR_COMPOSITE_SURFACE",

    Vertex = "VERTEX_POINT",
    Edge = "EDGE_CURVE",
    Subedge = "SUBEDGE",
    OrientedEdge = "ORIENTED_EDGE" | "SEAM_EDGE",
    EdgeLoop = "EDGE_LOOP",
    VertexLoop = "VERTEX_LOOP",
    PolyLoop = "POLY_LOOP",
    /// A face that names no surface, and is flat.
    BareFace = "FACE",
    Face = "ADVANCED_FACE" | "FACE_SURFACE",
    OrientedFace = "ORIENTED_FACE",
    Shell = "CLOSED_SHELL" | "OPEN_SHELL" | "CONNECTED_FACE_SET" | "CONNECTED_FACE_SUB_SET",
    OrientedShell = "ORIENTED_CLOSED_SHELL" | "ORIENTED_OPEN_SHELL",
    EdgeSet = "CONNECTED_EDGE_SET",
    WireShell = "WIRE_SHELL",

    TriangulatedFace = "TRIANGULATED_FACE",
    StripFace = "COMPLEX_TRIANGULATED_FACE",
    TriangulatedSet = "TRIANGULATED_SURFACE_SET",
    StripSet = "COMPLEX_TRIANGULATED_SURFACE_SET",
    TessellatedCurves = "TESSELLATED_CURVE_SET",
    TessellatedEdge = "TESSELLATED_EDGE" | "TESSELLATED_CONNECTING_EDGE",
    TessellatedVertex = "TESSELLATED_VERTEX",
    TessellatedWire = "TESSELLATED_WIRE",
    TessellatedSet = "TESSELLATED_GEOMETRIC_SET",

    SiUnit = "SI_UNIT",
    ConvertedUnit = "CONVERSION_BASED_UNIT",
    DerivedUnit = "DERIVED_UNIT" | "AREA_UNIT" | "VOLUME_UNIT",
    MeasureItem = "MEASURE_REPRESENTATION_ITEM",
    DescriptiveItem = "DESCRIPTIVE_REPRESENTATION_ITEM",
    ItemTransformation = "ITEM_DEFINED_TRANSFORMATION",
    ProductShape = "PRODUCT_DEFINITION_SHAPE",
    Property = "PROPERTY_DEFINITION",
    ShapeAspect = "SHAPE_ASPECT",
    Document = "DOCUMENT",
    DocumentFile = "DOCUMENT_FILE",

    StyleAssignment = "PRESENTATION_STYLE_ASSIGNMENT",
    StyleByContext = "PRESENTATION_STYLE_BY_CONTEXT",
    SurfaceStyle = "SURFACE_STYLE_USAGE",
    FillStyle = "SURFACE_STYLE_FILL_AREA",
    FillColour = "FILL_AREA_STYLE_COLOUR",
    Rendering = "SURFACE_STYLE_RENDERING",
    RenderingWithProperties = "SURFACE_STYLE_RENDERING_WITH_PROPERTIES",
    Transparency = "SURFACE_STYLE_TRANSPARENT",
    /// Both have the colour as their fourth attribute.
    CurveOrPointStyle = "CURVE_STYLE" | "POINT_STYLE",
    Rgb = "COLOUR_RGB",
    NamedColour = "DRAUGHTING_PRE_DEFINED_COLOUR" | "PRE_DEFINED_COLOUR",

    // The reader looks for the instances of the kinds from here on. It comes to the others by references.
    Pcurve = "PCURVE" | "BOUNDED_PCURVE",
    Solid = "MANIFOLD_SOLID_BREP" | "FACETED_BREP",
    SolidWithVoids = "BREP_WITH_VOIDS",
    SurfaceModel = "SHELL_BASED_SURFACE_MODEL" | "FACE_BASED_SURFACE_MODEL",
    WireframeModel = "EDGE_BASED_WIREFRAME_MODEL" | "SHELL_BASED_WIREFRAME_MODEL",
    GeometricSet = "GEOMETRIC_SET" | "GEOMETRIC_CURVE_SET",
    TessellatedShell = "TESSELLATED_SHELL",
    TessellatedSolid = "TESSELLATED_SOLID",
    MappedItem = "MAPPED_ITEM",
    IdAttribute = "ID_ATTRIBUTE",
    Representation = "REPRESENTATION",
    ShapeRepresentation = "SHAPE_REPRESENTATION",
    TessellatedRepresentation = "TESSELLATED_SHAPE_REPRESENTATION"
        | "TESSELLATED_SHAPE_REPRESENTATION_WITH_ACCURACY_PARAMETERS",
    ShapeRelationship = "SHAPE_REPRESENTATION_RELATIONSHIP",
    PlacingRelationship = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION",
    OccurrenceShape = "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION",
    PropertyRepresentation = "PROPERTY_DEFINITION_REPRESENTATION",
    ShapeDefinition = "SHAPE_DEFINITION_REPRESENTATION",
    Definition = "PRODUCT_DEFINITION",
    DefinitionWithDocuments = "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS",
    Occurrence = "NEXT_ASSEMBLY_USAGE_OCCURRENCE" | "ASSEMBLY_COMPONENT_USAGE" | "QUANTIFIED_ASSEMBLY_COMPONENT_USAGE",
    /// It names an occurrence further down, or one that is only planned, and places nothing.
    IndirectOccurrence = "SPECIFIED_HIGHER_USAGE_OCCURRENCE" | "PROMISSORY_USAGE_OCCURRENCE",
    MadeFrom = "MAKE_FROM_USAGE_OPTION",
    MaterialDesignation = "MATERIAL_DESIGNATION",
    DocumentReference = "APPLIED_DOCUMENT_REFERENCE" | "CC_DESIGN_SPECIFICATION_REFERENCE",
    DocumentEquivalence = "DOCUMENT_PRODUCT_EQUIVALENCE",
    ExternalName = "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT",
    StyledItem = "STYLED_ITEM",
    OverridingStyledItem = "OVER_RIDING_STYLED_ITEM",
    OccurrenceStyledItem = "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM",
    Layer = "PRESENTATION_LAYER_ASSIGNMENT",
    Invisibility = "INVISIBILITY",
    SavedView = "CAMERA_MODEL_D3" | "CAMERA_MODEL_D3_WITH_HLHSR" | "CAMERA_MODEL_D3_MULTI_CLIPPING",
    SupplementalGeometry = "CONSTRUCTIVE_GEOMETRY_REPRESENTATION",
    UserAttribute = "GENERAL_PROPERTY_ASSOCIATION",
    Kinematics = "KINEMATIC_JOINT",
    FiniteElements = "FEA_MODEL_3D" | "FEA_MODEL_2D",
}

impl Kind {
    /// The kind of a keyword in upper case.
    pub(crate) fn of(keyword: &str) -> Self {
        named(keyword).unwrap_or_else(|| {
            // There are dozens of these, and their names say what they are.
            let is_annotation = keyword.ends_with("_TOLERANCE")
                || keyword.ends_with("_CALLOUT")
                || keyword.ends_with("_OCCURRENCE") && keyword.contains("ANNOTATION")
                || [
                    "TEXT_LITERAL",
                    "COMPOSITE_TEXT",
                    "DEFINED_SYMBOL",
                    "DATUM",
                    "DIMENSIONAL_SIZE",
                    "DIMENSIONAL_LOCATION",
                    "ANGULAR_SIZE",
                    "ANGULAR_LOCATION",
                ]
                .contains(&keyword);
            if is_annotation {
                Self::Annotation
            } else if keyword.ends_with("_SHAPE_REPRESENTATION") {
                Self::ShapeRepresentation
            } else {
                Self::Other
            }
        })
    }

    /// Whether the reader looks for all instances of this kind.
    pub(crate) fn is_listed(self) -> bool {
        self >= Self::Pcurve
    }

    pub(crate) fn is_curve(self) -> bool {
        (Self::Line..=Self::CompositeCurve).contains(&self) || self == Self::Pcurve
    }

    pub(crate) fn is_surface(self) -> bool {
        (Self::Plane..=Self::CompositeSurface).contains(&self)
    }

    pub(crate) fn is_point(self) -> bool {
        (Self::Point..=Self::PointOnSurface).contains(&self)
    }

    pub(crate) fn is_tessellated(self) -> bool {
        (Self::TriangulatedFace..=Self::TessellatedSet).contains(&self)
            || matches!(self, Self::TessellatedShell | Self::TessellatedSolid)
    }

    /// Whether it is a solid or a model of surfaces.
    pub(crate) fn is_body(self) -> bool {
        matches!(self, Self::Solid | Self::SolidWithVoids | Self::SurfaceModel)
    }

    pub(crate) fn is_definition(self) -> bool {
        matches!(self, Self::Definition | Self::DefinitionWithDocuments)
    }
}
