//! Joins the sources of `tribe-rt` into one file, which the `tribe` command embeds
//! so that it needs no checkout and no network.

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "cli")]
    embed::runtime()?;
    Ok(())
}

#[cfg(feature = "cli")]
mod embed {
    use std::path::Path;
    use std::{env, fs, io};

    pub fn runtime() -> io::Result<()> {
        let directory = Path::new(tribe_rt::SOURCE_DIRECTORY);
        let mut source = String::new();
        join(&directory.join("lib.rs"), directory, &mut source)?;
        let source = source
            .replace(r#"feature = "source-directory""#, "false")
            .replace(r#"env!("CARGO_PKG_VERSION")"#, concat!('"', env!("CARGO_PKG_VERSION"), '"'));
        let out = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("no OUT_DIR"))?;
        fs::write(Path::new(&out).join("runtime.rs"), source)
    }

    /// Appends a file, with each `mod name;` replaced by the module's text from `children`.
    fn join(file: &Path, children: &Path, source: &mut String) -> io::Result<()> {
        println!("cargo::rerun-if-changed={}", file.display());
        for line in fs::read_to_string(file)?.lines() {
            let declared = line.strip_suffix(';').and_then(|line| line.rsplit_once("mod "));
            match declared.filter(|(before, _)| before.is_empty() || before.starts_with("pub")) {
                Some((visibility, name)) => {
                    let is_test = source.ends_with("#[cfg(test)]\n");
                    source.push_str(&format!("{visibility}mod {name} {{\n"));
                    let folder = children.join(name);
                    let flat = folder.with_extension("rs");
                    if !is_test {
                        join(
                            &if flat.exists() { flat } else { folder.join("mod.rs") },
                            &folder,
                            source,
                        )?;
                    }
                    source.push('}');
                }
                None => source.push_str(line),
            }
            source.push('\n');
        }
        Ok(())
    }
}
