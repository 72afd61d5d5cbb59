//! `lithp install` and `lithp uninstall`: the kernelspecs, the extension for JupyterLab, and where Jupyter looks for them.

use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::{env, fs};

use anyhow::{Context, Result};
use clap::Args;
use serde_json::Value;

/// Each kernel's name, and its kernel.json.
const KERNELS: [(&str, &str); 2] = [
    ("lithp", include_str!("../../kernelspec/kernel.json")),
    ("lithp-scheme", include_str!("../../kernelspec/scheme.json")),
];
const LOGOS: [(&str, &[u8]); 3] = [
    ("logo-32x32.png", include_bytes!("../../kernelspec/logo-32x32.png")),
    ("logo-64x64.png", include_bytes!("../../kernelspec/logo-64x64.png")),
    ("logo-svg.svg", include_bytes!("../../kernelspec/logo-svg.svg")),
];

/// The extension's folder, and its files.
const EDITOR: &str = "labextensions/lithp-editor";
const EDITOR_FILES: &[(&str, &[u8])] = {
    macro_rules! files {
        ($($name:literal)*) => { &[$(($name, include_bytes!(concat!("../../web/editor/", $name)))),*] };
    }
    files! {
        "definitions.js" "editing.js" "entry.js" "indent.js" "jupyter.js" "link.js" "marks.js" "notebook.js"
        "plugin.js" "reader.js" "style.css" "syntax.js" "toolbar.js" "package.json"
    }
};

#[derive(Args)]
#[group(multiple = false)]
pub struct Destination {
    /// For this user (the default, unless pip registered this binary's kernel)
    #[arg(long)]
    user: bool,
    /// In the current Python environment
    #[arg(long)]
    sys_prefix: bool,
    /// Under DIR/share/jupyter
    #[arg(long, value_name = "DIR")]
    prefix: Option<PathBuf>,
}

impl Destination {
    /// Jupyter's folder of data, which holds `kernels` and `labextensions`.
    fn folder(&self) -> Result<PathBuf> {
        if let Some(prefix) = &self.prefix {
            return Ok(folder_under(prefix));
        }
        if self.sys_prefix {
            return Ok(folder_under(&python_prefix()?));
        }
        // Jupyter prefers an environment's kernelspec to the user's, so the wheel's is the one to change.
        match own_prefix().map(|prefix| folder_under(&prefix)) {
            Some(from_wheel) if !self.user && from_wheel.join("kernels/lithp").is_dir() => Ok(from_wheel),
            _ => user_data(),
        }
    }
}

/// Writes the kernelspecs and the extension, and returns a line for each that says where.
pub fn install(place: &Destination, limits: &[String]) -> Result<String> {
    let (data, mut lines) = (place.folder()?, Vec::new());
    for (name, template) in KERNELS {
        let (folder, spec) = (data.join("kernels").join(name), kernel_json(template, limits)?);
        write_files(&folder, &[&LOGOS[..], &[("kernel.json", spec.as_bytes())]].concat())?;
        lines.push(format!("Installed the kernel {name} in {}", folder.display()));
    }
    write_files(&data.join(EDITOR), EDITOR_FILES)?;
    lines.push(format!("Installed the extension for JupyterLab in {}", data.join(EDITOR).display()));
    Ok(lines.join("\n"))
}

fn write_files(folder: &Path, files: &[(&str, &[u8])]) -> Result<()> {
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    for (name, bytes) in files {
        let path = folder.join(name);
        // An installer such as uv links these files to its cache, and so to other environments. They are replaced,
        // never written through.
        let new = folder.join(format!(".{name}.{}", process::id()));
        fs::write(&new, bytes)
            .and_then(|()| fs::rename(&new, &path))
            .inspect_err(|_| _ = fs::remove_file(&new))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

/// Removes the kernelspecs and the extension, and says what was done.
pub fn uninstall(place: &Destination) -> Result<String> {
    let (data, mut lines) = (place.folder()?, Vec::new());
    let kernels = data.join("kernels");
    let specs = KERNELS.map(|(name, _)| (format!("the kernel {name}"), kernels.join(name)));
    for (what, folder) in
        specs.into_iter().chain([("the extension for JupyterLab".into(), data.join(EDITOR))])
    {
        if folder.exists() {
            fs::remove_dir_all(&folder).with_context(|| format!("cannot remove {}", folder.display()))?;
            lines.push(format!("Removed {what} from {}", folder.display()));
        }
    }
    if lines.is_empty() {
        lines.push(format!("There is no kernel to remove in {}", kernels.display()));
    }
    Ok(lines.join("\n"))
}

/// The wheel's kernel.json, with this binary in place of the script that looks for one.
fn kernel_json(template: &str, limits: &[String]) -> Result<String> {
    let binary = env::current_exe().context("cannot find this binary")?;
    let binary = binary.to_str().with_context(|| format!("{} is not a UTF-8 path", binary.display()))?;
    let mut spec: Value = serde_json::from_str(template)?;
    let argv = spec["argv"].as_array_mut().context("kernel.json has no argv")?;
    let launcher = argv.iter().position(|word| word == "kernel").context("kernel.json starts no kernel")?;
    argv.splice(..launcher, [binary.into()]);
    argv.extend(limits.iter().flat_map(|setting| ["--limit", setting]).map(Value::from));
    Ok(format!("{spec:#}\n"))
}

fn folder_under(prefix: &Path) -> PathBuf {
    prefix.join("share").join("jupyter")
}

/// The folder above the one that holds this binary.
fn own_prefix() -> Option<PathBuf> {
    Some(env::current_exe().ok()?.parent()?.parent()?.to_owned())
}

fn path_in(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}

fn user_data() -> Result<PathBuf> {
    match path_in("JUPYTER_DATA_DIR") {
        Some(folder) => Ok(folder),
        None => jupyter_zmq_client::user_data_dir().context("cannot find Jupyter's folder for this user"),
    }
}

/// The environment that holds this binary, or else the active one, or else that of the Python on the path.
fn python_prefix() -> Result<PathBuf> {
    own_prefix()
        .filter(|prefix| prefix.join("pyvenv.cfg").exists() || prefix.join("conda-meta").exists())
        .or_else(|| path_in("VIRTUAL_ENV"))
        .or_else(|| path_in("CONDA_PREFIX"))
        .or_else(|| ["python3", "python"].into_iter().find_map(ask_for_prefix))
        .context("cannot find a Python environment; name one with --prefix DIR")
}

fn ask_for_prefix(python: &str) -> Option<PathBuf> {
    let output = Command::new(python).args(["-c", "import sys; print(sys.prefix)"]).output().ok()?;
    let prefix = String::from_utf8(output.stdout).ok()?;
    output.status.success().then(|| prefix.trim_end_matches(['\r', '\n']).into())
}
