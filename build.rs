//! Links the command against the compiler's static C++ and unwinding libraries, where x86-64 Linux has them: loading the
//! shared ones takes longer than solving a small game. Programs that use this crate as a library are not affected.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

/// Each static library, and the name under which the linker is asked for its shared form.
const LIBRARIES: [(&str, &str); 2] = [("libstdc++.a", "libstdc++.a"), ("libgcc_eh.a", "libgcc_s.a")];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=CXX");
    if let Some(folder) = folder_with_static_libraries() {
        // The linker takes the first folder that has a library in either form.
        println!("cargo::rustc-link-arg-bins=-L{}", folder.display());
    }
}

/// Both or neither, since a shared C++ library would bring a second unwinder.
fn folder_with_static_libraries() -> Option<PathBuf> {
    env::var_os("CARGO_FEATURE_CLI")?;
    let target = env::var("TARGET").ok()?;
    if target != "x86_64-unknown-linux-gnu" || env::var("HOST").ok()? != target {
        return None;
    }
    let (compiler, folder) =
        (env::var_os("CXX").unwrap_or_else(|| "c++".into()), PathBuf::from(env::var_os("OUT_DIR")?));
    for (library, name) in LIBRARIES {
        let answer = Command::new(&compiler).arg(format!("-print-file-name={library}")).output().ok()?;
        fs::copy(String::from_utf8(answer.stdout).ok()?.trim(), folder.join(name)).ok()?;
    }
    Some(folder)
}
