//! The build script. For the wheel, it collects the licences of the crates that are linked in.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const OPENING: &str = "\
The native module of dors contains Rust's standard library, which is by the Rust Project Developers and under
MIT OR Apache-2.0 as dors is, and the crates below. Each is followed by the terms that its authors ship with it.
";

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=Cargo.lock");
    if env::var_os("CARGO_FEATURE_PYTHON").is_none() {
        return Ok(());
    }
    let (metadata, mut text) = (
        cargo("metadata --format-version=1 --filter-platform")?,
        OPENING.to_owned(),
    );
    let tree = cargo("tree --edges=normal,no-proc-macro --prefix=none --format={p}|{l}| --target")?;
    let crates = tree
        .lines()
        .skip(1)
        .filter_map(|line| line.rsplit_once('|')?.0.split_once('|'));
    for (package, license) in BTreeSet::from_iter(crates) {
        let folder =
            folder(package, &metadata).ok_or(format!("the source of {package} is missing"))?;
        let terms = terms(folder, license)?.ok_or(format!("{package} ships no licence"))?;
        text += &format!("\n==== {package} ({license}) ====\n{terms}");
    }
    Ok(fs::write(
        Path::new(&env::var("OUT_DIR")?).join("LICENSE-THIRD-PARTY"),
        text,
    )?)
}

/// The last of the `words` is a flag that takes the target.
fn cargo(words: &str) -> Result<String> {
    let mut command = Command::new(env::var("CARGO")?);
    command.args(words.split(' ')).arg(env::var("TARGET")?);
    let output = command.args(["--locked", "--features=python"]).output()?;
    match output.status.success() {
        true => Ok(String::from_utf8(output.stdout)?),
        false => Err(String::from_utf8_lossy(&output.stderr).into()),
    }
}

/// A registry's folder has the version in its name, and a vendored one may lack it.
fn folder<'a>(package: &str, metadata: &'a str) -> Option<&'a Path> {
    let (name, version) = package.split_once(" v")?;
    let manifests = metadata.split(r#""manifest_path":""#).skip(1);
    let folders = manifests.filter_map(|rest| Path::new(rest.split('"').next()?).parent());
    let find = |name: &str| folders.clone().find(|folder| folder.ends_with(name));
    find(&format!("{name}-{version}")).or_else(|| find(name))
}

/// Where a crate has no file for them, its terms open the source. Failing that, the MIT licence is written out for
/// its authors.
fn terms(folder: &Path, license: &str) -> Result<Option<String>> {
    let read = |name: &str| -> Result<String> {
        Ok(String::from_utf8_lossy(&fs::read(folder.join(name))?).into())
    };
    let mut texts = BTreeSet::new();
    for entry in fs::read_dir(folder)? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        let is_named_so = |start: &&str| name.to_uppercase().starts_with(start);
        if ["LICEN", "COPY", "NOTICE", "UNLICENSE"]
            .iter()
            .any(is_named_so)
            && folder.join(&name).is_file()
        {
            texts.insert(format!("\n{}", read(&name)?));
        }
    }
    // Some crates hold only the path that a link to their licence had.
    texts.retain(|text| text.trim().contains(' '));
    if !texts.is_empty() {
        return Ok(Some(texts.into_iter().collect()));
    }
    let (source, manifest) = (read("src/lib.rs")?, read("Cargo.toml")?);
    if let Some((comment, _)) = source
        .split_once("*/")
        .filter(|it| it.0.contains("Copyright"))
    {
        return Ok(Some(format!("\n{comment}*/\n")));
    }
    let mit = fs::read_to_string("LICENSE-MIT")?;
    let written_out = || {
        let (authors, _) = manifest.split_once("authors = [")?.1.split_once(']')?;
        let authors = Vec::from_iter(authors.split('"').skip(1).step_by(2)).join(", ");
        Some(format!(
            "\nCopyright (c) {authors}\n\n{}",
            &mit[mit.find("Permission")?..]
        ))
    };
    Ok(written_out().filter(|_| license == "MIT"))
}
