//! The paper's two constructive methods.
