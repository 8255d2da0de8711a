//! Prints two measurements side by side, a row at a time.

use crate::process::Usage;

pub struct Table {
    totals: (Usage, Usage),
}

impl Table {
    /// Prints the heading. Ratios are of `second` to `first`.
    pub fn new(first: &str, second: &str) -> Table {
        let units = format!("{:>9}{:>9}{:>7}", "wall s", "CPU s", "MB");
        println!("{first:>25} |{second:>25} |{:>21}", "ratio");
        println!("{units} |{units} |{:>7}{:>7}{:>7}", "wall", "CPU", "MB");
        Table { totals: Default::default() }
    }

    pub fn row(&mut self, name: &str, first: Usage, second: Usage) {
        print_row(name, first, second);
        self.totals.0 += first;
        self.totals.1 += second;
    }

    pub fn total(self) {
        print_row("total (memory: the largest)", self.totals.0, self.totals.1);
    }
}

fn print_row(name: &str, first: Usage, second: Usage) {
    let cells = |usage: Usage| {
        let (wall, cpu) = (usage.wall.as_secs_f64(), usage.cpu.as_secs_f64());
        format!("{wall:9.3}{cpu:9.3}{:7.0}", usage.peak_megabytes)
    };
    println!(
        "{} |{} |{:7.2}{:7.2}{:7.2}  {name}",
        cells(first),
        cells(second),
        second.wall.div_duration_f64(first.wall),
        second.cpu.div_duration_f64(first.cpu),
        second.peak_megabytes / first.peak_megabytes,
    );
}
