//! `--with NAME[=VALUE]`: a compiler option that wins over every tsconfig, as one on tsc's command line does.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, de};
use serde_json::Value;

/// How alike an option's name must be to a mistyped one to be offered in its place.
const MIN_SIMILARITY: f64 = 0.85;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Flag,
    /// One of these words.
    Choice(&'static str),
    Text,
    Number,
    List,
    Libraries,
    Path,
    Paths,
}

const FLAGS: &str = "allowArbitraryExtensions allowImportingTsExtensions allowJs allowSyntheticDefaultImports \
    allowUmdGlobalAccess allowUnreachableCode allowUnusedLabels alwaysStrict checkJs declaration downlevelIteration \
    emitDecoratorMetadata erasableSyntaxOnly esModuleInterop exactOptionalPropertyTypes experimentalDecorators \
    forceConsistentCasingInFileNames importHelpers isolatedDeclarations isolatedModules libReplacement \
    noFallthroughCasesInSwitch noImplicitAny noImplicitOverride noImplicitReturns noImplicitThis noLib \
    noPropertyAccessFromIndexSignature noUncheckedIndexedAccess noUncheckedSideEffectImports noUnusedLocals \
    noUnusedParameters preserveConstEnums preserveSymlinks resolveJsonModule resolvePackageJsonExports \
    resolvePackageJsonImports rewriteRelativeImportExtensions skipDefaultLibCheck skipLibCheck stableTypeOrdering strict \
    strictBindCallApply strictBuiltinIteratorReturn strictNullChecks strictPropertyInitialization \
    useDefineForClassFields useUnknownInCatchVariables verbatimModuleSyntax";
const TARGETS: &str =
    "es5 es6 es2015 es2016 es2017 es2018 es2019 es2020 es2021 es2022 es2023 es2024 es2025 es2026 esnext";
const MODULES: &str =
    "none commonjs amd system umd es6 es2015 es2020 es2022 esnext node16 node18 node20 nodenext preserve";

/// The options that bear on checking, by the shape of their value.
const OPTIONS: [(&str, Shape); 12] = [
    (FLAGS, Shape::Flag),
    ("target", Shape::Choice(TARGETS)),
    ("module", Shape::Choice(MODULES)),
    ("moduleResolution", Shape::Choice("classic node node10 node16 nodenext bundler")),
    ("moduleDetection", Shape::Choice("auto legacy force")),
    ("jsx", Shape::Choice("preserve react react-native react-jsx react-jsxdev")),
    ("jsxFactory jsxFragmentFactory jsxImportSource reactNamespace", Shape::Text),
    ("maxNodeModuleJsDepth", Shape::Number),
    ("types customConditions moduleSuffixes", Shape::List),
    ("lib", Shape::Libraries),
    ("baseUrl rootDir", Shape::Path),
    ("typeRoots", Shape::Paths),
];

/// One option with a value that it can take. It prints as `NAME=VALUE`, in the compiler's spelling.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Override {
    name: &'static str,
    shape: Shape,
    /// `null` unsets the option.
    text: String,
    /// The folder that its paths start from.
    base: PathBuf,
}

impl FromStr for Override {
    type Err = String;

    fn from_str(written: &str) -> Result<Override, String> {
        let (name, value) = written.split_once('=').map_or((written, None), |(name, value)| (name, Some(value.trim())));
        let (name, shape) = option_named(name.trim())?;
        let text = match (shape, value) {
            (_, Some("null")) => "null".to_owned(),
            (Shape::Flag, None) => "true".to_owned(),
            (_, None) => return Err(format!("`{name}` needs a value, as in `{name}=VALUE`")),
            (_, Some(value)) => vet(shape, value).map_err(|takes| format!("`{name}` takes {takes}, not `{value}`"))?,
        };
        Ok(Override { name, shape, text, base: PathBuf::new() })
    }
}

