//! The numeric tower: integers of any size, exact ratios and floats.

use dashu_int::IBig;
use dashu_ratio::RBig;

/// A number, apart from the heap. A ratio's denominator is never one.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Integer(IBig),
    Ratio(RBig),
    Float(f64),
}
