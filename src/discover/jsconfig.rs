//! What a tsconfig or a `jsconfig.json` says about reading JavaScript.

use serde_json::Value;

use super::tsconfig::Config;

/// A tsconfig whose defaults suit JavaScript.
pub const JSCONFIG: &str = "jsconfig.json";

/// How many imports deep the compiler reads a dependency's JavaScript under a jsconfig.
const JSCONFIG_DEPTH: u64 = 2;

pub fn is_jsconfig(config: &Config) -> bool {
    config.path.ends_with(JSCONFIG)
}

pub fn allows_js(config: &Config) -> bool {
    let flag = |name| config.option(name).and_then(Value::as_bool);
    flag("allowJs").unwrap_or_else(|| is_jsconfig(config) || flag("checkJs") == Some(true))
}

/// Whether the compiler infers the types of a dependency that ships JavaScript alone.
pub fn reads_installed_js(config: &Config) -> bool {
    let depth = config.option("maxNodeModuleJsDepth").and_then(Value::as_u64);
    allows_js(config) && depth.or(is_jsconfig(config).then_some(JSCONFIG_DEPTH)).is_some_and(|depth| depth > 0)
}
