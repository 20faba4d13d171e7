//! Machine profiles, toolpaths, posts and a G-code verifier for freenest.
