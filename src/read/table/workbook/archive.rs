//! The zip archive around an xlsx or ods workbook.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::book::damaged;
use crate::read::fault::Parsed;
use crate::read::limits::BYTES;

pub(super) struct Archive<'b>(ZipArchive<Cursor<&'b [u8]>>);

impl<'b> Archive<'b> {
    /// Unpacks every part without keeping it, as the sizes that an archive declares need not be true.
    pub fn open(bytes: &'b [u8]) -> Parsed<Self> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged("xlsx or ods", error))?;
        let mut total = 0;
        for at in 0..archive.len() {
            // A damaged part is reported when it is read.
            let Ok(part) = archive.by_index(at) else { continue };
            let room = (BYTES.most - total) as u64 + 1;
            let mut part = part.take(room);
            let _ = io::copy(&mut part, &mut io::sink());
            // Counting each part as a page at least bounds their number.
            total = BYTES.check(total + (room - part.limit()).max(4096) as usize)?;
        }
        Ok(Self(archive))
    }

    pub fn has(&self, part: &str) -> bool {
        self.0.index_for_name(part).is_some()
    }

    /// The parts whose names end like this in lower case, in whichever folder.
    pub fn parts_named(&self, ending: &str) -> Vec<String> {
        let names = self.0.file_names().filter_map(Result::ok);
        names.filter(|name| name.to_lowercase().ends_with(ending)).map(Into::into).collect()
    }

    pub fn text(&mut self, part: &str) -> Parsed<Option<String>> {
        let Ok(mut part) = self.0.by_name(part) else { return Ok(None) };
        let mut bytes = Vec::new();
        part.read_to_end(&mut bytes).map_err(|error| damaged("xlsx or ods", error))?;
        Ok(Some(String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into())))
    }
}
