//! Chain codes, and the mates that matching them finds.
