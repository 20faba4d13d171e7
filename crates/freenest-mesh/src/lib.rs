//! The outline of an STL mesh seen from above, for freenest.
