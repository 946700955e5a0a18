//! The names of elements, and the spellings that Vue takes for one name.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

const VOID: &str = "area base br col embed hr img input link meta param source track wbr";

const HTML: &str = "a abbr address article aside audio b bdi bdo blockquote body button canvas caption cite code \
    colgroup data datalist dd del details dfn dialog div dl dt em fieldset figcaption figure footer form h1 h2 h3 h4 \
    h5 h6 head header hgroup html i iframe ins kbd label legend li main map mark menu meter nav noscript object ol \
    optgroup option output p picture pre progress q rp rt ruby s samp script section select small span strong style \
    sub summary sup table tbody td template textarea tfoot th thead time title tr u ul var video";

const SVG: &str = "animate animateMotion animateTransform circle clipPath defs desc ellipse feBlend feColorMatrix \
    feComponentTransfer feComposite feConvolveMatrix feDiffuseLighting feDisplacementMap feDistantLight feDropShadow \
    feFlood feFuncA feFuncB feFuncG feFuncR feGaussianBlur feImage feMerge feMergeNode feMorphology feOffset \
    fePointLight feSpecularLighting feSpotLight feTile feTurbulence filter foreignObject g image line linearGradient \
    marker mask metadata mpath path pattern polygon polyline radialGradient rect set stop svg switch symbol text \
    textPath tspan use view";

/// The components that need neither an import nor a registration.
pub const BUILT_IN: [&str; 5] = ["Transition", "TransitionGroup", "KeepAlive", "Teleport", "Suspense"];

pub fn is_void(name: &str) -> bool {
    VOID.split(' ').any(|void| void == name)
}

pub fn is_native(name: &str) -> bool {
    static ALL: LazyLock<FxHashSet<&str>> =
        LazyLock::new(|| [VOID, HTML, SVG].into_iter().flat_map(str::split_ascii_whitespace).collect());
    ALL.contains(name)
}

/// `row-key` gives `rowKey`.
pub fn camel_case(name: &str) -> String {
    let mut parts = name.split('-');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |joined, part| if part.is_empty() { joined + "-" } else { joined + &capitalized(part) })
}

/// `el-table` gives `ElTable`.
pub fn pascal_case(name: &str) -> String {
    capitalized(&camel_case(name))
}

/// `rowKey` gives `row-key`.
pub fn kebab_case(name: &str) -> String {
    let mut joined = String::new();
    for (at, letter) in name.char_indices() {
        joined.extend((at > 0 && letter.is_ascii_uppercase()).then_some('-'));
        joined.push(letter.to_ascii_lowercase());
    }
    joined
}

pub fn capitalized(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
}
