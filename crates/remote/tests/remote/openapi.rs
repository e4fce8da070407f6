//! Checks requests and replies against Symphony's OpenAPI 2 files.
//!
//! It is stricter than JSON Schema in one way: a member that the schema does not list is a fault. Nothing
//! in these schemas is required, so a misspelt name would otherwise pass.

use std::path::PathBuf;

use serde_json::Value;

use crate::server::Seen;

/// Those that [`Api::fit`] applies, and those that constrain nothing.
const KEYWORDS: [&str; 9] = [
    "type",
    "format",
    "enum",
    "items",
    "properties",
    "additionalProperties",
    "description",
    "example",
    "title",
];

pub type Verdict = Result<(), String>;

pub struct Api(Value);

impl Api {
    /// `name` is `pod` or `login`.
    pub fn load(name: &str) -> Self {
        let dir = std::env::var_os("KEYLOUPE_CONFORMANCE_DIR").expect("KEYLOUPE_CONFORMANCE_DIR must be set");
        let file = PathBuf::from(dir).join(format!("symphony-api/{name}-api-public.yaml"));
        Self(serde_saphyr::from_str(&std::fs::read_to_string(file).unwrap()).unwrap())
    }

    pub fn request(&self, request: &Seen) -> Verdict {
        let operation = self.operation(request)?;
        let parameters = operation["parameters"].as_array().map_or(&[][..], Vec::as_slice);
        let find = |place: &str, name: Option<&str>| {
            let found =
                parameters.iter().find(|it| it["in"] == place && name.is_none_or(|name| it["name"] == name));
            found.ok_or(format!("no {place} parameter {name:?}"))
        };
        let query = request.target.split_once('?').map_or("", |(_, query)| query);
        for (name, text) in url::form_urlencoded::parse(query.as_bytes()) {
            let kind = &find("query", Some(&name))?["type"];
            let fits = kind == "string" || serde_json::from_str(&text).is_ok_and(|value| is_a(&value, kind));
            require(fits, format!("{name} is not {kind}"))?;
        }
        for header in parameters.iter().filter(|it| it["in"] == "header" && it["required"] == true) {
            require(
                request.header(header["name"].as_str().unwrap()).is_some(),
                format!("no {}", header["name"]),
            )?;
        }
        let Ok(body) = find("body", None) else { return require(request.body.is_empty(), "a stray body") };
        require(operation["consumes"][0].as_str() == request.header("content-type"), "wrong content type")?;
        self.fit(&body["schema"], &parse(&request.body)?, "request")
    }

    pub fn reply(&self, request: &Seen, status: u16, body: &str) -> Verdict {
        let responses = &self.operation(request)?["responses"];
        match responses.get(status.to_string()).ok_or(format!("{status} is not listed"))?.get("schema") {
            Some(schema) => self.fit(schema, &parse(body)?, "reply"),
            None => require(body.is_empty(), "a stray body"),
        }
    }

    fn operation(&self, request: &Seen) -> Result<&Value, String> {
        // The first segment names the service, and is not part of the file's paths.
        let segments = request.target.split('?').next().unwrap().split('/').skip(2);
        let segments = segments.map(|it| if it.parse::<i64>().is_ok() { "{uid}" } else { it });
        let path = format!("/{}", segments.collect::<Vec<_>>().join("/"));
        self.0["paths"][&path].get(request.method.to_lowercase()).ok_or(format!("no call {path}"))
    }

    fn fit(&self, schema: &Value, value: &Value, at: &str) -> Verdict {
        if let Some(reference) = schema["$ref"].as_str() {
            return self.fit(self.0.pointer(&reference[1..]).unwrap(), value, at);
        }
        for keyword in schema.as_object().unwrap().keys() {
            assert!(
                KEYWORDS.contains(&keyword.as_str()) || keyword.starts_with("x-"),
                "unchecked: {keyword}"
            );
        }
        require(is_a(value, &schema["type"]), format!("{at} is not {}", schema["type"]))?;
        let too_wide =
            schema["format"] == "int32" && value.as_i64().is_some_and(|n| i32::try_from(n).is_err());
        require(!too_wide, format!("{at} is not int32"))?;
        require(
            schema["enum"].as_array().is_none_or(|all| all.contains(value)),
            format!("{at} is not listed"),
        )?;
        for item in value.as_array().into_iter().flatten() {
            self.fit(&schema["items"], item, at)?;
        }
        for (name, member) in value.as_object().into_iter().flatten() {
            let at = format!("{at}.{name}");
            let schema = schema["properties"].get(name).or(schema.get("additionalProperties"));
            self.fit(schema.ok_or(format!("{at} is unknown"))?, member, &at)?;
        }
        Ok(())
    }
}

fn is_a(value: &Value, kind: &Value) -> bool {
    match kind.as_str() {
        Some("object") => value.is_object(),
        Some("array") => value.is_array(),
        Some("string") => value.is_string(),
        Some("integer") => value.is_i64(),
        Some("boolean") => value.is_boolean(),
        _ => panic!("unchecked type: {kind}"),
    }
}

fn parse(text: &str) -> Result<Value, String> {
    serde_json::from_str(text).map_err(|error| error.to_string())
}

fn require(holds: bool, fault: impl Into<String>) -> Verdict {
    if holds { Ok(()) } else { Err(fault.into()) }
}
