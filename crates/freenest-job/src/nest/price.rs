//! Prices, as `nest.json` records them.

use crate::wording;
use serde::{Deserialize, Serialize};

/// The price of a job, or of one copy of a part. A figure is absent if its rate is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Price {
    /// The stock, less the credit.
    pub material: Option<f64>,
    /// The value of the offcuts that are kept.
    pub credit: Option<f64>,
    /// The machine's time.
    pub machine: Option<f64>,
    /// The wear of pierces.
    pub pierces: Option<f64>,
    /// The sum of those of `material`, `machine` and `pierces` that are known.
    pub total: Option<f64>,
    /// The machine's time, in seconds.
    pub seconds: Option<f64>,
    /// Of the finished parts, in kilograms.
    pub weight: Option<f64>,
}

impl Price {
    /// The total and what it is made of.
    #[doc(hidden)]
    pub fn in_words(&self) -> Option<String> {
        let mut parts = Vec::new();
        if let Some(total) = self.total {
            let mut text = match self.material {
                Some(material) => format!("{total:.2}: material {material:.2}"),
                None => format!("{total:.2}: material not priced"),
            };
            if let Some(credit) = self.credit
                && self.material.is_some()
                && credit > 0.0
            {
                text += &format!(" after {credit:.2} for offcuts");
            }
            if let Some(machine) = self.machine {
                text += &format!(", machine {machine:.2}");
            }
            if let Some(pierces) = self.pierces {
                text += &format!(", pierces {pierces:.2}");
            }
            parts.push(text);
        }
        if let Some(kg) = self.weight {
            parts.push(format!("{} kg of parts", wording::number(kg, 1)));
        }
        if parts.is_empty() { None } else { Some(parts.join("; ")) }
    }

    pub(crate) fn totalled(self) -> Price {
        Price { total: [self.material, self.machine, self.pierces].into_iter().flatten().reduce(|a, b| a + b), ..self }
    }
}