fn option_named(name: &str) -> Result<(&'static str, Shape), String> {
    let options = || OPTIONS.iter().flat_map(|&(names, shape)| names.split(' ').map(move |name| (name, shape)));
    if name.eq_ignore_ascii_case("strictFunctionTypes") {
        return Err("`strictFunctionTypes` cannot be overridden: bivar checks with it both off and on".to_owned());
    }
    options().find(|(known, _)| known.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let scored = options().map(|(known, _)| (strsim::jaro(&known.to_lowercase(), &name.to_lowercase()), known));
        let best = scored.filter(|&(score, _)| score >= MIN_SIMILARITY).max_by(|a, b| a.0.total_cmp(&b.0));
        let offer = best.map(|(_, known)| format!("; did you mean `{known}`?")).unwrap_or_default();
        format!("`{name}` is not a type-checking option of tsc's command line{offer}")
    })
}

/// The value in its usual spelling, or else what the option takes.
fn vet(shape: Shape, value: &str) -> Result<String, String> {
    let lower = value.to_ascii_lowercase();
    let is_library = |name: &str| {
        let family = name.split('.').next().unwrap_or(name);
        TARGETS.split(' ').chain(["es7", "dom", "webworker", "scripthost", "decorators"]).any(|known| known == family)
    };
    match shape {
        Shape::Flag if !matches!(&*lower, "true" | "false") => Err("true or false".to_owned()),
        Shape::Choice(words) if !words.split(' ').any(|word| word == lower) => {
            Err(format!("one of {}", words.replace(' ', ", ")))
        }
        Shape::Libraries if !items(&lower).all(is_library) => Err("a list such as es2022,dom".to_owned()),
        Shape::Flag | Shape::Choice(_) | Shape::Libraries => Ok(lower),
        Shape::Number => value.parse::<u32>().map(|number| number.to_string()).map_err(|_| "a number".to_owned()),
        Shape::Text | Shape::Path if value.is_empty() => Err("a name".to_owned()),
        // The compiler would take it for a further option.
        _ if value.starts_with('-') => Err("a name".to_owned()),
        Shape::Text | Shape::List | Shape::Path | Shape::Paths => Ok(value.to_owned()),
    }
}

fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split(',').map(str::trim).filter(|item| !item.is_empty())
}

impl<'de> Deserialize<'de> for Override {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Override, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

impl fmt::Display for Override {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}={}", self.name, self.text)
    }
}

impl Override {
    /// The last override of each option, by name. Lists that mean the same are then equal.
    pub fn settle(overrides: impl IntoIterator<Item = Override>) -> Vec<Override> {
        let last: std::collections::BTreeMap<_, _> = overrides.into_iter().map(|one| (one.name, one)).collect();
        last.into_values().collect()
    }

    /// Makes its paths start from `folder`, and not from the current one.
    pub fn start_from(&mut self, folder: &Path) {
        self.base = folder.to_owned();
    }

    /// The entry of `compilerOptions` that says the same. Its paths are absolute.
    pub fn entry(&self) -> (String, Value) {
        let absolute = |path: &str| {
            let path = std::path::absolute(self.base.join(path)).unwrap_or_else(|_| path.into());
            Value::from(super::paths::normalize(&path).to_string_lossy())
        };
        let value = match self.shape {
            _ if self.text == "null" => Value::Null,
            Shape::Flag => Value::from(self.text == "true"),
            Shape::Number => self.text.parse::<u32>().map_or(Value::Null, Value::from),
            Shape::Choice(_) | Shape::Text => Value::from(&*self.text),
            Shape::List | Shape::Libraries => items(&self.text).collect(),
            Shape::Path => absolute(&self.text),
            Shape::Paths => items(&self.text).map(absolute).collect(),
        };
        (self.name.to_owned(), value)
    }

    /// The two arguments that tell the compiler the same.
    pub fn arguments(&self) -> [String; 2] {
        let value = match self.entry().1 {
            Value::String(text) => text,
            Value::Array(items) => items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(","),
            other => other.to_string(),
        };
        [format!("--{}", self.name), value]
    }
}
