//! The freenest pipeline: job file to nested sheets, verified G-code and reports.
