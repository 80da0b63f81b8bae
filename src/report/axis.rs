//! An axis: its range, and ticks at round numbers.

/// Larger values are not drawn, so that ranges cannot overflow.
const LARGEST: f64 = 1e100;

pub(super) struct Axis {
    is_log: bool,
    /// The ends, as logarithms on a logarithmic axis.
    low: f64,
    high: f64,
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    pub(super) fn can_show(value: f64, is_log: bool) -> bool {
        value.abs() < LARGEST && (!is_log || value > 1.0 / LARGEST)
    }

    /// An axis that holds `values`. A `snug` one ends at the data and not at the next tick.
    pub(super) fn around(values: impl Iterator<Item = f64>, is_log: bool, snug: bool) -> Self {
        let values: Vec<_> = values.filter(|&value| Self::can_show(value, is_log)).collect();
        let extreme = |pick: fn(f64, f64) -> f64| values.iter().copied().reduce(pick).unwrap_or(1.0);
        let (low, high) = (extreme(f64::min), extreme(f64::max));
        match is_log {
            true => Self::logarithmic(low, high, snug),
            false => Self::linear(low, high, snug, values.iter().all(|value| value.fract() == 0.0)),
        }
    }

    fn linear(mut low: f64, mut high: f64, snug: bool, is_whole: bool) -> Self {
        if high - low <= 1e-9 * high.abs().max(1e-9) {
            let margin = (high.abs() / 2.0).max(0.5);
            (low, high) = (if low < 0.0 { low - margin } else { (low - margin).max(0.0) }, high + margin);
        } else if !snug && (0.0..high / 3.0).contains(&low) {
            low = 0.0;
        }
        let rough = ((high - low) / 8.0).max(if is_whole && high - low >= 1.0 { 1.0 } else { 0.0 });
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|digit| digit * power)
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * power);
        if !snug {
            (low, high) = ((low / step + 1e-9).floor() * step, (high / step - 1e-9).ceil() * step);
        }
        let decimals = (-(step.log10() + 1e-9).floor()).max(0.0) as usize;
        let ticks = ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64)
            .map(|index| index as f64 * step);
        Self {
            is_log: false,
            low,
            high,
            ticks: ticks.map(|value| (value, format!("{value:.decimals$}"))).collect(),
        }
    }

    fn logarithmic(least: f64, most: f64, snug: bool) -> Self {
        if snug && most >= 2.0 * least && least >= 1.0 {
            // Sizes are usually powers of two.
            let (first, last) = (least.log2().ceil() as i32, most.log2().floor() as i32);
            let powers =
                (first..=last).step_by((last - first) as usize / 8 + 1).map(|power| 2f64.powi(power));
            return Self {
                is_log: true,
                low: least.log10(),
                high: most.log10(),
                ticks: powers.map(|value| (value, value.to_string())).collect(),
            };
        }
        let low = least.log10().floor();
        let high = most.log10().ceil().max(low + 1.0);
        let powers = (low as i32..=high as i32).step_by((high - low) as usize / 10 + 1);
        Self {
            is_log: true,
            low,
            high,
            ticks: powers.map(|power| (10f64.powi(power), power_of_ten(power))).collect(),
        }
    }

    /// How far along the axis a value lies: from 0 to 1 if it is in range.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        (if self.is_log { value.max(f64::MIN_POSITIVE).log10() } else { value } - self.low)
            / (self.high - self.low)
    }
}

fn power_of_ten(power: i32) -> String {
    let raised = |digit: char| {
        digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
    };
    format!("10{}", power.to_string().chars().map(raised).collect::<String>())
}
