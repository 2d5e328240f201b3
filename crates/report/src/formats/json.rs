//! `results.json`, an answer to a line: nearly as small as one line, and a diff shows what moved.

use std::io::{self, Write};

use fuzzyq::results::Results;
use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// Members of the document, and of its members, get a line each.
const BROKEN_DEPTH: usize = 2;

pub(crate) fn document(results: &Results) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut serializer = Serializer::with_formatter(&mut bytes, Shallow::default());
    let written = results.serialize(&mut serializer);
    written.expect("results have only string keys, and memory takes any write");
    bytes.push(b'\n');
    bytes
}

#[derive(Default)]
struct Shallow {
    depth: usize,
}

impl Shallow {
    fn separate<W: Write + ?Sized>(&self, out: &mut W, first: bool) -> io::Result<()> {
        if !first {
            out.write_all(b",")?;
        }
        if self.depth <= BROKEN_DEPTH {
            write!(out, "\n{}", "  ".repeat(self.depth))?;
        }
        Ok(())
    }
}

impl Formatter for Shallow {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"[")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.separate(out, first)
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(b"]")
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"{")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.separate(out, first)
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(if self.depth == 0 { b"\n}" } else { b"}" })
    }
}
