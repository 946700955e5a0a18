//! The files of the standard library: which one a name stands for, and the order in which they merge.

use crate::discover::{Disk, DiskFile, Folder};

/// Stands for every library where no TypeScript can be found.
pub const CORE: &str = include_str!("core.d.ts");
pub const CORE_NAME: &str = "bivar/core.d.ts";

/// The file for a name as `lib` and `/// <reference lib>` give it.
pub fn find(disk: &Disk, library: Folder, name: &str) -> Option<DiskFile> {
    let file = |name: &str| disk.file(library, &format!("lib.{name}.d.ts"));
    match &*name.to_ascii_lowercase() {
        "" => disk.file(library, "lib.d.ts"),
        "es6.full" => file("es6"),
        "es6" => file("es2015"),
        "es7" => file("es2016"),
        name => file(name).or_else(|| match name.split_once('.') {
            // A proposal keeps its `esnext` name after it has moved into an edition.
            Some(("esnext", part)) => {
                let ending = format!(".{part}.d.ts");
                let mut names = disk.list(library).ok()?.iter().filter_map(|(name, _)| name.to_str());
                disk.file(library, names.rfind(|name| name.starts_with("lib.es2") && name.ends_with(&ending))?)
            }
            // A target that is newer than the library gets all that there is.
            Some((_, "full")) => file("esnext.full"),
            _ => None,
        }),
    }
}

/// Sorts a library's files as the compiler does: ES5, the hosts, then each edition with its core first.
pub fn order(file_name: &str) -> (u8, &str, bool, &str) {
    let name = file_name.trim_start_matches("lib.").trim_end_matches(".d.ts");
    let (family, part) = name.split_once('.').unwrap_or((name, ""));
    let rank = match family {
        "es5" => 0,
        "dom" => 1,
        "webworker" => 2,
        "scripthost" => 3,
        "decorators" => 5,
        _ => 4,
    };
    (rank, family, !matches!(part, "" | "core"), part)
}
