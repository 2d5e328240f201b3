//! Every roster below some cost, tried from the cheapest upwards. It needs no theorem, but suits only
//! a small day.

use crate::search::Search;
use crate::{Judge, ShiftCatalogue};

/// It is not begun if there are more rosters than this, or listing them takes more steps.
const MOST_ROSTERS: usize = 20_000;
const MOST_STEPS: usize = 500_000;

/// The cheapest people below `cost` whom the judge accepts, if any were found, and a cost below which
/// it accepts none that give each slot its `needs`. With no bound on the cost, no shift gets more than
/// ample people, or a half or less of that if the rosters are too many, and so nothing is shown.
pub(crate) fn below<J: Judge>(
    search: &mut Search<J>,
    needs: &[u32],
    cost: f64,
) -> Result<(Option<Vec<u32>>, f64), J::Error> {
    let catalogue = search.catalogue;
    let list = |halvings: u32| {
        let ample = Vec::from_iter(search.most.iter().map(|most| most >> halvings));
        Listing::new(catalogue, needs, cost, &ample).all()
    };
    let tries = if cost.is_finite() { 1 } else { 5 };
    let listed = search.grounds().and_then(|_| (0..tries).find_map(list));
    let Some(mut rosters) = listed else {
        return Ok((None, 0.0));
    };
    rosters.sort_by(|a, b| catalogue.cost(a).total_cmp(&catalogue.cost(b)));
    search.allow(2.0);
    let (mut found, mut bound) = (None, cost);
    for people in rosters {
        let has_time = search.has_time() && search.grounds().is_some();
        if !has_time || search.accepts(&people)? {
            (bound, found) = (catalogue.cost(&people), has_time.then_some(people));
            break;
        }
    }
    let is_shown = cost.is_finite() && search.grounds().is_some();
    Ok((found, if is_shown { bound } else { 0.0 }))
}

/// Every roster below `cost` that gives each slot its `needs`, unless they are too many.
pub(crate) fn list(catalogue: &ShiftCatalogue, needs: &[u32], cost: f64) -> Option<Vec<Vec<u32>>> {
    Listing::new(catalogue, needs, cost, needs).all()
}

struct Listing<'a> {
    catalogue: &'a ShiftCatalogue,
    needs: &'a [u32],
    budget: f64,
    /// For each shift, the most people on it.
    most: Vec<u32>,
    /// For each shift and slot, the least that a person there costs on that shift or a later one,
    /// with each shift's cost spread over its slots.
    prices: Vec<Vec<f64>>,
    steps: usize,
    rosters: Vec<Vec<u32>>,
}

impl<'a> Listing<'a> {
    fn new(catalogue: &'a ShiftCatalogue, needs: &'a [u32], cost: f64, ample: &[u32]) -> Self {
        let mut prices = vec![vec![f64::INFINITY; catalogue.slots()]; catalogue.shifts.len() + 1];
        for (number, shift) in catalogue.shifts.iter().enumerate().rev() {
            prices[number] = prices[number + 1].clone();
            for &slot in &shift.slots {
                let price = &mut prices[number][slot];
                *price = price.min(shift.cost / shift.slots.len() as f64);
            }
        }
        let most = |shift: &crate::Shift| {
            let useful = shift
                .slots
                .iter()
                .map(|&slot| catalogue.people_for(ample[slot]));
            let useful = useful.max().filter(|_| cost.is_infinite());
            (useful.into_iter().chain(catalogue.most[shift.kind]))
                .min()
                .unwrap_or(u32::MAX)
        };
        Self {
            catalogue,
            needs,
            budget: cost - catalogue.tolerance(cost.min(f64::MAX)),
            most: catalogue.shifts.iter().map(most).collect(),
            prices,
            steps: 0,
            rosters: Vec::new(),
        }
    }

    /// Nothing, if they are too many.
    fn all(mut self) -> Option<Vec<Vec<u32>>> {
        let lacking = self
            .needs
            .iter()
            .map(|&need| self.catalogue.people_for(need).into());
        self.extend(&mut Vec::new(), &mut lacking.collect(), 0.0)?;
        Some(self.rosters)
    }

    /// Lists the rosters that begin with these `people`, who cost so much and leave each slot
    /// `lacking` so many.
    fn extend(&mut self, people: &mut Vec<u32>, lacking: &mut Vec<i64>, cost: f64) -> Option<()> {
        let (catalogue, number) = (self.catalogue, people.len());
        self.steps += 1 + catalogue.slots() / 8;
        if self.steps > MOST_STEPS || self.rosters.len() > MOST_ROSTERS {
            return None;
        }
        let short = lacking
            .iter()
            .zip(&self.prices[number])
            .filter(|(count, _)| **count > 0);
        if cost
            + short
                .map(|(&count, price)| count as f64 * price)
                .sum::<f64>()
            >= self.budget
        {
            return Some(());
        }
        let Some(shift) = catalogue.shifts.get(number) else {
            (self.rosters).extend(catalogue.staffs(people, self.needs).then(|| people.clone()));
            return Some(());
        };
        let mut count = 0;
        while count <= self.most[number] && cost + shift.cost * f64::from(count) < self.budget {
            people.push(count);
            self.extend(people, lacking, cost + shift.cost * f64::from(count))?;
            people.pop();
            shift.slots.iter().for_each(|&slot| lacking[slot] -= 1);
            count += 1;
        }
        (shift.slots.iter()).for_each(|&slot| lacking[slot] += i64::from(count));
        Some(())
    }
}
