//! A schema as Java reads it from a registry: the spelling of names and the types of defaults are not checked.

use std::collections::HashMap;

use serde_json::Value;

/// An index into a [`Schema`].
pub type TypeId = usize;

#[derive(PartialEq)]
pub struct Schema {
    types: Vec<Type>,
    pub root: TypeId,
}

#[derive(Default, PartialEq)]
pub struct Type {
    pub kind: Kind,
    /// The full name of a named type, and otherwise a word such as `long` or `array`.
    pub name: String,
    pub logical_type: Option<String>,
    aliases: Vec<String>,
    precision: u64,
    scale: u64,
}

#[derive(Default, PartialEq)]
pub enum Kind {
    #[default]
    Null,
    Boolean,
    Int,
    Long,
    Float,
    Double,
    Bytes,
    String,
    /// With its size.
    Fixed(usize),
    Enum {
        symbols: Vec<String>,
        default: Option<String>,
    },
    Array(TypeId),
    Map(TypeId),
    Union(Vec<TypeId>),
    Record(Vec<Field>),
}

#[derive(PartialEq)]
pub struct Field {
    pub name: String,
    pub type_id: TypeId,
    pub(super) aliases: Vec<String>,
    pub(super) default: Option<Value>,
}

impl Schema {
    /// `references` define the names that `text` uses, in any order.
    pub fn parse(text: &str, references: &[String]) -> Result<Self, String> {
        let mut parser = SchemaParser::default();
        let mut root = 0;
        for text in references.iter().map(String::as_str).chain([text]) {
            root = parser.parse(&serde_json::from_str(text).map_err(|error| error.to_string())?, "")?;
        }
        match parser.named.iter().filter(|&(_, &id)| parser.types[id].name.is_empty()).min() {
            Some((name, _)) => Err(format!("the type `{name}` is not defined")),
            None => Ok(Self { types: parser.types, root }),
        }
    }
}

impl std::ops::Index<TypeId> for Schema {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.types[id]
    }
}

impl Type {
    pub fn simple_name(&self) -> &str {
        unqualified(&self.name)
    }

    /// Whether it has the writer's name or an alias for it, in any namespace.
    pub(super) fn answers_to(&self, writer: &Self) -> bool {
        self.aliases.iter().chain([&self.name]).any(|name| unqualified(name) == writer.simple_name())
    }

    /// Why every number would mean something else to `reader`, as when milliseconds are read as microseconds.
    pub fn other_unit(&self, reader: &Self) -> Option<String> {
        let (written, read) = (self.unit()?, reader.unit()?);
        (written != read).then(|| format!("{written} is read as {read}"))
    }

    /// Why some values do not fit the logical type of `reader`.
    pub fn narrower_meaning(&self, reader: &Self) -> Option<String> {
        let (written, read) = (self.logical_type.as_ref()?, reader.logical_type.as_ref()?);
        if written != read {
            return Some(format!("a `{written}` is read as a `{read}`"));
        }
        (reader.precision < self.precision)
            .then(|| format!("a decimal of {} digits is read as one of {}", self.precision, reader.precision))
    }

    fn unit(&self) -> Option<String> {
        match self.logical_type.as_deref()?.trim_start_matches("local-") {
            "decimal" => Some(format!("a decimal of scale {}", self.scale)),
            name if matches!(name, "date" | "big-decimal") || name.starts_with("time") => Some(format!("a `{name}`")),
            _ => None,
        }
    }
}

fn unqualified(name: &str) -> &str {
    name.rsplit('.').next().unwrap_or_default()
}

#[derive(Default)]
struct SchemaParser {
    /// One that is used before it is defined has no name until then.
    types: Vec<Type>,
    named: HashMap<String, TypeId>,
}

impl SchemaParser {
    fn parse(&mut self, json: &Value, namespace: &str) -> Result<TypeId, String> {
        let word = match json.get("type").unwrap_or(json) {
            Value::String(word) => word.as_str(),
            inner if json.get("type").is_some() => return self.parse(inner, namespace),
            Value::Array(_) => "union",
            _ => return Err("a schema has no `type`".to_owned()),
        };
        let (mut name, mut id) = (word.to_owned(), None);
        if matches!(word, "record" | "error" | "enum" | "fixed") && json.is_object() {
            name = qualified(text(json, "name")?, json["namespace"].as_str().unwrap_or(namespace));
            id = Some(self.id_of(name.clone()));
        }
        let kind = match (word, json) {
            ("null", _) => Kind::Null,
            ("boolean", _) => Kind::Boolean,
            ("int", _) => Kind::Int,
            ("long", _) => Kind::Long,
            ("float", _) => Kind::Float,
            ("double", _) => Kind::Double,
            ("bytes", _) => Kind::Bytes,
            ("string", _) => Kind::String,
            (_, Value::Array(branches)) => {
                Kind::Union(branches.iter().map(|branch| self.parse(branch, namespace)).collect::<Result<_, _>>()?)
            }
            ("array", Value::Object(_)) => Kind::Array(self.parse(&json["items"], namespace)?),
            ("map", Value::Object(_)) => Kind::Map(self.parse(&json["values"], namespace)?),
            ("fixed", Value::Object(_)) => Kind::Fixed(json["size"].as_u64().ok_or("a `fixed` has no size")? as usize),
            ("enum", Value::Object(_)) => {
                Kind::Enum { symbols: texts(&json["symbols"]), default: json["default"].as_str().map(str::to_owned) }
            }
            ("record" | "error", Value::Object(_)) => {
                let fields = json["fields"].as_array().ok_or("a record has no fields")?;
                let namespace = name.rsplit_once('.').map_or("", |(namespace, _)| namespace);
                Kind::Record(fields.iter().map(|field| self.field(field, namespace)).collect::<Result<_, _>>()?)
            }
            _ => {
                let full_name = qualified(word, namespace);
                let known = self.named.get(&full_name).or(self.named.get(word)).copied();
                return Ok(known.unwrap_or_else(|| self.id_of(full_name)));
            }
        };
        let id = id.unwrap_or_else(|| self.add());
        let [precision, scale] = ["precision", "scale"].map(|key| json[key].as_u64().unwrap_or(0));
        let logical_type = json["logicalType"].as_str().map(str::to_owned);
        self.types[id] = Type { kind, name, logical_type, aliases: texts(&json["aliases"]), precision, scale };
        Ok(id)
    }

    fn field(&mut self, json: &Value, namespace: &str) -> Result<Field, String> {
        Ok(Field {
            name: text(json, "name")?.to_owned(),
            type_id: self.parse(&json["type"], namespace)?,
            aliases: texts(&json["aliases"]),
            default: json.get("default").cloned(),
        })
    }

    fn id_of(&mut self, full_name: String) -> TypeId {
        let id = self.named.get(&full_name).copied().unwrap_or_else(|| self.add());
        self.named.insert(full_name, id);
        id
    }

    fn add(&mut self) -> TypeId {
        self.types.push(Type::default());
        self.types.len() - 1
    }
}

fn qualified(name: &str, namespace: &str) -> String {
    let is_whole = name.contains('.') || namespace.is_empty();
    if is_whole { name.trim_start_matches('.').to_owned() } else { format!("{namespace}.{name}") }
}

fn text<'a>(json: &'a Value, key: &str) -> Result<&'a str, String> {
    json[key].as_str().ok_or_else(|| format!("a `{key}` is missing"))
}

fn texts(json: &Value) -> Vec<String> {
    json.as_array().into_iter().flatten().filter_map(Value::as_str).map(str::to_owned).collect()
}
