//! Checks that a Windows build runs on a machine with nothing else installed.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use object::read::pe::{ImageOptionalHeader, PeFile64};
use object::{Object, pe};

use super::Release;

/// Libraries that every Windows 10 has. A compiler's run-time library is not among them.
const SYSTEM_LIBRARIES: [&str; 30] = [
    "advapi32",
    "avrt",
    "bcrypt",
    "bcryptprimitives",
    "combase",
    "comctl32",
    "comdlg32",
    "dwmapi",
    "dwrite",
    "gdi32",
    "imm32",
    "kernel32",
    "mmdevapi",
    "msvcrt",
    "ntdll",
    "ole32",
    "oleaut32",
    "opengl32",
    "propsys",
    "rpcrt4",
    "shcore",
    "shell32",
    "shlwapi",
    "uiautomationcore",
    "user32",
    "userenv",
    "uxtheme",
    "windowscodecs",
    "winmm",
    "ws2_32",
];

pub fn check(release: &Release) -> Result<()> {
    for file in [release.library(), release.program("tactus"), release.program("tactus-app")] {
        check_file(&file).with_context(|| format!("{} is unfit for a release", file.display()))?;
    }
    Ok(())
}

fn check_file(path: &Path) -> Result<()> {
    let bytes = fs::read(path)?;
    let file = PeFile64::parse(&*bytes)?;
    for import in file.imports()? {
        let library = String::from_utf8_lossy(import.library());
        ensure!(is_part_of_windows(&library), "it needs {library}, which Windows does not have");
    }
    let has_console =
        file.nt_headers().optional_header.subsystem() != pe::IMAGE_SUBSYSTEM_WINDOWS_GUI;
    ensure!(!(has_console && path.ends_with("tactus-app.exe")), "it would open a console");
    Ok(())
}

fn is_part_of_windows(library: &str) -> bool {
    let library = library.to_lowercase();
    // An API set is a name that Windows resolves to one of its own libraries.
    library.starts_with("api-ms-win-")
        || SYSTEM_LIBRARIES.contains(&library.trim_end_matches(".dll"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_compilers_run_time_library_is_no_part_of_windows() {
        for library in ["VCRUNTIME140.dll", "libgcc_s_seh-1.dll", "libwinpthread-1.dll"] {
            assert!(!is_part_of_windows(library), "{library}");
        }
        for library in ["KERNEL32.dll", "api-ms-win-core-synch-l1-2-0.dll"] {
            assert!(is_part_of_windows(library), "{library}");
        }
    }
}
