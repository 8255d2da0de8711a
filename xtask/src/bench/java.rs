//! Proving Java-K source against checking its bytecode, and how both grow with a method's length.

use super::LIMIT;
use super::table::Table;
use crate::process::{Usage, measure};
use crate::product::{Product, workspace};
use anyhow::Result;
use std::{fs, path::Path};
use tempfile::TempDir;

const RUNS: usize = 5;

struct Figures {
    prove: Usage,
    check: Usage,
    bytes: u64,
}

pub fn run(product: &Product) -> Result<()> {
    let scratch = TempDir::new()?;
    let mut examples: Vec<_> = fs::read_dir(workspace().join("examples/java"))?
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<_>>()?;
    examples.retain(|path| path.extension().is_some_and(|it| it == "java"));
    examples.sort();
    let mut table = Table::new("check X.java", "check X.vmk");
    for java in examples {
        let Figures { prove, check, .. } = figures(product, &java, scratch.path())?;
        table.row(&java.file_name().unwrap_or_default().to_string_lossy(), prove, check);
    }
    table.total();

    let ifs = |count| {
        let java = scratch.path().join("Ifs.java");
        fs::write(&java, successive_ifs(count))?;
        figures(product, &java, scratch.path())
    };
    let (short, long) = (ifs(10)?, ifs(100)?);
    println!();
    let mut table = Table::new("10 ifs", "100 ifs");
    table.row("check X.java", short.prove, long.prove);
    table.row("check X.vmk", short.check, long.check);
    println!("X.vmk has {} bytes and {} bytes", short.bytes, long.bytes);
    Ok(())
}

/// Each is the run with the least CPU time.
fn figures(product: &Product, java: &Path, scratch: &Path) -> Result<Figures> {
    let vmk = scratch.join("out.vmk");
    let mut compile = product.command();
    compile.args(["javak", "compile"]).arg(java).arg("--out").arg(&vmk);
    measure(&mut compile, "", LIMIT)?.usage_of_success("compiling")?;
    let check = |file: &Path| -> Result<Usage> {
        let once = |_| {
            measure(product.command().arg("check").arg(file), "", LIMIT)?
                .usage_of_success("checking")
        };
        let runs = (0..RUNS).map(once).collect::<Result<Vec<_>>>()?;
        Ok(runs.into_iter().min_by_key(|usage| usage.cpu).unwrap_or_default())
    };
    Ok(Figures { prove: check(java)?, check: check(&vmk)?, bytes: vmk.metadata()?.len() })
}

fn successive_ifs(count: usize) -> String {
    let ifs: String = (0..count).map(|it| format!("        if (x > {it}) r = r + 1;\n")).collect();
    format!(
        "class Ifs {{
    //@ ensures 0 <= \\result && \\result <= {count};
    int count(int x) {{
        int r = 0;
{ifs}        return r;
    }}
}}\n"
    )
}
