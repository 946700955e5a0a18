//! Reads configuration: JSON with comments and trailing commas, in any encoding that a source may have.

use serde_json::{Map, Value};

use super::{Problem, ProblemKind};

pub type Object = Map<String, Value>;

#[derive(Clone, Debug)]
pub struct JsonError {
    position: Option<(u32, u32)>,
    message: String,
}

impl JsonError {
    pub fn problem(&self, file: String) -> Problem {
        Problem { file, position: self.position, kind: ProblemKind::Configuration, message: self.message.clone() }
    }
}

/// A file with no value in it is an empty object, as it is for the compiler.
pub fn parse_object(read: Result<String, impl ToString>) -> Result<Object, JsonError> {
    let unplaced = |message| JsonError { position: None, message };
    let text = read.map_err(|error| unplaced(error.to_string()))?;
    if let Ok(object) = serde_json::from_str(&text) {
        return Ok(object);
    }
    let text = without_comments(&text);
    if text.trim().is_empty() {
        return Ok(Object::new());
    }
    match serde_json::from_str(text.trim_end()) {
        Ok(Value::Object(object)) => Ok(object),
        Ok(_) => Err(unplaced("must hold a JSON object".to_owned())),
        Err(error) => {
            let cause = error.to_string();
            let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
            let position = Some((error.line() as u32, error.column().max(1) as u32));
            Err(JsonError { position, message: format!("is not valid JSON: {cause}") })
        }
    }
}

/// Blanks out comments and trailing commas, and keeps every line where it is.
fn without_comments(text: &str) -> String {
    let original = text.replace("\r\n", "\n").replace('\r', "\n").replace(['\u{a0}', '\u{feff}'], " ") + "\n";
    let mut stripped = original.clone().into_bytes();
    // Whatever stops the stripper stops the parser too, which can say where it is.
    let _ = json_strip_comments::strip_slice(&mut stripped);
    memchr::memchr_iter(b'\n', original.as_bytes()).for_each(|at| stripped[at] = b'\n');
    String::from_utf8_lossy(&stripped).into_owned()
}

/// The strings of an array, or a lone string.
pub fn strings(value: &Value) -> impl DoubleEndedIterator<Item = &str> {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().filter_map(Value::as_str)
}
