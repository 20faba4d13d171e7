//! Both ways to install, each tried on the example far from the source tree.

use super::{cargo, file_url, root, succeed};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn test(target_dir: Option<PathBuf>) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let target = std::path::absolute(target_dir.unwrap_or_else(|| scratch.path().join("target")))?;
    let install = |name: &str, source: &mut dyn FnMut(&mut Command)| -> Result<()> {
        let home = scratch.path().join(name);
        let mut command = cargo();
        command.current_dir(scratch.path()).arg("install").arg("--root").arg(&home).arg("--target-dir").arg(&target);
        source(&mut command);
        succeed(&mut command)?;
        run_example(&home)?;
        println!("installed from {name}: the example runs and verifies");
        Ok(())
    };
    install("git", &mut |command| _ = command.args(["--locked", "--git", &file_url(root()), "freenest"]))?;

    let unpacked = unpack_packages(&target, &scratch.path().join("crates"))?;
    // The packages name each other by version, as on a registry. Patches point those at the unpacked ones.
    let patch = |(name, folder): &(String, PathBuf)| {
        format!("--config=patch.crates-io.{name}.path={}", toml::Value::from(folder.to_string_lossy().as_ref()))
    };
    let (binary, libraries): (Vec<_>, Vec<_>) = unpacked.into_iter().partition(|(name, _)| name == "freenest");
    let binary = &binary.first().context("freenest was not packaged")?.1;
    install("packages", &mut |command| _ = command.arg("--path").arg(binary).args(libraries.iter().map(patch)))
}

/// Packages each crate, and gives its name and where it is unpacked.
fn unpack_packages(target: &Path, into: &Path) -> Result<Vec<(String, PathBuf)>> {
    // The install is the verification.
    let flags = ["package", "--workspace", "--exclude", "xtask", "--no-verify", "--allow-dirty", "--target-dir"];
    succeed(cargo().args(flags).arg(target))?;
    fs::create_dir(into)?;
    let unpack = |entry: std::io::Result<fs::DirEntry>| {
        let name = entry?.file_name().to_string_lossy().into_owned();
        succeed(
            Command::new("tar")
                .arg("-xzf")
                .arg(target.join(format!("package/{name}-{VERSION}.crate")))
                .current_dir(into),
        )?;
        let folder = into.join(format!("{name}-{VERSION}"));
        Ok((name, folder))
    };
    fs::read_dir(root().join("crates"))?.map(unpack).collect()
}

fn run_example(home: &Path) -> Result<()> {
    let freenest = || {
        let mut command = Command::new(home.join("bin/freenest"));
        command.current_dir(home);
        command
    };
    succeed(freenest().args(["run", "--time", "1"]).arg(root().join("configs/jobs/stool.toml")))?;
    succeed(freenest().args(["verify", "out/stool"]))?;
    ensure!(home.join("out/stool/sheet-01.nc").exists(), "no program was written");
    Ok(())
}
