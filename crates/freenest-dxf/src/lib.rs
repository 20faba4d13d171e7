//! DXF drawings to parts, and nested sheets to DXF, for freenest.
