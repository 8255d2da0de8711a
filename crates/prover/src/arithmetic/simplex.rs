//! Finds the multipliers of a Farkas sum, by the first phase of the simplex method.

use super::pots::Inequality;
use clockstep_kernel::{Monomial, Sign, Value};
use rustc_hash::FxHashMap;

const PIVOT_LIMIT: usize = 600;

/// Multipliers, by the place of their inequality, whose sum is absurd; and the work it took.
pub fn contradiction(inequalities: &[Inequality]) -> (Option<Vec<(usize, Value)>>, u64) {
    // Each unknown is a non-negative multiplier. An equation gets one for each direction.
    let directions = |place: usize| {
        [1, -1]
            .into_iter()
            .take(if inequalities[place].sign == Sign::Zero { 2 } else { 1 })
            .map(move |direction| (place, Value::Small(direction)))
    };
    let unknowns: Vec<(usize, Value)> =
        useful(inequalities).into_iter().flat_map(directions).collect();
    let width = unknowns.len() + 2;
    let (slack, constant) = (width - 2, width - 1);

    // Every monomial cancels. The constants sum to minus the slack, and the slack and the
    // multipliers of the strict inequalities sum to 1.
    let mut rows = vec![vec![Value::ZERO; width]; 2];
    let mut row_of: FxHashMap<&[clockstep_kernel::Term], usize> =
        FxHashMap::from_iter([(&[][..], 1)]);
    (rows[0][slack], rows[0][constant], rows[1][slack]) = (Value::ONE, Value::ONE, Value::ONE);
    for (column, (place, direction)) in unknowns.iter().enumerate() {
        rows[0][column] = Value::Small((inequalities[*place].sign == Sign::Positive).into());
        for (monomial, coefficient) in inequalities[*place].polynomial.parts() {
            let row = *row_of.entry(&monomial[..]).or_insert(rows.len());
            rows.resize(rows.len().max(row + 1), vec![Value::ZERO; width]);
            rows[row][column] = coefficient.times(direction);
        }
    }
    let mut tableau = Tableau { basis: vec![None; rows.len()], rows, work: 0 };
    let solution = tableau.solve().map(|values| {
        values
            .into_iter()
            .filter(|(column, _)| *column != slack)
            .map(|(column, value)| (unknowns[column].0, value.times(&unknowns[column].1)))
            .collect()
    });
    (solution, tableau.work / 4)
}

/// The places of the inequalities that have no monomial that nothing else could cancel.
fn useful(inequalities: &[Inequality]) -> Vec<usize> {
    let mut places: Vec<usize> = (0..inequalities.len()).collect();
    loop {
        let mut signs: FxHashMap<&Monomial, (bool, bool, usize)> = FxHashMap::default();
        for inequality in places.iter().map(|&place| &inequalities[place]) {
            for (monomial, coefficient) in inequality.polynomial.variable_parts() {
                let (is_positive, is_equation, seen) = (
                    coefficient.sign().is_gt(),
                    inequality.sign == Sign::Zero,
                    signs.entry(monomial).or_default(),
                );
                *seen = (
                    seen.0 || is_positive || is_equation,
                    seen.1 || !is_positive || is_equation,
                    seen.2 + 1,
                );
            }
        }
        let before = places.len();
        places.retain(|&place| {
            inequalities[place]
                .polynomial
                .variable_parts()
                .iter()
                .all(|(monomial, _)| matches!(signs[monomial], (true, true, 2..)))
        });
        if places.len() == before {
            return places;
        }
    }
}

/// Linear equations, each with its constant last. Only the first has one that is not 0.
struct Tableau {
    rows: Vec<Vec<Value>>,
    basis: Vec<Option<usize>>,
    work: u64,
}

impl Tableau {
    /// The unknowns that are positive in some non-negative solution.
    fn solve(&mut self) -> Option<Vec<(usize, Value)>> {
        let last = self.rows[0].len() - 1;
        for row in 1..self.rows.len() {
            let is_unit = |value: &Value| matches!(value, Value::Small(1 | -1));
            let columns = &self.rows[row][..last];
            if let Some(column) = columns
                .iter()
                .position(is_unit)
                .or_else(|| columns.iter().position(|value| *value != Value::ZERO))
            {
                self.pivot(row, column);
            }
        }
        // The first row's shortfall is the objective. Bland's rule keeps the pivots from cycling.
        for _ in 0..PIVOT_LIMIT {
            let column = self.rows[0][..last].iter().position(|value| value.sign().is_gt())?;
            let blocking =
                (1..self.rows.len()).filter(|&row| self.rows[row][column].sign().is_gt());
            let row = blocking.min_by_key(|&row| self.basis[row]).unwrap_or(0);
            self.pivot(row, column);
            if row == 0 {
                let values = self
                    .basis
                    .iter()
                    .zip(&self.rows)
                    .filter_map(|(column, row)| Some(((*column)?, row[last].clone())));
                return Some(values.filter(|(_, value)| *value != Value::ZERO).collect());
            }
        }
        None
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let scale = self.rows[row][column].reciprocal();
        let entries: Vec<(usize, Value)> = self.rows[row]
            .iter()
            .enumerate()
            .filter(|(_, value)| **value != Value::ZERO)
            .map(|(index, value)| (index, value.times(&scale)))
            .collect();
        for (index, other) in self.rows.iter_mut().enumerate() {
            let factor = other[column].negated();
            if index == row {
                entries.iter().for_each(|(place, value)| other[*place] = value.clone());
            } else if factor != Value::ZERO {
                entries.iter().for_each(|(place, value)| {
                    other[*place] = other[*place].plus(&factor.times(value))
                });
                self.work += entries.len() as u64;
            }
        }
        self.basis[row] = Some(column);
    }
}
