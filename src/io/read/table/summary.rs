//! Rows that sum up the others: totals, means and extremes.

/// A sum may differ by this share of itself from the sum of the rounded cells.
const SUM_ROUNDING: f64 = 1e-3;
/// A mean is often shown with only two or three digits.
const MEAN_ROUNDING: f64 = 1e-2;

const TOTALS: [&str; 22] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "sums",
    "gesamt",
    "summe",
    "gesamtergebnis",
    "somme",
    "totale",
    "suma",
    "soma",
    "summa",
    "totaal",
    "totalt",
    "razem",
    "celkem",
    "итого",
    "всего",
    "合計",
    "合计",
    "总计",
];
const MEANS: [&str; 10] = [
    "average",
    "avg",
    "mean",
    "mittel",
    "mittelwert",
    "durchschnitt",
    "moyenne",
    "media",
    "promedio",
    "平均",
];
const LARGEST: [&str; 5] = ["max", "maximum", "peak", "highest", "massimo"];
const LEAST: [&str; 4] = ["min", "minimum", "lowest", "minimo"];
const SPREADS: [&str; 6] = ["median", "std", "stdev", "stddev", "count", "deviation"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Summary {
    Total,
    Mean,
    Largest,
    Least,
    /// One that running sums cannot confirm, such as a median.
    Other,
}

impl Summary {
    /// What a label such as `Total`, `Grand total` or `Max. 2030` says that its row is.
    pub fn named(label: &str) -> Option<Self> {
        const MOST_WORDS: usize = 3;

        let label = label.to_lowercase();
        let words = label
            .split(|character: char| !character.is_alphabetic())
            .filter(|word| !word.is_empty());
        if words.clone().count() > MOST_WORDS {
            return None;
        }

        let kinds: [(_, &[&str]); 5] = [
            (Self::Total, &TOTALS),
            (Self::Mean, &MEANS),
            (Self::Largest, &LARGEST),
            (Self::Least, &LEAST),
            (Self::Other, &SPREADS),
        ];
        let (kind, _) = kinds
            .into_iter()
            .find(|(_, names)| words.clone().any(|word| names.contains(&word)))?;
        Some(kind)
    }

    /// Whether `value` is this summary of a column.
    pub fn describes(self, value: f64, column: &ColumnSums) -> bool {
        let (expected, rounding) = match self {
            Self::Total => (column.sum, SUM_ROUNDING),
            Self::Mean => (column.sum / column.count as f64, MEAN_ROUNDING),
            Self::Largest => (column.largest, SUM_ROUNDING),
            Self::Least => (column.least, SUM_ROUNDING),
            Self::Other => return false,
        };
        (expected - value).abs() <= rounding * value.abs()
    }
}

/// What the numbers of one column come to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ColumnSums {
    pub sum: f64,
    pub count: usize,
    pub nonzeros: usize,
    pub largest: f64,
    pub least: f64,
}

impl ColumnSums {
    pub const EMPTY: Self = Self {
        sum: 0.0,
        count: 0,
        nonzeros: 0,
        largest: f64::NEG_INFINITY,
        least: f64::INFINITY,
    };

    #[inline]
    pub fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1;
        self.nonzeros += usize::from(value != 0.0);
        self.largest = self.largest.max(value);
        self.least = self.least.min(value);
    }
}
