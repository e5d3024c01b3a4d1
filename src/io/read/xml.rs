//! The elements of an XML file, through quick-xml's events. Custom entities are refused, so none
//! can expand.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::name::ResolveResult;
use quick_xml::{NsReader, Reader, XmlVersion};

use crate::error::{Error, Result, shorten};
use crate::io::read::text::place;
use crate::limits;

pub(super) fn malformed(cause: impl ToString) -> Error {
    Error::syntax(shorten(&cause.to_string(), 200), "check the XML syntax")
}

/// The name of the first element, if the text is XML up to there.
pub(super) fn root_name(text: &str) -> Option<String> {
    let mut reader = Reader::from_str(text);
    loop {
        match reader.read_event().ok()? {
            Event::Start(root) | Event::Empty(root) => {
                let is_closed = text.contains("</")
                    || text.contains("/>")
                    || text.starts_with("<?xml")
                    || text.starts_with("<graphml");
                return is_closed.then(|| root.local_name().as_ref().to_ascii_lowercase());
            }
            Event::Eof => return None,
            _ => {}
        }
    }
}

pub(super) struct Element<'e> {
    start: &'e BytesStart<'e>,
    /// Whether it is in another namespace than the root.
    pub is_foreign: bool,
    pub offset: usize,
}

impl Element<'_> {
    pub fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    pub fn get(&self, name: &str) -> Result<Option<Cow<'_, str>>> {
        let Some(found) = self.start.try_get_attribute(name).map_err(malformed)? else {
            return Ok(None);
        };
        match found.normalized_value(XmlVersion::Implicit1_0) {
            Ok(value) => Ok(Some(value)),
            Err(error) => {
                let decoded = html_escape::decode_html_entities(&found.value).into_owned();
                if decoded == found.value {
                    Err(malformed(error))
                } else {
                    Ok(Some(decoded.into()))
                }
            }
        }
    }

    /// The same under any namespace's prefix, which is the writer's choice.
    pub fn get_local(&self, name: &str) -> Result<Option<Cow<'_, str>>> {
        let found = self
            .start
            .attributes()
            .flatten()
            .find(|own| own.key.local_name().as_ref() == name);
        found.map_or(Ok(None), |own| self.get(own.key.as_ref()))
    }

    pub fn require(&self, name: &str) -> Result<Cow<'_, str>> {
        self.get(name)?
            .ok_or_else(|| malformed(format!("`{name}` is missing")))
    }
}

/// A reader of one XML format.
pub(super) trait Visitor {
    /// What it remembers of an element until its end.
    type Open;

    fn start(&mut self, element: &Element<'_>, open: &[Self::Open]) -> Result<Self::Open>;

    /// For markup inside running text: what it adds. Its own text then counts as its parent's.
    fn inline_text(&self, _: &Element<'_>) -> Option<&'static str> {
        None
    }

    /// `text` is what the element holds outside its children.
    fn end(&mut self, element: Self::Open, text: &str) -> Result<()>;
}

pub(super) fn walk<V: Visitor>(text: &str, visitor: &mut V) -> Result<()> {
    let mut reader = NsReader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut walk = Walk {
        open: Vec::new(),
        text_starts: Vec::new(),
        text: String::new(),
        home: None,
    };

    loop {
        let offset = reader.buffer_position() as usize;
        let taken = match reader.read_resolved_event() {
            Ok((_, Event::Eof)) if walk.open.is_empty() => return Ok(()),
            Ok((_, Event::Eof)) => Err(malformed("the file ends inside an element")),
            Ok((namespace, event)) => walk.take(&namespace, event, offset, visitor),
            Err(error) => Err(malformed(error)),
        };
        taken.map_err(|error| error.at(place(text, offset)))?;
    }
}

struct Walk<O> {
    open: Vec<O>,
    /// Where the text of each open element starts, unless it is inline.
    text_starts: Vec<Option<usize>>,
    text: String,
    /// The namespace of the root.
    home: Option<String>,
}

impl<O> Walk<O> {
    fn take(
        &mut self,
        namespace: &ResolveResult<'_>,
        event: Event<'_>,
        offset: usize,
        visitor: &mut impl Visitor<Open = O>,
    ) -> Result<()> {
        match event {
            Event::Start(_) if self.open.len() >= limits::NESTING => {
                let cause = format!(
                    "elements are nested deeper than the limit of {}",
                    limits::NESTING
                );
                return Err(Error::limit(cause, "check for tags that are not closed"));
            }
            Event::Start(start) => {
                let namespace = match namespace {
                    ResolveResult::Bound(namespace) => namespace.into_inner(),
                    ResolveResult::Unbound => "",
                    ResolveResult::Unknown(_) => "?",
                };
                let is_foreign = self.home.get_or_insert_with(|| namespace.into()) != namespace
                    && !namespace.is_empty();
                let element = Element {
                    start: &start,
                    is_foreign,
                    offset,
                };
                self.open.push(visitor.start(&element, &self.open)?);

                let inline = visitor.inline_text(&element);
                self.text_starts
                    .push(inline.is_none().then_some(self.text.len()));
                self.text += inline.unwrap_or("");
            }
            Event::End(_) => {
                if let Some((open, Some(start))) = self.open.pop().zip(self.text_starts.pop()) {
                    visitor.end(open, &self.text[start..])?;
                    self.text.truncate(start);
                }
            }
            // The white space between the nodes would otherwise pile up.
            Event::Text(text) if self.text_starts.last() == Some(&Some(self.text.len())) => {
                self.text += text.xml10_content().trim_start()
            }
            Event::Text(text) => self.text += &text.xml10_content(),
            Event::CData(text) => self.text += &text.xml10_content(),
            Event::GeneralRef(name) => {
                let entity = format!("&{};", name.xml10_content());
                let resolved = quick_xml::escape::unescape(&entity)
                    .unwrap_or_else(|_| html_escape::decode_html_entities(&entity));
                if resolved == entity {
                    return Err(malformed(format!("the entity `{entity}` is not known")));
                }
                self.text += &resolved;
            }
            _ => {}
        }
        Ok(())
    }
}
