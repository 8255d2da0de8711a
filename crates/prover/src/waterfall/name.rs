//! The names of goals, as ACL2 gives them.

use std::fmt;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Name {
    /// Which induction, as in `*1.2`.
    pub induction: Vec<usize>,
    pub cases: Vec<usize>,
    /// How many steps have led here without a split.
    pub primes: usize,
}

impl Name {
    /// Reads such names as `Goal''`, `Subgoal 2.1'4'` and `Subgoal *1.1/3'`.
    pub fn parse(text: &str) -> Option<Name> {
        let text = text.trim().to_lowercase();
        let (base, primes) = text.split_at(text.find('\'').unwrap_or(text.len()));
        let primes = if primes.len() > 2 && primes.trim_matches('\'').len() + 2 == primes.len() {
            primes.trim_matches('\'').parse().ok()?
        } else {
            primes.len()
        };
        if base == "goal" {
            return Some(Name { primes, ..Name::default() });
        }
        let numbers = |text: &str| {
            text.split('.')
                .filter(|part| !part.is_empty())
                .map(|part| part.parse().ok())
                .collect::<Option<Vec<usize>>>()
        };
        let place = base.strip_prefix("subgoal")?.trim();
        let (induction, cases) =
            place.strip_prefix('*').map_or(Some(("", place)), |rest| rest.split_once('/'))?;
        Some(Name { induction: numbers(induction)?, cases: numbers(cases)?, primes })
    }

    /// Subgoals are numbered downwards, in the order in which they are taken up.
    pub fn child(&self, place: usize, count: usize) -> Name {
        match count {
            1 => Name { primes: self.primes + 1, ..self.clone() },
            _ => Name {
                induction: self.induction.clone(),
                cases: [&self.cases[..], &[count - place]].concat(),
                primes: 0,
            },
        }
    }

    /// How much of their way from the top two goals have in common.
    pub fn kinship(&self, other: &Name) -> usize {
        let shared = self.cases.iter().zip(&other.cases).take_while(|(a, b)| a == b).count();
        if self.induction == other.induction { 1 + shared } else { 0 }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dotted =
            |numbers: &[usize]| numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(".");
        match (&self.induction[..], &self.cases[..]) {
            ([], []) => write!(out, "Goal")?,
            ([], cases) => write!(out, "Subgoal {}", dotted(cases))?,
            (induction, cases) => write!(out, "Subgoal *{}/{}", dotted(induction), dotted(cases))?,
        }
        if self.primes > 3 {
            write!(out, "'{}'", self.primes)
        } else {
            write!(out, "{}", "'".repeat(self.primes))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Name;

    #[test]
    fn names_print_as_they_are_read() {
        for text in [
            "Goal",
            "Goal''",
            "Goal'''",
            "Goal'12'",
            "Subgoal 3",
            "Subgoal 2.1'",
            "Subgoal *1/2''",
            "Subgoal *1.2/3.4'5'",
        ] {
            assert_eq!(Name::parse(&text.to_uppercase()).unwrap().to_string(), text);
        }
        assert_eq!(Name::parse("Gaol"), None);
    }
}
