//! The Graph Modelling Language: keys with values, where a value may be a list in brackets.

use html_escape::decode_html_entities;

use super::declared::{Declared, Edge, Node};
use crate::message::message;
use crate::option;
use crate::read::fault::{AtLine, Fault, Parsed, quoted};
use crate::read::kinds::Format;
use crate::read::limits::NESTING;
use crate::read::network::Network;
use crate::read::number;
use crate::read::options::ReadOptions;
use crate::read::text::count_line_ends;

enum Token<'t> {
    Open,
    Close,
    Word(&'t str),
    Text(&'t str),
}

enum Item<'t> {
    Plain(&'t str),
    /// The list's content comes next.
    List,
}

struct Parser<'t> {
    rest: &'t str,
    line: usize,
    depth: usize,
}

pub(in crate::read) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let mut parser = Parser { rest: text, line: 1, depth: 0 };
    let mut graph = Declared::new(options);
    let read = parser.file(&mut graph);
    read.at(parser.line)?;
    graph.finish(Format::Gml)
}

fn is_directed(flag: &Item) -> Parsed<bool> {
    match flag {
        Item::Plain(flag @ ("0" | "1")) => Ok(*flag == "1"),
        _ => Err(Fault::new("`directed` must be 0 or 1")),
    }
}

impl<'t> Parser<'t> {
    fn file(&mut self, graph: &mut Declared<'_, 't>) -> Parsed<()> {
        let mut seen = false;
        while let Some((key, item)) = self.entry()? {
            match item {
                Item::List if key == "graph" && seen => {
                    return Err(Fault::new("a second graph starts here; keep one to a file"));
                }
                Item::List if key == "graph" => seen = self.graph(graph).map(|()| true)?,
                Item::List => self.skip_list()?,
                Item::Plain(_) => {}
            }
        }
        if seen {
            Ok(())
        } else {
            Err(Fault::at(1, message!("there is no `graph [ … ]`; if this is not GML, pass {}", option::FORMAT)))
        }
    }

    fn graph(&mut self, graph: &mut Declared<'_, 't>) -> Parsed<()> {
        while let Some(entry) = self.entry()? {
            match entry {
                ("node", Item::List) => self.node(graph)?,
                ("edge", Item::List) => self.edge(graph)?,
                ("directed", flag) => graph.directed = Some(is_directed(&flag)?),
                (_, Item::List) => self.skip_list()?,
                _ => {}
            }
        }
        Ok(())
    }

    fn node(&mut self, graph: &mut Declared) -> Parsed<()> {
        let mut node = Node { line: self.line, ..Node::default() };
        while let Some(entry) = self.entry()? {
            match entry {
                ("id", Item::Plain(value)) => node.id = Some(decode_html_entities(value).into()),
                ("label", Item::Plain(value)) => node.label = Some(decode_html_entities(value).into()),
                ("name", Item::Plain(value)) => node.label = node.label.or(Some(decode_html_entities(value).into())),
                ("isGroup", Item::Plain(flag)) => node.is_group = flag == "1",
                (_, Item::List) => self.skip_list()?,
                _ => {}
            }
        }
        graph.add_node(node)
    }

    fn edge(&mut self, graph: &mut Declared<'_, 't>) -> Parsed<()> {
        let mut edge = Edge { line: self.line, ..Edge::default() };
        while let Some(entry) = self.entry()? {
            match entry {
                ("directed", flag) => edge.directed = Some(is_directed(&flag)?),
                (key @ ("source" | "target"), Item::Plain(id)) => {
                    let end = if key == "source" { &mut edge.source } else { &mut edge.target };
                    if end.replace(decode_html_entities(id)).is_some() {
                        return Err(Fault::new(format!("this edge has {} twice; keep one", quoted(key))));
                    }
                }
                // NetworkX has written NumPy's numbers with their type.
                (key, Item::Plain(value)) if value.ends_with(')') => {
                    graph.weight.offer(&mut edge.weight, key, number::from_python(value).into())?;
                }
                (key, Item::Plain(value)) => graph.weight.offer(&mut edge.weight, key, value.into())?,
                (_, Item::List) => self.skip_list()?,
            }
        }
        graph.add_edge(edge)
    }

    fn skip_list(&mut self) -> Parsed<()> {
        let depth = self.depth;
        while self.depth >= depth {
            self.entry()?;
        }
        Ok(())
    }

    /// The next key and value of the open list; `None` at its end.
    fn entry(&mut self) -> Parsed<Option<(&'t str, Item<'t>)>> {
        match self.token()? {
            None if self.depth == 0 => Ok(None),
            None => Err(Fault::new("the file ends inside a list; it is cut short, or a `]` is missing")),
            Some(Token::Close) if self.depth > 0 => {
                self.depth -= 1;
                Ok(None)
            }
            Some(Token::Word(key)) if key.starts_with(|first: char| first.is_alphabetic() || first == '_') => {
                match self.token()? {
                    Some(Token::Word(value) | Token::Text(value)) => Ok(Some((key, Item::Plain(value)))),
                    Some(Token::Open) => {
                        self.depth = NESTING.check(self.depth + 1)?;
                        Ok(Some((key, Item::List)))
                    }
                    None | Some(Token::Close) => Err(Fault::new(format!("the key {} has no value", quoted(key)))),
                }
            }
            Some(_) => Err(Fault::new("a key should stand here; look for a missing value, quote or bracket before it")),
        }
    }

    fn token(&mut self) -> Parsed<Option<Token<'t>>> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            let end_of = |stop: fn(char) -> bool| self.rest.find(stop).unwrap_or(self.rest.len());
            let (length, token) = match self.rest.as_bytes().first() {
                None => return Ok(None),
                Some(b'#') => (end_of(|letter| letter == '\n'), None),
                Some(b'[') => (1, Some(Token::Open)),
                Some(b']') => (1, Some(Token::Close)),
                Some(b'"') => {
                    let (text, _) =
                        self.rest[1..].split_once('"').ok_or_else(|| Fault::new("this quote is not closed"))?;
                    (text.len() + 2, Some(Token::Text(text)))
                }
                Some(_) => {
                    let length = end_of(|letter| letter.is_whitespace() || matches!(letter, '[' | ']' | '"'));
                    (length, Some(Token::Word(&self.rest[..length])))
                }
            };
            self.take(length);
            if token.is_some() {
                return Ok(token);
            }
        }
    }

    fn take(&mut self, length: usize) {
        self.line += count_line_ends(&self.rest.as_bytes()[..length]);
        self.rest = &self.rest[length..];
    }
}
