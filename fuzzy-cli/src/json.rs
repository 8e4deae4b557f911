//! JSON objects, written key by key, so that keys keep their order and depth needs no stack.

use std::fmt;

use serde_json::Value;

/// An object that is being written. It prints without a line end.
#[derive(Clone, Debug, Default)]
pub struct Object(String);

impl Object {
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a key. A number that is not finite becomes `null`.
    pub fn with(self, key: &str, value: impl Into<Value>) -> Self {
        self.with_written(key, &value.into().to_string())
    }

    /// Adds a key whose value is a list of objects.
    pub fn with_all(self, key: &str, items: impl IntoIterator<Item = impl fmt::Display>) -> Self {
        let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
        self.with_written(key, &format!("[{}]", items.join(",")))
    }

    /// Adds a key whose value is JSON already.
    pub fn with_written(mut self, key: &str, json: &str) -> Self {
        let comma = if self.0.is_empty() { "" } else { "," };
        self.0.extend([comma, &Value::from(key).to_string(), ":", json]);
        self
    }

    pub fn with_span(self, span: std::ops::Range<usize>) -> Self {
        self.with("start", span.start).with("end", span.end)
    }

    /// All up to the first item of a last key, which is a list. `]}` closes it.
    pub fn opening(self, key: &str) -> String {
        format!("{{{}", self.with_written(key, "[").0)
    }

    pub fn line(&self) -> String {
        format!("{self}\n")
    }
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{{}}}", self.0)
    }
}

/// A string, or a list of numbers for bytes that are not UTF-8.
pub fn text(bytes: &[u8]) -> Value {
    str::from_utf8(bytes).map_or_else(|_| bytes.into(), Value::from)
}

/// A table as its header and rows.
pub fn grid(grid: &fuzzy_grammar::dynamic::Grid) -> Object {
    Object::new().with("header", grid.header.clone()).with("rows", grid.rows.clone())
}
