//! Text as Windows programs save it.

use encoding_rs::{SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

use crate::{reads, refuses};

#[test]
fn what_excel_saves_needs_no_option() {
    for [a, b] in [["Zoë", "João"], ["Müller", "Groß"], ["Åsa", "Søren"], ["Iñaki", "Œuvray"], ["O’Neil", "Þór"]]
    {
        let (text, game) = (format!("from;to\r\n{a};{b}\r\n"), format!("{a},{b}: {a}={b} 1"));
        reads("e.csv", WINDOWS_1252.encode(&text).0, &game).notes(&format!("windows-1252; if `{a}` on line 2"));
        let marked = format!("\u{feff}{text}");
        for bytes in [marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), marked.into_bytes()] {
            assert!(!reads("e.csv", bytes, &game).stderr.contains("warning"));
        }
    }
}

#[test]
fn other_code_pages_are_guessed_or_named() {
    let (text, game) = ("from,to\nАлександра,Михаил\n", "Александра,Михаил: Александра=Михаил 1");
    reads("e.csv", WINDOWS_1251.encode(text).0, game).notes("windows-1251");
    reads("e.csv", SHIFT_JIS.encode("from,to\nさくら,ゆうき\n").0, "さくら,ゆうき: さくら=ゆうき 1").notes("Shift_JIS");
    reads("e.csv --encoding cp1250", b"\xa3ucja,Pawe\xb3\n", "Łucja,Paweł: Łucja=Paweł 1");
    refuses("e.csv", b"a\0,\0b\0", ":1", "--encoding utf-16");
    reads("e.csv --encoding utf-16", b"a\0,\0b\0", "a,b: a=b 1");
}

#[test]
fn a_file_that_mixes_two_encodings_is_refused() {
    let (modern, old): (&[u8], &[u8]) = ("Zoë,Al\r".as_bytes(), b"Zo\xeb,Bo\r");
    refuses("e.csv", [modern, old].concat(), ":2", "not UTF-8 text; save the whole file as UTF-8");
    refuses("e.csv", [old, modern].concat(), ":1", "not UTF-8 text");
}
