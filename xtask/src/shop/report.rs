//! `report.html` in a real browser.

use super::{file_url, root, succeed};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const BROWSERS: [&str; 4] = ["chromium", "chromium-browser", "google-chrome", "chrome"];
const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --window-size=1400,1000 --no-pdf-header-footer";
/// A name that would run, were it not kept as text.
const MARKUP_NAME: &str = "<img src=x onerror=window.ran=1></script>&amp;";

pub fn test(binary: &Path, browser: Option<PathBuf>) -> Result<()> {
    let on_path = || BROWSERS.into_iter().find(|name| succeed(Command::new(name).arg("--version")).is_ok());
    let browser = browser.or_else(|| on_path().map(PathBuf::from)).context("no Chromium is on PATH: give --browser")?;
    let scratch = tempfile::tempdir()?;
    let job = scratch.path().join("job.toml");
    let out = scratch.path().join("out");
    let fixtures = root().join("fixtures").to_string_lossy().replace('\\', "/");
    let example = fs::read_to_string(root().join("configs/jobs/stool.toml"))?.replace("../../fixtures", &fixtures);
    fs::write(&job, format!("{example}\n[[part]]\nname = '{MARKUP_NAME}'\nsize = [900, 400]\nquantity = 5\n"))?;
    succeed(Command::new(binary).args(["run", "--effort", "0.3"]).arg(&job).arg("--out").arg(&out))?;

    let page = fs::read_to_string(out.join("report.html"))?;
    let nest = fs::read_to_string(out.join("nest.json"))?;
    let checks = format!(
        "<script>const nest = {};\n{}</script></body>",
        nest.replace('<', "\\u003c"),
        include_str!("report.js")
    );
    let listen = "<head><script>window.errors = []; window.onerror = (message) => errors.push(message);</script>";
    fs::write(out.join("tested.html"), page.replace("<head>", listen).replace("</body>", &checks))?;
    let open = |action: String, page: &str| {
        let mut command = Command::new(&browser);
        command.args(FLAGS.split_whitespace()).args(is_root(scratch.path()).then_some("--no-sandbox"));
        command.arg(format!("--user-data-dir={}", scratch.path().join("profile").display()));
        succeed(command.arg(action).arg(file_url(&out.join(page))))
    };
    let dom = String::from_utf8(open("--dump-dom".into(), "tested.html")?.stdout)?;
    let results = dom.rsplit_once("<pre id=\"results\">").and_then(|(_, rest)| rest.split("</pre>").next());
    let results = results.context("the checks did not run to their end")?;
    println!("{results}");
    ensure!(!results.contains("FAILED"), "the report fails in the browser");

    let pdf = scratch.path().join("report.pdf");
    open(format!("--print-to-pdf={}", pdf.display()), "report.html")?;
    let pdf = String::from_utf8_lossy(&fs::read(pdf)?).into_owned();
    let pages = pdf.matches("/Type /Page").count() - pdf.matches("/Type /Pages").count();
    let sheets = page.matches("<section class=\"sheet\"").count();
    ensure!(sheets > 1 && (sheets + 1..=sheets + 2).contains(&pages), "{sheets} sheets print on {pages} pages");
    println!("ok     the summary and {sheets} sheets print on {pages} pages");
    Ok(())
}

/// Chromium will not start as root within its sandbox. `own` is a folder that this process made.
#[cfg(unix)]
fn is_root(own: &Path) -> bool {
    own.metadata().is_ok_and(|about| std::os::unix::fs::MetadataExt::uid(&about) == 0)
}

#[cfg(not(unix))]
fn is_root(_: &Path) -> bool {
    false
}
